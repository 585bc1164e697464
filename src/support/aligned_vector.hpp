#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <vector>

namespace uflab {

inline constexpr std::size_t cache_line_bytes = 64;
inline constexpr std::size_t huge_page_bytes = std::size_t{1} << 21;

template <typename T>
struct CacheLineAllocator {
  using value_type = T;

  CacheLineAllocator() = default;
  template <typename Other>
  explicit CacheLineAllocator(const CacheLineAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    void* items = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
    // Large tables are read all over, and huge pages save faults and address translations.
    if (count * sizeof(T) >= huge_page_bytes) madvise(items, count * sizeof(T), MADV_HUGEPAGE);
#endif
    return static_cast<T*>(items);
  }
  void deallocate(T* items, std::size_t count) { ::operator delete(items, alignment(count)); }
  static std::align_val_t alignment(std::size_t count) {
    return std::align_val_t{count * sizeof(T) >= huge_page_bytes ? huge_page_bytes
                                                                 : cache_line_bytes};
  }
  bool operator==(const CacheLineAllocator&) const = default;
};

/// Starts on a cache line, so that no vector load straddles two.
template <typename T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;

constexpr std::size_t round_up(std::size_t count, std::size_t multiple) {
  return (count + multiple - 1) / multiple * multiple;
}

}  // namespace uflab
