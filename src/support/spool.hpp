#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "support/descriptor.hpp"

namespace uflab {

/// Bytes that are only ever appended to. All but the last few megabytes are in a temporary file
/// that has no name, so that nothing is left of it after a kill.
class SpoolFile {
 public:
  std::int64_t size() const { return written_ + std::ssize(unwritten_); }
  void append(const void* bytes, std::size_t count);
  /// Throws std::system_error.
  void read(std::int64_t start, void* into, std::size_t count) const;

 private:
  void flush();

  Descriptor file_;
  std::int64_t written_ = 0;
  std::string unwritten_;
  /// Without a temporary file, or room in it, the rest stays in memory.
  bool can_write_ = true;
};

/// A list of plain data that may be larger than the memory. A copy shares the items, and sees those
/// that the original appends later.
template <typename Item>
class Spool {
 public:
  std::int64_t size() const { return file_ ? file_->size() / item_bytes : 0; }

  void append(std::span<const Item> items) {
    if (!file_) file_ = std::make_shared<SpoolFile>();
    file_->append(items.data(), items.size_bytes());
  }

  std::vector<Item> read(std::int64_t first, std::int64_t count) const {
    std::vector<Item> items(count);
    if (count > 0) file_->read(first * item_bytes, items.data(), count * item_bytes);
    return items;
  }

 private:
  static constexpr std::int64_t item_bytes = sizeof(Item);
  std::shared_ptr<SpoolFile> file_;
};

}  // namespace uflab
