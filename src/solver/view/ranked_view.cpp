// The view of a matrix or of lanes, which both give each customer a sorted list of its sites.

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <utility>

#include "solver/evaluate/cost_index.hpp"
#include "solver/view/cost_view.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

// Sorts the customers by their cheapest site among every 64th, then among every 16th, and so on.
// Those are cells within cells, so neighbours come together even though there are no coordinates.
std::vector<int> order_by_cells(const std::vector<Ranking>& rankings) {
  constexpr std::array<int, 4> strides{64, 16, 4, 1};
  constexpr std::size_t most_ranks = 256;
  std::vector<std::array<int, strides.size()>> cells(rankings.size());
  for (std::size_t customer = 0; customer < rankings.size(); ++customer) {
    const std::span<const int> all = rankings[customer].sites;
    const std::span<const int> sites = all.first(std::min(all.size(), most_ranks));
    auto cheapest = sites.begin();
    for (std::size_t level = strides.size(); level-- > 0;) {
      cheapest =
          std::find_if(cheapest, sites.end(), [&](int site) { return site % strides[level] == 0; });
      cells[customer][level] = cheapest == sites.end() ? -1 : *cheapest;
    }
  }
  std::vector<int> order(rankings.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int customer) { return cells[customer]; });
  return order;
}

/// What the rankings point to, if no index owns it.
struct RankedLanes {
  std::vector<int> sites;
  std::vector<Cost> costs;
};

/// Gathers a tile's links from its customers' rankings.
class alignas(cache_line_bytes) TileCosts {
 public:
  /// What is set for the place `places` is dropped.
  void resize(std::size_t places) {
    costs_.resize((places + 1) * tile_size, Links::far);
    listed_.resize(places + 1);
    is_listed_.resize(places + 1);
    is_listed_[places] = 1;
  }

  void set(int place, int lane, float cost) {
    costs_[place * std::size_t{tile_size} + lane] = cost;
    listed_[count_] = place;
    count_ += 1 - std::exchange(is_listed_[place], 1);
  }

  void move_to(Links& links) {
    std::size_t end = links.costs.size();
    links.costs.resize(end + count_ * tile_size);
    for (const int place : std::span(listed_).first(std::exchange(count_, 0))) {
      float* const costs = &costs_[place * std::size_t{tile_size}];
      std::memcpy(&links.costs[std::exchange(end, end + tile_size)], costs,
                  tile_size * sizeof(float));
      std::fill_n(costs, tile_size, Links::far);
      links.sites.push_back(place);
      is_listed_[place] = 0;
    }
    links.starts.push_back(static_cast<int>(links.sites.size()));
  }

 private:
  std::vector<float> costs_;
  std::vector<int> listed_;
  std::vector<int> is_listed_;
  std::size_t count_ = 0;
};

class RankedView final : public CostView {
 public:
  RankedView(Terms terms, const std::vector<Ranking>& rankings, const Instance* matrix,
             RankedLanes storage)
      : CostView(std::move(terms)), matrix_(matrix), storage_(std::move(storage)) {
    std::vector<int> order = order_by_cells(rankings);
    std::vector<Cost> caps;
    for (const int customer : order) {
      const Ranking& ranking = rankings_.emplace_back(rankings[customer]);
      const bool has_all = std::ssize(ranking.costs) == sites();
      caps.push_back(has_all ? ranking.costs.back() : this->terms().forbidden);
    }
    rankings_.resize(round_up(rankings_.size(), leaf_size));
    std::vector<int> all_sites(sites());
    std::iota(all_sites.begin(), all_sites.end(), 0);
    survey(std::move(order), std::move(caps), std::move(all_sites), Team());
  }

  void write_costs(int site, std::span<const int> chosen, std::span<Cost> costs) const override {
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      const Ranking& ranking = rankings_[chosen[k]];
      if (matrix_ != nullptr) {
        costs[k] = matrix_->service_cost(site, input_customers()[chosen[k]]);
      } else if (const auto found = std::ranges::find(ranking.sites, site);
                 found != ranking.sites.end()) {
        costs[k] = ranking.costs[found - ranking.sites.begin()];
      }
    }
  }

  Prices price(std::span<const double> multipliers, std::span<const int> /*only*/,
               const Team& team) const override {
    std::vector<std::vector<double>> sums(team.threads());
    std::atomic<std::int64_t> pairs = 0;
    team.run(blocks(), [&](int block, int thread) {
      sums[thread].resize(sites());
      double* const sum = sums[thread].data();
      std::int64_t visited = 0;
      for (int k = first_customer(block); k < first_customer(block + 1); ++k) {
        visited += for_each_below(
            k, multipliers[k], [&](int site, double cost) { sum[site] += multipliers[k] - cost; });
      }
      pairs += visited;
    });
    return {sum_of(std::move(sums)),
            work_model::ranked_pricing(static_cast<double>(pairs), sites(), customers())};
  }

  std::vector<Links> link(std::span<const int> chosen, std::span<const double> reach,
                          std::span<const double> bases, const Team& team) const override {
    // The sites that weren't chosen share one more place, which spares the loop a branch.
    std::vector<int> places(sites(), static_cast<int>(chosen.size()));
    for (int place = 0; place < std::ssize(chosen); ++place) places[chosen[place]] = place;
    std::vector<Links> all(blocks());
    std::vector<TileCosts> tiles(team.threads());
    team.run(blocks(), [&](int block, int thread) {
      Links& links = all[block] = {.first_tile = first_customer(block) / tile_size};
      TileCosts& tile = tiles[thread];
      tile.resize(chosen.size());
      for (int k = first_customer(block); k < first_customer(block + 1); ++k) {
        const double base = bases[k];
        for_each_below(k, reach[k], [&](int site, double cost) {
          tile.set(places[site], k % tile_size, static_cast<float>(cost - base));
        });
        if ((k + 1) % tile_size == 0) tile.move_to(links);
      }
    });
    return all;
  }

 private:
  int first_customer(int block) const { return first_leaves()[block] * leaf_size; }

  // Returns how many sites it has visited.
  template <typename Visit>
  std::int64_t for_each_below(int customer, double limit, Visit visit) const {
    const auto [ranked, costs] = rankings_[customer];
    std::int64_t rank = 0;
    for (; rank < std::ssize(costs) && static_cast<double>(costs[rank]) < limit; ++rank)
      visit(ranked[rank], static_cast<double>(costs[rank]));
    return rank;
  }

  void find_nearest(Service& service, const Team& team) const override {
    std::vector<std::uint8_t> is_open(sites());
    for (const int site : service.open_sites) is_open[site] = 1;
    const auto opens = [&](int site) { return is_open[site] != 0; };
    team.run(blocks(), [&](int block, int /*thread*/) {
      for (int k = first_customer(block); k < first_customer(block + 1); ++k) {
        const auto [ranked, costs] = rankings_[k];
        const auto first = std::ranges::find_if(ranked, opens);
        if (first == ranked.end()) continue;
        service.sites[k] = *first;
        service.first_costs[k] = costs[first - ranked.begin()];
        if (service.open_sites.size() == 1) continue;
        const auto second = std::find_if(first + 1, ranked.end(), opens);
        if (second != ranked.end()) service.second_costs[k] = costs[second - ranked.begin()];
      }
    });
  }

  const Instance* matrix_;
  RankedLanes storage_;
  std::vector<Ranking> rankings_;
};

}  // namespace

std::unique_ptr<CostView> make_matrix_view(const CostIndex& index) {
  CostView::Terms terms{{}, index.count(), index.forbidden_cost()};
  for (int site = 0; site < index.sites(); ++site)
    terms.fixed.push_back(index.instance().fixed_cost(site));
  std::vector<Ranking> rankings(index.customers());
  for (int k = 0; k < index.customers(); ++k) rankings[k] = index.ranking(k);
  return std::make_unique<RankedView>(std::move(terms), rankings, &index.instance(), RankedLanes());
}

std::unique_ptr<CostView> make_lane_view(const Lanes& lanes, const CostGrid& grid,
                                         CostView::Terms terms) {
  std::vector<Lane> list = lanes.list;
  std::ranges::sort(list, {},
                    [](const Lane& lane) { return std::tie(lane.customer, lane.cost, lane.site); });
  RankedLanes storage;
  storage.sites.reserve(list.size());
  storage.costs.reserve(list.size());
  std::vector<Ranking> rankings(lanes.customers);
  for (const Lane& lane : list) {
    const Cost cost = grid.cost_of(lane.cost);
    if (cost >= grid.forbidden) continue;
    storage.sites.push_back(static_cast<int>(lane.site));
    storage.costs.push_back(cost);
    Ranking& ranking = rankings[lane.customer];
    const std::size_t length = ranking.sites.size() + 1;
    ranking = {std::span(storage.sites).last(length), std::span(storage.costs).last(length)};
  }
  return std::make_unique<RankedView>(std::move(terms), rankings, nullptr, std::move(storage));
}

}  // namespace uflab
