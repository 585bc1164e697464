#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

/// What the user says about how an instance is read. The default leaves all to the file.
struct Reading {
  /// Files beside the main one, which then lists the sites.
  std::string customers;
  std::string costs;
  std::optional<double> rate;
  /// For every site.
  std::optional<double> fixed_cost;
  /// One of `cost_meanings()`, or empty.
  std::string costs_are;
  /// One of `layout_names()`, or empty.
  std::string layout;
  /// Each is ROLE=HEADING.
  std::vector<std::string> columns;
  /// Headings of columns and rows.
  std::vector<std::string> ignore;
  /// Sites, by name, or by number from 0 if they have no names.
  std::vector<std::string> open;
  std::vector<std::string> closed;
};

/// The largest rate or fixed cost.
inline constexpr double max_amount = 1e100;

struct ColumnChoice {
  std::string role;
  std::string heading;
};

/// Splits ROLE=HEADING. Throws InputError for an unknown role.
ColumnChoice column_choice(const std::string& text);

const std::vector<std::string>& cost_meanings();
const std::vector<std::string>& layout_names();

/// A JSON object of what isn't the default, with paths relative to `folder`.
std::string reading_to_json(const Reading& reading, const std::filesystem::path& folder);

/// Throws InputError for an unknown key or a bad value. Paths are relative to `folder`.
Reading reading_from_json(const std::string& json, const std::filesystem::path& folder);

}  // namespace uflab
