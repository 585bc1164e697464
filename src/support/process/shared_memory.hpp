#pragma once

#include <sys/mman.h>

#include "support/descriptor.hpp"

namespace uflab {

/// Makes a file in memory, which disappears with its last user.
inline Descriptor memory_file(std::size_t bytes) {
  constexpr const char* failure = "can't make a file in memory";
  Descriptor file(memfd_create("uflab", MFD_CLOEXEC), failure);
  require_success(ftruncate(file.number(), static_cast<off_t>(bytes)), failure);
  return file;
}

/// Memory that shows the start of a file to every process that maps it. With -1 for the file, it
/// starts as zeros and is shared with the processes that are forked afterwards.
class Mapping {
 public:
  Mapping(int file, std::size_t bytes)
      : start_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                    MAP_SHARED | (file < 0 ? MAP_ANONYMOUS : 0), file, 0)),
        bytes_(bytes) {
    require_success(start_ == MAP_FAILED ? -1 : 0, "can't map shared memory");
  }
  ~Mapping() { munmap(start_, bytes_); }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  template <typename Type>
  Type* as() const {
    return static_cast<Type*>(start_);
  }

 private:
  void* start_;
  std::size_t bytes_;
};

}  // namespace uflab
