// Numbers that suggest another reading of a table. They never change the reading.

#include <numeric>

#include "io/tables/table_reading.hpp"

namespace uflab {
namespace {

// x and y look like degrees if they are in range, have fractions, and cluster far from (0, 0).
bool look_like_degrees(const Draft& draft) {
  std::vector<Position> points = draft.sites.positions;
  points.insert(points.end(), draft.customers.positions.begin(), draft.customers.positions.end());
  if (points.size() < 3) return false;
  const auto [west, east] = std::ranges::minmax(points, {}, &Position::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &Position::y);
  const auto [less, more] = std::minmax({std::max(-west.x, east.x), std::max(-south.y, north.y)});
  const double spread = std::max(east.x - west.x, north.y - south.y);
  return less <= 90 && more <= 180 && std::max({west.x, -east.x, south.y, -north.y}) > spread &&
         std::ranges::any_of(points, [](auto& each) { return each.x != std::floor(each.x); });
}

// A spreadsheet's row of totals may add up the coordinates too, and so pass for a place.
void check_totals(const Places& places, const std::vector<double>& amounts, Parsing& parsing) {
  const double all = std::accumulate(amounts.begin(), amounts.end(), 0.0);
  for (std::size_t k = 0; k < places.count; ++k) {
    const bool adds_up = !amounts.empty() && std::abs(all - 2 * amounts[k]) < 1e-6 * amounts[k];
    const std::string& name = places.names[k];
    if (!adds_up && (!places.positions.empty() || lower(name) != "total")) continue;
    if (parsing.meaning(name, "").is_stated()) continue;
    const std::string text = "the row " + in_quotes(name) + " looks like a total";
    if (sounds_like_total(name)) {
      throw Refusal({cure("--ignore", name), cure("--column", "name=" + name, "it is a place")},
                    "{}: {}", places.place_of(k), text);
    }
    // Among a few numbers, one is often the sum of the others by chance.
    if (places.count > (k + 1 == places.count ? 2 : 5))
      parsing.notice(places.source, text + ", but is read as a place", {cure("--ignore", name)});
  }
}

// In a matrix, demands, capacities or totals under an unknown heading pass for a site or a
// customer. But they are usually far below or above all the real ones.
void doubt_extremes(const Draft& draft, bool of_sites, Parsing& parsing) {
  const Places& places = of_sites ? draft.sites : draft.customers;
  const std::size_t width = draft.customers.count;
  const std::size_t length = of_sites ? width : draft.sites.count;
  std::vector<std::pair<double, std::size_t>> means;
  for (std::size_t k = 0; k < places.count && length > 1; ++k) {
    std::vector<double> sample;
    for (std::size_t at = 0; at < length; at += 1 + length / 24)
      sample.push_back(draft.service[of_sites ? k * width + at : at * width + k]);
    std::erase(sample, HUGE_VAL);
    if (!sample.empty())
      means.emplace_back(std::reduce(sample.begin(), sample.end()) / double(sample.size()), k);
  }
  std::ranges::sort(means);
  const auto doubt = [&](std::size_t k, const char* why) {
    if (parsing.meaning(places.names[k], "").is_stated()) return;
    parsing.notice(places.source,
                   fmt::format("{} is read as a {}, though {}", in_quotes(places.names[k]),
                               of_sites ? "site" : "customer", why),
                   {cure("--ignore", places.names[k])});
  };
  if (places.count == 1 && length > 2 && !of_sites) doubt(0, "it is the only one");
  if (means.size() < 3) return;
  if (3 * means[0].first < means[1].first) doubt(means[0].second, "its numbers are much the least");
  if (means.back().first > 1.5 * means.end()[-2].first &&
      means.back().first > 2 * means[means.size() / 2 - 1].first)
    doubt(means.back().second, "its numbers are much the greatest");
}

}  // namespace

void notice_doubts(const TableReading& reading, const Draft& draft, Parsing& parsing) {
  if (reading.layout == Layout::matrix) doubt_extremes(draft, true, parsing);
  if (reading.layout == Layout::matrix) doubt_extremes(draft, false, parsing);
  if (reading.layout != Layout::places) return;
  check_totals(draft.sites, draft.sites.fixed, parsing);
  check_totals(draft.customers, draft.customers.demands, parsing);
  if (reading.columns_of(Role::x).empty() || !look_like_degrees(draft)) return;
  const std::string x = reading.table.handle(reading.columns_of(Role::x)[0]);
  const std::string y = reading.table.handle(reading.columns_of(Role::y)[0]);
  if (parsing.meaning(x, reading.table.column_address(reading.columns_of(Role::x)[0])).is_stated())
    return;
  parsing.notice(draft.sites.source, "x and y are read as a plane, though they look like degrees",
                 {cure("--column", "longitude=" + x) + cure("--column", "latitude=" + y),
                  cure("--column", "latitude=" + x) + cure("--column", "longitude=" + y)});
  // No other doubt is as likely to matter.
  std::rotate(parsing.notices.begin(), parsing.notices.end() - 1, parsing.notices.end());
}

}  // namespace uflab
