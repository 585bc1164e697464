#include "support/text_file.hpp"

#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>
#include <optional>
#include <string_view>

#include "support/error.hpp"
#include "support/memory.hpp"

namespace uflab {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t max_text_bytes = std::size_t{1} << 35;

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 1 << 14> block{};
  char* input = bytes.data();
  std::size_t input_left = bytes.size();
  bool valid = true;
  while (valid && input_left > 0) {
    char* output = block.data();
    std::size_t room = block.size();
    valid =
        iconv(converter, &input, &input_left, &output, &room) != std::size_t(-1) || errno == E2BIG;
    text.append(block.data(), output);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(text)) : std::nullopt;
}

// Without a mark, UTF-16 shows in the zero half of its first ASCII characters.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4) return nullptr;
  if (bytes[0] != 0 && bytes[1] == 0 && bytes[2] != 0 && bytes[3] == 0) return "UTF-16LE";
  if (bytes[0] == 0 && bytes[1] != 0 && bytes[2] == 0 && bytes[3] != 0) return "UTF-16BE";
  return nullptr;
}

bool is_ascii(std::string_view bytes) {
  unsigned char all = 0;
  for (const char byte : bytes) all |= static_cast<unsigned char>(byte);
  return all < 0x80;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

}  // namespace

Text decode_text(std::string bytes, const std::string& source) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError("{}: this is a workbook or a zip archive; save the sheet as CSV", source);
  }
  std::optional<std::string> text;
  std::string notice;
  if (const char* encoding = wide_encoding(bytes)) {
    if (bytes.size() % 2 == 1 && bytes.ends_with('\x1A')) bytes.pop_back();
    text = to_utf8(bytes, encoding);
    if (!text) throw InputError("{}: starts as {} but isn't; is it cut off?", source, encoding);
  } else if (is_ascii(bytes)) {
    text = std::move(bytes);
  } else {
    text = to_utf8(bytes, "UTF-8");
    if (!text) {
      text = to_utf8(bytes, "WINDOWS-1252");
      notice = "not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8";
    }
    if (!text) throw InputError("{}: not text in UTF-8, UTF-16 or Windows-1252", source);
  }

  while (text->starts_with("\uFEFF")) text->erase(0, 3);
  unify_line_ends(*text);
  const std::size_t last = text->find_last_not_of("\n ");
  if (last != std::string::npos && (*text)[last] == '\x1A') {
    text->resize(text->find_last_not_of('\x1A', last) + 1);
  }
  if (const std::size_t at = text->find('\0'); at != std::string::npos) {
    throw InputError("{}:{}: a zero byte; this isn't a text file", source,
                     1 + std::count(text->data(), text->data() + at, '\n'));
  }
  return {std::move(*text), notice};
}

std::string valid_utf8(std::string bytes) {
  if (is_ascii(bytes) || to_utf8(bytes, "UTF-8")) return bytes;
  return to_utf8(bytes, "ISO-8859-1").value_or("?");
}

Text read_text_file(const std::filesystem::path& path) {
  const std::string source = path.string();
  std::error_code error;
  if (is_directory(path, error)) throw InputError("{}: is a folder, not a file", source);
  // zlib passes a file that isn't gzipped through unchanged.
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) throw InputError("{}: {}", source, std::strerror(errno));

  constexpr unsigned block = 1 << 18;
  std::string bytes;
  const std::uintmax_t size_on_disk = file_size(path, error);
  if (!error && size_on_disk < max_text_bytes) reserve_table(bytes, size_on_disk + block);
  for (int got = 1; got > 0;) {
    const std::size_t size = bytes.size();
    if (size > max_text_bytes) throw InputError("{}: larger than the limit of 32 GiB", source);
    bytes.resize(size + block);
    got = gzread(file.get(), bytes.data() + size, block);
    bytes.resize(size + std::max(got, 0));
    // No encoding has this many zeros in a row, so don't read on through a binary file.
    if (size == 0 && bytes.find("\0\0\0\0\0\0\0\0"sv) != std::string::npos) break;
  }
  int status = Z_OK;
  gzerror(file.get(), &status);
  if (status == Z_ERRNO) throw InputError("{}: {}", source, std::strerror(errno));
  if (status != Z_OK) throw InputError("{}: the gzip data is damaged or cut off", source);
  return decode_text(std::move(bytes), source);
}

}  // namespace uflab
