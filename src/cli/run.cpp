#include "cli/commands.hpp"
#include "cli/job_options.hpp"
#include "harness/job/run_job.hpp"

namespace uflab {

void add_run(const Command& program, const Registry& registry) {
  const auto options = std::make_shared<RunOptions>();
  const Command command = program.add("run", "Run an experiment, or what is left of it",
                                      [options, &program, &registry] {
                                        options->command_line = program.command_line();
                                        return run_experiment(*options, registry);
                                      });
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
  command.flag("--dry-run", options->dry_run, "Show the plan and what is done; change nothing");
  command
      .texts("--skip-done", options->skip_done,
             "Count this results file's runs as done; may be repeated")
      .shown_as("FILE");
  command
      .text("--only", options->only, "Do one run in this process, for a debugger, and save nothing")
      .shown_as("INSTANCE:LABEL:REPLICATION");
  add_job_options(command, *options);
}

}  // namespace uflab
