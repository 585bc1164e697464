#include "harness/job/prove_job.hpp"

#include <algorithm>
#include <cmath>

#include "harness/job/launch.hpp"
#include "harness/job/proof_round.hpp"
#include "harness/job/round.hpp"
#include "harness/plan/instance_rows.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/solution/solution.hpp"
#include "results/store/proofs.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The values of the parameters of `exact`, which shape the tree.
Settings proof_settings(const ProveOptions& options, const Registry& registry) {
  const Algorithm& exact = registry.find("exact");
  const Settings settings = parse_settings(exact, options.settings);
  for (const Parameter& budget : budget_parameters()) {
    if (settings.contains(budget.name))
      throw InputError("--set {}: a proof has no budget; use --max-seconds", budget.name);
  }
  return make_variant(exact, settings).values;
}

// Returns the plan that is stored. It has no settings, as a proof holds whatever they were.
Plan plan_results(const Plan& work, const Registry& registry) {
  Plan plan = work;
  plan.algorithms = {proof_algorithm(registry.find("exact").revision)};
  return plan;
}

// Returns false if the run has no solution that serves every customer.
bool print_answer(const ProveOptions& options, const ScaledProblem& problem,
                  const InstanceRow& instance, const Records& records, double preparation_seconds) {
  const RunRow& run = records.runs[0];
  if (std::isinf(run.cost)) {
    log_error(NoSolution(problem, std::isinf(run.lower_bound)).what());
    return false;
  }
  const std::span<const std::int32_t> sites = records.open_sites(run);
  std::optional<Reference> reference;
  if (instance.reference_kind != "none")
    reference = {instance.reference, instance.reference_kind == "optimal"};
  RunOutcome outcome{
      {.iterations = run.iterations, .evaluations = run.evaluations, .seconds = run.seconds}};
  outcome.cost = run.cost;
  outcome.lower_bound = run.lower_bound;
  outcome.proven_optimal = run.proven_optimal != 0;
  outcome.open_sites.assign(sites.begin(), sites.end());
  outcome.trace.emplace_back().seconds = run.best_seconds;
  const Solution solution = solution_of(outcome, problem);
  const Answer answer{solution, problem,   instance.name,      "prove",
                      run.seed, reference, preparation_seconds};
  print(options.format == "json" ? solution_json(answer) : solution_text(answer));
  return true;
}

int lead(Job& job, const ProveOptions& options) {
  const Settings settings = proof_settings(options, job.registry());
  const std::string path = Locator(options.data).resolve_one(options.instance, options.reading);
  Plan work{.instances = {instance_row(path, options.reading)},
            .algorithms = {},
            .targets = {not_a_number}};
  ScaledProblem problem = complete_instance(work, 0);
  if (!problem.has_matrix()) problem = problem.with_matrix("a proof");
  const InstanceRow& instance = work.instances[0];
  const double preparation_seconds = job.clock().seconds();

  const std::string output =
      options.output.empty() ? "results/proof-" + instance.name + ".h5" : options.output;
  job.status.output = output;
  watch_stop_file(options.stop_file);
  Results stored = open_output(output, options.overwrite, false);
  Plan shown = plan_results(work, job.registry());
  resume(shown, stored, output, options);
  if (const Records done = finished_proof(stored, instance.fingerprint); !done.runs.empty()) {
    if (has_parts(output)) consolidate(output);
    log_line(fmt::format("nothing to do: {} has the finished proof", output));
    return print_answer(options, problem, instance, done, preparation_seconds) ? exit_done
                                                                               : exit_failed;
  }
  const auto begun = std::ranges::find(stored.proofs, instance.fingerprint, &ProofRow::fingerprint);
  ProofRound round(job, work, problem, Parameters(settings),
                   begun == stored.proofs.end() ? ProofRow() : *begun);
  if (stop_requested()) {
    log_line("stopped before the search; nothing has changed");
    return exit_resumable;
  }

  Config name_only;
  name_only.name = "proof of " + instance.name;
  name_only.path = "prove";
  const Results header{shown.instances,
                       shown.algorithms,
                       {job_row(job, name_only)},
                       {{.seed = shown.seed, .replications = 1}},
                       {}};
  const std::unique_ptr<Saver> saver = start_saving(job, output, options.overwrite, header);
  job.publish();
  log_line(fmt::format("{} the proof of {}, on {}",
                       begun == stored.proofs.end() ? "starting" : "resuming", instance.name,
                       job.size_text()));
  stored = {};
  round.compute(*saver);

  const ProofRow proof = round.state();
  const Records run = run_of_proof(problem, proof);
  if (proof.subtrees.empty()) {
    saver->add(run);
  } else {
    saver->set(proof);
  }
  finish_saving(*saver, output);
  const bool is_served = print_answer(options, problem, instance, run, preparation_seconds);
  const std::string effort =
      fmt::format("{} in {}, with {} of CPU time", counted(proof.nodes, "node"),
                  duration_text(proof.seconds), duration_text(proof.cpu_seconds));
  if (proof.subtrees.empty()) {
    log_line(fmt::format("searched the whole tree: {}; saved in {}", effort, output));
    if (!is_served) return exit_failed;
    if (run.runs[0].proven_optimal == 0)
      log_warning("the costs span too many digits for a proof; the bound holds all the same");
    return exit_done;
  }
  if (!round.failure().empty()) log_error(round.failure());
  log_line(fmt::format("stopped after {}, with {} left; the same command resumes", effort,
                       counted(std::ssize(proof.subtrees), "subtree")));
  return round.failure().empty() ? exit_resumable : exit_failed;
}

}  // namespace

int prove_instance(const ProveOptions& options, const Registry& registry) {
  return Job::run(options, registry, [&](Job& job) { return lead(job, options); });
}

}  // namespace uflab
