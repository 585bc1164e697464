#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "support/memory.hpp"

namespace uflab {

/// The bytes that this process can still get: the least that the machine, its control groups and
/// its resource limits leave.
std::int64_t memory_at_hand();

/// Such as "124 MB" or "40.7 GB".
std::string bytes_text(std::int64_t bytes);

/// Throws OutOfMemory, starting with `what`, unless that many more bytes are at hand.
void require_memory(std::int64_t bytes, const std::string& what);

/// The same for another process, which has resource limits of its own.
void require_memory_for_child(std::int64_t bytes, const std::string& what);

/// A small table is filled sooner than other threads would start.
inline int threads_for_table(std::size_t cells, int threads) {
  return cells < (1 << 18) ? 1 : threads;
}

/// Has the threads share the page faults of memory that is about to be written.
void populate(void* start, std::size_t bytes, int threads);

/// A vector of `size` zeros, in huge pages.
template <typename T>
std::vector<T> large_table(std::size_t size, int threads) {
  std::vector<T> table;
  reserve_table(table, size);
  populate(table.data(), size * sizeof(T), threads);
  table.resize(size);
  return table;
}

}  // namespace uflab
