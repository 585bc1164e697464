#pragma once

#include <malloc.h>
#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace uflab {

inline constexpr std::size_t cache_line_bytes = 64;

constexpr std::size_t round_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

/// Asks for huge pages in memory that hasn't been touched yet. Filling a large table otherwise
/// spends much of its time on page faults.
inline void prefer_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  const auto address = reinterpret_cast<std::uintptr_t>(start);
  const std::size_t skipped = round_up(address, huge_page) - address;
  if (bytes < skipped + huge_page) return;
  madvise(static_cast<char*>(start) + skipped, (bytes - skipped) / huge_page * huge_page,
          MADV_HUGEPAGE);
}

/// Gives freed memory back to the system. Each thread has a heap of its own, so another thread
/// couldn't use it otherwise.
inline void release_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// `reserve`, for an empty vector or string that may be large.
template <typename Container>
void reserve_table(Container& table, std::size_t size) {
  table.reserve(size);
  prefer_huge_pages(table.data(), size * sizeof(*table.data()));
}

template <typename T>
struct CacheLineAllocator {
  using value_type = T;

  CacheLineAllocator() = default;
  template <typename Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* items = ::operator new (count * sizeof(T), std::align_val_t{cache_line_bytes});
    prefer_huge_pages(items, count * sizeof(T));
    return static_cast<T*>(items);
  }
  void deallocate(T* items, std::size_t /*count*/) {
    ::operator delete (items, std::align_val_t{cache_line_bytes});
  }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// Starts on a cache line, so that no vector load straddles two.
template <typename T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;

}  // namespace uflab
