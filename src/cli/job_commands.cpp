// The commands that compute on ranks: run, tune and prove.

#include "cli/commands.hpp"
#include "harness/job/prove_job.hpp"
#include "harness/job/run_job.hpp"
#include "harness/tune/tune_job.hpp"

namespace uflab {
namespace {

template <typename Options>
Command::Action job_action(int (*job)(const Options&, const Registry&),
                           const std::shared_ptr<Options>& options, const Command& program,
                           const Registry& registry) {
  return [job, options, &program, &registry] {
    options->command_line = program.command_line();
    return job(*options, registry);
  };
}

void add_job_options(const Command& command, JobOptions& options) {
  command.data_folder(options.data);
  command.number("--threads", options.threads, 1, max_threads,
                 "Threads per rank (default: its share of the cores)");
  command
      .number("--max-seconds", options.max_seconds, 0.0, 1e9,
              "Stop, save and exit with 75 after this long")
      .last_counts();
  command.number("--rank-timeout", options.rank_timeout, 1.0, 1e9,
                 "Give up on a rank that is silent for this many seconds (default: 30)");
  command.flag("--overwrite", options.overwrite, "Discard the results so far");
  command.flag("--accept-changed-code", options.accept_changed_code,
               "Resume although an algorithm's code has changed");
  command.text("--status-file", options.status_file, "For job scripts: write how the job went")
      .shown_as("FILE")
      .last_counts();
  command.text("--stop-file", options.stop_file, "For job scripts: stop once this file exists")
      .shown_as("FILE")
      .last_counts();
}

}  // namespace

void add_run(const Command& program, const Registry& registry) {
  const auto options = std::make_shared<RunOptions>();
  const Command command = program.add("run", "Run an experiment, or what is left of it",
                                      job_action(run_experiment, options, program, registry));
  command.text("config", options->config, "The experiment's TOML file").required();
  command.text("-o,--output", options->output, "Results file (default: results/NAME.h5)")
      .shown_as("FILE")
      .last_counts();
  command.number("--replications", options->replications, std::int64_t{1}, max_replications,
                 "In place of the configuration's");
  command.number("--seed", options->seed, std::int64_t{0}, max_seed,
                 "In place of the configuration's");
  command.text("--shard", options->shard, "Run only part K, from 0, of N parts of about equal cost")
      .shown_as("K/N");
  options->can_redo = true;
  command.texts("--redo", options->redo, "Discard this algorithm's runs first; may be repeated")
      .shown_as("LABEL");
  command.flag("--dry-run", options->dry_run, "Show the plan and what is done; change nothing");
  command.flag("--query", options->query, "For job scripts: a dry run that prints KEY=VALUE lines");
  command
      .texts("--skip-done", options->skip_done,
             "Count this results file's runs as done; may be repeated")
      .shown_as("FILE");
  command
      .text("--only", options->only, "Do one run in this process, for a debugger, and save nothing")
      .shown_as("INSTANCE:LABEL:REPLICATION");
  add_job_options(command, *options);
}

void add_tune(const Command& program, const Registry& registry) {
  constexpr int most = max_variants;
  const auto options = std::make_shared<TuneOptions>();
  options->results_option = "--results";
  const Command command = program.add("tune", "Search for an algorithm's best parameters",
                                      job_action(tune, options, program, registry));
  command.text("config", options->config, "A TOML file with ranges or lists of values").required();
  command.text("-o,--output", options->output, "The configuration to write, with the winner")
      .required()
      .shown_as("TUNED.toml");
  command.number("--trials", options->trials, 1, most, "Settings to try (default: 100)");
  command.number("--batch", options->batch, 1, most, "Settings to try at once (default: 10)");
  command.choice("--sampler", options->sampler, {"tpe", "random"},
                 "What proposes them (default: tpe)");
  command.texts("--baseline", options->baseline, "A value of the setting to beat; may be repeated")
      .shown_as("KEY=VALUE");
  command.number("--seed", options->seed, std::int64_t{0}, max_seed,
                 "In place of the configuration's");
  command.text("--results", options->results, "Results file (default: results/NAME-tuning.h5)")
      .shown_as("FILE");
  add_job_options(command, *options);
}

void add_prove(const Command& program, const Registry& registry) {
  const auto options = std::make_shared<ProveOptions>();
  const Command command =
      program.add("prove", "Prove an instance's optimum, on any number of threads and ranks",
                  job_action(prove_instance, options, program, registry));
  command.text("instance", options->instance, "A file, or an instance's name").required();
  command
      .text("-o,--output", options->output,
            "Results file, which may be a study's (default: results/proof-NAME.h5)")
      .shown_as("FILE")
      .last_counts();
  command.texts("--set", options->settings, "A parameter of exact; may be repeated")
      .shown_as("KEY=VALUE");
  command.choice("--format", options->format, {"text", "json"}, "Of the answer");
  add_job_options(command, *options);
  add_reading_options(command, options->reading);
}

}  // namespace uflab
