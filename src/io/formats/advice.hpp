#pragma once

// No message offers a cure that hasn't been tried on the user's files.

#include "io/formats/parsing.hpp"

namespace uflab {

using Attempt = std::function<InputCosts(Parsing&)>;

/// Makes the attempt. Before a refusal or a notice offers a cure, it makes the attempt again with
/// that cure, and with any more that it needs. `bytes` is the size of the files that it has opened.
InputCosts read_with_advice(const Attempt& attempt, Parsing parsing, const std::size_t& bytes);

/// Throws the InputError that preparing the instance for a search would.
void check_solvable(InputCosts input, const std::string& source);

}  // namespace uflab
