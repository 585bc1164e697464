#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

/// What the user says about how an instance is read. By default, the file's content decides.
struct Reading {
  /// The paths of further files. If either is given, the main file lists the sites.
  std::string customers;
  std::string costs;
  std::optional<double> rate;
  /// Replaces the fixed cost of every site.
  std::optional<double> fixed_cost;
  /// One of `cost_meanings`, or empty.
  std::string costs_are;
  /// One of `layout_names`, or empty.
  std::string layout;
  /// Each is ROLE=HEADING.
  std::vector<std::string> columns;
  /// The headings of columns and rows to leave out.
  std::vector<std::string> ignore;
  /// Each is about the main file, or starts with "customers:" or "costs:". A header is a line's
  /// number, or 0 for none.
  std::vector<std::string> sheets;
  std::vector<std::string> headers;
  /// The sites that must stay open or closed: by name, or by number from 0 if they have no names.
  std::vector<std::string> open;
  std::vector<std::string> closed;
  /// Exactly this many sites open, or at most this many. Either replaces the file's own count.
  std::optional<std::int64_t> count;
  std::optional<std::int64_t> max_count;
  /// No customer is served from farther away, before demands and the rate are applied.
  std::optional<double> max_distance;
  /// One of `distance_rules`, or empty for the file's own.
  std::string distances;

  bool has_count() const { return count || max_count; }
  /// The sheet, or the header's line, that the user has given for the file with this prefix.
  std::optional<std::string> sheet_of(const std::string& prefix) const;
  std::optional<std::int64_t> header_of(const std::string& prefix) const;
};

/// The largest rate or fixed cost.
inline constexpr double max_amount = 1e100;

inline const std::vector<std::string> cost_meanings{"per-unit", "total"};
inline const std::vector<std::string> distance_rules{"floor", "miles"};
inline const std::vector<std::string> layout_names{
    "sites-as-rows", "customers-as-rows", "places", "list", "orlib", "site-major", "pmed"};

/// Returns the options that are set as a JSON object, with paths relative to `folder`.
std::string reading_to_json(const Reading& reading, const std::filesystem::path& folder);

/// A JSON object of options may have a list for the counts, the fixed cost and the rate. This gives
/// an object for each combination of their values.
std::vector<std::string> each_choice(const std::string& json);

/// Throws InputError for an unknown key or a bad value. Paths are relative to `folder`.
Reading reading_from_json(const std::string& json, const std::filesystem::path& folder);

}  // namespace uflab
