#include "support/process/process.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace uflab {
namespace {

// With the launcher's variables, a child that uses MPI would try to join the job as this rank. With
// OpenMP's binding, all children would sit on the first core.
constexpr std::array dropped_prefixes{"OMPI_",          "ORTE_",
                                      "PRTE_",          "PMI_",
                                      "PMIX_",          "HYDRA_",
                                      "HYDI_",          "I_MPI_HYDRA_",
                                      "MPI_LOCAL",      "MPIR_CVAR_CH3_",
                                      "MPIRUN_",        "MV2_COMM_WORLD",
                                      "PALS_",          "ALPS_APP_",
                                      "SLURM_PMI",      "SLURM_STEP",
                                      "SLURM_PROCID=",  "SLURM_LOCALID=",
                                      "OMP_PROC_BIND=", "OMP_PLACES=",
                                      "KMP_AFFINITY=",  "GOMP_CPU_AFFINITY="};

constexpr std::array<std::string_view, 11> settings{
    "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "BLIS_NUM_THREADS=1",
    "NUMEXPR_NUM_THREADS=1", "NUMBA_NUM_THREADS=1", "JULIA_NUM_THREADS=1", "RAYON_NUM_THREADS=1",
    // Numba's other layers abort in a fork, or run a loop on a thread that nobody has seeded.
    "NUMBA_THREADING_LAYER=workqueue",
    // The order of a set of strings would otherwise differ between processes.
    "PYTHONHASHSEED=0",
    // No colours and no pager.
    "TERM=dumb"};

bool is_inherited(std::string_view variable, const std::vector<std::string>& own) {
  const auto starts = [&](std::string_view prefix) { return variable.starts_with(prefix); };
  const auto replaces = [&](std::string_view setting) {
    return starts(setting.substr(0, setting.find('=') + 1));
  };
  return std::ranges::none_of(dropped_prefixes, starts) && std::ranges::none_of(own, replaces);
}

}  // namespace

std::vector<std::string> child_environment(std::vector<std::string> variables) {
  variables.insert(variables.end(), settings.begin(), settings.end());
  const std::vector<std::string> own = variables;
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (is_inherited(*variable, own)) variables.emplace_back(*variable);
  }
  return variables;
}

}  // namespace uflab
