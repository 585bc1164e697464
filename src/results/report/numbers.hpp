#pragma once

// Numbers as people read them. NaN is "-".

#include <optional>
#include <string>

#include <nlohmann/json_fwd.hpp>

namespace uflab {

/// The digits after the point that the user asked for, if any.
using Decimals = std::optional<int>;

/// The content of python/uflab/_tables.json, which the web page follows too.
const nlohmann::json& table_rules();

/// Halves go away from zero, as on paper: 1034976.975 is 1034976.98.
std::string fixed_text(double value, int decimals);

/// `kind` is one of the rules' "numbers". The text has that kind's "decimals", and more if it takes
/// more to show its significant "digits". From "digits_below" upwards, the decimals are enough.
/// `asked` replaces both, but can only add decimals to a kind with "at_least", and leaves one that
/// is "exact" alone. A kind with "exponent" gets one where its decimals wouldn't show a digit.
std::string number_text(double value, const std::string& kind, Decimals asked = {});

inline std::string gap_text(double percent) { return number_text(percent, "gap"); }

}  // namespace uflab
