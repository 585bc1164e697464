#pragma once

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// Removes the runs that the IOH format can't hold, and returns a warning for each reason. An
/// algorithm's runs on an instance go or stay together, since some of them would be a biased
/// sample.
std::vector<std::string> drop_runs_unfit_for_ioh(Results& results);

}  // namespace uflab
