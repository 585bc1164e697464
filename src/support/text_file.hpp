#pragma once

#include <filesystem>
#include <string>

namespace uflab {

struct Text {
  std::string content;
  /// This tells the user if the encoding was a guess, and is otherwise empty.
  std::string notice;
};

/// Reads a text file, plain, gzip or bzip2, and decodes it. Throws InputError.
Text read_text_file(const std::filesystem::path& path);

struct TextStart {
  std::string content;
  bool is_whole_file = false;
};

/// The lines in a text file's first 64 KiB, decoded. Throws InputError.
TextStart read_text_start(const std::filesystem::path& path);

/// Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with "\n" line ends, and with no
/// byte-order mark or trailing Ctrl-Z. Throws InputError, naming `source`, for what isn't text.
Text decode_text(std::string bytes, const std::string& source);

/// A name from the operating system as UTF-8. One that isn't is read as Latin-1.
std::string valid_utf8(std::string bytes);

}  // namespace uflab
