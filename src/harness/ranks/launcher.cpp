#include "harness/ranks/launcher.hpp"

#include <fstream>

#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// A batch script inherits the variables of the step that it was submitted from, if any. Only its
// parent's title, "slurmstepd: [12.batch]", tells it from a task of that step.
bool in_batch_script() {
  const std::string task = environment("SLURM_TASK_PID");
  if (task.empty()) return false;
  std::ifstream status("/proc/" + task + "/status");
  for (std::string line; std::getline(status, line);) {
    if (!line.starts_with("PPid:")) continue;
    std::ifstream title("/proc/" + std::string(trim(line.substr(5))) + "/cmdline");
    return std::getline(title, line) && line.find(".batch]") != std::string::npos;
  }
  return false;
}

}  // namespace

std::optional<Launched> find_launcher() {
  using Names = std::pair<const char*, const char*>;
  for (const auto& [rank, ranks] :
       {Names{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"}, Names{"PMI_RANK", "PMI_SIZE"},
        Names{"PMI_ID", ""}, Names{"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},
        Names{"PALS_RANKID", ""}, Names{"ALPS_APP_PE", ""}}) {
    if (!environment(rank).empty()) return {{environment_count(rank), environment_count(ranks)}};
  }
  const bool has_pmix = !environment("PMIX_RANK").empty();
  if (has_pmix && !environment("PMIX_NAMESPACE").starts_with("slurm."))
    return {{environment_count("PMIX_RANK"), 0}};
  // srun, whatever its MPI plug-in.
  const int tasks = environment_count("SLURM_STEP_NUM_TASKS");
  if ((!has_pmix && tasks <= 1) || in_batch_script()) return std::nullopt;
  return {{environment_count(has_pmix ? "PMIX_RANK" : "SLURM_PROCID"), tasks}};
}

}  // namespace uflab
