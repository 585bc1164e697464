#include "solver/problem/scaled_problem.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

#include <fmt/format.h>

#include "support/error.hpp"
#include "support/memory_at_hand.hpp"

namespace uflab {

ScaledProblem::ScaledProblem(InputCosts input, std::string source, int threads)
    : ScaledProblem(std::move(input), std::move(source), threads, std::nullopt) {}

ScaledProblem::ScaledProblem(InputCosts input, std::string source, int threads,
                             std::optional<std::uint64_t> fingerprint)
    : input_(std::move(input)),
      source_(std::move(source)),
      customers_(input_.customers()),
      notices_(input_.notices) {
  check_count(input_, source_);
  threads = threads_for_table(input_.sites() * customers_, threads);
  // A matrix's hash can't be split, so it runs beside the rest.
  auto hash =
      std::async(threads > 1 && input_.has_matrix() ? std::launch::async : std::launch::deferred,
                 [&] { return fingerprint ? *fingerprint : fingerprint_of(input_, threads); });
  grid_ = choose_grid(input_, source_, threads, notices_);
  notices_.insert(notices_.end(), input_.remarks.begin(), input_.remarks.end());
  fingerprint_ = hash.get();
  check_usable_count();
  CostView::Terms terms = this->terms(input_.has_matrix());
  sunk_cost_ = terms.sunk;
  if (input_.has_matrix()) {
    make_instance(std::move(terms), threads);
  } else {
    make_view(std::move(terms), threads);
  }
}

void ScaledProblem::check_usable_count() const {
  if (!count() || !count()->is_exact) return;
  int usable = 0;
  for (int site = 0; site < sites(); ++site)
    usable += status(site) != SiteStatus::closed && input_.fixed[site] <= grid_.ceiling ? 1 : 0;
  if (count()->number <= usable) return;
  throw InputError(
      "{}: exactly {} sites can't be opened: all but {} have a fixed cost that stands for infinity",
      source_, count()->number, usable);
}

void ScaledProblem::check_room_for_matrix(const std::string& who) const {
  if (has_matrix()) return;
  check_room(
      sites(), customers(),
      fmt::format("{}: {} needs the matrix of all costs, which hybrid doesn't", source_, who));
}

ScaledProblem ScaledProblem::with_matrix(const std::string& who, int threads) const {
  check_room_for_matrix(who);
  InputCosts input = input_;
  fill_matrix(input, source_, threads);
  return {std::move(input), source_, threads, fingerprint_};
}

// A search gets the sites that must stay open for nothing, whether it lists them or not. With a
// count, it chooses only the others, so it may list those sites only where fewer will do.
CostView::Terms ScaledProblem::terms(bool for_matrix) const {
  CostView::Terms terms{{}, {1, sites()}, grid_.forbidden};
  for (int site = 0; site < sites(); ++site) {
    terms.fixed.push_back(grid_.cost_of(input_.fixed[site]));
    if (status(site) != SiteStatus::open) continue;
    terms.always_open.push_back(site);
    terms.sunk += std::exchange(terms.fixed[site], 0);
  }
  const std::optional<SiteCount>& count = input_.count;
  const auto left = count ? static_cast<int>(count->number - std::ssize(terms.always_open)) : 0;
  if (count) terms.count = {count->is_exact ? std::max(1, left) : 1, std::max(1, left)};
  for (int site = 0; site < sites(); ++site) {
    Cost& fixed = terms.fixed[site];
    if (status(site) == SiteStatus::closed) {
      // The published algorithms have always seen a closed site as one that is free but useless.
      fixed = count || !for_matrix ? grid_.forbidden : 0;
    } else if (count &&
               (status(site) == SiteStatus::free ? left == 0 : left > 0 && count->is_exact)) {
      fixed = grid_.forbidden;
    }
  }
  return terms;
}

void ScaledProblem::make_instance(CostView::Terms terms, int threads) {
  const std::vector<double>& values = input_.service;
  if (grid_.rounded) {
    require_memory(bytes_per_cost * std::ssize(values),
                   source_ + ": beside its unrounded costs, the instance");
  }
  std::vector<Cost> service = large_table<Cost>(values.size(), threads);
  const CostGrid grid = grid_;
#pragma omp parallel for num_threads(threads) schedule(static) firstprivate(grid)
  for (std::size_t k = 0; k < values.size(); ++k) service[k] = grid.cost_of(values[k]);
  if (!grid_.rounded) std::vector<double>().swap(input_.service);
  if (!input_.statuses.empty()) build_in_statuses(service, threads);
  instance_.emplace(std::move(terms.fixed), std::move(service), terms.count.least,
                    terms.count.most);
}

void ScaledProblem::make_view(CostView::Terms terms, int threads) {
  view_ = input_.points ? make_point_view(*input_.points, grid_, std::move(terms), threads)
                        : make_lane_view(*input_.lanes, grid_, std::move(terms));
  if (!input_.points || grid_.forbidden == infinite_cost) return;
  std::vector<int> usable;
  for (int site = 0; site < sites(); ++site) {
    if (status(site) != SiteStatus::closed) usable.push_back(site);
  }
  const std::vector<int> serving = view_->serve(std::move(usable), Team(threads)).sites;
  int unserved = customers();
  for (int k = 0; k < customers(); ++k) {
    if (serving[k] < 0) unserved = std::min(unserved, view_->input_customers()[k]);
  }
  if (unserved < customers()) refuse_unserved(input_, unserved, source_);
}

// A closed site can serve nobody. Every site's service costs are lowered to those of the sites that
// stay open, whose fixed costs are spread over the customers as a surcharge.
void ScaledProblem::build_in_statuses(std::vector<Cost>& service, int threads) {
  std::vector<Cost> fallback(customers_, grid_.forbidden);
  if (input_.has_site(SiteStatus::open)) fallback_sites_.assign(customers_, -1);
  for (int site = 0; site < sites(); ++site) {
    const std::span<Cost> row = std::span(service).subspan(site * customers_, customers_);
    if (status(site) == SiteStatus::closed) std::ranges::fill(row, grid_.forbidden);
    if (status(site) == SiteStatus::open) {
      for (std::size_t k = 0; k < customers_; ++k) {
        const int rival = fallback_sites_[k];
        if (rival >= 0 && row[k] >= fallback[k] &&
            !(row[k] == fallback[k] && wins_tie(site, rival, k)))
          continue;
        fallback[k] = row[k];
        fallback_sites_[k] = site;
      }
    }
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
  if (!is_feasible(bound)) return HUGE_VAL;
  return to_input_units(std::max<Cost>(0, bound - rounding_error()));
}

bool ScaledProblem::is_proof(Cost bound, Cost cost) const {
  constexpr double negligible = 1e-6;
  return bound == cost && is_feasible(cost) &&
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
  for (int site = 0; site < this->sites(); ++site) {
    if (status(site) == SiteStatus::open) sites.push_back(site);
  }
  // Closed sites alone serve nobody, but they are kept, since a stored run must have some sites.
  if (sites.empty()) sites.assign(open_sites.begin(), open_sites.end());
  std::ranges::sort(sites);
  return sites;
}

std::vector<int> ScaledProblem::as_searched(std::span<const int> open_sites) const {
  std::vector<int> chosen;
  std::ranges::copy_if(open_sites, std::back_inserter(chosen),
                       [&](int site) { return status(site) != SiteStatus::open; });
  if (chosen.empty() && !open_sites.empty()) chosen.push_back(open_sites[0]);
  return chosen;
}

bool ScaledProblem::wins_tie(int site, int rival, std::size_t customer) const {
  return grid_.rounded && status(site) != SiteStatus::closed &&
         input_.at(site, customer) < input_.at(rival, customer);
}

std::vector<int> ScaledProblem::assign(std::span<const int> open_sites) const {
  std::vector<int> serving(customers_, -1);
  if (!has_matrix()) {
    const Service service = view_->serve(completed(open_sites), Team());
    for (int k = 0; k < customers(); ++k)
      serving[view_->input_customers()[k]] =
          service.sites[k] < 0 ? open_sites[0] : service.sites[k];
    return serving;
  }
  std::vector<Cost> paid(customers_, infinite_cost);
  for (std::size_t customer = 0; customer < fallback_sites_.size(); ++customer) {
    serving[customer] = fallback_sites_[customer];
    paid[customer] = instance_->service_cost(serving[customer], static_cast<int>(customer));
  }
  for (const int site : open_sites) {
    const std::span<const Cost> costs = instance_->service_costs(site);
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

Cost ScaledProblem::assigned_cost(int site, int customer) const {
  if (status(site) == SiteStatus::closed) return grid_.forbidden;
  if (!has_matrix()) return grid_.cost_of(input_.at(site, customer));
  const Cost cost = instance_->service_cost(site, customer);
  return is_feasible(cost) ? cost - surcharge(customer) : cost;
}

double ScaledProblem::service_cost(int site, std::span<const int> customers) const {
  Cost total = 0;
  long double original = 0;
  for (const int customer : customers) {
    total += assigned_cost(site, customer);
    if (grid_.rounded) original += input_.at(site, customer);
  }
  return grid_.rounded ? static_cast<double>(original) : to_input_units(total);
}

double ScaledProblem::cost_of(std::span<const int> open_sites) const {
  const std::vector<int> solution = completed(open_sites);
  if (solution.empty() || (count() && !count()->allows(solution.size()))) return HUGE_VAL;
  Cost total = 0;
  long double original = 0;
  for (const int site : solution) {
    if (status(site) == SiteStatus::closed) return HUGE_VAL;
    total += grid_.cost_of(input_.fixed[site]);
    if (grid_.rounded) original += input_.fixed[site];
  }
  const std::vector<int> serving = assign(open_sites);
  for (int customer = 0; customer < customers(); ++customer) {
    total += assigned_cost(serving[customer], customer);
    if (grid_.rounded) original += input_.at(serving[customer], customer);
  }
  return grid_.rounded && is_feasible(total) ? static_cast<double>(original)
                                             : to_input_units(total);
}

}  // namespace uflab
