#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

inline constexpr std::size_t any_width = std::numeric_limits<int>::max();

/// Returns the width of standard output's window, or `any_width` for a pipe or a file.
std::size_t terminal_width();

/// The columns that text takes on a terminal, where a Chinese letter takes two.
std::size_t display_width(std::string_view text);

/// Breaks a line at spaces, or failing that after commas, or failing that anywhere.
std::vector<std::string> break_line(std::string_view line, std::size_t width);

/// Breaks the lines that are too long. The rest of a line goes under its last column, if it has
/// columns, as a list of options does.
std::string wrapped(std::string_view text, std::size_t width);

}  // namespace uflab
