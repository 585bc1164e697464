#include <algorithm>

#include "cli/commands.hpp"
#include "harness/plan/instance_rows.hpp"
#include "io/catalogue/locate.hpp"
#include "results/store/store.hpp"

namespace uflab {
namespace {

struct VerifyOptions {
  std::vector<std::string> files;
  std::string data;
};

// Says what is wrong with a run, or is empty if the run is sound.
std::string find_fault(const ScaledProblem& problem, const RunTable& records, const RunRow& run) {
  const double cost = problem.cost_of(records.open_sites(run));
  const std::vector<TraceRow> trace = records.trace(run);
  const auto goes_back = [](const TraceRow& before, const TraceRow& after) {
    return after.cost > before.cost * (1 + 1e-9) || after.evaluation < before.evaluation;
  };
  if (!std::ranges::equal(problem.completed(records.open_sites(run)), records.open_sites(run)))
    return "its sites aren't those that must stay open or closed";
  if (cost != run.cost)
    return fmt::format("the stored cost is {}, but its sites cost {}", run.cost, cost);
  if (trace.back().cost != cost)
    return fmt::format("its trace ends at {}, not at its cost {}", trace.back().cost, cost);
  if (std::ranges::adjacent_find(trace, goes_back) != trace.end())
    return "its trace doesn't keep improving";
  if (run.lower_bound > cost)
    return fmt::format("its lower bound {} is above its cost {}", run.lower_bound, cost);
  return "";
}

// Returns how many runs are wrong.
std::int64_t verify_file(const std::string& file, Locator& locator) {
  constexpr std::int64_t most_shown = 20;
  const Results results = read_experiment(file);
  std::optional<ScaledProblem> problem;
  int loaded = -1;
  std::int64_t wrong = 0;
  for (const RunRow& run : results.records.runs) {
    const InstanceRow& instance = results.instances[run.instance];
    if (!problem || loaded != run.instance) {
      problem.emplace(find_instance_again(instance, locator));
      loaded = run.instance;
    }
    const std::string fault = find_fault(*problem, results.records, run);
    if (fault.empty() || ++wrong > most_shown) continue;
    log_error(fmt::format("{}: {} on {}, replication {}: {}", file,
                          results.algorithms[run.algorithm].label, instance.name, run.replication,
                          fault));
  }
  const std::string runs = counted(std::ssize(results.records.runs), "run");
  print(wrong == 0 ? fmt::format("{}: verified {}\n", file, runs)
                   : fmt::format("{}: {} of {} wrong\n", file, wrong, runs));
  return wrong;
}

int verify_command(const VerifyOptions& options) {
  Locator locator(options.data);
  std::int64_t wrong = 0;
  for (const std::string& file : options.files) wrong += verify_file(file, locator);
  return wrong == 0 ? exit_done : exit_failed;
}

}  // namespace

void add_verify(const Command& program) {
  const auto [command, options] =
      program.add("verify", "Recompute every stored cost from the instance files", verify_command);
  command.texts("files", options->files, "Results files").required();
  command.data_folder(options->data);
}

}  // namespace uflab
