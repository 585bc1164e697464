#pragma once

// The reader of each format that is no table, and the checks that they call. Bad input throws
// InputError.

#include <optional>
#include <string>
#include <string_view>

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
Draft read_benchmark(const Source& source, Parsing& parsing);
Draft read_tsplib(const Source& source, Parsing& parsing);
Draft read_p_median_graph(const Source& source);
Draft read_popstar(const Source& source, Parsing& parsing);

/// Each returns the size stated at the start of a file, or nothing if it isn't in that format.
std::optional<Size> benchmark_size(std::string_view text);
std::optional<Size> tsplib_size(std::string_view text);
std::optional<Size> popstar_size(std::string_view text);

bool is_geojson(std::string_view text);
/// A table with a row for each point, a column for each property, and the geometry last.
Source geojson_as_table(const Source& source, Parsing& parsing);

/// This one needs the whole text: "NODES EDGES P", and then three numbers a line for each edge.
std::optional<Size> p_median_size(std::string_view text);

class OtherLayout : public Refusal {
 public:
  using Refusal::Refusal;
};

/// Several layouts have exactly as many numbers as the OR-Library format, so only the line breaks
/// tell them apart. Throws OtherLayout if they show another one, and adds a notice if unsure.
void check_line_breaks(Words numbers, std::int64_t sites, std::int64_t customers,
                       const std::string& source, Parsing& parsing);

/// Each describes a format that uflab recognises but can't read, such as "JSON", for a message.
std::optional<std::string> unsupported_syntax(std::string_view text);
std::optional<std::string> unsupported_layout(std::string_view text);

}  // namespace uflab
