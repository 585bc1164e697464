#include "harness/pack/pack.hpp"

#include "cli/commands.hpp"
#include "cli/study_options.hpp"

namespace uflab {
namespace {

struct PackOptions {
  StudyOptions study;
  std::string output;
};

int pack_command(const PackOptions& options) {
  if (std::error_code error; !lower(options.output).ends_with(".zip") ||
                             std::filesystem::is_directory(options.output, error))
    throw InputError("{}: the output must be a file whose name ends in .zip", options.output);
  const StudyFiles files(options.study.files, *options.study.registry);
  if (!files.config)
    throw InputError("{}: pack needs the study's configuration first", files.results[0]);
  Results study = select_runs(files.read_together(), files, options.study);
  const std::string runs = counted(std::ssize(study.records.runs), "run");
  pack_study(*files.config, options.study.data, std::move(study), options.output);
  log_line(fmt::format("wrote {}, with {}", options.output, runs));
  return exit_done;
}

}  // namespace

void add_pack(const Command& program, const Registry& registry) {
  const auto [command, options] =
      program.add("pack", "Put a study's configuration, code, instances and results in a zip file",
                  pack_command);
  options->study.registry = &registry;
  command
      .texts("files", options->study.files,
             "The configuration, and its results if they are elsewhere")
      .required();
  command.text("-o,--output", options->output, "The archive").required().shown_as("FILE.zip");
  command.data_folder(options->study.data);
}

}  // namespace uflab
