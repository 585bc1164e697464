#include "harness/ranks/placement.hpp"

#include <omp.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "harness/ranks/launcher.hpp"
#include "harness/ranks/messages.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

struct RankResources {
  std::array<char, 256> host{};
  /// This is equal for ranks that may use the same cores.
  std::size_t cores_hash = 0;
  int cores = 1;
  /// With 0, the rank takes its share of the cores.
  int threads = 0;
};

using CoreMask = std::array<cpu_set_t, 8>;

CoreMask cores_of(pid_t process) {
  CoreMask mask{};
  sched_getaffinity(process, sizeof(mask), mask.data());
  return mask;
}

RankResources own_resources(std::optional<int> requested) {
  RankResources own;
  host_name().copy(own.host.data(), own.host.size() - 1);
  own.cores_hash = std::hash<std::string>()(pack(cores_of(0)));
  // The affinity mask can be too small, as OMP_PROC_BIND narrows it to the first thread's place.
  own.cores = omp_get_num_procs();
  own.threads = requested.value_or(environment_count("OMP_NUM_THREADS"));
  if (own.threads == 0) own.threads = environment_count("SLURM_CPUS_PER_TASK");
  own.threads = std::min(own.threads, max_threads);
  return own;
}

void warn_of_crowding(const RankResources& rank, int share) {
  std::string cure = fmt::format("Use --threads {}", share);
  if (!environment("OMPI_COMM_WORLD_RANK").empty()) {
    cure += fmt::format(", or give mpirun --bind-to none or --map-by slot:PE={}", rank.threads);
  } else if (!environment("SLURM_STEP_NUM_TASKS").empty()) {
    cure += fmt::format(", or give srun --cpus-per-task={}", rank.threads);
  }
  log_warning(fmt::format(
      "a rank on {} has {} threads but only {} of its own, so its times will mislead. {}",
      rank.host.data(), rank.threads, counted(share, "core"), cure));
}

// Open MPI binds ranks to cores by default. Its launcher's cores show what they could have had.
void hint_at_idle_cores(const std::vector<RankResources>& all_ranks) {
  if (environment("OMPI_COMM_WORLD_RANK").empty()) return;
  const CoreMask mask = cores_of(getppid());
  const int cores = CPU_COUNT_S(sizeof(mask), mask.data());
  int ranks = 0;
  int threads = 0;
  for (const RankResources& rank : all_ranks) {
    if (rank.host != all_ranks.front().host) continue;
    ++ranks;
    threads += rank.threads;
  }
  if (threads >= cores / ranks * ranks) return;
  log_line(fmt::format(
      "hint: mpirun has bound the ranks, so they use {} of the {} cores on {}. For all, give it "
      "--bind-to none",
      threads, cores, all_ranks.front().host.data()));
}

// How many processes the launcher has started. The innermost one counts, as a step may run mpirun.
int launched_processes() {
  if (!find_launcher()) return 0;
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const int count = environment_count(name); count > 0) return count;
  }
  return 0;
}

void warn_if_alone() {
  const int launched = launched_processes();
  const int tasks = environment_count("SLURM_NTASKS");
  if (launched > 1 && find_launcher()->rank == 0) {
    log_warning(fmt::format(
        "each of the {} processes runs alone, and repeats the others' work. Start them with "
        "srun --mpi=pmix, or with the mpirun of {}",
        launched, mpi_version()));
  } else if (launched <= 1 && tasks > 1) {
    log_warning(fmt::format("the job has {} tasks, but uflab runs as one rank. {}", tasks,
                            mpi_version() == no_mpi
                                ? "It was built without MPI; see docs/install.md"
                                : "Start it with mpirun or srun --mpi=pmix"));
  }
}

}  // namespace

Placement place_ranks(World& world, std::optional<int> requested) {
  std::vector<RankResources> all_ranks;
  std::map<std::pair<std::string, std::size_t>, int> sharers;
  std::set<std::string> hosts;
  for (const std::string& bytes : world.gather_all(pack(own_resources(requested)))) {
    const RankResources& rank = all_ranks.emplace_back(unpack<RankResources>(bytes));
    ++sharers[{rank.host.data(), rank.cores_hash}];
    hosts.insert(rank.host.data());
  }
  int total_threads = 0;
  bool may_warn = world.rank() == 0;
  const bool takes_its_share = all_ranks.front().threads == 0;
  for (RankResources& rank : all_ranks) {
    const int share = std::max(1, rank.cores / sharers[{rank.host.data(), rank.cores_hash}]);
    if (rank.threads == 0) rank.threads = share;
    if (rank.threads > share && std::exchange(may_warn, false)) warn_of_crowding(rank, share);
    total_threads += rank.threads;
  }
  if (world.rank() == 0 && takes_its_share) hint_at_idle_cores(all_ranks);
  if (world.size() == 1) warn_if_alone();
  return {all_ranks[world.rank()].threads, total_threads, {hosts.begin(), hosts.end()}};
}

}  // namespace uflab
