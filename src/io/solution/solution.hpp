#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/catalogue/reference.hpp"
#include "solver/problem/scaled_problem.hpp"
#include "uflab/solve.hpp"

namespace uflab {

/// A solution with all that `uflab solve` prints about it.
struct Answer : Solution {
  const ScaledProblem& problem;
  std::string instance = {};
  std::string algorithm = {};
  std::int64_t seed = 1;
  std::optional<Reference> reference = {};
  double preparation_seconds = 0;
};

/// An open site's share of a solution.
struct SiteAccount {
  int site = 0;
  std::vector<int> customers = {};
  double demand = 0;
  double capacity = HUGE_VAL;
  double fixed_cost = 0;
  double service_cost = 0;
};

std::vector<SiteAccount> site_accounts(const Answer& answer);

/// Says which sites serve more than their capacity. It is empty if none does.
std::string overload_warning(const Answer& answer);

/// The gap in percent of the cost. It is NaN without a bound.
double gap_to_bound(const Solution& solution);

/// The first few of `count` names, and how many more there are.
std::string first_few(std::size_t count, const std::function<std::string(std::size_t)>& name);

std::string solution_text(const Answer& answer);
std::string solution_json(const Answer& answer);
/// The tables "customers", "sites" and "summary", for Python and for workbooks.
std::string solution_tables(const Answer& answer);
/// Sites, customers, and a line from each customer to its site. The problem must have coordinates.
std::string solution_geojson(const Answer& answer);

}  // namespace uflab
