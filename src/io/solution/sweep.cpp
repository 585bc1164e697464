#include "io/solution/sweep.hpp"

#include <nlohmann/json.hpp>

#include "io/solution/solution.hpp"
#include "support/json_text.hpp"
#include "support/numbers.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"
#include "support/terminal.hpp"

namespace uflab {
namespace {

const char* status_of(const CountRow& row) {
  if (!row.solution) return row.proven_infeasible ? "infeasible" : "not found";
  return row.solution->proven_optimal ? "optimal" : "feasible";
}

// Its numbers are NaN if there is no solution.
Solution solution_in(const CountRow& row) {
  return row.solution.value_or(Solution{.cost = not_a_number});
}

}  // namespace

std::string sweep_text(const CountSweep& sweep) {
  Table table{
      {{"Sites"}, {"Cost"}, {"Change"}, {"Gap %"}, {"Status", false}, {"Open", false}}, {}, {}};
  const auto text_of = [](double value, const char* format) {
    return std::isnan(value) ? "-" : fmt::format(fmt::runtime(format), value);
  };
  double previous = not_a_number;
  for (const CountRow& row : sweep.rows) {
    const Solution solution = solution_in(row);
    const auto name = [&](std::size_t k) { return row.site_names[k]; };
    table.rows.push_back({{{std::to_string(row.count)},
                           {text_of(solution.cost, "{}")},
                           {text_of(100 * (solution.cost / previous - 1), "{:+.2f} %")},
                           {text_of(gap_to_bound(solution), "{:.3g}")},
                           {status_of(row)},
                           {first_few(row.site_names.size(), name)}}});
    previous = solution.cost;
  }
  const std::string head =
      fmt::format("Instance     {}\nRead as      {}\nAlgorithm    {}, seed {}\n", sweep.instance,
                  sweep.read_as, sweep.algorithm, sweep.seed);
  return wrapped(head, terminal_width()) + '\n' + render_text(table);
}

std::string sweep_json(const CountSweep& sweep) {
  nlohmann::ordered_json json{{"instance", sweep.instance},
                              {"algorithm", sweep.algorithm},
                              {"seed", sweep.seed},
                              {"read_as", sweep.read_as},
                              {"notices", sweep.notices}};
  for (const CountRow& row : sweep.rows) {
    const Solution solution = solution_in(row);
    json["counts"].push_back({{"count", row.count},
                              {"status", status_of(row)},
                              {"cost", solution.cost},
                              {"proven_optimal", solution.proven_optimal},
                              {"lower_bound", solution.lower_bound.value_or(not_a_number)},
                              {"gap_percent", gap_to_bound(solution)},
                              {"open_sites", solution.open_sites},
                              {"open_site_names", row.site_names}});
  }
  return json_text(json) + '\n';
}

AnswerRows sweep_rows(const CountSweep& sweep) {
  const auto fields = [&](std::size_t k) {
    const CountRow& row = sweep.rows[k];
    const Solution solution = solution_in(row);
    return std::vector<AnswerRows::Field>{row.count,
                                          status_of(row),
                                          solution.cost,
                                          solution.lower_bound.value_or(not_a_number),
                                          gap_to_bound(solution),
                                          join(row.site_names, "; ")};
  };
  return {{"count", "status", "cost", "lower_bound", "gap_percent", "open_sites"},
          sweep.rows.size(),
          fields};
}

}  // namespace uflab
