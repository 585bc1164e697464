#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace uflab {

inline constexpr std::int64_t max_sites = 100'000;
inline constexpr std::int64_t max_customers = 10'000'000;
inline constexpr std::int64_t max_service_costs = 2'000'000'000;

/// A search needs this much memory for each service cost, in the instance and its `CostIndex`.
inline constexpr std::int64_t bytes_per_cost = 21;

/// Whether the search decides about a site, or it must stay as it is.
enum class SiteStatus : std::uint8_t { free, open, closed };

/// On the globe, `x` is the longitude and `y` the latitude, in degrees.
struct Position {
  double x = 0;
  double y = 0;
};

/// Where the places are. Both lists are empty unless the input has coordinates.
struct Geography {
  bool on_globe = false;
  std::vector<Position> sites = {};
  std::vector<Position> customers = {};
};

/// An instance's numbers as its file gives them.
struct InputCosts {
  std::vector<double> fixed;
  /// A row of customers per site. Infinity means that the site can't serve the customer.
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

  std::size_t sites() const { return fixed.size(); }
  std::size_t customers() const { return service.size() / fixed.size(); }
  double at(std::size_t site, std::size_t customer) const {
    return service[site * customers() + customer];
  }
  SiteStatus status(std::size_t site) const {
    return statuses.empty() ? SiteStatus::free : statuses[site];
  }
  bool has_site(SiteStatus wanted) const;
};

/// Throws InputError, starting with `place`, for a size outside the limits.
void check_size(std::int64_t sites, std::int64_t customers, const std::string& place);

/// `check_size`, which also refuses an instance that the memory at hand couldn't search.
void check_room(std::int64_t sites, std::int64_t customers, const std::string& place);

/// A hash of the numbers and statuses alone: not of names, format or spelling.
std::uint64_t fingerprint_of(const InputCosts& input);

}  // namespace uflab
