#pragma once

// A function that Python's `uflab.run` has pickled is named "<pickled>:FUNCTION", and its file is
// among the `code_files`. That file's name changes with every edit. The algorithm's name must not,
// or resuming would take changed code for another algorithm.

#include <algorithm>
#include <string>
#include <string_view>

#include "harness/user_code/external.hpp"
#include "support/error.hpp"

namespace uflab {

/// Returns FILE:FUNCTION or MODULE:FUNCTION. Throws InputError if a pickle is missing.
inline std::string function_to_load(const ExternalAlgorithm& external) {
  constexpr std::string_view place = "<pickled>";
  if (!external.python.starts_with(place)) return external.python;
  const auto is_pickle = [](const std::string& file) { return file.ends_with(".cloudpickle"); };
  if (std::ranges::count_if(external.files, is_pickle) != 1)
    throw InputError("{} needs one .cloudpickle file among its code_files", external.python);
  return *std::ranges::find_if(external.files, is_pickle) + external.python.substr(place.size());
}

}  // namespace uflab
