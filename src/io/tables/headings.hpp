#pragma once

// What the words in a table mean.

#include <optional>
#include <string>

#include "solver/problem/input_costs.hpp"
#include "support/strings.hpp"

namespace uflab {

enum class Role {
  none,
  ignored,
  name,
  id,
  /// Any further text, by which another file may refer to a place.
  other_name,
  site,
  customer,
  /// Says whether a row is a site or a customer.
  kind,
  /// Says with yes or no whether a row is a site.
  candidate,
  fixed_cost,
  demand,
  capacity,
  latitude,
  longitude,
  x,
  y,
  /// These three have both coordinates in one cell.
  lat_lon,
  lon_lat,
  x_y,
  cost,
  distance,
  open,
  closed,
  status,

  /// The rest are only what a heading may suggest, and no reading has them.
  unit_cost,
  total_cost,
  some_cost,
  /// A number that describes a place, such as its area, and that uflab has no use for.
  property,
  total,
  note,
};

inline bool is_coordinate(Role role) { return Role::latitude <= role && role <= Role::x_y; }

/// The name that `--column` has for the role, or words for a role that can't be stated.
std::string_view role_name(Role role);

struct Meaning {
  Role role = Role::none;
  /// A `weak` heading could just as well be a place's name, so it counts only if no other column
  /// has the role. A `stated` role is the user's, and outranks all others.
  enum Strength { weak, strong, stated } strength = strong;

  bool is_stated() const { return strength == stated; }
  /// Whether it has one of these roles, and not just weakly.
  bool is(auto... wanted) const { return ((role == wanted) || ...) && strength != weak; }
  bool is_name() const {
    return role == Role::name || role == Role::id || role == Role::site || role == Role::customer;
  }
  /// A cell with this meaning marks its row as a customer.
  bool marks_customer() const { return is(Role::customer, Role::demand); }
  bool is_kind() const { return is(Role::site) || marks_customer(); }
  bool is_status() const { return is(Role::open, Role::closed, Role::status); }
  bool is_cost() const {
    return role == Role::cost ||
           is(Role::unit_cost, Role::total_cost, Role::some_cost, Role::distance);
  }
  /// A matrix's row or column with this heading is neither a site nor a customer.
  bool is_no_place() const {
    return is(Role::fixed_cost, Role::demand, Role::latitude, Role::longitude, Role::property,
              Role::capacity, Role::total, Role::total_cost);
  }
};

/// Looks a heading up, ignoring its letter case, accents, punctuation and any unit in brackets.
Meaning meaning_of(std::string_view heading);

/// Whether the heading, brackets included, has one of `words`: a lower-case list such as "km,mile".
bool mentions(std::string_view heading, std::string_view words);

/// Returns "customer" for "Customer 12", and nothing for a name that doesn't end in a number.
std::optional<std::string> name_prefix(std::string_view name);

/// Returns nothing unless the cell is yes, no, 1, 0 or the like.
std::optional<bool> yes_or_no(std::string_view cell);

inline bool sounds_like_total(std::string_view name) { return mentions(name, "total,totals,sum"); }

bool speaks_of_thousands(std::string_view heading);

struct ColumnChoice {
  Role role;
  /// The role as the user spelt it.
  std::string role_name;
  std::string heading;
};

/// Splits ROLE=HEADING. Throws InputError for an unknown role.
ColumnChoice column_choice(const std::string& text);

/// Reads a cell whose heading means `open`, `closed` or `status`. Returns nothing if it is unclear.
std::optional<SiteStatus> status_of(std::string_view cell, Role heading);

}  // namespace uflab
