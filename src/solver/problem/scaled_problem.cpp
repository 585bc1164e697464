#include "solver/problem/scaled_problem.hpp"

#include <algorithm>
#include <cmath>
#include <future>

#include <fmt/format.h>

#include "support/memory_at_hand.hpp"

namespace uflab {

ScaledProblem::ScaledProblem(InputCosts input, const std::string& source, int threads)
    : input_(std::move(input)),
      customers_(input_.customers()),
      grid_(survey(source, threads_for_table(input_.service.size(), threads))),
      instance_(scale(threads_for_table(input_.service.size(), threads))) {}

CostGrid ScaledProblem::survey(const std::string& source, int threads) {
  // The hash can't be split, so it runs beside the rest.
  auto fingerprint = std::async(threads > 1 ? std::launch::async : std::launch::deferred,
                                [this] { return fingerprint_of(input_); });
  const CostGrid grid = choose_grid(input_, source, threads, input_.notices);
  fingerprint_ = fingerprint.get();
  if (grid.rounded) {
    require_memory(bytes_per_cost * std::ssize(input_.service),
                   source + ": beside its unrounded costs, the instance");
  }
  return grid;
}

Instance ScaledProblem::scale(int threads) {
  const auto convert = [grid = grid_, threads](const std::vector<double>& values) {
    std::vector<Cost> costs = large_table<Cost>(values.size(), threads);
#pragma omp parallel for num_threads(threads) schedule(static) firstprivate(grid)
    for (std::size_t k = 0; k < values.size(); ++k) {
      // A closed site's costs were not measured, and may not fit.
      const double scaled = std::min(grid.scale.round_up(values[k]), 0x1p61);
      costs[k] = values[k] > grid.ceiling ? grid.forbidden : static_cast<Cost>(scaled);
    }
    return costs;
  };
  std::vector<Cost> fixed = convert(input_.fixed);
  std::vector<Cost> service = convert(input_.service);
  if (!grid_.rounded) std::vector<double>().swap(input_.service);
  if (!input_.statuses.empty()) build_in_statuses(fixed, service, threads);
  return {std::move(fixed), std::move(service)};
}

// A site that must stay closed or open gets a fixed cost of 0, and a closed one can serve nobody.
// Every site's service costs are lowered to those of the sites that stay open, whose fixed costs
// are spread over the customers as a surcharge. So a solution costs the same with or without them.
void ScaledProblem::build_in_statuses(std::vector<Cost>& fixed, std::vector<Cost>& service,
                                      int threads) {
  std::vector<Cost> fallback(customers_, grid_.forbidden);
  if (input_.has_site(SiteStatus::open)) fallback_sites_.assign(customers_, -1);
  for (int site = 0; site < std::ssize(fixed); ++site) {
    const std::span<Cost> row = std::span(service).subspan(site * customers_, customers_);
    if (status(site) == SiteStatus::closed) std::ranges::fill(row, grid_.forbidden);
    if (status(site) == SiteStatus::open) {
      sunk_cost_ += fixed[site];
      for (std::size_t k = 0; k < customers_; ++k) {
        const int rival = fallback_sites_[k];
        if (rival >= 0 && row[k] >= fallback[k] &&
            !(row[k] == fallback[k] && wins_tie(site, rival, k)))
          continue;
        fallback[k] = row[k];
        fallback_sites_[k] = site;
      }
    }
    if (status(site) != SiteStatus::free) fixed[site] = 0;
  }
  if (fallback_sites_.empty()) return;
  std::vector<Cost> surcharges(customers_);
  for (std::size_t k = 0; k < customers_; ++k) surcharges[k] = surcharge(k);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (std::size_t row = 0; row < service.size(); row += customers_) {
    for (std::size_t k = 0; k < customers_; ++k) {
      const Cost cost = std::min(service[row + k], fallback[k]);
      service[row + k] = is_feasible(cost) ? cost + surcharges[k] : cost;
    }
  }
}

Cost ScaledProblem::surcharge(std::size_t customer) const {
  const auto customers = static_cast<Cost>(customers_);
  return sunk_cost_ / customers + (static_cast<Cost>(customer) < sunk_cost_ % customers ? 1 : 0);
}

std::string ScaledProblem::site_name(int site) const {
  return has_names() ? input_.site_names[site] : std::to_string(site);
}

std::string ScaledProblem::customer_name(int customer) const {
  return has_names() ? input_.customer_names[customer] : std::to_string(customer);
}

double ScaledProblem::to_input_units(Cost cost) const {
  return is_feasible(cost) ? grid_.scale.down(static_cast<double>(cost)) : HUGE_VAL;
}

double ScaledProblem::bound_to_input_units(Cost bound) const {
  return to_input_units(std::max<Cost>(0, bound - rounding_error()));
}

bool ScaledProblem::is_proof(Cost bound, Cost cost) const {
  constexpr double negligible = 1e-6;
  return bound == cost &&
         static_cast<double>(rounding_error()) <= negligible * static_cast<double>(cost);
}

double ScaledProblem::tolerance() const {
  return grid_.scale.down(static_cast<double>(rounding_error()));
}

Cost ScaledProblem::largest_cost_within(double value) const {
  const Cost nearest = static_cast<Cost>(std::clamp(grid_.scale.round_up(value), -0x1p61, 0x1p61));
  if (grid_.rounded) return nearest + rounding_error() / 2;
  return to_input_units(nearest) > value ? nearest - 1 : nearest;
}

std::vector<int> ScaledProblem::completed(std::span<const int> open_sites) const {
  std::vector<int> sites(open_sites.begin(), open_sites.end());
  if (input_.statuses.empty() || sites.empty()) return sites;
  std::erase_if(sites, [&](int site) { return status(site) != SiteStatus::free; });
  for (int site = 0; site < instance_.sites(); ++site) {
    if (status(site) == SiteStatus::open) sites.push_back(site);
  }
  // Closed sites alone serve nobody, but they are kept, since a stored run must have some sites.
  if (sites.empty()) sites.assign(open_sites.begin(), open_sites.end());
  std::ranges::sort(sites);
  return sites;
}

bool ScaledProblem::wins_tie(int site, int rival, std::size_t customer) const {
  const int column = static_cast<int>(customer);
  return grid_.rounded && status(site) != SiteStatus::closed &&
         input_.at(site, column) < input_.at(rival, column);
}

std::vector<int> ScaledProblem::assign(std::span<const int> open_sites) const {
  std::vector<int> serving(customers_, -1);
  std::vector<Cost> paid(customers_, infinite_cost);
  for (std::size_t customer = 0; customer < fallback_sites_.size(); ++customer) {
    serving[customer] = fallback_sites_[customer];
    paid[customer] = instance_.service_cost(serving[customer], static_cast<int>(customer));
  }
  for (const int site : open_sites) {
    const std::span<const Cost> costs = instance_.service_costs(site);
    for (std::size_t customer = 0; customer < costs.size(); ++customer) {
      if (costs[customer] > paid[customer] ||
          (costs[customer] == paid[customer] && !wins_tie(site, serving[customer], customer)))
        continue;
      paid[customer] = costs[customer];
      serving[customer] = site;
    }
  }
  return serving;
}

double ScaledProblem::service_cost(int site, std::span<const int> customers) const {
  Cost total = 0;
  long double original = 0;
  for (const int customer : customers) {
    total += instance_.service_cost(site, customer) - surcharge(customer);
    if (grid_.rounded) original += input_.at(site, customer);
  }
  return grid_.rounded ? static_cast<double>(original) : to_input_units(total);
}

double ScaledProblem::cost_of(std::span<const int> open_sites) const {
  if (open_sites.empty()) return HUGE_VAL;
  Cost total = 0;
  long double original = 0;
  for (const int site : completed(open_sites)) {
    total += instance_.fixed_cost(site);
    if (grid_.rounded) original += input_.fixed[site];
  }
  const std::vector<int> serving = assign(open_sites);
  for (int customer = 0; customer < instance_.customers(); ++customer) {
    total += instance_.service_cost(serving[customer], customer);
    if (grid_.rounded) original += input_.at(serving[customer], customer);
  }
  return grid_.rounded && is_feasible(total) ? static_cast<double>(original)
                                             : to_input_units(total);
}

std::string to_hex(std::uint64_t fingerprint) { return fmt::format("{:016x}", fingerprint); }

}  // namespace uflab
