#include "cli/commands.hpp"
#include "cli/job_options.hpp"
#include "harness/tune/tune_job.hpp"

namespace uflab {

void add_tune(const Command& program, const Registry& registry) {
  constexpr int most = max_variants;
  const auto options = std::make_shared<TuneOptions>();
  options->results_option = "--results";
  const Command command = program.add("tune", "Search for an algorithm's best parameters",
                                      [options, &program, &registry] {
                                        options->command_line = program.command_line();
                                        return tune(*options, registry);
                                      });
  command.text("config", options->config, "A TOML file with ranges or lists of values").required();
  command.text("-o,--output", options->output, "The configuration to write, with the winner")
      .required()
      .shown_as("TUNED.toml");
  command.number("--trials", options->trials, 1, most, "Settings to try (default: 100)");
  command.number("--batch", options->batch, 1, most, "Settings to try at once (default: 10)");
  command.choice("--sampler", options->sampler, {"tpe", "random"},
                 "What proposes them (default: tpe)");
  command.number("--seed", options->seed, std::int64_t{0}, max_seed,
                 "In place of the configuration's");
  command.text("--results", options->results, "Results file (default: results/NAME-tuning.h5)")
      .shown_as("FILE");
  add_job_options(command, *options);
}

}  // namespace uflab
