#include "support/strings.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace uflab {
namespace {

constexpr std::string_view digits = "0123456789";

int edit_distance(std::string_view left, std::string_view right) {
  std::vector<int> row(right.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : left) {
    int diagonal = row[0]++;
    for (std::size_t k = 0; k < right.size(); ++k) {
      const int replaced = diagonal + (letter == right[k] ? 0 : 1);
      diagonal = row[k + 1];
      row[k + 1] = std::min({replaced, row[k] + 1, diagonal + 1});
    }
  }
  return row.back();
}

std::string enclose(std::string_view text, char quote, std::string_view escaped_quote) {
  std::string result(1, quote);
  for (const char letter : text) {
    result += letter == quote ? escaped_quote : std::string_view(&letter, 1);
  }
  return result + quote;
}

}  // namespace

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    while (text.starts_with(' ') || text.starts_with('\t')) text.remove_prefix(1);
    while (text.ends_with(' ') || text.ends_with('\t')) text.remove_suffix(1);
    if (text.starts_with(no_break_space)) text.remove_prefix(no_break_space.size());
    if (text.ends_with(no_break_space)) text.remove_suffix(no_break_space.size());
  }
  return text;
}

std::string in_quotes(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;  // Whole letters.
  std::string shown(text.substr(0, size));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char byte) { return byte < ' '; }, '?');
  return fmt::format("'{}{}'", shown, size < text.size() ? "..." : "");
}

std::string counted(std::int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  return fmt::format("{}", fmt::join(items, separator));
}

std::string listed(const std::vector<std::string>& items) {
  constexpr std::size_t most = 6;
  if (items.size() <= most) return join(items, ", ");
  return join({items.begin(), items.begin() + most - 1}, ", ") + " and " +
         std::to_string(items.size() - most + 1) + " more";
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string lowered = lower(word);
  const auto best = std::min_element(
      candidates.begin(), candidates.end(), [&](const std::string& a, const std::string& b) {
        return edit_distance(lowered, lower(a)) < edit_distance(lowered, lower(b));
      });
  return best == candidates.end() ? "" : *best;
}

bool natural_less(std::string_view left, std::string_view right) {
  while (!left.empty() && !right.empty()) {
    const std::size_t left_digits = std::min(left.find_first_not_of(digits), left.size());
    const std::size_t right_digits = std::min(right.find_first_not_of(digits), right.size());
    const bool numbers = left_digits > 0 && right_digits > 0;
    if (numbers && left_digits != right_digits) return left_digits < right_digits;
    const std::size_t size = numbers ? left_digits : 1;
    if (const int order = left.compare(0, size, right, 0, size)) return order < 0;
    left.remove_prefix(size);
    right.remove_prefix(size);
  }
  return left.size() < right.size();
}

std::string csv_quote(std::string_view text) {
  const bool plain = text.find_first_of(",;\t\"\n\r") == std::string_view::npos;
  return plain ? std::string(text) : enclose(text, '"', "\"\"");
}

std::string csv_text(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  return csv_quote((formula ? "'" : "") + std::string(text));
}

std::string shell_quote(std::string_view word) {
  const bool plain = lower(word).find_first_not_of(
                         "abcdefghijklmnopqrstuvwxyz0123456789-_./=:,+") == std::string::npos;
  return plain && !word.empty() ? std::string(word) : enclose(word, '\'', "'\\''");
}

}  // namespace uflab
