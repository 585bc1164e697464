#include "cli/commands.hpp"

namespace uflab {

void add_reading_options(const Command& command, Reading& reading) {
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
      .texts("--column", reading.columns,
             "What a column or row holds, as in fixed_cost=Rent; may be repeated")
      .shown_as("ROLE=HEADING");
  command.texts("--ignore", reading.ignore, "A column or row to leave out; may be repeated")
      .shown_as("HEADING");
  command.choice("--layout", reading.layout, layout_names, "Where the file leaves it in doubt");
}

}  // namespace uflab
