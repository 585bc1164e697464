#pragma once

#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace uflab {

/// Throws std::system_error, starting with `failure`, for the negative result of a system call.
inline void require_success(long result, const char* failure) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), failure);
}

/// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  /// Takes the result of a system call, as `require_success` does.
  Descriptor(int number, const char* failure) : number_(number) {
    require_success(number, failure);
  }
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  /// If it isn't open, this is -1, which `poll` skips.
  int number() const { return number_; }

 private:
  int number_ = -1;
};

}  // namespace uflab
