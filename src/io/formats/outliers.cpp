// Finds rows and columns of a matrix that may be capacities, totals or the like, and not places.

#include <algorithm>
#include <cmath>
#include <map>

#include "io/formats/layouts.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// A view of a matrix in which a "line" is either a row or a column, so one check serves for both.
struct Lines {
  const std::vector<double>& costs;
  std::size_t count;
  std::size_t length;
  std::size_t line_step;
  std::size_t cell_step;

  double at(std::size_t line, std::size_t cell) const {
    return costs[line * line_step + cell * cell_step];
  }
};

struct Span {
  std::size_t line;
  double least;
  double most;
};

/// For each suspicious line, the reason to give in its notice.
using Findings = std::map<std::size_t, const char*>;

constexpr std::size_t max_outliers = 3;

std::vector<double> sample_of(const Lines& lines, std::size_t line) {
  constexpr std::size_t enough = 24;
  std::vector<double> sample;
  for (std::size_t cell = 0; cell < lines.length; cell += (lines.length + enough - 1) / enough) {
    if (std::isfinite(lines.at(line, cell))) sample.push_back(lines.at(line, cell));
  }
  return sample;
}

// Finds up to three lines whose medians are separated from all the others by a wide gap.
void find_other_sizes(std::vector<std::pair<double, std::size_t>> medians, Findings& findings) {
  constexpr double wide = 4;
  std::ranges::sort(medians);
  const std::size_t size = medians.size();
  for (std::size_t few = 1; few <= max_outliers && 2 * few < size; ++few) {
    const bool low = medians[few].first > wide * medians[few - 1].first;
    const bool high = medians[size - few].first > wide * medians[size - few - 1].first;
    for (std::size_t k = 0; k < few; ++k) {
      if (low) findings.emplace(medians[k].second, "its numbers are much smaller than the others");
      if (high)
        findings.emplace(medians[size - 1 - k].second,
                         "its numbers are much larger than the others");
    }
  }
}

// Finds a line whose numbers are all well above those of the others, as capacities often are.
void find_line_above(const std::vector<Span>& spans, Findings& findings) {
  if (spans.size() < 4) return;
  const Span& top = *std::ranges::max_element(spans, {}, &Span::least);
  if (std::ranges::all_of(spans, [&](const Span& other) {
        return other.line == top.line || 1.25 * other.most < top.least;
      }))
    findings.emplace(top.line, "its numbers are all larger than any of the others");
}

// Finds totals whatever their heading. They may or may not include `extra`, the fixed costs.
bool last_is_sum(const Lines& lines, const std::vector<double>& extra) {
  for (std::size_t cell = 0; cell < lines.length; ++cell) {
    const double last = lines.at(lines.count - 1, cell);
    double excess = -last;
    for (std::size_t line = 0; line + 1 < lines.count; ++line) excess += lines.at(line, cell);
    const double with_extra = extra.empty() ? excess : excess + extra[cell];
    if (!(std::min(std::abs(excess), std::abs(with_extra)) < 1e-6 * last)) return false;
  }
  return true;
}

Findings find_outliers(const Lines& lines, const std::vector<double>& extra) {
  Findings findings;
  if (lines.count < 3 || lines.length < 2) return findings;
  if (last_is_sum(lines, extra)) findings.emplace(lines.count - 1, "it is the sum of the others");
  std::map<const char*, std::vector<std::size_t>> patterns;
  std::vector<std::pair<double, std::size_t>> medians;
  std::vector<Span> spans;
  for (std::size_t line = 0; line < lines.count; ++line) {
    std::vector<double> sample = sample_of(lines, line);
    if (sample.size() < 2) continue;
    const auto rises_by = [&](double step) {
      return sample.size() > 2 && std::ranges::adjacent_find(sample, [&](double a, double b) {
                                    return b != a + step;
                                  }) == sample.end();
    };
    if (std::ranges::all_of(sample, [](double cost) { return cost == 0 || cost == 1; })) {
      patterns["it holds only 0 and 1"].push_back(line);
    } else if (rises_by(0)) {
      patterns["its numbers are all the same"].push_back(line);
    } else if (rises_by(1)) {
      patterns["its numbers count up by one"].push_back(line);
    }
    std::ranges::sort(sample);
    medians.emplace_back(sample[sample.size() / 2], line);
    if (sample.size() > 2) spans.push_back({line, sample.front(), sample.back()});
  }
  for (const auto& [why, odd] : patterns) {
    if (odd.size() > max_outliers || 2 * odd.size() >= lines.count) continue;
    for (const std::size_t line : odd) findings.emplace(line, why);
  }
  find_other_sizes(std::move(medians), findings);
  find_line_above(spans, findings);
  return findings;
}

}  // namespace

void notice_outliers(const Draft& draft, const Columns& columns) {
  const auto tell = [&](const Findings& findings, const Places& places, const char* word,
                        const char* noun) {
    for (const auto& [line, why] : findings) {
      columns.notice(fmt::format("the {} {} is read as a {}, but {}; --ignore {} leaves it out",
                                 word, in_quotes(places.names[line]), noun, why,
                                 shell_quote(places.names[line])));
    }
  };
  const std::size_t sites = draft.sites.count;
  const std::size_t customers = draft.customers.count;
  Findings odd_customers =
      find_outliers({draft.service, customers, sites, 1, customers}, draft.sites.fixed);
  if (customers == 1 && sites > 2)
    odd_customers.emplace(0, "it is the only one, as in a list of sites with no service costs");
  tell(odd_customers, draft.customers, columns.table().column_word(), "customer");
  Findings odd_sites = find_outliers({draft.service, sites, customers, customers, 1}, {});
  // A last row that alone has a fixed cost of 0 may really hold the demands.
  const std::vector<double>& fixed = draft.sites.fixed;
  if (fixed.size() > 2 && fixed.back() == 0 && std::ranges::count(fixed, 0.0) == 1)
    odd_sites.emplace(sites - 1, "it alone has no fixed cost");
  tell(odd_sites, draft.sites, columns.table().row_word(), "site");
}

}  // namespace uflab
