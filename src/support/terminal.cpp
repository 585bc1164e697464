#include "support/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>

#include <fmt/format.h>

namespace uflab {
namespace {

// Returns the size in bytes of the whole letters that fit, but at least of the first.
std::size_t bytes_that_fit(std::string_view text, std::size_t width) {
  std::size_t end = 0;
  for (std::size_t used = 0; end < text.size();) {
    std::size_t next = end + 1;
    while (next < text.size() && (text[next] & 0xC0) == 0x80) ++next;
    used += display_width(text.substr(end, next - end));
    if (used > width && end > 0) break;
    end = next;
  }
  return end;
}

std::string wrapped_line(std::string_view line, std::size_t width) {
  const std::size_t margin = line.find_first_not_of(' ');
  if (display_width(line) <= width || margin == std::string_view::npos) return std::string(line);
  const std::size_t gap = line.substr(0, line.find_last_not_of(' ')).rfind("  ", width / 2);
  std::size_t start = gap == std::string_view::npos ? margin : line.find_first_not_of(' ', gap);
  if (start > width * 2 / 3) start = std::min(margin, width / 2);
  std::string text(line.substr(0, start));
  const std::size_t indent = display_width(text);
  for (const std::string& part : break_line(line.substr(start), width - indent)) {
    if (text.size() > start) text += '\n' + std::string(indent, ' ');
    text += part;
  }
  return text;
}

}  // namespace

std::size_t terminal_width() {
  winsize window{};
  const bool has_size = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  return has_size ? window.ws_col : any_width;
}

std::size_t display_width(std::string_view text) {
  // fmt knows each letter's width, which shows in how much it pads the text.
  return 2 * text.size() - fmt::formatted_size("{:{}}", text, text.size());
}

std::vector<std::string> break_line(std::string_view line, std::size_t width) {
  std::vector<std::string> parts;
  do {
    std::size_t end = bytes_that_fit(line, width);
    if (end < line.size()) {
      const std::size_t space = line.rfind(' ', end);
      const std::size_t comma = line.find_last_of(",[", end - 1);
      if (space != std::string_view::npos && space > 0) {
        end = space;
      } else if (comma != std::string_view::npos) {
        end = comma + 1;
      }
    }
    parts.emplace_back(line.substr(0, end));
    line.remove_prefix(std::min(line.find_first_not_of(' ', end), line.size()));
  } while (!line.empty());
  return parts;
}

std::string wrapped(std::string_view text, std::size_t width) {
  std::string result;
  while (!text.empty()) {
    const std::size_t end = text.find('\n');
    result += wrapped_line(text.substr(0, end), width);
    if (end == std::string_view::npos) break;
    result += '\n';
    text.remove_prefix(end + 1);
  }
  return result;
}

}  // namespace uflab
