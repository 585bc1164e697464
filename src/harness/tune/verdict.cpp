#include "harness/tune/verdict.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "results/report/comparison.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string value_in(const Candidate& candidate, const Space& space, const std::string& key) {
  const auto found = candidate.values.find(key);
  if (found != candidate.values.end()) return value_text(found->second);
  const std::optional<Value> own = default_of(space.table(), key);
  return own ? value_text(*own) : "-";
}

// A larger population may win just by doing more in an iteration.
bool efforts_differ(const Overview& overview) {
  std::vector<double> totals(overview.results.algorithms.size());
  for (const SummaryRow& row : overview.rows)
    totals[row.algorithm] += row.runs > 0 ? row.evaluations : 0;
  const auto [least, most] = std::ranges::minmax(totals);
  return most > 1.1 * least;
}

}  // namespace

std::string describe_winner(const Space& space, const Race::Outcome& outcome, std::int64_t trials) {
  const Candidate defaults = space.defaults();
  Table table{{{"Parameter", false}, {"Default"}, {"Tuned"}}, {}, {}};
  std::vector<std::string> stand_ins;
  for (const Setting& setting : space.tuned()) {
    const std::string& key = setting.key;
    table.rows.push_back(
        {{{key}, {value_in(defaults, space, key)}, {value_in(outcome.winner, space, key)}}});
    if (defaults.values.contains(key)) stand_ins.push_back(key);
  }
  table.notes.push_back(
      outcome.winner.row.label == defaults.row.label
          ? "On fresh seeds none beat the defaults, with " + score_text(outcome.score) + "."
          : fmt::format("On fresh seeds the winner has {}, and the defaults {}.",
                        score_text(outcome.score), score_text(outcome.defaults_score)));
  if (!outcome.has_references) {
    table.notes.emplace_back(
        "Without a reference value, a gap is to the best of the first runs, and may be negative.");
  }
  if (!stand_ins.empty()) {
    table.notes.push_back(fmt::format(
        "The code has no default for {}, so a list's first value or a range's middle stands in.",
        listed(stand_ins)));
  }
  const std::string title =
      fmt::format("{}, after {}:", space.table().label, counted(trials, "setting"));
  return wrapped(title, terminal_width()) + "\n\n" + render_text(table);
}

std::string describe_check(const Results& results, bool on_held_out) {
  const Overview overview(results, false);
  const bool unequal = efforts_differ(overview);
  Table table = comparison_table(
      Comparison(overview, {parse_measures(unequal ? "gap,hits,evaluations" : "gap,hits")}));
  if (unequal) {
    table.notes.emplace_back(
        "The numbers of evaluations differ. A budget of `evaluations` compares equal effort.");
  }
  if (!on_held_out) {
    table.notes.emplace_back(
        "Tuning saw these instances, so the table flatters it. Name others under `held_out`.");
  }
  return (on_held_out ? "On the held-out instances:\n\n" : "On new seeds:\n\n") +
         render_text(table);
}

}  // namespace uflab
