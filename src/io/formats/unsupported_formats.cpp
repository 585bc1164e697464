// Recognises formats that uflab doesn't read, so that the error can say what the file seems to be.

#include <algorithm>
#include <numeric>

#include "io/formats/layouts.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Returns the number of words on each line, leaving out any titles before the first numbers.
std::vector<std::int64_t> line_lengths(std::string_view text) {
  std::vector<std::int64_t> lengths;
  Words words(text, 1, true);
  for (std::string_view first; !(first = words.next()).empty();) {
    std::int64_t length = 1;
    bool numbers = looks_like_number(first);
    for (; !words.at_line_end(); ++length) {
      const std::string_view word = words.next();
      numbers = numbers || (lengths.empty() && length > 1 && looks_like_number(word));
    }
    if (numbers || !lengths.empty()) lengths.push_back(length);
  }
  return lengths;
}

// Whether the last lines start with two numbers that count up, as "2 7 COST" after "2 6 COST".
bool ends_with_numbered_pairs(std::string_view text, std::int64_t lines_before) {
  Words words(text, 1, true);
  std::int64_t counting = 0;
  std::int64_t lines = 0;
  std::pair<std::int64_t, std::int64_t> last;
  for (std::string_view first; !(first = words.next()).empty(); words.skip_line()) {
    if (words.at_line_end()) continue;
    const std::pair pair(whole_number_in(first).value_or(-9),
                         whole_number_in(words.next()).value_or(-9));
    counting += (pair.first == last.first && pair.second > last.second) ||
                (pair.second == last.second && pair.first > last.first);
    last = pair;
    ++lines;
  }
  return counting > 0 && 3 * counting >= lines - lines_before;
}

}  // namespace

std::optional<std::string> unsupported_syntax(std::string_view text) {
  const std::string start = '\n' + lower(text.substr(0, 1 << 14));
  const auto has = [&](std::string_view piece) { return start.find(piece) != std::string::npos; };
  const std::size_t first = start.find_first_not_of(" \t\n");
  if (first == std::string::npos) return "an empty file";
  if (start[first] == '<') return "XML or a web page";
  if (has("\n%pdf")) return "a PDF document";
  if ((start[first] == '{' && has("\":")) ||
      (start[first] == '[' && start.find_first_of("[{\"0123456789", first + 1) ==
                                  start.find_first_not_of(" \t\n", first + 1)))
    return has("featurecollection") ? "GeoJSON" : "JSON";
  if (has(":=") && (has("param") || has("set "))) return "data for AMPL or GMPL";
  if ((has("= [") || has("=[")) && has("]")) return "data for OPL, MiniZinc or MATLAB";
  if (has("\nrows\n") && has("\n n ")) return "a model in the MPS format";
  if (has("\nsubject to")) return "a model in the LP format";
  if (has("[[algorithm]]")) return "a configuration, which `uflab run` takes";
  return std::nullopt;
}

std::optional<std::string> unsupported_layout(std::string_view text) {
  if (text.size() > (1 << 26)) text = text.substr(0, text.rfind('\n', 1 << 26));
  const std::vector<std::int64_t> lengths = line_lengths(text);
  if (Words first(text.substr(0, text.find('\n')), 1, true);
      !lengths.empty() && lengths[0] > 2 && first.count_rest() + 1 >= lengths[0] &&
      !looks_like_number(first.next()) && std::ranges::min(lengths) > 2 &&
      lower(text.substr(0, 5)) != "file:")
    return "a table whose columns are aligned with spaces, where commas, semicolons or tabs are "
           "needed";
  if (lengths.size() < 2) return std::nullopt;
  const Size size = benchmark_size(text).value_or(Size{});
  const std::int64_t lines = std::ssize(lengths);
  const std::int64_t triples =
      std::find_if(lengths.rbegin(), lengths.rend(), [](auto length) { return length != 3; }) -
      lengths.rbegin();
  const auto all_from = [&](std::int64_t line, auto test) {
    return std::all_of(lengths.begin() + line, lengths.end(), test);
  };
  const bool simple = lower(text.substr(0, 5)) == "file:";
  if (!simple && lengths[0] <= 3 && lines - 1 == size.sites + size.customers && size.sites > 0 &&
      all_from(1, [](auto length) { return length >= 2 && length <= 6; }) && lengths[1] > 2)
    return "a size and then coordinates, with no header to say which column is which";
  if (!simple && triples >= 3 && ends_with_numbered_pairs(text, lines - triples))
    return "a list of site, customer and cost, with no header to say which is which";
  if (!simple && lengths[0] > 2 && all_from(0, [&](auto length) { return length == lengths[0]; }))
    return "a table with no header, and with spaces between its columns";
  if (lengths[0] == 1 && lines > 2 &&
      all_from(1, [&](auto length) { return length == lengths[1]; }) && lengths[1] > 1 &&
      size.sites == lines - 1)
    return "a count and then a table, with no header to say which column is which";
  if (lengths[0] == 2 && lines == size.sites + 1 && size.sites > 1 &&
      all_from(1, [&](auto length) { return length == size.customers && length > 2; }))
    return "a size and then a matrix, with no fixed costs";
  // The fixed costs may be a line before or after the matrix, or an extra number in each row.
  const auto is_side = [&](std::int64_t length) {
    return length == size.sites || length == size.customers;
  };
  const std::int64_t rest = std::accumulate(lengths.begin(), lengths.end(), std::int64_t{-2});
  const bool is_plausible = std::min(size.sites, size.customers) > 1 && size.sites <= rest &&
                            size.customers <= rest && lengths[0] <= 2;
  if (!simple && is_plausible && is_side(rest - size.sites * size.customers) &&
      all_from(3 - lengths[0], [&](auto length) { return is_side(length) || is_side(length - 1); }))
    return "a size, fixed costs and a matrix, with no header to say which is which";
  return std::nullopt;
}

}  // namespace uflab
