#include "harness/job/job.hpp"

#include <sys/resource.h>

#include <fmt/format.h>

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Hosts that swap, and networks that reroute, come back sooner than this. A job that is warned 90 s
// before its time limit can still wait this long, and then save and requeue.
constexpr double default_rank_timeout = 30;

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
    : options_(options),
      registry_(registry),
      spawner_(registry),
      placement_(options.dry_run ? Placement() : place_ranks(world_, options.threads)),
      messenger_(world_, options.rank_timeout.value_or(default_rank_timeout)) {}

int Job::run(const JobOptions& options, const Registry& registry,
             const std::function<int(Job&)>& lead) {
  // This comes before MPI starts, because a scheduler's warning can come at once.
  catch_stop_signals();
  ignore_output_signals();
  allow_many_open_files();
  Job job(options, registry);
  try {
    const bool leads = job.world_.rank() == 0;
    const int status = leads ? job.lead_all(lead) : job.follow_all();
    job.messenger_.finish(status);
    // Only rank 0 has an exit status, so a launcher reports a failure once.
    return leads ? status : exit_done;
  } catch (const std::exception&) {
    job.messenger_.abort(report_exception());
  }
}

int Job::lead_all(const std::function<int(Job&)>& lead) {
  int exit_status = exit_done;
  try {
    exit_status = lead(*this);
  } catch (const Stopped&) {
    log_line("stopped before any run; nothing has changed");
    exit_status = exit_resumable;
  } catch (const std::exception&) {
    exit_status = report_exception();
    // The input may only have been cut off by the signal.
    if (stop_flag && exit_status == exit_bad_input) exit_status = exit_resumable;
  }
  publish(exit_status == exit_done        ? "done"
          : exit_status == exit_resumable ? "stopped"
          : exit_status == exit_bad_input ? "refused"
                                          : "failed");
  dismiss(messenger_, exit_status);
  return exit_status;
}

Worker::Settings Job::worker_settings() const {
  return {world_.rank(), ranks(), placement_.threads, clock_};
}

int Job::follow_all() {
  return follow(messenger_, [&](const Start& start) {
    return std::make_unique<Worker>(
        spawner_, start, make_variants(start.plan.algorithms, registry_), worker_settings());
  });
}

void Job::compute(const Plan& plan, const std::vector<PlannedVariant>& variants,
                  Dispatcher& dispatcher, bool runs_are_scarce, const Hooks& hooks) {
  Start start{plan, runs_are_scarce};
  Worker worker(spawner_, start, variants, worker_settings());
  lead(messenger_, worker, dispatcher, std::move(start), hooks);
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
  // Scripts may count on the other five lines' places, so this one is there only when it must be.
  const std::int64_t silent = messenger_.count_silent();
  const std::string silent_line = silent > 0 ? fmt::format("silent={}\n", silent) : "";
  try {
    write_file(
        options_.status_file,
        fmt::format("state={}\nfinished={}\nleft={}\nfailed={}\n{}output={}\n", state,
                    status.finished, status.left, status.failed, silent_line, status.output));
  } catch (const std::system_error& error) {
    log_warning(error.what());
  }
}

}  // namespace uflab
