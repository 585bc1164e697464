#pragma once

// What the C functions behind Python's `read` and `solve` share.

#include <array>
#include <cstdio>
#include <new>
#include <optional>

#include "support/error.hpp"
#include "uflab/solve.hpp"

namespace uflab {

struct PythonProblem {
  Problem problem;
  std::optional<double> reference;
};

/// Does the work, and returns what would be the command's exit status. No exception may reach
/// Python, so its message goes into `text`.
template <typename Work, std::size_t Size>
int status_of(Work work, std::array<char, Size>& text) {
  const auto fail = [&](int status, const char* message) {
    std::snprintf(text.data(), text.size(), "%s", message);
    return status;
  };
  try {
    work();
    return exit_done;
  } catch (const InputError& error) {
    return fail(exit_bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(exit_failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(exit_failed, error.what());
  }
}

}  // namespace uflab
