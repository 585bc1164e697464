#include "harness/job/repeat.hpp"

#include <cerrno>
#include <charconv>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "harness/plan/run.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string pair_name(const Plan& plan, int instance, int algorithm) {
  return plan.instances[instance].name + ":" + plan.algorithms[algorithm].label;
}

// Names may hold colons, so the text is compared and not taken apart.
Slice find_run(const Plan& plan, const std::string& choice) {
  const std::size_t colon = choice.rfind(':');
  std::int32_t replication = -1;
  const char* end = choice.data() + choice.size();
  if (colon == std::string::npos ||
      std::from_chars(choice.data() + colon + 1, end, replication).ptr != end || replication < 0) {
    throw InputError("--only must be INSTANCE:LABEL:REPLICATION, with a replication from 0, not {}",
                     in_quotes(choice));
  }
  std::vector<std::string> names;
  for (int instance = 0; instance < std::ssize(plan.instances); ++instance) {
    for (int algorithm = 0; algorithm < std::ssize(plan.algorithms); ++algorithm) {
      names.push_back(pair_name(plan, instance, algorithm));
      if (names.back() == choice.substr(0, colon)) return {instance, algorithm, replication, 1};
    }
  }
  throw InputError("--only: the experiment has no {}; did you mean \"{}\"?",
                   in_quotes(choice.substr(0, colon)), nearest(choice.substr(0, colon), names));
}

}  // namespace

std::string repeat_command(const JobOptions& options, const Config& config, const Plan& plan,
                           const FailureRow& run) {
  return fmt::format(
      "{} run {}{} --seed {} {}", shell_quote(program_invocation_name),
      shell_quote(config.path.string()),
      options.data.empty() ? "" : " " + shell_quote("--data=" + options.data), run.seed,
      shell_quote(fmt::format("--only={}:{}", pair_name(plan, run.instance, run.algorithm),
                              run.replication)));
}

void repeat_run(const Config& config, const std::string& data_option, const Registry& registry,
                const std::string& choice) {
  Plan plan = outline_plan(config, data_option);
  const Slice run = find_run(plan, choice);
  const IndexedProblem problem(complete_instance(plan, run.instance));
  const RunOutcome outcome =
      execute_run(problem, make_variants(plan.algorithms, registry)[run.algorithm],
                  {.seed = plan.seed,
                   .replication = run.first_replication,
                   .reference = plan.targets[run.instance],
                   .instance_name = plan.instances[run.instance].name},
                  /*debugging=*/true);
  print(fmt::format("cost {} after {}, with the sites {}\n", outcome.cost,
                    counted(outcome.evaluations, "evaluation"),
                    fmt::join(outcome.open_sites, " ")));
}

}  // namespace uflab
