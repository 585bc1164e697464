#include "solver/problem/cost_grid.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "solver/view/cost_view.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// Below 2^51, scaling a double by a power of ten and back is exact.
constexpr double max_total = 0x1p51;

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// Calls `visit(site, first, costs)` for each usable site's costs of the customers from `first` on.
// Threads get different customers. It visits only the lanes that are listed, and no points.
template <typename Visit>
void for_each_band(const InputCosts& input, int threads, Visit visit) {
  if (input.lanes) {
    for (const Lane& lane : input.lanes->list) {
      if (input.status(lane.site) != SiteStatus::closed)
        visit(lane.site, lane.customer, std::span(&lane.cost, 1));
    }
  }
  if (!input.has_matrix()) return;
  const std::size_t customers = input.customers();
  const std::size_t band = std::clamp<std::size_t>(customers / threads / 2, 256, 4096);
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (std::size_t first = 0; first < customers; first += band) {
    const std::size_t width = std::min(band, customers - first);
    for (std::size_t site = 0; site < input.sites(); ++site) {
      if (input.status(site) == SiteStatus::closed) continue;
      visit(site, first, std::span(input.service).subspan(site * customers + first, width));
    }
  }
}

double sum_of_farthest(const PointCosts& points) {
  double total = 0;
  for (std::size_t k = 0; k < points.customers(); ++k) total += points.most(k);
  return total;
}

// For points, this is the cost of a solution, or more: that of the sites with the lowest fixed
// costs that serve everyone between them. They are tried a power of ten at a time.
double cost_of_cheap_sites(const InputCosts& input, int threads) {
  const CostGrid grid{DecimalScale(input.points->decimals()), false, infinity, Cost{1} << 36};
  const std::unique_ptr<CostView> view = make_point_view(
      *input.points, grid, {std::vector<Cost>(input.sites()), {}, grid.forbidden}, threads);
  double total = sum(input.fixed);
  for (double next = 0; next != infinity;) {
    const double limit = 10 * std::exchange(next, infinity);
    std::vector<int> sites;
    for (int site = 0; site < view->sites(); ++site) {
      const double fixed = input.fixed[site];
      if (input.status(site) == SiteStatus::closed) continue;
      if (fixed > limit) next = std::min(next, fixed);
      if (fixed <= limit || input.status(site) == SiteStatus::open) sites.push_back(site);
    }
    const std::vector<int> serving = view->serve(sites, Team(threads)).sites;
    if (std::count(serving.begin(), serving.begin() + input.customers(), -1) > 0) continue;
    total = 0;
    for (const int site : sites) total += input.fixed[site];
    break;
  }
  return total + sum_of_farthest(*input.points);
}

// What it would cost if each customer paid for a site of its own. No good solution uses a site or a
// pair that costs more.
double cost_without_sharing(const InputCosts& input, const std::string& source, int threads) {
  std::vector<double> cheapest(input.customers(), infinity);
  for_each_band(input, threads, [&](std::size_t site, std::size_t first, auto costs) {
    const double fixed = input.fixed[site];
    double* least = &cheapest[first];
#pragma omp simd
    for (std::size_t k = 0; k < costs.size(); ++k) {
      const double alone = fixed + costs[k];
      least[k] = alone < least[k] ? alone : least[k];
    }
  });
  const std::size_t unserved = std::ranges::find(cheapest, infinity) - cheapest.begin();
  if (unserved < cheapest.size()) refuse_unserved(input, unserved, source);
  double total = sum(cheapest);
  for (std::size_t site = 0; site < input.sites(); ++site) {
    if (input.status(site) == SiteStatus::open) total += input.fixed[site];
  }
  return total;
}

struct Extent {
  /// A solution that uses no cost above the ceiling costs at most this.
  double total = 0;
  std::int64_t costs_above_ceiling = 0;
  bool forbids = false;
  /// The total must not exceed this once it is scaled to the grid.
  double room = max_total;
};

Extent measure(const InputCosts& input, double ceiling, int threads) {
  std::vector<double> dearest(input.customers(), 0);
  std::vector<double> above(input.customers(), 0);
  for_each_band(input, threads, [&](std::size_t /*site*/, std::size_t first, auto costs) {
    const double limit = ceiling;
    double* most = &dearest[first];
    double excluded = 0;
#pragma omp simd reduction(+ : excluded)
    for (std::size_t k = 0; k < costs.size(); ++k) {
      const double usable = costs[k] > limit ? 0 : costs[k];
      excluded += costs[k] > limit ? 1.0 : 0.0;
      most[k] = usable > most[k] ? usable : most[k];
    }
    above[first] += excluded;
  });
  for (std::size_t k = 0; input.points && k < dearest.size(); ++k)
    dearest[k] = input.points->most(k);
  Extent extent{.costs_above_ceiling = static_cast<std::int64_t>(sum(above))};
  if (input.lanes) {
    extent.costs_above_ceiling +=
        static_cast<std::int64_t>(input.sites() * input.customers() - input.lanes->list.size());
  }
  for (std::size_t site = 0; site < input.sites(); ++site) {
    if (input.status(site) == SiteStatus::closed) continue;
    extent.costs_above_ceiling += input.fixed[site] > ceiling ? 1 : 0;
    extent.total += input.fixed[site] > ceiling ? 0 : input.fixed[site];
  }
  extent.total += sum(dearest);
  // A forbidden site or pair costs more than the total, and a solution may be full of them.
  extent.forbids = extent.costs_above_ceiling > 0 || input.has_site(SiteStatus::closed) ||
                   (input.points && input.points->has_limit()) ||
                   (input.count && input.has_site(SiteStatus::open));
  const auto terms = static_cast<double>(input.sites() + input.customers());
  if (extent.forbids) extent.room = std::min(max_total, 0x1p60 / terms);
  return extent;
}

// The fewest decimals, from `decimals` on, that hold these costs exactly. Stops above `most`.
int decimals_for(std::span<const double> costs, double ceiling, int decimals, int most) {
  DecimalScale scale(decimals);
  for (const double cost : costs) {
    while (cost <= ceiling && scale.round(cost) != cost) {
      if (++decimals > most) return decimals;
      scale = DecimalScale(decimals);
    }
  }
  return decimals;
}

// The fewest decimals that hold every cost exactly, if the sums then fit.
std::optional<int> exact_decimals(const InputCosts& input, double ceiling, const Extent& extent,
                                  int threads) {
  const int most = DecimalScale::decimals_within(extent.total, extent.room, max_exact_decimals);
  const int least = std::min(0, most);
  // Each band of customers has its own figure, under its first customer.
  std::vector<int> needed(input.customers(), least);
  for_each_band(input, threads, [&](std::size_t /*site*/, std::size_t first, auto costs) {
    if (needed[first] <= most) needed[first] = decimals_for(costs, ceiling, needed[first], most);
  });
  int decimals =
      std::max(std::ranges::max(needed), input.points ? input.points->decimals() : least);
  for (std::size_t site = 0; site < input.sites() && decimals <= most; ++site) {
    if (input.status(site) != SiteStatus::closed)
      decimals = decimals_for({&input.fixed[site], 1}, ceiling, decimals, most);
  }
  return decimals <= most ? std::optional(decimals) : std::nullopt;
}

// People write infinity as 9999, 10000, 99999 and so on, or as a number too large to be money.
bool could_mean_infinity(double cost) {
  if (cost >= 1e15) return std::isfinite(cost);
  for (int digits = 4; digits < 15; ++digits) {
    const double power = DecimalScale(digits).up(1);
    if (cost == power || cost == power - 1) return true;
  }
  return false;
}

}  // namespace

void check_huge_costs(InputCosts& input, const std::string& place) {
  const std::vector<Lane> no_lanes;
  const std::vector<Lane>& lanes = input.lanes ? input.lanes->list : no_lanes;
  const std::size_t customers = input.customers();
  std::vector<double> cheapest(customers, infinity);
  for (const Lane& lane : lanes)
    cheapest[lane.customer] = std::min(cheapest[lane.customer], lane.cost);
  double stand_in = infinity;
  std::size_t unserved = 0;
  for (std::size_t customer = 0; customer < customers; ++customer) {
    double least = cheapest[customer];
    for (std::size_t at = customer; at < input.service.size(); at += customers) {
      least = std::min(least, input.service[at]);
      if (std::isfinite(least) && !could_mean_infinity(least)) break;
    }
    if (least >= stand_in || !could_mean_infinity(least)) continue;
    stand_in = least;
    unserved = customer;
  }
  if (std::isinf(stand_in)) return;
  double ordinary = 0;
  const auto note = [&](double cost) { ordinary = std::max(ordinary, cost < stand_in ? cost : 0); };
  std::ranges::for_each(input.fixed, note);
  std::ranges::for_each(input.service, note);
  std::ranges::for_each(lanes, note, &Lane::cost);
  if (ordinary == 0 || stand_in < 20 * ordinary) return;
  const std::string name = input.quoted_customer(unserved);
  if (stand_in >= 1e9 - 1 && stand_in > 1e5 * ordinary) {
    throw InputError("{}: no site can serve customer {}: its least cost, {}, stands for infinity",
                     place, name, stand_in);
  }
  input.notices.push_back(
      fmt::format("customer {} costs at least {} from every site; if that means \"can't be "
                  "served\", leave it out",
                  name, stand_in));
}

CostGrid choose_grid(const InputCosts& input, const std::string& source, int threads,
                     std::vector<std::string>& notices) {
  double unshared =
      input.points ? sum_of_farthest(*input.points) : cost_without_sharing(input, source, threads);
  if (std::max(unshared, sum(input.fixed)) > 1e250)
    throw InputError("{}: the costs add up to more than 1e250", source);

  double ceiling = 1e290;
  Extent extent = measure(input, ceiling, threads);
  std::optional<int> exact = exact_decimals(input, ceiling, extent, threads);
  if (extent.costs_above_ceiling > 0 && !input.max_distance) {
    notices.push_back(counted(extent.costs_above_ceiling, "pair") +
                      " of a site and a customer can't be used (inf, an empty cell or not listed)");
  }
  if (input.points && !exact && extent.total > 1000 * unshared)
    unshared = cost_of_cheap_sites(input, threads);
  // A stand-in for infinity such as 1e30 must not round the real costs away.
  if (!exact && extent.total > 1000 * unshared) {
    const std::int64_t infinite_pairs = extent.costs_above_ceiling;
    // With a count, customers may have to share, so only what is too large to be money can go.
    ceiling = input.count ? std::max(1e6 * unshared, 1e15 - 1) : unshared;
    extent = measure(input, ceiling, threads);
    exact = exact_decimals(input, ceiling, extent, threads);
    if (extent.costs_above_ceiling > infinite_pairs) {
      notices.push_back(counted(extent.costs_above_ceiling - infinite_pairs, "huge cost") +
                        " read as \"can't be used\"" +
                        (input.count ? "" : ", which leaves the optimum as it is"));
    }
  }
  // Costs that are rounded anyway need no exact power of ten, so tiny ones can have more decimals.
  const int decimals =
      exact ? *exact
            : DecimalScale::decimals_within(extent.total, extent.room,
                                            std::numeric_limits<double>::max_exponent10);
  CostGrid grid{.scale = DecimalScale(decimals), .rounded = !exact, .ceiling = ceiling};
  if (grid.rounded) {
    notices.push_back(fmt::format(
        "the costs have more digits than fit: searches and proofs use them rounded to 1e{}, and "
        "stored costs are recomputed from the original values",
        -decimals));
  }
  if (extent.forbids) {
    const auto rounding = static_cast<Cost>(input.sites() + input.customers());
    grid.forbidden = static_cast<Cost>(grid.scale.up(extent.total) * 1.001) + rounding + 1;
  }
  return grid;
}

}  // namespace uflab
