// A closed site's delta is its fixed cost less what it would save the customers who now pay more.
// An open site's is what its customers would pay extra at their second site, less its fixed cost.

#include "solver/evaluate/neighbourhood.hpp"

#include <algorithm>
#include <cassert>
#include <iterator>

#include "solver/evaluate/evaluator.hpp"
#include "solver/evaluate/kernels.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

// Visits the customers. On a large instance, it fetches the start of each one's ranking ahead.
template <typename Visit>
void for_each_customer(const CostIndex& index, std::span<const int> customers, Visit visit) {
  constexpr std::size_t ahead = 6;
  const bool large =
      std::int64_t{index.sites()} * index.customers() > 10 * work_model::cached_costs;
  const std::size_t fetched = large ? customers.size() : 0;
  for (std::size_t k = 0; k < customers.size(); ++k) {
    if (k + ahead < fetched) {
      const Ranking later = index.ranking(customers[k + ahead]);
      for (int rank = 0; rank < std::min(index.sites(), 64); rank += 16) {
        __builtin_prefetch(&later.sites[rank]);
        __builtin_prefetch(&later.costs[rank / 2]);
      }
    }
    visit(customers[k]);
  }
}

}  // namespace

Neighbourhood::Neighbourhood(const CostIndex& index, std::span<const int> open_sites)
    : index_(index),
      is_open_(index.sites()),
      deltas_(index.sites()),
      first_site_(index.customers()),
      second_site_(index.customers()),
      first_cost_(index.customers()),
      second_cost_(index.customers()),
      found_(std::max(index.sites(), index.customers())) {
  rebuild(open_sites);
}

// The method is chosen once for all the customers, since a whole flip may take only 100 ns.
template <typename Use>
void Neighbourhood::with_second_finder(Use use) {
  const std::int64_t count = open_count();
  // With few sites open, looking at each is shorter than walking past the closed ones. A look is
  // dear once their rows outgrow the cache.
  const int steps_per_look =
      count * index_.customers() > work_model::cached_costs ? work_model::steps_per_cache_miss : 1;
  if (count == 1) {
    use([&](int customer, std::size_t /*from_rank*/) {
      set_second(customer, -1, index_.ranking(customer).costs.back() + 1);
    });
  } else if (count * count * steps_per_look < sites()) {
    use([&](int customer, std::size_t /*from_rank*/) {
      const int first = first_site_[customer];
      int second = -1;
      Cost least = infinite_cost;
      for (const int site : open_sites_) {
        const Cost cost =
            site == first ? infinite_cost : index_.instance().service_cost(site, customer);
        second = cost < least ? site : second;
        least = std::min(least, cost);
      }
      set_second(customer, second, least);
    });
  } else {
    use([&, open = is_open_.data()](int customer, std::size_t rank) {
      const Ranking ranking = index_.ranking(customer);
      const int first = first_site_[customer];
      open[first] = 0;
      while (open[ranking.sites[rank]] == 0) ++rank;
      open[first] = 1;
      set_second(customer, ranking.sites[rank], ranking.costs[rank]);
    });
  }
}

void Neighbourhood::rebuild(std::span<const int> open_sites) {
  open_sites_.assign(open_sites.begin(), open_sites.end());
  std::ranges::fill(is_open_, 0);
  for (int site = 0; site < sites(); ++site) deltas_[site] = index_.instance().fixed_cost(site);
  cost_ = 0;
  for (const int site : open_sites_) {
    is_open_[site] = 1;
    cost_ += deltas_[site];
    deltas_[site] = -deltas_[site];
  }
  service_cost_ = 0;
  with_second_finder([&](auto find_second) {
    for (int customer = 0; customer < index_.customers(); ++customer) {
      const Ranking ranking = index_.ranking(customer);
      std::size_t rank = 0;
      while (!is_open(ranking.sites[rank])) ++rank;
      first_site_[customer] = ranking.sites[rank];
      first_cost_[customer] = second_cost_[customer] = ranking.costs[rank];
      service_cost_ += ranking.costs[rank];
      shift_savings(customer, 0, ranking.costs[rank], -1);
      find_second(customer, rank);
    }
  });
  cost_ += service_cost_;
}

void Neighbourhood::assign(std::span<const int> open_sites) {
  std::vector<int> changed;
  std::ranges::set_difference(open_sites, open_sites_, std::back_inserter(changed));
  std::ranges::set_difference(open_sites_, open_sites, std::back_inserter(changed));
  if (2 * changed.size() > open_sites.size()) return rebuild(open_sites);
  for (const int site : changed) flip(site);
}

void Neighbourhood::flip(int site) {
  assert(can_flip(site));
  const Cost delta = deltas_[site];
  const Cost fixed = index_.instance().fixed_cost(site);
  const auto place = std::ranges::lower_bound(open_sites_, site);
  is_open_[site] ^= 1;
  if (is_open(site)) {
    open_sites_.insert(place, site);
    service_cost_ += delta - fixed;
    open(site);
  } else {
    open_sites_.erase(place);
    service_cost_ += delta + fixed;
    close(site);
  }
  deltas_[site] = -delta;
  cost_ += delta;
  assert(index_.has_count() || cost_ == Evaluator(index_).cost(open_sites_));
}

void Neighbourhood::open(int site) {
  const std::span<const Cost> costs = index_.instance().service_costs(site);
  const std::size_t count = kernels::find_below(costs, second_cost_.data(), found_.data());
  for_each_customer(index_, {found_.data(), count}, [&](int customer) {
    const Cost cost = costs[customer];
    const Cost paid = first_cost_[customer];
    if (cost >= paid) {
      set_second(customer, site, cost);
      return;
    }
    set_second(customer, first_site_[customer], paid);
    first_site_[customer] = site;
    first_cost_[customer] = cost;
    shift_savings(customer, cost, paid, 1);
  });
}

void Neighbourhood::close(int site) {
  const std::size_t count =
      kernels::find_either(first_site_, second_site_.data(), site, found_.data());
  with_second_finder([&](auto find_second) {
    for_each_customer(index_, {found_.data(), count}, [&](int customer) {
      std::size_t rank = 0;
      if (first_site_[customer] == site) {
        rank = shift_savings(customer, first_cost_[customer], second_cost_[customer], -1);
        first_site_[customer] = second_site_[customer];
        first_cost_[customer] = second_cost_[customer];
      }
      find_second(customer, rank);
    });
  });
}

// The customer's cost moves between `low` and `high`, which changes what each cheaper site would
// save it. Returns how many sites cost less than `high`.
std::size_t Neighbourhood::shift_savings(int customer, Cost low, Cost high, Cost sign) {
  const Ranking ranking = index_.ranking(customer);
  Cost* const deltas = deltas_.data();
  std::size_t rank = 0;
  for (; ranking.costs[rank] < high; ++rank) {
    deltas[ranking.sites[rank]] += sign * (high - std::max(low, ranking.costs[rank]));
  }
  return rank;
}

void Neighbourhood::set_second(int customer, int site, Cost cost) {
  deltas_[first_site_[customer]] += cost - second_cost_[customer];
  second_site_[customer] = site;
  second_cost_[customer] = cost;
}

std::span<const int> Neighbourhood::cheapest_flips(std::span<const std::int64_t> barred_until,
                                                   std::int64_t now) {
  Cost& last_delta = deltas_[open_sites_[0]];
  const Cost kept = last_delta;
  if (open_count() == 1) last_delta = infinite_cost;
  const std::size_t count = kernels::find_least(deltas_, barred_until.data(), now, found_.data());
  const bool none = count == 0 || deltas_[found_[0]] == infinite_cost;
  last_delta = kept;
  return {found_.data(), none ? 0 : count};
}

Cost Neighbourhood::swap_delta(int entering, int leaving) const {
  const Instance& instance = index_.instance();
  const Cost service = kernels::sum_after_swap(instance.service_costs(entering),
                                               instance.service_costs(leaving).data(),
                                               first_cost_.data(), second_cost_.data());
  return service - service_cost_ + instance.fixed_cost(entering) - instance.fixed_cost(leaving);
}

void Neighbourhood::swap(int entering, int leaving) {
  flip(entering);
  flip(leaving);
}

}  // namespace uflab
