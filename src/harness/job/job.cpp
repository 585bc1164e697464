#include "harness/job/job.hpp"

#include <sys/resource.h>

#include <fmt/format.h>

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// What rank 0 tells the others before each round of work, and after the last.
struct Start {
  bool go = false;
  bool runs_are_scarce = false;
  Plan plan;

  auto fields() { return std::tie(go, runs_are_scarce, plan); }
};

// A rank has a socket for each of its worker threads.
void allow_many_open_files() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur =
      std::max(limit.rlim_cur, std::min<rlim_t>(limit.rlim_max, rlim_t{4} * max_threads));
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

Job::Job(const JobOptions& options, const Registry& registry)
    : options_(options), registry_(registry), spawner_(registry) {}

int Job::run(const JobOptions& options, const Registry& registry,
             const std::function<int(Job&)>& lead) {
  // This comes before MPI starts, because a scheduler's warning can come at once.
  catch_stop_signals();
  ignore_output_signals();
  allow_many_open_files();
  Job job(options, registry);
  try {
    if (!options.dry_run) job.placement_ = place_ranks(job.world_, options.threads);
    if (job.world_.rank() == 0) return job.lead_all(lead);
    job.follow_all();
    // Only rank 0 has an exit status, so a launcher reports a failure once.
    return exit_done;
  } catch (const std::exception&) {
    job.world_.abort(report_exception());
  }
}

int Job::lead_all(const std::function<int(Job&)>& lead) {
  int exit_status = exit_done;
  try {
    exit_status = lead(*this);
  } catch (const std::exception&) {
    exit_status = report_exception();
    // The input may only have been cut off by the signal.
    if (stop_flag && exit_status == exit_bad_input) exit_status = exit_resumable;
  }
  world_.broadcast(pack(Start()));
  publish(exit_status == exit_done        ? "done"
          : exit_status == exit_resumable ? "stopped"
          : exit_status == exit_bad_input ? "refused"
                                          : "failed");
  return exit_status;
}

void Job::follow_all() {
  while (true) {
    const auto start = unpack<Start>(world_.broadcast({}));
    if (!start.go) return;
    const std::vector<PlannedVariant> variants = make_variants(start.plan.algorithms, registry_);
    Worker worker(spawner_, start.plan, variants,
                  {world_.rank(), ranks(), placement_.threads, start.runs_are_scarce, clock_});
    follow(world_, worker);
  }
}

void Job::compute(const Plan& plan, const std::vector<PlannedVariant>& variants,
                  Dispatcher& dispatcher, bool runs_are_scarce, const Hooks& hooks) {
  world_.broadcast(pack(Start{true, runs_are_scarce, plan}));
  // The other ranks are at work now, and an error here must not leave them waiting.
  try {
    Worker worker(spawner_, plan, variants,
                  {0, ranks(), placement_.threads, runs_are_scarce, clock_});
    lead(world_, worker, dispatcher, hooks);
  } catch (const std::exception&) {
    world_.abort(report_exception());
  }
}

std::string Job::size_text() const {
  return fmt::format("{} with {}{}", counted(ranks(), "rank"),
                     counted(placement_.threads, "thread"), ranks() > 1 ? " each" : "");
}

bool Job::is_out_of_time() const {
  return options_.max_seconds && clock_.seconds() >= *options_.max_seconds;
}

void Job::publish(const std::string& state) const {
  if (options_.status_file.empty()) return;
  try {
    write_file(options_.status_file,
               fmt::format("state={}\nfinished={}\nleft={}\nfailed={}\noutput={}\n", state,
                           status.finished, status.left, status.failed, status.output));
  } catch (const std::system_error& error) {
    log_warning(error.what());
  }
}

}  // namespace uflab
