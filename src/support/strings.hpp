#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

/// Lowers ASCII letters only, so that no locale changes the result.
std::string lower(std::string_view text);

/// Removes the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

/// Whether it has a line break, a tab or another byte below the space.
inline bool has_control_character(std::string_view text) {
  return std::ranges::any_of(text, [](unsigned char letter) { return letter < ' '; });
}

/// A user's text for a message: in quotes, on one line, and cut when long.
std::string in_quotes(std::string_view text);

/// Returns a text such as "1 run" or "2 runs".
std::string counted(std::int64_t count, std::string_view noun);

std::string join(const std::vector<std::string>& items, std::string_view separator);

/// Returns "a, b, c", or the first few and how many more, so that a note stays short.
std::string listed(const std::vector<std::string>& items);

/// The candidate that the fewest edits turn `word` into.
std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

/// Orders numbers by value: cap71 before cap101.
bool natural_less(std::string_view left, std::string_view right);

/// A CSV cell, quoted where it has to be.
std::string csv_quote(std::string_view text);

/// A CSV cell that a spreadsheet won't run as a formula.
std::string csv_text(std::string_view text);

/// A word that a POSIX shell reads back unchanged.
std::string shell_quote(std::string_view word);

}  // namespace uflab
