#pragma once

// Turns a configuration's entries into rows of /instances, and loads the instance of a row.
// All of these throw InputError.

#include <functional>
#include <string>
#include <vector>

#include "harness/plan/config.hpp"
#include "io/formats/reading.hpp"
#include "results/records/results.hpp"
#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// Makes a row with only its `name`, its paths and its `reading` set.
InstanceRow instance_row(const std::string& path, const Reading& reading);

/// Gives the rows to use for an entry whose files aren't found, or none.
using StandIns = std::function<std::vector<InstanceRow>(const InstanceEntry&)>;

/// Makes such a row for each of the configuration's instances, and gives them distinct names.
std::vector<InstanceRow> find_instances(const Config& config, const std::string& data_option,
                                        const StandIns& stand_ins = {});

/// Sets `sites` and `customers` from a look at the file's start. They are rough for a table.
void estimate_size(InstanceRow& instance);

/// Reads the instance, logs its notices, and fills in the rest of the row. Returns what it read.
ScaledProblem describe_instance(InstanceRow& instance);

/// Loads the row's file as it is now, without checking its fingerprint.
ScaledProblem load_instance(const InstanceRow& instance);

class Locator;

/// Loads the instance with the row's fingerprint, from its path or by name from the data folders.
ScaledProblem find_instance_again(const InstanceRow& instance, Locator& locator);

}  // namespace uflab
