#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "solver/problem/point_costs.hpp"

namespace uflab {

inline constexpr std::int64_t max_sites = 10'000'000;
inline constexpr std::int64_t max_customers = 10'000'000;
/// A matrix has lower limits.
inline constexpr std::int64_t max_matrix_sites = 100'000;
inline constexpr std::int64_t max_matrix_costs = 2'000'000'000;

/// A search needs this much memory for each cost of a matrix, in the instance and its `CostIndex`.
inline constexpr std::int64_t bytes_per_cost = 21;

/// Whether the search decides about a site, or it must stay as it is.
enum class SiteStatus : std::uint8_t { free, open, closed };

/// Where the places are. Both lists are empty unless the input has coordinates.
struct Geography {
  bool on_globe = false;
  std::vector<Position> sites = {};
  std::vector<Position> customers = {};
};

/// A pair of a site and a customer that can be used.
struct Lane {
  std::uint32_t site;
  std::uint32_t customer;
  double cost;
};

struct Lanes {
  std::size_t customers = 0;
  /// Sorted by site, and then by customer.
  std::vector<Lane> list = {};
};

/// Where the sites, or the customers, are in their file. A list is empty if the file has no such.
struct Origins {
  std::string file = {};
  std::vector<std::string> ids = {};
  /// If each place has a row of its own, its number from 0 among the rows under the header.
  std::vector<std::int64_t> rows = {};
  std::vector<std::int64_t> lines = {};
};

/// How far the sites are from the customers. All is empty if the input has only costs.
struct Distances {
  /// "km" or "miles", if that is known.
  std::string unit = {};
  /// They are measured between points, or listed in any order, or else a cost over its weight.
  std::shared_ptr<const PointCosts> points = {};
  std::shared_ptr<const std::vector<Lane>> listed = {};
  std::vector<double> weights = {};
  /// The customers that cost nothing from any site that can serve them, as those with no demand do.
  std::vector<int> free_customers = {};
};

/// The number of open sites, those that must stay open included.
struct SiteCount {
  std::int64_t number = 0;
  /// If false, fewer will do too.
  bool is_exact = true;

  bool allows(std::size_t sites) const {
    return is_exact ? std::cmp_equal(sites, number) : std::cmp_less_equal(sites, number);
  }
};

/// An instance's numbers as its file gives them. Its service costs are in one of three forms: the
/// matrix `service`, `points` or `lanes`. Infinity means that the site can't serve the customer.
struct InputCosts {
  std::vector<double> fixed;
  /// A row of customers per site.
  std::vector<double> service;
  /// Both empty unless the file has names.
  std::vector<std::string> site_names;
  std::vector<std::string> customer_names;
  /// What the user should know about how the file was read.
  std::vector<std::string> notices;
  /// Empty if every site is free.
  std::vector<SiteStatus> statuses = {};
  /// Empty unless the input has demands. The service costs already cover them.
  std::vector<double> demands = {};
  Geography geography = {};
  /// How the file was read, in a sentence.
  std::string read_as = {};
  std::shared_ptr<const PointCosts> points = {};
  std::shared_ptr<const Lanes> lanes = {};
  std::optional<SiteCount> count = {};
  /// This is for messages. Pairs beyond it already cost infinity.
  std::optional<double> max_distance = {};
  /// Notices that have no bearing on the cost. They are given after all the others.
  std::vector<std::string> remarks = {};

  /// These are for the answer, and no search looks at them.
  Origins site_origins = {};
  Origins customer_origins = {};
  Distances distances = {};
  /// Empty unless the sites have capacities.
  std::vector<double> capacities = {};

  bool has_matrix() const { return !points && !lanes; }
  std::size_t sites() const { return fixed.size(); }
  std::size_t customers() const;
  double at(std::size_t site, std::size_t customer) const;
  void write_row(std::size_t site, std::span<double> costs) const;
  SiteStatus status(std::size_t site) const {
    return statuses.empty() ? SiteStatus::free : statuses[site];
  }
  bool has_site(SiteStatus wanted) const;
  /// The customer as a message calls it: by its name in quotes, or else by its number from 1.
  std::string quoted_customer(std::size_t customer) const;
};

/// Whether points or this many lanes are better kept as a matrix, which more searches can work on.
/// It goes by the size alone, so that an instance is solved in the same way on every machine.
bool suits_matrix(std::int64_t sites, std::int64_t customers, std::int64_t lanes = 0);

/// Turns points or lanes into the matrix. Throws as `check_room` does.
void fill_matrix(InputCosts& input, const std::string& place, int threads = 1);

/// Throws InputError, starting with `place`, for a size outside the limits.
void check_size(std::int64_t sites, std::int64_t customers, const std::string& place);

/// `check_size` for a matrix, which also refuses one that the memory at hand couldn't search.
void check_room(std::int64_t sites, std::int64_t customers, const std::string& place);

/// Throws InputError, starting with `place`, if no solution can have the input's count of sites.
void check_count(const InputCosts& input, const std::string& place);

/// The error for an instance in which no site that may open can serve this customer.
[[noreturn]] void refuse_unserved(const InputCosts& input, std::size_t customer,
                                  const std::string& place);

}  // namespace uflab
