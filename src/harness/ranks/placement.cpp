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

struct Seat {
  std::array<char, 256> host{};
  /// Equal for ranks that may use the same cores.
  std::size_t cores_hash = 0;
  int cores = 1;
  /// 0 for the rank's share.
  int threads = 0;
};

using CoreMask = std::array<cpu_set_t, 8>;

CoreMask cores_of(pid_t process) {
  CoreMask mask{};
  sched_getaffinity(process, sizeof(mask), mask.data());
  return mask;
}

Seat own_seat(std::optional<int> requested) {
  Seat seat;
  host_name().copy(seat.host.data(), seat.host.size() - 1);
  seat.cores_hash = std::hash<std::string>()(pack(cores_of(0)));
  // Not from the mask, which OMP_PROC_BIND narrows to the first thread's place.
  seat.cores = omp_get_num_procs();
  seat.threads = requested.value_or(environment_count("OMP_NUM_THREADS"));
  if (seat.threads == 0) seat.threads = environment_count("SLURM_CPUS_PER_TASK");
  seat.threads = std::min(seat.threads, max_threads);
  return seat;
}

void warn_of_crowding(const Seat& seat, int share) {
  std::string cure = fmt::format("Use --threads {}", share);
  if (!environment("OMPI_COMM_WORLD_RANK").empty()) {
    cure += fmt::format(", or give mpirun --bind-to none or --map-by slot:PE={}", seat.threads);
  } else if (!environment("SLURM_STEP_NUM_TASKS").empty()) {
    cure += fmt::format(", or give srun --cpus-per-task={}", seat.threads);
  }
  log_warning(fmt::format(
      "a rank on {} has {} threads but only {} of its own, so its times will mislead. {}",
      seat.host.data(), seat.threads, counted(share, "core"), cure));
}

// Open MPI binds ranks to cores unasked. What its launcher may use is what they could have had.
void hint_at_idle_cores(const std::vector<Seat>& seats) {
  if (environment("OMPI_COMM_WORLD_RANK").empty()) return;
  const CoreMask mask = cores_of(getppid());
  const int cores = CPU_COUNT_S(sizeof(mask), mask.data());
  int ranks = 0;
  int threads = 0;
  for (const Seat& seat : seats) {
    if (seat.host != seats.front().host) continue;
    ++ranks;
    threads += seat.threads;
  }
  if (threads >= cores / ranks * ranks) return;
  log_line(fmt::format(
      "hint: mpirun has bound the ranks, so they use {} of the {} cores on {}. For all, give it "
      "--bind-to none",
      threads, cores, seats.front().host.data()));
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
    log_warning(fmt::format(
        "the job has {} tasks, but uflab runs as one rank. Start it with mpirun or srun --mpi=pmix",
        tasks));
  }
}

}  // namespace

Placement place_ranks(World& world, std::optional<int> requested) {
  std::vector<Seat> seats;
  std::map<std::pair<std::string, std::size_t>, int> sharers;
  std::set<std::string> hosts;
  for (const std::string& bytes : world.gather_all(pack(own_seat(requested)))) {
    const Seat& seat = seats.emplace_back(unpack<Seat>(bytes));
    ++sharers[{seat.host.data(), seat.cores_hash}];
    hosts.insert(seat.host.data());
  }
  int total_threads = 0;
  bool may_warn = world.rank() == 0;
  const bool takes_its_share = seats.front().threads == 0;
  for (Seat& seat : seats) {
    const int share = std::max(1, seat.cores / sharers[{seat.host.data(), seat.cores_hash}]);
    if (seat.threads == 0) seat.threads = share;
    if (seat.threads > share && std::exchange(may_warn, false)) warn_of_crowding(seat, share);
    total_threads += seat.threads;
  }
  if (world.rank() == 0 && takes_its_share) hint_at_idle_cores(seats);
  if (world.size() == 1) warn_if_alone();
  return {seats[world.rank()].threads, total_threads, {hosts.begin(), hosts.end()}};
}

}  // namespace uflab
