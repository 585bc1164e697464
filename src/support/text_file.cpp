#include "support/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>
#include <string_view>

#include "support/decompress.hpp"
#include "support/error.hpp"
#include "support/memory.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

using namespace std::string_view_literals;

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

void refuse_known_binary(std::string_view bytes, const std::string& source) {
  constexpr std::string_view packed = "compressed, and only gzip and bzip2 are read; unpack it";
  constexpr std::string_view data = "a binary data file; save its table as CSV";
  static constexpr auto signatures = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"PK\x03\x04", "a zip archive, or a workbook, which is read only if it is named by itself"},
       {"\xD0\xCF\x11\xE0", "an old or an encrypted workbook; save it as xlsx or CSV"},
       {"\xFD\x37zXZ", packed},
       {"\x28\xB5\x2F\xFD", packed},
       {"7z\xBC\xAF", packed},
       {"\x89HDF", "an HDF5 file, perhaps of results, and no text"},
       {"\x89PNG", "a picture, and no text"},
       {"%PDF-", "a PDF document; save its table as CSV"},
       {"\x93NUMPY", data},
       {"PAR1\x15", data},
       {"MATLAB 5.0", data},
       {"SQLite format", data}});
  const bool is_shapefile = bytes.starts_with("\0\0\x27\x0A"sv);
  if (is_shapefile ||
      (bytes.starts_with("SQLite format") && bytes.size() > 72 && bytes.substr(68, 2) == "GP")) {
    // A name that starts with a dash would be taken for an option.
    const std::filesystem::path file = source.starts_with('-') ? "./" + source : source;
    throw InputError(
        "{}: this is a {}. Convert it with GDAL: ogr2ogr -f GeoJSON -t_srs EPSG:4326 {} {}", source,
        is_shapefile ? "shapefile" : "GeoPackage",
        shell_quote(std::filesystem::path(file).replace_extension(".geojson").string()),
        shell_quote(file.string()));
  }
  for (const auto& [start, what] : signatures) {
    if (bytes.starts_with(start)) throw InputError("{}: this is {}", source, what);
  }
  if (bytes.size() > 263 && bytes.substr(257, 5) == "ustar" && bytes[99] == 0)
    throw InputError("{}: this is a tar archive; unpack it", source);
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
  refuse_known_binary(bytes, source);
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
  return decode_text(read_decompressed(path), path.string());
}

TextStart read_text_start(const std::filesystem::path& path) {
  constexpr std::size_t enough = 1 << 16;
  std::string bytes = read_decompressed(path, enough + 1);
  const bool whole = bytes.size() <= enough;
  if (!whole) {
    // Cut the text after a line break, so that it ends in a whole letter in any encoding.
    const char* wide = wide_encoding(bytes);
    const std::size_t unit = wide == nullptr ? 1 : wide[4] == '1' ? 2 : 4;
    const std::size_t end = bytes.find_last_of("\r\n,; ", enough - unit);
    const std::size_t line_end = bytes.find_last_of("\r\n", enough - unit);
    bytes.resize(round_up(
        1 + std::min(line_end != std::string::npos ? line_end : end, enough - unit), unit));
  }
  return {decode_text(std::move(bytes), path.string()).content, whole};
}

}  // namespace uflab
