#include "cli/commands.hpp"
#include "cli/job_options.hpp"
#include "cli/reading_options.hpp"
#include "harness/job/prove_job.hpp"

namespace uflab {

void add_prove(const Command& program, const Registry& registry) {
  const auto options = std::make_shared<ProveOptions>();
  const Command command =
      program.add("prove", "Prove an instance's optimum, on any number of threads and ranks",
                  [options, &program, &registry] {
                    options->command_line = program.command_line();
                    return prove_instance(*options, registry);
                  });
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
