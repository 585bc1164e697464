#include "cli/commands.hpp"
#include "solver/problem/input_costs.hpp"

namespace uflab {

namespace {

// Reads N, or FIRST..LAST if there is a `last` for it.
void read_count(const std::string& text, Reading& reading, std::optional<std::int64_t>* last) {
  const auto number = [&](std::string_view part) {
    std::int64_t count = 0;
    const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), count);
    if (error != std::errc() || end != part.data() + part.size() || count < 1 ||
        count > max_sites) {
      throw InputError("--count must be a whole number from 1 to {}{}, not {}", max_sites,
                       last != nullptr ? ", or a range such as 1..20" : "", in_quotes(text));
    }
    return count;
  };
  const std::size_t dots = last != nullptr ? text.find("..") : std::string::npos;
  reading.count = number(text.substr(0, dots));
  if (dots == std::string::npos) return;
  *last = number(text.substr(dots + 2));
  if (*last < reading.count) throw InputError("--count {}: the range must go upwards", text);
}

}  // namespace

void add_reading_options(const Command& command, Reading& reading,
                         std::optional<std::int64_t>* last_count) {
  command
      .text("--customers", reading.customers,
            "A table of the customers; the instance has the sites")
      .shown_as("FILE");
  command.text("--costs", reading.costs, "A list of site, customer and cost, or a matrix")
      .shown_as("FILE");
  command.number("--rate", reading.rate, 0.0, max_amount,
                 "Cost of a unit of demand over a unit of distance (default: 1)");
  command.number("--fixed-cost", reading.fixed_cost, 0.0, max_amount, "The same for every site");
  command.choice("--costs-are", reading.costs_are, cost_meanings,
                 "For each unit of a customer's demand, or for all of it");
  command.texts("--open", reading.open, "A site that must stay open; may be repeated")
      .shown_as("SITE");
  command.texts("--closed", reading.closed, "A site that must stay closed; may be repeated")
      .shown_as("SITE");
  command
      .parsed(
          "--count",
          [&reading, last_count](const std::string& text) {
            read_count(text, reading, last_count);
          },
          last_count != nullptr ? "Open exactly this many sites; 1..20 gives the cost for each"
                                : "Open exactly this many sites")
      .shown_as("NUMBER");
  command.number("--max-count", reading.max_count, std::int64_t{1}, max_sites,
                 "Open at most this many sites");
  command.number("--max-distance", reading.max_distance, 0.0, max_amount,
                 "Serve no customer from farther away, in km or the file's units");
  command.choice("--distances", reading.distances, distance_rules,
                 "Round straight distances down, or measure the globe in miles");
  command
      .texts("--column", reading.columns,
             "What a column or row holds, as in fixed_cost=Rent; may be repeated")
      .shown_as("ROLE=HEADING");
  command.texts("--ignore", reading.ignore, "A column or row to leave out; may be repeated")
      .shown_as("HEADING");
  command
      .texts("--sheet", reading.sheets,
             "A workbook's sheet; customers:NAME or costs:NAME for those files")
      .shown_as("NAME");
  command.texts("--header", reading.headers, "The line of a table's header, or 0 if it has none")
      .shown_as("LINE");
  command.choice("--layout", reading.layout, layout_names, "What kind of table or file it is");
}

}  // namespace uflab
