#include "support/decompress.hpp"

#include <bzlib.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>
#include <string_view>
#include <utility>

#include "support/error.hpp"
#include "support/memory_at_hand.hpp"

namespace uflab {
namespace {

using namespace std::string_view_literals;

constexpr unsigned block = 1 << 18;
constexpr std::size_t max_bytes = std::size_t{1} << 35;
constexpr std::size_t max_ratio = 200;
constexpr std::size_t always_allowed = std::size_t{1} << 28;

/// zlib passes a file that isn't gzipped through unchanged.
class GzipFile {
 public:
  explicit GzipFile(const std::string& source)
      : source_(source), file_(gzopen(source.c_str(), "rb"), gzclose) {
    if (!file_) throw InputError("{}: {}", source_, std::strerror(errno));
  }

  /// Reads at most one block, and returns its size, which is 0 at the end.
  std::size_t read(char* bytes) {
    const int got = gzread(file_.get(), bytes, block);
    int status = Z_OK;
    gzerror(file_.get(), &status);
    if (status == Z_ERRNO) throw InputError("{}: {}", source_, std::strerror(errno));
    if (status != Z_OK) throw InputError("{}: the gzip data is damaged or cut off", source_);
    return got;
  }

  bool is_packed() const { return gzdirect(file_.get()) == 0; }

 private:
  std::string source_;
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file_;
};

/// One bzip2 stream or several in a row, as parallel compressors write them.
class Bzip2File {
 public:
  Bzip2File(GzipFile& file, std::string start, const std::string& source)
      : file_(file), source_(source), input_(std::move(start)) {
    stream_.next_in = input_.data();
    stream_.avail_in = input_.size();
  }
  ~Bzip2File() { BZ2_bzDecompressEnd(&stream_); }
  Bzip2File(const Bzip2File&) = delete;
  Bzip2File& operator=(const Bzip2File&) = delete;

  std::size_t read(char* bytes) {
    stream_.next_out = bytes;
    stream_.avail_out = block;
    while (stream_.avail_out == block) {
      if (stream_.avail_in == 0) {
        input_.resize(block);
        stream_.avail_in = file_.read(input_.data());
        stream_.next_in = input_.data();
      }
      const bool at_end = stream_.avail_in == 0;
      if (!in_stream_ && at_end) break;
      if (!in_stream_ && BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
      const int status = BZ2_bzDecompress(&stream_);
      in_stream_ = status != BZ_STREAM_END;
      if (!in_stream_) {
        BZ2_bzDecompressEnd(&stream_);
      } else if (status != BZ_OK || (at_end && stream_.avail_out == block)) {
        throw InputError("{}: the bzip2 data is damaged or cut off", source_);
      }
    }
    return block - stream_.avail_out;
  }

 private:
  GzipFile& file_;
  const std::string& source_;
  std::string input_;
  bz_stream stream_{};
  bool in_stream_ = false;
};

bool is_bzip2(std::string_view bytes) {
  return bytes.size() >= 10 && bytes.starts_with("BZh") &&
         (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 6) == "\x17rE8P\x90");
}

template <typename File>
bool append_block(File& file, std::string& bytes, const std::string& source) {
  const std::size_t size = bytes.size();
  if (size + block > bytes.capacity())
    require_memory(static_cast<std::int64_t>(2 * size), source + ": unpacking it");
  bytes.resize(size + block);
  bytes.resize(size + file.read(bytes.data() + size));
  return bytes.size() > size;
}

template <typename File>
void read_rest(File& file, std::string& bytes, std::size_t enough, std::size_t most,
               const std::string& source) {
  // No encoding has this many zeros in a row, so don't read on through a binary file.
  if (bytes.find("\0\0\0\0\0\0\0\0"sv) != std::string::npos) return;
  while (bytes.size() < enough && append_block(file, bytes, source)) {
    if (bytes.size() <= most) continue;
    if (most == max_bytes) throw InputError("{}: larger than the limit of 32 GiB", source);
    throw InputError(
        "{}: it unpacks to more than {} MiB and {} times its size, which is the limit. If it is an "
        "instance, unpack it first",
        source, always_allowed >> 20, max_ratio);
  }
}

}  // namespace

std::string read_decompressed(const std::filesystem::path& path, std::size_t enough) {
  const std::string source = path.string();
  std::error_code error;
  if (is_directory(path, error)) throw InputError("{}: is a folder, not a file", source);
  GzipFile file(source);
  // A pipe has no size, so only memory limits it.
  const std::uintmax_t size_on_disk = file_size(path, error);
  const std::size_t most_unpacked =
      error ? max_bytes : std::clamp(max_ratio * size_on_disk, always_allowed, max_bytes);

  std::string bytes;
  append_block(file, bytes, source);
  if (is_bzip2(bytes)) {
    Bzip2File packed(file, std::exchange(bytes, {}), source);
    append_block(packed, bytes, source);
    read_rest(packed, bytes, enough, most_unpacked, source);
    return bytes;
  }
  if (!error && size_on_disk < std::min(enough, max_bytes)) {
    require_memory(static_cast<std::int64_t>(size_on_disk), source + ": reading it");
    reserve_table(bytes, size_on_disk + block);
  }
  read_rest(file, bytes, enough, file.is_packed() ? most_unpacked : max_bytes, source);
  return bytes;
}

}  // namespace uflab
