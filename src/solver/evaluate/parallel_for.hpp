#pragma once

#include <cstdint>
#include <exception>
#include <utility>
#include <vector>

namespace uflab {

/// Calls `task` with 0 to `count` - 1, on this many threads if there is OpenMP. It throws what the
/// first task to fail threw.
template <typename Task>
void parallel_for(int count, int threads, Task task) {
  if (threads == 1 || count == 1) {
    for (int k = 0; k < count; ++k) task(k);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(static)
#endif
  for (int k = 0; k < count; ++k) {
    try {
      task(k);
    } catch (...) {
      failures[k] = std::current_exception();
    }
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

/// The start and the end of part `k` when `size` items are split evenly into `parts`.
inline std::pair<int, int> even_part(std::int64_t size, int k, int parts) {
  return {static_cast<int>(size * k / parts), static_cast<int>(size * (k + 1) / parts)};
}

}  // namespace uflab
