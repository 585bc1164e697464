#pragma once

// Numbers as people read them. NaN is "-".

#include <string>

namespace uflab {

/// Halves go away from zero, as on paper: 1034976.975 is 1034976.98.
std::string fixed_text(double value, int decimals);

std::string gap_text(double percent);
std::string rate_text(double share);
std::string seconds_text(double seconds);
std::string cost_text(double cost);
std::string deviation_text(double deviation);

}  // namespace uflab
