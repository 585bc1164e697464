#pragma once

// Each file is read into a Draft. The drafts of one instance are joined, and then become its costs.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/cost_reader.hpp"
#include "io/formats/parsing.hpp"
#include "solver/problem/input_costs.hpp"

namespace uflab {

/// Either the sites or the customers of a file. A list is empty if the file doesn't give it.
struct Places {
  std::size_t count = 0;
  std::vector<std::string> names;
  /// Another file may refer to the places by their ids, or by further columns of names.
  std::vector<std::string> ids;
  std::vector<std::vector<std::string>> other_names;
  std::vector<double> fixed;
  std::vector<SiteStatus> statuses;
  std::vector<double> capacities;
  std::vector<double> demands;
  std::vector<Position> positions;
  bool on_globe = false;
  /// The file, and the line on which each place first appears.
  std::string source;
  std::vector<std::int64_t> lines;
  /// As in `Origins`.
  std::vector<std::int64_t> rows;

  void add(std::string name, std::int64_t line) {
    names.push_back(std::move(name));
    lines.push_back(line);
    ++count;
  }
  std::string place_of(std::size_t k) const { return source + ":" + std::to_string(lines[k]); }
};

struct Draft {
  Draft(const std::string& source, std::string header_place) : place(std::move(header_place)) {
    sites.source = customers.source = source;
  }

  bool has_positions() const {
    return !sites.positions.empty() && !customers.positions.empty() &&
           sites.on_globe == customers.on_globe;
  }

  Places sites;
  Places customers;
  /// The service costs, a row per site. It is empty if they follow from `metric`, or if there are
  /// so few pairs that they are kept as `lanes`.
  std::vector<double> service;
  std::optional<std::vector<Lane>> lanes;
  std::optional<Metric> metric;
  /// The service costs are plain distances, or else these pairs have distances beside their costs.
  bool are_distances = false;
  std::vector<Lane> distances;
  /// The file's own limit on the open sites.
  std::optional<SiteCount> count;
  /// Whether the service costs are per unit of demand, if the file says.
  std::optional<bool> per_unit;
  /// The costs' heading says "per unit" or the like, so missing demands deserve a notice.
  bool expects_demands = false;
  std::string read_as;
  /// FILE:LINE of the header.
  std::string place;
};

/// The places that have this name, or that number from 0 if they have no names, or are on "line:N".
std::vector<std::size_t> places_called(const Places& places, const std::string& name);

struct Pair {
  std::uint32_t site;
  std::uint32_t customer;
  std::int64_t line;
};

/// Sets the service costs. Pairs that aren't listed can't be used, and a repeated one is refused.
void set_pairs(Draft& draft, const std::vector<Pair>& pairs, const std::vector<double>& costs);

/// Puts the draft's sites, or its customers, in the order of `known`, which replaces them. Throws
/// InputError for a name that `known` lacks or has twice, and where the two contradict each other.
void join_sites(Draft& draft, Places known, Parsing& parsing);
void join_customers(Draft& draft, Places known, Parsing& parsing);

/// The step of `finish_draft` that needs the input's fixed costs and names to be set.
void set_service_costs(Draft& draft, InputCosts& input, const Reading& reading, int threads);

/// Applies demands and the user's options.
InputCosts finish_draft(Draft draft, Parsing& parsing, int threads);

}  // namespace uflab
