#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "solver/problem/cost_grid.hpp"
#include "solver/problem/input_costs.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// The integer instance that algorithms see, and what turns its costs back into the input's units.
///
/// Sites that must stay open or closed are built into the costs, so no algorithm needs to know of
/// them. A set of sites costs in the instance what its `completed` set costs in the input.
class ScaledProblem {
 public:
  /// Throws InputError, naming `source`, if a customer can't be served.
  ScaledProblem(InputCosts input, const std::string& source, int threads = 1);

  const Instance& instance() const { return instance_; }
  std::uint64_t fingerprint() const { return fingerprint_; }
  const std::vector<std::string>& notices() const { return input_.notices; }

  const std::string& read_as() const { return input_.read_as; }
  const Geography& geography() const { return input_.geography; }
  /// Empty unless the input has demands.
  const std::vector<double>& demands() const { return input_.demands; }
  SiteStatus status(int site) const { return input_.status(site); }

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

  /// A solution's cost in the input's units, by a plain loop over the input's own values.
  /// Infinity if it leaves a customer unserved.
  double cost_of(std::span<const int> open_sites) const;

  /// `cost_of` for sites that are known to cost `cost` on the grid, which is quicker.
  double input_cost(std::span<const int> open_sites, Cost cost) const {
    return grid_.rounded ? cost_of(open_sites) : to_input_units(cost);
  }

  /// A search's sites as a solution of the input: with the sites that must stay open, and without
  /// those that must stay closed. It is sorted if the input has any such sites.
  std::vector<int> completed(std::span<const int> open_sites) const;

  /// The cheapest of the `completed` sites for each customer.
  std::vector<int> assign(std::span<const int> open_sites) const;

  /// What the input charges for opening a site.
  double fixed_cost(int site) const { return input_.fixed[site]; }

  /// What the input charges for serving these customers from the site that `assign` gives them.
  double service_cost(int site, std::span<const int> customers) const;

 private:
  CostGrid survey(const std::string& source, int threads);
  Instance scale(int threads);
  /// Rounding to the grid can shift the difference of two solutions' costs by this many units.
  Cost rounding_error() const {
    return grid_.rounded ? instance_.sites() + instance_.customers() : 0;
  }
  /// Of two sites whose costs are equal on the grid, the one that is cheaper in the input wins.
  bool wins_tie(int site, int rival, std::size_t customer) const;
  void build_in_statuses(std::vector<Cost>& fixed, std::vector<Cost>& service, int threads);
  Cost surcharge(std::size_t customer) const;

  /// Keeps its service costs only where the grid rounds them.
  InputCosts input_;
  std::size_t customers_;
  std::uint64_t fingerprint_ = 0;
  CostGrid grid_;
  /// The total fixed cost of the sites that must stay open, and each customer's cheapest of them.
  Cost sunk_cost_ = 0;
  std::vector<int> fallback_sites_;
  Instance instance_;
};

/// A fingerprint as the results file and the catalogue write it.
std::string to_hex(std::uint64_t fingerprint);

}  // namespace uflab
