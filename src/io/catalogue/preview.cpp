#include "io/catalogue/preview.hpp"

#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>

#include "io/catalogue/generate.hpp"
#include "io/formats/layouts.hpp"
#include "io/tables/proposal.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

bool is_left_by_a_tool(const fs::path& file) {
  static const std::set<std::string> endings{".bak", ".swp",  ".orig", ".rej",
                                             ".old", ".part", ".log",  ".out"};
  const std::string name = lower(file.filename().string());
  return name.ends_with('~') || name.starts_with("~$") ||
         (name.starts_with('#') && name.ends_with('#')) ||
         endings.contains(fs::path(name).extension());
}

// Two numbers under a header such as "run,seconds" are data, and not an instance's size.
bool starts_with_two_headings(std::string_view text) {
  return std::ranges::any_of(std::string_view(",;\t"), [&](char delimiter) {
    Rows rows(text, delimiter);
    if (!rows.next() || rows.width() != 2 || looks_like_number(rows.cells()[0])) return false;
    return rows.next() && rows.width() == 2;
  });
}

std::optional<std::string> why_no_instance(const Source& source, bool whole,
                                           const Reading& reading) {
  if (tsplib_size(source.text) || popstar_size(source.text)) return std::nullopt;
  if (is_geojson(source.text)) return "it is GeoJSON, which is read only if it is named by itself";
  Parsing parsing(reading, source.name);
  const std::optional<CellTable> table = find_table(source, parsing);
  if (!table && benchmark_size(source.text) && !unsupported_syntax(source.text) &&
      !starts_with_two_headings(source.text))
    return std::nullopt;
  if (table && Proposal(*table, parsing).has(Role::fixed_cost)) return std::nullopt;
  if (const auto looks = unsupported_syntax(source.text)) return "it looks like " + *looks;
  if (!table)
    return whole || source.text.find_first_of(",;\t|") == std::string_view::npos
               ? std::optional("it is in no format of instances")
               : std::nullopt;
  Proposal proposal(*table, parsing);
  if (!whole || reading.fixed_cost || reading.has_count() || !reading.costs.empty() ||
      proposal.has(Role::fixed_cost, Meaning::weak) || proposal.has_row_of(Role::fixed_cost))
    return std::nullopt;
  const bool called_cost = table->width() > 2 && meaning_of(table->heading(1)).is(Role::cost);
  return called_cost ? std::nullopt : std::optional("it is a table with no fixed costs");
}

// A table of places is small beside its matrix of costs, so it is read whole.
Draft places_in(const std::string& path, Holds holds, const Reading& reading) {
  const Text text = read_text_file(path);
  Parsing parsing(reading, path);
  Proposal proposal(
      require_table({text.content, path, holds == Holds::customers ? "customers:" : ""}, parsing),
      parsing);
  if (holds == Holds::sites && proposal.has(Role::demand)) holds = Holds::both;
  return read_table(proposal.places(holds, false), parsing);
}

// Rounds down to a power of two, so that a copy with other line ends nearly always gets the same.
std::int64_t costs_by_file_size(const std::string& path, std::uintmax_t bytes_each) {
  std::error_code error;
  const std::uintmax_t bytes = fs::file_size(path, error);
  return error ? 1 : static_cast<std::int64_t>(std::bit_floor(bytes / bytes_each));
}

Size size_of_main(const std::string& path, const Reading& reading) {
  constexpr std::uintmax_t bytes_a_cell = 4;
  constexpr std::uintmax_t bytes_a_pair = 16;
  if (!reading.costs.empty()) {
    const auto sites = std::int64_t(places_in(path, Holds::sites, reading).sites.count);
    return {sites,
            costs_by_file_size(reading.costs, bytes_a_pair) / std::max<std::int64_t>(1, sites)};
  }
  const TextStart start = read_text_start(path);
  for (const auto stated : {tsplib_size, popstar_size, p_median_size}) {
    if (const std::optional<Size> size = stated(start.content)) return *size;
  }
  Layout kind = Layout::matrix;
  Parsing parsing(reading, path);
  if (is_geojson(start.content)) {
    kind = Layout::places;
  } else if (const std::optional<CellTable> table = find_table({start.content, path}, parsing)) {
    Proposal proposal(*table, parsing);
    kind = proposal.layout();
  } else if (const std::optional<Size> size = benchmark_size(start.content)) {
    return *size;
  }
  if (kind == Layout::places) {
    const Draft draft = places_in(path, Holds::both, reading);
    return {std::int64_t(draft.sites.count), std::int64_t(draft.customers.count)};
  }
  const std::int64_t side = std::llround(
      std::sqrt(costs_by_file_size(path, kind == Layout::list ? bytes_a_pair : bytes_a_cell)));
  return {side, side};
}

}  // namespace

std::optional<std::string> why_stray(const fs::path& file, const Reading& reading) {
  if (is_left_by_a_tool(file)) return "its name is that of a backup or a log";
  for (const std::string& other : {reading.customers, reading.costs}) {
    if (std::error_code error; fs::equivalent(file, other, error)) return "it has no sites";
  }
  TextStart start;
  try {
    start = read_text_start(file);
  } catch (const InputError& error) {
    // A file that can't be opened or unpacked may well be an instance, so it must not be skipped.
    const std::string cause = std::string(error.what()).substr(file.native().size());
    if (access(file.c_str(), R_OK) != 0 || cause.find("cut off") != std::string::npos)
      return std::nullopt;
    return cause.substr(cause.find(' ') + 1);
  }
  try {
    return why_no_instance({start.content, file}, start.is_whole_file, reading);
  } catch (const InputError&) {
    return std::nullopt;  // Reading it will say what is wrong.
  }
}

Size guess_size(const std::string& path, const Reading& reading) {
  if (const std::optional<Recipe> recipe = parse_recipe_name(path))
    return {recipe->sites, recipe->customers};
  try {
    Size size = size_of_main(path, reading);
    if (!reading.customers.empty())
      size.customers =
          std::int64_t(places_in(reading.customers, Holds::customers, reading).customers.count);
    return size;
  } catch (const InputError&) {
    return {1, 1};  // Reading it will say what is wrong.
  }
}

}  // namespace uflab
