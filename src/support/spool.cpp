#include "support/spool.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cstdlib>

namespace uflab {
namespace {

constexpr std::size_t most_unwritten_bytes = 1 << 21;

// /tmp is often in memory, which /var/tmp is not.
Descriptor nameless_file() {
  for (const char* folder : std::initializer_list<const char*>{std::getenv("TMPDIR"), "/var/tmp"}) {
    if (folder == nullptr || *folder == '\0') continue;
    std::string path = std::string(folder) + "/uflab-XXXXXX";
    if (const int file = mkostemp(path.data(), O_CLOEXEC); file >= 0) {
      unlink(path.c_str());
      return {file, ""};
    }
  }
  return {};
}

}  // namespace

void SpoolFile::append(const void* bytes, std::size_t count) {
  if (can_write_ && !unwritten_.empty() && unwritten_.size() + count > most_unwritten_bytes)
    flush();
  unwritten_.append(static_cast<const char*>(bytes), count);
}

void SpoolFile::flush() {
  if (!file_.is_open()) file_ = nameless_file();
  can_write_ = pwrite(file_.number(), unwritten_.data(), unwritten_.size(), written_) ==
               std::ssize(unwritten_);
  if (!can_write_) return;
  written_ += std::ssize(unwritten_);
  unwritten_.clear();
}

void SpoolFile::read(std::int64_t start, void* into, std::size_t count) const {
  auto* next = static_cast<char*>(into);
  while (count > 0 && start < written_) {
    const ssize_t got =
        pread(file_.number(), next, std::min<std::size_t>(count, written_ - start), start);
    if (got == 0) errno = EIO;
    require_success(got - 1, "can't read a temporary file");
    next += got;
    start += got;
    count -= got;
  }
  if (count > 0) unwritten_.copy(next, count, start - written_);
}

}  // namespace uflab
