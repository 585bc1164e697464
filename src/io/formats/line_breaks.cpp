// Tells the OR-Library format from other layouts with as many numbers, by where the lines break.

#include <algorithm>
#include <cmath>

#include "io/formats/layouts.hpp"

namespace uflab {
namespace {

/// A part of a file: `records` records, each of which starts a line and has `numbers` numbers.
struct Block {
  std::int64_t records;
  std::int64_t numbers;
};

struct Arrangement {
  std::string description;
  std::vector<Block> blocks;
};

std::vector<Arrangement> other_layouts(std::int64_t n, std::int64_t m) {
  std::vector<Arrangement> layouts;
  const Block pairs{n, 2};
  const Block of_sites{1, n};
  const Block demands{1, m};
  for (const bool by_site : {true, false}) {
    const Block costs = by_site ? Block{n, m} : Block{m, n};
    const std::string rows = by_site ? "a row of costs per site" : "a row of costs per customer";
    const std::string vectors = "a line each of capacities, demands and fixed costs, and " + rows;
    layouts.insert(layouts.end(),
                   {{(by_site ? "Holmberg's site-major layout: " : "another layout: ") +
                         ("the sites, all the demands, then " + rows),
                     {pairs, demands, costs}},
                    {"another layout: the sites, " + rows + ", then all the demands",
                     {pairs, costs, demands}}});
    for (const std::vector<Block>& blocks :
         std::vector<std::vector<Block>>{{of_sites, demands, of_sites, costs},
                                         {of_sites, of_sites, demands, costs},
                                         {demands, of_sites, of_sites, costs},
                                         {of_sites, of_sites, costs, demands},
                                         {costs, demands, of_sites, of_sites},
                                         {costs, of_sites, of_sites, demands}})
      layouts.push_back({"vectors by line: " + vectors, blocks});
  }
  const std::string whole_sites = "another layout: a line per site, and one of demands";
  layouts.insert(
      layouts.end(),
      {{whole_sites, {{n, m + 2}, demands}},
       {whole_sites, {demands, {n, m + 2}}},
       {"vectors by line: one of capacities and one of fixed costs", {{2, n}, {m, n + 1}}},
       {"coordinates: a line per site and per customer", {{n, 4}, {m, 3}}},
       {"coordinates: a line per site and per customer", {{n + m, 3}}}});
  return layouts;
}

bool fits(const std::vector<Block>& blocks, const std::vector<bool>& starts_line) {
  std::int64_t at = 0;
  for (const Block& block : blocks) {
    for (std::int64_t k = 0; k < block.records; ++k, at += block.numbers) {
      if (at >= std::ssize(starts_line) || !starts_line[at]) return false;
    }
  }
  return at == std::ssize(starts_line);
}

// Returns the length of the lines from `from` on, or 0 if they differ. The last may be shorter.
std::int64_t even_width(const std::vector<bool>& starts_line, std::int64_t from) {
  const std::int64_t width = std::find(starts_line.begin() + from + 1, starts_line.end(), true) -
                             starts_line.begin() - from;
  for (std::int64_t at = from + 1; at < std::ssize(starts_line); ++at) {
    if (starts_line[at] != ((at - from) % width == 0)) return 0;
  }
  return width;
}

// With one customer more than sites, demands and costs form a square. The demands are its first
// column in the OR-Library format and its first row in Holmberg's, and are usually unlike the rest.
bool first_row_stands_out(Words square, std::int64_t side) {
  double row = 0;
  double column = 0;
  double rest = 0;
  for (std::int64_t at = 0; at < side * side; ++at) {
    const std::string_view word = square.next();
    double value = 0;
    std::from_chars(word.data(), word.data() + word.size(), value);
    if (at > 0 && std::isfinite(value)) (at < side ? row : at % side == 0 ? column : rest) += value;
  }
  rest /= static_cast<double>(side - 1);
  const auto contrast = [&](double sum) { return std::max(sum / rest, rest / sum); };
  return contrast(row) > 1.5 * contrast(column);
}

}  // namespace

void check_line_breaks(Words numbers, std::int64_t sites, std::int64_t customers,
                       const std::string& source, Parsing& parsing) {
  std::vector<bool> starts_line;
  for (Words words = numbers; true;) {
    const bool starts = words.at_line_end();
    if (words.next().empty()) break;
    starts_line.push_back(starts);
  }
  const std::vector<Arrangement> others = other_layouts(sites, customers);
  const bool is_stated = !parsing.reading.layout.empty();
  const Cure site_major = cure("--layout", "site-major");
  if (fits({{sites, 2}, {customers, sites + 1}}, starts_line)) {
    // With one number on each line, the line breaks say nothing.
    if (is_stated || sites == 1 || customers == 1 || even_width(starts_line, 0) == 1 ||
        !fits(others[0].blocks, starts_line))
      return;
    for (std::int64_t k = 0; k < 2 * sites; ++k) numbers.next();
    if (even_width(starts_line, 2 * sites) == customers && customers == sites + 1 &&
        first_row_stands_out(numbers, customers)) {
      throw OtherLayout(
          {site_major, cure("--layout", "orlib", "each line after the sites is a customer")},
          "{}:{}: this looks like {}", source, numbers.line(), others[0].description);
    }
    return parsing.notice(
        source, "read in the OR-Library format, though its lines also fit " + others[0].description,
        {site_major});
  }
  // Lines of equal length are probably just wrapped, unless each is as long as a row of costs.
  const std::int64_t width = even_width(starts_line, 0);
  const auto other = std::ranges::find_if(others, [&](const Arrangement& layout) {
    return sites > 1 && customers > 1 && (width == 0 || width == sites || width == customers) &&
           fits(layout.blocks, starts_line);
  });
  if (other == others.end()) {
    if (is_stated) return;
    return parsing.notice(
        source,
        "read in the OR-Library format, though its sites and customers don't each start a line",
        {site_major});
  }
  if (is_stated)
    return parsing.notice(
        source,
        "read in the OR-Library format as told, though its lines look like " + other->description);
  if (other == others.begin())
    throw OtherLayout({site_major}, "{}:{}: this looks like {}", source, numbers.line(),
                      other->description);
  throw OtherLayout({},
                    "{}:{}: this looks like {}. uflab can't read that; write the numbers as a "
                    "table with a header",
                    source, numbers.line(), other->description);
}

}  // namespace uflab
