// Makes a draft's service costs, from its own numbers or from its coordinates, and keeps what the
// answer needs to know of distances.

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "io/formats/draft.hpp"
#include "solver/problem/cost_grid.hpp"
#include "support/numbers.hpp"

namespace uflab {
namespace {

// A table of distances between the same places often leaves out its diagonal, or one half.
void notice_pairs_left_out(InputCosts& input) {
  std::unordered_map<std::string_view, std::size_t> sites;
  for (std::size_t k = 0; k < input.site_names.size(); ++k) sites.emplace(input.site_names[k], k);
  std::vector<std::pair<std::size_t, std::size_t>> shared;
  for (std::size_t k = 0; k < input.customer_names.size(); ++k) {
    if (const auto site = sites.find(input.customer_names[k]); site != sites.end())
      shared.emplace_back(site->second, k);
  }
  if (shared.size() < 2) return;
  const auto lacks = [&](std::size_t from, std::size_t to) {
    return std::isinf(input.at(shared[from].first, shared[to].second));
  };
  bool diagonal = true;
  bool half = shared.size() > 2;
  for (std::size_t one = 0; one < shared.size(); ++one) {
    diagonal = diagonal && lacks(one, one);
    for (std::size_t other = 0; half && other < one; ++other)
      half = lacks(one, other) != lacks(other, one);
  }
  if (diagonal) {
    input.notices.emplace_back(
        "no place has a cost to itself, so no site may serve its own place; write 0 if it may");
  }
  if (half) {
    input.notices.emplace_back(
        "each pair of places has a cost in one direction only, and the other can't be used; give "
        "both if it can");
  }
}

bool costs_are_per_unit(const Draft& draft, const Reading& reading) {
  const bool has_demands = !draft.customers.demands.empty();
  if (reading.costs_are == "per-unit" && !has_demands)
    throw InputError("{}: the costs are to be per unit, but there are no demands", draft.place);
  if (!reading.costs_are.empty()) return reading.costs_are == "per-unit";
  if (draft.per_unit || !has_demands) return has_demands && draft.per_unit.value_or(false);
  Cures cures{cure("--costs-are", "per-unit"), cure("--costs-are", "total")};
  throw Refusal(cures,
                "{}: the customers have demands, so a cost could be for each unit or for the whole "
                "demand. This reads as {}",
                draft.place, draft.read_as);
}

// What a customer's distances, or the numbers in its table, are multiplied by.
std::vector<double> weights_of(const Draft& draft, bool per_unit, const Reading& reading) {
  std::vector<double> weights = per_unit ? draft.customers.demands : std::vector<double>();
  weights.resize(draft.customers.count, 1);
  for (double& weight : weights) weight *= reading.rate.value_or(1);
  return weights;
}

// A distance can be had back from its cost, unless the weight is 0. Those distances are kept.
void keep_distances(Draft& draft, InputCosts& input, std::vector<double> weights, double limit) {
  const auto keep = [&](std::size_t site, std::size_t customer, double distance) {
    if (weights[customer] == 0 && distance <= limit && std::isfinite(distance))
      draft.distances.push_back({std::uint32_t(site), std::uint32_t(customer), distance});
  };
  if (input.lanes) {
    for (const Lane& lane : input.lanes->list) keep(lane.site, lane.customer, lane.cost);
  }
  for (std::size_t customer = 0; customer < weights.size() && !input.lanes; ++customer) {
    for (std::size_t site = 0; weights[customer] == 0 && site < input.sites(); ++site)
      keep(site, customer, input.at(site, customer));
  }
  input.distances.weights = std::move(weights);
}

// Of the customers with listed distances, finds those whose every cost is 0.
std::vector<int> free_customers(const Draft& draft, const InputCosts& input) {
  const std::vector<double>& demands = draft.customers.demands;
  if (input.distances.weights.empty() && std::ranges::count(demands, 0.0) == 0) return {};
  enum Kind : char { unlisted, free, paying };
  std::vector<Kind> kinds(draft.customers.count, unlisted);
  for (const Lane& lane : draft.distances) {
    Kind& kind = kinds[lane.customer];
    if (kind != paying) kind = input.at(lane.site, lane.customer) == 0 ? free : paying;
  }
  std::vector<int> found;
  for (int customer = 0; customer < std::ssize(kinds); ++customer) {
    if (kinds[customer] == free) found.push_back(customer);
  }
  return found;
}

// Unless a table has distances beside its costs, its own numbers are what `max_distance` limits.
void weigh_service_costs(Draft& draft, InputCosts& input, std::vector<Lane>& lanes,
                         const Reading& reading) {
  const bool per_unit = costs_are_per_unit(draft, reading);
  const double rate = reading.rate.value_or(1);
  const double limit = draft.distances.empty() ? reading.max_distance.value_or(HUGE_VAL) : HUGE_VAL;
  const bool has_plain_rate =
      reading.rate && reading.costs_are != "total" && draft.per_unit != false;
  if (draft.distances.empty() &&
      (draft.are_distances || per_unit || has_plain_rate || reading.max_distance))
    keep_distances(draft, input, weights_of(draft, per_unit, reading), limit);
  if (!draft.customers.demands.empty())
    draft.read_as += per_unit ? "; costs are multiplied by demands" : "; costs cover whole demands";
  if (rate != 1) draft.read_as += fmt::format("; service costs are multiplied by {}", rate);
  const auto weigh = [&](double& cost, std::size_t customer) {
    if (cost > limit) cost = HUGE_VAL;
    if (std::isinf(cost) || (!per_unit && rate == 1)) return;
    cost = to_digits(cost * (per_unit ? draft.customers.demands[customer] : 1) * rate, 15);
  };
  if (per_unit || rate != 1 || reading.max_distance) {
    for (std::size_t at = 0; at < input.service.size(); ++at)
      weigh(input.service[at], at % draft.customers.count);
  }
  for (Lane& lane : lanes) weigh(lane.cost, lane.customer);
  std::erase_if(lanes, [](const Lane& lane) { return std::isinf(lane.cost); });
  if (draft.distances.empty()) return;
  input.distances.free_customers = free_customers(draft, input);
  input.distances.listed = std::make_shared<std::vector<Lane>>(std::move(draft.distances));
}

Metric chosen_metric(const Draft& draft, Metric own, const Reading& reading) {
  if (reading.distances.empty()) return own;
  if (reading.distances == "floor" && own == Metric::great_circle)
    throw InputError("{}: straight distances are for x and y, but these places are on the globe",
                     draft.place);
  if (reading.distances == "miles" && own != Metric::great_circle)
    throw InputError("{}: miles are for latitudes and longitudes, but this file has its own unit",
                     draft.place);
  return reading.distances == "miles" ? Metric::great_circle_miles : Metric::straight_floor;
}

void measure_distances(const Draft& draft, InputCosts& input, Metric metric,
                       const std::vector<double>& weights, std::optional<double> limit) {
  const double fixed = std::accumulate(input.fixed.begin(), input.fixed.end(), 0.0);
  input.distances.points = std::make_shared<PointCosts>(
      metric, draft.sites.positions, draft.customers.positions, weights, fixed, limit);
  if (is_on_sphere(metric))
    input.distances.unit = metric == Metric::great_circle_miles ? "miles" : "km";
}

void take_listed_costs(Draft& draft, InputCosts& input, const Reading& reading) {
  const auto lanes = std::make_shared<Lanes>(
      Lanes{draft.customers.count, draft.lanes ? std::move(*draft.lanes) : std::vector<Lane>()});
  if (draft.lanes) input.lanes = lanes;
  input.service = std::move(draft.service);
  check_huge_costs(input, draft.place);
  notice_pairs_left_out(input);
  if (draft.expects_demands && draft.customers.demands.empty() && reading.costs_are.empty())
    input.notices.emplace_back("the costs are per unit, but there are no demands, so each is 1");
  weigh_service_costs(draft, input, lanes->list, reading);
  // If the costs say nothing of distances, coordinates can still give them for the answer.
  if (!input.distances.listed && input.distances.weights.empty() && draft.has_positions()) {
    const Metric own = draft.sites.on_globe ? Metric::great_circle : Metric::straight;
    measure_distances(draft, input, chosen_metric(draft, own, reading),
                      std::vector<double>(draft.customers.count, 1), std::nullopt);
    if (reading.distances == "miles") return;
  }
  if (!reading.distances.empty()) {
    throw InputError(
        "{}: the distances are to be measured anew, but this file gives costs, which "
        "don't follow from coordinates",
        draft.place);
  }
}

void measure_service_costs(Draft& draft, InputCosts& input, const Reading& reading, int threads) {
  if (reading.costs_are == "total")
    throw InputError("{}: costs from coordinates are always per unit of demand", draft.place);
  const Metric metric = chosen_metric(draft, *draft.metric, reading);
  const std::vector<double> weights = weights_of(draft, true, reading);
  measure_distances(draft, input, metric, weights, reading.max_distance);
  input.points = input.distances.points;
  for (int customer = 0; customer < std::ssize(weights); ++customer) {
    if (weights[customer] == 0) input.distances.free_customers.push_back(customer);
  }
  if (suits_matrix(std::ssize(input.fixed), std::ssize(weights)))
    fill_matrix(input, draft.sites.source, threads);
  const double rate = reading.rate.value_or(1);
  draft.read_as +=
      fmt::format("; cost = {}{}{}", draft.customers.demands.empty() ? "" : "demand x ",
                  describe(metric), rate == 1 ? "" : fmt::format(" x {}", rate));
}

}  // namespace

void set_service_costs(Draft& draft, InputCosts& input, const Reading& reading, int threads) {
  if (draft.metric) return measure_service_costs(draft, input, reading, threads);
  take_listed_costs(draft, input, reading);
}

}  // namespace uflab
