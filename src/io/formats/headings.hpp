#pragma once

// What the words in a table mean.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/problem/input_costs.hpp"

namespace uflab {

enum class Role {
  none,
  name,
  id,
  site,
  customer,
  /// Says whether a row is a site or a customer.
  kind,
  fixed_cost,
  demand,
  latitude,
  longitude,
  x,
  y,
  cost,
  unit_cost,
  total_cost,
  /// Any other heading that speaks of a cost.
  some_cost,
  distance,
  open,
  closed,
  status,
  /// A number that describes a site, such as its capacity, and that uflab has no use for.
  property,
  total,
  note,
  ignored,
};

struct Meaning {
  Role role = Role::none;
  /// A weak word could as well be a place's name, and counts only if nothing else has the role. A
  /// chosen one is the user's, and outranks all.
  enum Strength { weak, strong, chosen } strength = strong;

  bool is(Role wanted) const { return role == wanted && strength != weak; }
  bool is_name() const {
    return role == Role::name || role == Role::id || role == Role::site || role == Role::customer;
  }
  /// As a cell, it says that its row is a customer's.
  bool marks_customer() const { return is(Role::customer) || is(Role::demand); }
  bool is_kind() const { return is(Role::site) || marks_customer(); }
  bool is_status() const { return is(Role::open) || is(Role::closed) || is(Role::status); }
  /// As the heading of a matrix's row or column, it is neither a site nor a customer.
  bool is_no_place() const {
    return is(Role::fixed_cost) || is(Role::demand) || is(Role::latitude) || is(Role::longitude) ||
           is(Role::property) || is(Role::total) || is(Role::total_cost);
  }
};

/// Whatever its letter case, accents, punctuation and unit.
Meaning meaning_of(std::string_view heading);

/// Whether the heading has one of these small words, with commas between them. Brackets count too.
bool mentions(std::string_view heading, std::string_view words);

/// "customer" for "Customer 12". Nothing unless the name ends in a number.
std::optional<std::string> series_of(std::string_view name);

/// Nothing unless the cell is yes, no, 1, 0 or the like.
std::optional<bool> yes_or_no(std::string_view cell);

/// The roles that users can give a column.
const std::vector<std::string>& role_names();
std::optional<Role> role_named(const std::string& name);

/// A cell under a heading with the role `open`, `closed` or `status`. Nothing if it is unclear.
std::optional<SiteStatus> status_of(std::string_view cell, Role heading);

}  // namespace uflab
