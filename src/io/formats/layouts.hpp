#pragma once

// The reader of each layout, and the checks that readers call. Bad input throws InputError.

#include <optional>
#include <string>
#include <string_view>

#include "io/formats/columns.hpp"
#include "io/formats/draft.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/words.hpp"
#include "support/error.hpp"

namespace uflab {

inline constexpr std::string_view what_is_read =
    "uflab reads tables with a header (\"site, fixed cost, CUSTOMER...\", or \"name, latitude, "
    "longitude, demand, fixed cost\", or \"site, customer, cost\"), and the OR-Library, UflLib "
    "simple, p-median, TSPLIB and POPSTAR formats";

/// Reads the OR-Library or the UflLib simple format, or Holmberg's if `layout` says so.
InputCosts read_benchmark(const Source& source, const std::string& layout);
Draft read_tsplib(const Source& source, Parsing& parsing);
Draft read_p_median_graph(const Source& source);
Draft read_popstar(const Source& source, Parsing& parsing);

/// Each returns the size stated at the start of a file, or nothing if it isn't in that format.
std::optional<Size> benchmark_size(std::string_view text);
std::optional<Size> tsplib_size(std::string_view text);
std::optional<Size> popstar_size(std::string_view text);

/// This one needs the whole text: "NODES EDGES P", and then three numbers a line for each edge.
std::optional<Size> p_median_size(std::string_view text);

class OtherLayout : public InputError {
 public:
  using InputError::InputError;
};

/// Several layouts have exactly as many numbers as the OR-Library format, so only the line breaks
/// tell them apart. Throws OtherLayout if they show another one, and adds a notice if unsure.
void check_line_breaks(Words numbers, std::int64_t sites, std::int64_t customers,
                       const std::string& source, std::vector<std::string>& notices);

/// Reads a matrix of costs either way round. `sites`, if known, helps to tell which way it is.
Draft read_matrix(Columns columns, const Places* sites);
Draft read_rows_as_sites(Columns columns, bool needs_fixed_costs);

/// Whether some row's name has this role, as a row called "fixed cost" does.
bool has_row_of(Role role, Columns columns);

/// Gives notices for rows and columns of a matrix whose numbers suggest that they aren't places.
void notice_outliers(const Draft& draft, const Columns& columns);

/// Reads a table with a row for each pair of a site and a customer.
Draft read_list(Columns columns);

enum class Holds { sites, customers, both };
/// Reads a table with a row for each place. It leaves the service costs to the caller.
Draft read_places(Columns columns, Holds holds);

enum class TableKind { matrix, list, places };
TableKind kind_of_table(const Columns& columns);

/// Each describes a format that uflab recognises but can't read, such as "JSON", for a message.
std::optional<std::string> unsupported_syntax(std::string_view text);
std::optional<std::string> unsupported_layout(std::string_view text);

}  // namespace uflab
