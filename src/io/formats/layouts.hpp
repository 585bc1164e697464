#pragma once

// A reader for each layout. All of them throw InputError.

#include <optional>
#include <string>
#include <string_view>

#include "io/formats/columns.hpp"
#include "io/formats/draft.hpp"
#include "io/formats/formats.hpp"

namespace uflab {

inline constexpr std::string_view what_is_read =
    "uflab reads tables with a header (\"site, fixed cost, CUSTOMER...\", or \"name, latitude, "
    "longitude, demand, fixed cost\", or \"site, customer, cost\"), and the OR-Library, UflLib "
    "simple, TSPLIB and POPSTAR formats";

/// The OR-Library or the UflLib simple format, or Holmberg's if `layout` says so.
InputCosts read_benchmark(const Source& source, const std::string& layout);
Draft read_tsplib(const Source& source, Parsing& parsing);
Draft read_popstar(const Source& source, Parsing& parsing);

/// What the start of a file says of its size. Nothing if the file isn't in that format.
std::optional<Size> benchmark_size(std::string_view text);
std::optional<Size> tsplib_size(std::string_view text);
std::optional<Size> popstar_size(std::string_view text);

/// A cost for each row and column. `sites`, if known, tells which of the two they are.
Draft read_matrix(const CellTable& table, Columns columns, Parsing& parsing, const Places* sites);
Draft read_rows_as_sites(CellTable table, Columns columns, Parsing& parsing,
                         bool needs_fixed_costs);

/// Whether a row is called "fixed cost", or the like.
bool has_row_of_fixed_costs(const CellTable& table, const Columns& columns, Parsing& parsing);

/// A row for each pair of a site and a customer.
Draft read_list(CellTable table, Columns columns, Parsing& parsing);

/// A row for each place. It leaves the service costs to the caller.
enum class Holds { sites, customers, both };
Draft read_places(CellTable table, Columns columns, Holds holds, Parsing& parsing);

enum class TableKind { matrix, list, places };
TableKind kind_of_table(const Columns& columns, const Reading& reading);

/// For text that could not be read: what it looks like, if it is a known stranger.
std::optional<std::string> foreign_syntax(std::string_view text);
std::optional<std::string> foreign_numbers(std::string_view text);

}  // namespace uflab
