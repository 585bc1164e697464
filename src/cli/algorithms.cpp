#include <fmt/format.h>

#include "cli/commands.hpp"
#include "harness/plan/variant.hpp"
#include "solver/algorithms/registry.hpp"
#include "support/terminal.hpp"

namespace uflab {
namespace {

int algorithms_command(const Registry& registry) {
  std::string text;
  for (const Algorithm& algorithm : registry.algorithms()) {
    text += fmt::format("{}\n  {}\n  Without a budget: {} iterations.\n", algorithm.name,
                        algorithm.help, algorithm.default_iterations);
    for (const Parameter& parameter : algorithm.parameters) {
      text +=
          fmt::format("    {:<28}{} ({})\n",
                      fmt::format("{} = {}  ", parameter.name, value_text(parameter.default_value)),
                      parameter.help, describe_values(parameter));
    }
    text += '\n';
  }
  text += "Budgets, for every algorithm. The first one reached ends a run.\n";
  for (const Parameter& parameter : budget_parameters())
    text += fmt::format("    {:<28}{}\n", parameter.name, parameter.help);
  text +=
      "\nFor an algorithm of your own, a configuration has python = \"FILE.py:FUNCTION\" or "
      "command = [\"PROGRAM\", \"{instance}\", ...] in place of a name.\n";
  print(wrapped(text, terminal_width()));
  return exit_done;
}

}  // namespace

void add_algorithms(const Command& program, const Registry& registry) {
  program.add("algorithms", "List the algorithms and their parameters",
              [&registry] { return algorithms_command(registry); });
}

}  // namespace uflab
