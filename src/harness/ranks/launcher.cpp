#include "harness/ranks/launcher.hpp"

#include <unistd.h>

#include <fstream>

#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The title of the process that started this SLURM task, such as "slurmstepd: [12.batch]".
std::string title_above_task() {
  std::ifstream status("/proc/" + environment("SLURM_TASK_PID") + "/status");
  std::string title;
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("PPid:"))
      std::getline(std::ifstream("/proc/" + std::string(trim(line.substr(5))) + "/cmdline"), title);
  }
  return title;
}

// A batch script inherits the variables of the step that it was submitted from, if any. Only its
// parent's title tells it from a task of that step.
bool in_batch_script() { return title_above_task().find(".batch]") != std::string::npos; }

// In the shell of `srun -n 8 --pty bash`, the step's other tasks don't start uflab. An interactive
// shell gives each command a process group, which a script that all tasks run doesn't. A step that
// is started from that shell inherits its variables, but its tasks read from pipes.
bool in_terminal_of_step() {
  const pid_t task = environment_count("SLURM_TASK_PID");
  if (environment("SLURM_PTY_PORT").empty() || task == getpid()) return false;
  if (!title_above_task().starts_with("slurmstepd")) return true;
  std::error_code error;
  return getpgid(task) != getpgid(0) &&
         !std::filesystem::is_fifo("/proc/" + std::to_string(task) + "/fd/0", error);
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
  if ((!has_pmix && tasks <= 1) || in_batch_script() || in_terminal_of_step()) return std::nullopt;
  return {{environment_count(has_pmix ? "PMIX_RANK" : "SLURM_PROCID"), tasks}};
}

}  // namespace uflab
