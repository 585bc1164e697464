// The library that a Python process loads, so that evaluating costs no message. The other side is
// python/uflab/_kernel.py.

#include <sched.h>
#include <sys/prctl.h>

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "harness/user_code/helpers/kernel_run.hpp"
#include "harness/user_code/helpers/signal_watch.hpp"
#include "support/process/process_tree.hpp"
#include "uflab/moves.hpp"

namespace uflab {
namespace {

// A call returns one of these in place of its result, which is never negative.
constexpr double run_is_over = -1;
constexpr double bad_argument = -2;
constexpr double failed = -3;

constexpr int no_site = -1;

struct RunOver {};

// A `Moves`, and the moves that have been counted as evaluations since it last changed.
struct CountedMoves {
  Moves moves;
  std::set<std::pair<int, int>> counted = {};
  bool all_flips_counted = false;
};

struct Kernel {
  int journal_file = -1;
  std::optional<Mapping> journal_memory;
  CostUnits units;
  std::optional<Instance> instance;
  std::optional<CostIndex> index;
  ProcessClock clock;
  std::unique_ptr<JournalledRun> run;
  std::map<int, CountedMoves> moves;
  std::vector<int> listed;
  Journal* journal = nullptr;
  int sites = 0;
  /// A free-threaded Python lets its threads call at the same time.
  std::mutex mutex;
} kernel;

thread_local std::string last_error;

template <typename Action>
double guarded(Action action) {
  const std::lock_guard lock(kernel.mutex);
  double result = failed;
  try {
    result = action();
  } catch (const RunOver&) {
    kernel.run->end();
    result = run_is_over;
  } catch (const std::invalid_argument& error) {
    last_error = error.what();
    result = bad_argument;
  } catch (const std::exception& error) {
    last_error = error.what();
  }
  if (kernel.run) kernel.run->note_counts();
  return result;
}

void require_budget() {
  if (kernel.journal->has_ended || kernel.run->refuses_evaluation()) throw RunOver();
}

// A batch of candidates is one step, so it is refused whole if it goes beyond the budget.
void count_evaluations(std::int64_t candidates) {
  require_budget();
  const bool fits = candidates <= kernel.journal->limits.evaluations - kernel.run->evaluations();
  kernel.run->count_evaluations(candidates);
  if (!fits) throw RunOver();
}

template <typename Element>
std::span<const int> open_sites_in(const void* matrix, std::size_t row) {
  const Element* values = static_cast<const Element*>(matrix) + row * kernel.sites;
  int* const listed = kernel.listed.data();
  std::size_t count = 0;
  int others = 0;
  // This loop has no branch, since a random solution would mispredict it at every other site.
  for (int site = 0, sites = kernel.sites; site < sites; ++site) {
    listed[count] = site;
    count += values[site] == 1 ? 1 : 0;
    others += values[site] != 0 ? 1 : 0;
  }
  if (count != static_cast<std::size_t>(others)) {
    throw std::invalid_argument(
        "a solution may hold only 0 and 1, or False and True; compare real values with a "
        "threshold first, as in x > 0.5");
  }
  return {listed, count};
}

// `type` is 0 for bytes, 1 for 64-bit integers and 2 for doubles.
std::span<const int> open_sites_in(const void* matrix, int type, std::size_t row = 0) {
  if (type == 0) return open_sites_in<std::uint8_t>(matrix, row);
  return type == 1 ? open_sites_in<std::int64_t>(matrix, row) : open_sites_in<double>(matrix, row);
}

double evaluate(const void* matrix, int type, std::size_t row) {
  require_budget();
  return kernel.units.value(kernel.run->evaluate(open_sites_in(matrix, type, row)));
}

// The move flips `site` if `leaving` is `no_site`, and else swaps the two.
double delta_value(const Moves& moves, int site, int leaving) {
  const CostUnits& units = kernel.units;
  const Cost delta = leaving == no_site ? moves.flip_delta(site) : moves.swap_delta(site, leaving);
  const int change = leaving != no_site ? 0 : moves.is_open(site) ? -1 : 1;
  if (!kernel.index->count().allow(moves.open_sites().size() + change)) return HUGE_VAL;
  if (moves.cost() == infinite_cost) return -HUGE_VAL;
  if (delta == infinite_cost || moves.cost() + delta >= units.forbidden) return HUGE_VAL;
  return moves.cost() >= units.forbidden ? -HUGE_VAL : units.finite_value(delta);
}

void write_solution(const std::vector<int>& open_sites, bool* solution) {
  std::fill_n(solution, kernel.sites, false);
  for (const int site : open_sites) solution[site] = true;
}

}  // namespace

extern "C" {

const char* uflab_error() { return last_error.c_str(); }

/// The interpreter calls this first. What its runs leave running then becomes its children.
double uflab_attach(int journal_file) {
  return guarded([&] {
    kernel.journal_file = journal_file;
    kernel.journal = kernel.journal_memory.emplace(journal_file, sizeof(Journal)).as<Journal>();
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    SignalWatch::start(kernel.journal->stop_signal);
    for (const int signal : stop_signals) SignalWatch::intercept(signal);
    return 0;
  });
}

/// Returns 0 in the fork. In the interpreter it waits for the fork and kills what that has left,
/// and then returns 1 more than the fork's wait status.
double uflab_fork() {
  // On another core, the fork would find none of the interpreter's memory in the caches.
  std::array<cpu_set_t, 8> allowed{};
  std::array<cpu_set_t, 8> here{};
  CPU_SET_S(sched_getcpu(), sizeof(here), here.data());
  const bool is_held = sched_getaffinity(0, sizeof(allowed), allowed.data()) == 0 &&
                       sched_setaffinity(0, sizeof(here), here.data()) == 0;
  const auto release = [&] {
    return is_held ? sched_setaffinity(0, sizeof(allowed), allowed.data()) : 0;
  };
  const pid_t child = fork();
  if (child == 0) {
    release();
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // A signal to the run's whole group must spare the interpreter. At a terminal, only the
    // foreground group may read.
    if (isatty(STDIN_FILENO) == 0) setpgid(0, 0);
    SignalWatch::start(kernel.journal->stop_signal);
    return 0;
  }
  return guarded([&] {
    require_success(child, "can't fork");
    const int status = wait_for(child);
    release();
    kill_descendants();
    return status + 1;
  });
}

/// This must follow each change of a signal's handler.
double uflab_intercept(int signal) {
  SignalWatch::intercept(signal);
  return 0;
}

/// `costs` are the fixed ones, then a row for each site.
double uflab_load(const double* costs, int sites, int customers, int min_count, int max_count) {
  return guarded([&] {
    kernel.moves.clear();
    kernel.run.reset();
    kernel.index.reset();
    kernel.instance.reset();
    kernel.units = kernel.journal->units;
    const auto convert = [](const double* values, std::size_t count) {
      std::vector<Cost> converted;
      reserve_table(converted, count);
      for (const double value : std::span(values, count)) {
        converted.push_back(kernel.units.cost(value));
      }
      return converted;
    };
    kernel.index.emplace(kernel.instance.emplace(
        convert(costs, sites), convert(costs + sites, std::size_t{1} * sites * customers),
        min_count, max_count));
    kernel.sites = sites;
    kernel.listed.resize(sites);
    return 0;
  });
}

double uflab_begin() {
  return guarded([] {
    if (!kernel.index) throw std::runtime_error("there is no instance");
    kernel.moves.clear();
    kernel.run = std::make_unique<JournalledRun>(*kernel.index, kernel.clock, *kernel.journal,
                                                 kernel.journal_file);
    kernel.clock = ProcessClock();
    kernel.journal->earlier_cpu_seconds = kernel.clock.earlier_cpu_seconds();
    kernel.journal->clock.restart();
    kernel.journal->process = getpid();
    return 0;
  });
}

double uflab_end() {
  return guarded([] {
    kernel.run->end();
    return 0;
  });
}

double uflab_evaluate(const void* solution, int type) {
  return guarded([&] { return evaluate(solution, type, 0); });
}

double uflab_evaluate_rows(const void* matrix, int type, int rows, double* costs) {
  return guarded([&] {
    require_budget();
    for (int row = 0; row < rows; ++row) costs[row] = evaluate(matrix, type, row);
    return 0;
  });
}

double uflab_count(std::int64_t candidates) {
  return guarded([&] {
    count_evaluations(candidates);
    return 0;
  });
}

double uflab_submit(const void* solution, int type) {
  return guarded([&] {
    if (kernel.journal->has_ended) throw RunOver();
    const std::span<const int> open_sites = open_sites_in(solution, type);
    // A trace starts at evaluation 1, even if the function has counted none.
    if (kernel.run->evaluations() == 0) kernel.run->count_evaluations(1);
    kernel.run->submit(open_sites, Evaluator(*kernel.index).cost(open_sites));
    return 0;
  });
}

double uflab_log(const char* name, int bytes, double value) {
  return guarded([&] {
    kernel.run->log(std::string_view(name, bytes), value);
    return 0;
  });
}

double uflab_next_iteration() {
  return guarded([] { return !kernel.journal->has_ended && kernel.run->next_iteration() ? 1 : 0; });
}

double uflab_should_stop() {
  return guarded([] { return kernel.run->should_stop() ? 1 : 0; });
}
double uflab_iterations() {
  return guarded([] { return static_cast<double>(kernel.run->iterations()); });
}
double uflab_evaluations() {
  return guarded([] { return static_cast<double>(kernel.run->evaluations()); });
}
double uflab_best_cost() {
  return guarded([] { return kernel.units.value(kernel.run->best_cost()); });
}

double uflab_best_solution(bool* solution) {
  return guarded([&] {
    write_solution(kernel.run->best_sites(), solution);
    return 0;
  });
}

double uflab_moves_new(int handle, const void* solution, int type) {
  return guarded([&] {
    require_budget();
    const std::span<const int> open_sites = open_sites_in(solution, type);
    kernel.moves.emplace(handle, CountedMoves{Moves(*kernel.run, open_sites)});
    return kernel.units.value(kernel.run->evaluate(open_sites));
  });
}

double uflab_moves_delete(int handle) {
  return guarded([&] { return static_cast<double>(kernel.moves.erase(handle)); });
}

double uflab_moves_solution(int handle, bool* solution) {
  return guarded([&] {
    write_solution(kernel.moves.at(handle).moves.open_sites(), solution);
    return 0;
  });
}

/// Here and below, the move flips `site` if `leaving` is `no_site`, and else swaps the two.
double uflab_moves_delta(int handle, int site, int leaving, double* delta) {
  return guarded([&] {
    CountedMoves& state = kernel.moves.at(handle);
    *delta = delta_value(state.moves, site, leaving);
    count_evaluations(1);
    state.counted.emplace(site, leaving);
    return 0;
  });
}

double uflab_moves_flip_deltas(int handle, double* deltas) {
  return guarded([&] {
    CountedMoves& state = kernel.moves.at(handle);
    count_evaluations(kernel.sites);
    for (int site = 0; site < kernel.sites; ++site) {
      deltas[site] = delta_value(state.moves, site, no_site);
    }
    state.all_flips_counted = true;
    return 0;
  });
}

double uflab_moves_make(int handle, int site, int leaving) {
  return guarded([&] {
    auto& [moves, counted, all_flips_counted] = kernel.moves.at(handle);
    if (kernel.journal->has_ended) throw RunOver();
    const bool is_flip = leaving == no_site;
    const bool is_counted = (is_flip && all_flips_counted) || counted.contains({site, leaving});
    if (!is_counted) require_budget();
    is_flip ? moves.flip(site) : moves.swap(site, leaving);
    if (!is_counted) kernel.run->count_evaluations(1);
    counted.clear();
    all_flips_counted = false;
    kernel.run->submit(moves.open_sites(), moves.cost());
    return kernel.units.value(moves.cost());
  });
}

}  // extern "C"

}  // namespace uflab
