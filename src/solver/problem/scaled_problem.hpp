#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/problem/cost_grid.hpp"
#include "solver/problem/fingerprint.hpp"
#include "solver/problem/input_costs.hpp"
#include "solver/view/cost_view.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// The integer costs that searches see, and what turns them back into the input's units. They are
/// an `Instance` if the input has a matrix, and otherwise a `CostView` of its points or lanes.
///
/// Sites that must stay open or closed are built into the costs, so no algorithm needs to know of
/// them. A set of sites costs a search what its `completed` set costs in the input.
class ScaledProblem {
 public:
  /// Throws InputError, naming `source`, if a customer can't be served or the count can't be met.
  ScaledProblem(InputCosts input, std::string source, int threads = 1);

  int sites() const { return static_cast<int>(input_.sites()); }
  int customers() const { return static_cast<int>(customers_); }

  bool has_matrix() const { return instance_.has_value(); }
  /// The first needs a matrix, and the second its absence.
  const Instance& instance() const { return instance_.value(); }
  const CostView& view() const { return *view_; }

  /// The same problem with a matrix. If that is too large, the error says that `who` needs it.
  ScaledProblem with_matrix(const std::string& who, int threads = 1) const;
  void check_room_for_matrix(const std::string& who) const;

  /// The file or the name that messages start with.
  const std::string& source() const { return source_; }
  std::uint64_t fingerprint() const { return fingerprint_; }
  const std::vector<std::string>& notices() const { return notices_; }

  const std::string& read_as() const { return input_.read_as; }
  const Geography& geography() const { return input_.geography; }
  /// Empty unless the input has demands.
  const std::vector<double>& demands() const { return input_.demands; }
  /// A customer with no stated demand has 1.
  double demand(int customer) const { return demands().empty() ? 1 : demands()[customer]; }
  const std::vector<double>& capacities() const { return input_.capacities; }
  const Distances& distances() const { return input_.distances; }
  const Origins& site_origins() const { return input_.site_origins; }
  const Origins& customer_origins() const { return input_.customer_origins; }
  SiteStatus status(int site) const { return input_.status(site); }
  const std::optional<SiteCount>& count() const { return input_.count; }
  const std::optional<double>& max_distance() const { return input_.max_distance; }

  /// The names in the file, or the numbers from 0.
  std::string site_name(int site) const;
  std::string customer_name(int customer) const;
  bool has_names() const { return !input_.site_names.empty(); }

  /// False for the cost of a solution that leaves a customer unserved.
  bool is_feasible(Cost cost) const { return cost < grid_.forbidden; }
  /// The least cost that isn't feasible.
  Cost forbidden_cost() const { return grid_.forbidden; }

  double to_input_units(Cost cost) const;

  /// As `to_input_units`, less what rounding to the grid may have added to any solution.
  double bound_to_input_units(Cost bound) const;

  /// Whether the bound proves the cost optimal, which it can't if the grid is too coarse.
  bool is_proof(Cost bound, Cost cost) const;

  /// How far apart, in the input's units, rounding to the grid can put two equally good solutions.
  double tolerance() const;

  /// The largest cost that is at most `value` in the input's units.
  Cost largest_cost_within(double value) const;

  /// The cost of the `completed` sites in the input's units, by a plain loop over the input's own
  /// values. Infinity if they leave a customer unserved, or their number isn't allowed.
  double cost_of(std::span<const int> open_sites) const;

  /// `cost_of` for sites that are known to cost `cost` on the grid, which is quicker.
  double input_cost(std::span<const int> open_sites, Cost cost) const {
    return grid_.rounded && is_feasible(cost) ? cost_of(open_sites) : to_input_units(cost);
  }

  /// A search's sites as a solution of the input: with the sites that must stay open, and without
  /// those that must stay closed. It is sorted if the input has any such sites.
  std::vector<int> completed(std::span<const int> open_sites) const;

  /// Undoes `completed`, so that the sites cost a search what they cost in the input.
  std::vector<int> as_searched(std::span<const int> open_sites) const;

  /// The cheapest of the `completed` sites for each customer.
  std::vector<int> assign(std::span<const int> open_sites) const;

  /// The fixed costs and the count that a search sees, in a matrix or in a view.
  CostView::Terms terms(bool for_matrix) const;

  /// What the input charges for opening a site.
  double fixed_cost(int site) const { return input_.fixed[site]; }

  /// What the input charges for serving these customers from the site that `assign` gives them.
  double service_cost(int site, std::span<const int> customers) const;

 private:
  ScaledProblem(InputCosts input, std::string source, int threads,
                std::optional<std::uint64_t> fingerprint);

  void check_usable_count() const;
  void make_instance(CostView::Terms terms, int threads);
  void make_view(CostView::Terms terms, int threads);
  /// Rounding to the grid can shift the difference of two solutions' costs by this many units.
  Cost rounding_error() const { return grid_.rounded ? Cost{sites()} + customers() : 0; }
  /// Of two sites whose costs are equal on the grid, the one that is cheaper in the input wins.
  bool wins_tie(int site, int rival, std::size_t customer) const;
  void build_in_statuses(std::vector<Cost>& service, int threads);
  Cost surcharge(std::size_t customer) const;
  /// What the input charges on the grid, if the site is the one that `assign` gives the customer.
  Cost assigned_cost(int site, int customer) const;

  /// Keeps a matrix only where the grid rounds it.
  InputCosts input_;
  std::string source_;
  std::size_t customers_;
  std::vector<std::string> notices_;
  std::uint64_t fingerprint_ = 0;
  CostGrid grid_;
  /// The total fixed cost of the sites that must stay open.
  Cost sunk_cost_ = 0;
  /// Each customer's cheapest of those sites, for a matrix.
  std::vector<int> fallback_sites_;
  std::optional<Instance> instance_;
  std::shared_ptr<const CostView> view_;
};

}  // namespace uflab
