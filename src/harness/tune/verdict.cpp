#include "harness/tune/verdict.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "results/report/comparison.hpp"
#include "support/process/stop.hpp"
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
  // A program that doesn't state its count can't be compared.
  std::erase_if(totals, [](double total) { return std::isnan(total); });
  if (totals.empty()) return false;
  const auto [least, most] = std::ranges::minmax(totals);
  return most > 1.1 * least;
}

// Runs on one instance share its quirks, so only instances count as separate evidence that a
// setting is better in general. The tests of runs say what holds on each instance alone.
std::string significance_text(const Results& pair, const std::string& where) {
  const std::string& baseline = pair.algorithms[0].label;
  const std::string& winner = pair.algorithms[1].label;
  const Statistics statistics =
      statistics_of(python_for_analysis("the test"), pair, {.control = baseline});
  const Statistics::SignedRankTest& test = statistics.signed_rank_tests.at(0);
  const bool is_first = test.first == winner;
  const bool is_better = test.verdict == (is_first ? "first is better" : "second is better");
  const bool is_worse = test.verdict == (is_first ? "second is better" : "first is better");
  std::string text = fmt::format(
      "{} {} than {} {}. Its mean gap is lower on {}, higher on {} and the same on {} (Wilcoxon's "
      "signed-rank test, p = {}).",
      winner,
      is_better  ? "is significantly better"
      : is_worse ? "is significantly worse"
                 : "isn't significantly better",
      baseline, where, counted(is_first ? test.wins : test.losses, "instance"),
      is_first ? test.losses : test.wins, test.ties, number_text(test.p, "p"));
  if (test.wins + test.losses < fewest_instances_to_test) {
    text += fmt::format(" That test can show nothing with fewer than {} instances that differ.",
                        fewest_instances_to_test);
  }
  const auto count = [&](const char* verdict) {
    return std::ranges::count_if(statistics.marks,
                                 [&](const auto& mark) { return mark.second.verdict == verdict; });
  };
  return text + fmt::format(
                    " Taking each instance alone, rank-sum tests of the runs find it better on {} "
                    "and worse on {}.",
                    count("better"), count("worse"));
}

}  // namespace

std::string describe_winner(const Space& space, const Race::Outcome& outcome, std::int64_t trials) {
  const Candidate baseline = space.baseline();
  const std::string name = space.baseline_name();
  Table table{
      {{"Parameter", false}, {space.given().empty() ? "Default" : "Baseline"}, {"Tuned"}}, {}, {}};
  std::vector<std::string> stand_ins;
  for (const Setting& setting : space.tuned()) {
    const std::string& key = setting.key;
    table.rows.push_back(
        {{{key}, {value_in(baseline, space, key)}, {value_in(outcome.winner, space, key)}}});
    if (baseline.values.contains(key) && !space.given().contains(key)) stand_ins.push_back(key);
  }
  table.notes.push_back(outcome.winner.row.label == baseline.row.label
                            ? fmt::format("On fresh seeds none beat the {}, with {}.", name,
                                          score_text(outcome.score))
                            : fmt::format("On fresh seeds the winner has {}, and the {} {}.",
                                          score_text(outcome.score), name,
                                          score_text(outcome.baseline_score)));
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

std::string describe_significance(const Results& pair, bool on_held_out) {
  std::string text;
  try {
    // A mean of only the runs that didn't fail would flatter a setting.
    if (std::ranges::any_of(summarize(pair), &SummaryRow::missing))
      throw std::runtime_error("some of their runs failed");
    text = significance_text(pair, on_held_out ? "on the held-out instances" : "on new seeds");
  } catch (const std::runtime_error& error) {
    // Tuning itself needs only Optuna, and its result stands without the test.
    if (stop_requested()) throw Stopped();
    text = fmt::format("{} wasn't tested against {}: {}.", pair.algorithms[1].label,
                       pair.algorithms[0].label, error.what());
  }
  return wrapped(text, terminal_width()) + '\n';
}

}  // namespace uflab
