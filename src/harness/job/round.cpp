#include "harness/job/round.hpp"

#include <fmt/format.h>

#include "harness/job/progress.hpp"
#include "harness/job/repeat.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

constexpr std::int64_t most_failures_shown = 20;

// A traceback ends with its cause. Stored strings are as wide as their longest, so it is cut too.
std::string in_one_line(std::string_view cause) {
  constexpr std::size_t longest = 300;
  cause = cause.substr(0, cause.find_last_not_of(" \n") + 1);
  std::string line(cause.substr(0, cause.find('\n')));
  if (line.size() < cause.size())
    line += " ... " + std::string(cause.substr(cause.rfind('\n') + 1));
  std::size_t size = std::min(line.size(), longest);
  while (size > 0 && size < line.size() && (line[size] & 0xC0) == 0x80) --size;
  return valid_utf8(line.substr(0, size));
}

}  // namespace

std::unique_ptr<Saver> start_saving(Job& job, const std::filesystem::path& output, bool overwrite,
                                    const Results& header) {
  try {
    if (overwrite && experiment_exists(output)) replace_experiment(output, header);
    // Merge the parts that killed jobs have left, so that they don't pile up.
    if (has_parts(output)) consolidate(output);
    return std::make_unique<Saver>(output, header, job.clock());
  } catch (const std::system_error& error) {
    if (error.code() == std::errc::no_space_on_device || error.code() == std::errc::file_too_large)
      throw;
    throw InputError(error.what());
  }
}

Consolidated finish_saving(Saver& saver, const std::filesystem::path& output) {
  try {
    saver.finish();
    return consolidate(output);
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(
        fmt::format("there isn't enough memory to merge the runs. They are saved; with more "
                    "memory, `uflab merge -o {0} {0}` finishes the file",
                    shell_quote(output.string())));
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format(
        "{}. The runs saved so far are kept; run the same command again to go on", error.what()));
  }
}

Round::Round(Job& job, const Request& request, const Launch& launch, Saver& saver, Results* copy)
    : job_(job),
      request_(request),
      launch_(launch),
      saver_(saver),
      copy_(copy),
      dispatcher_(launch_.plan, launch_.variants, job.ranks(), job.placement().total_threads) {
  for (const Slice& slice : launch_.pending) dispatcher_.add({slice});
  job.status.output = request.output;
  job.status.left = count_runs(launch_.pending);
  job.status.failed = 0;
  job.publish();
}

void Round::compute() {
  const std::int64_t runs = count_runs(launch_.pending);
  Progress progress;
  const Hooks hooks{.on_report = [this](const WorkReport& report) { record(report); },
                    .on_tick =
                        [&] {
                          progress.count(finished_ + failed_, runs, dispatcher_.share_done());
                          return saver_.has_failed() || job_.is_out_of_time();
                        },
                    .on_stop = [this] { saver_.hurry(); }};
  job_.compute(launch_.plan, launch_.variants, dispatcher_, runs <= job_.ranks(), hooks);
}

void Round::record(const WorkReport& report) {
  for (const Preparation& preparation : report.preparations)
    saver_.set_preparation_seconds(preparation.instance, preparation.seconds);
  for (const ReadFailure& read_failure : report.read_failures) {
    if (std::ssize(read_failures_shown_) >= most_failures_shown ||
        !read_failures_shown_.emplace(read_failure.instance, read_failure.host).second)
      continue;
    log_warning(fmt::format("a rank on {} can't read {}, and leaves its runs to others: {}",
                            read_failure.host, launch_.plan.instances[read_failure.instance].name,
                            read_failure.cause));
  }
  saver_.add(report.records);
  if (copy_ != nullptr) add_runs(*copy_, report.records);
  for (FailureRow failure : report.failures) {
    if (++failed_ <= most_failures_shown) show_failure(failure);
    failure.cause = in_one_line(failure.cause);
    saver_.add(std::move(failure));
  }
  finished_ += std::ssize(report.records.runs);
  job_.status.finished += std::ssize(report.records.runs);
  job_.status.failed = failed_;
  job_.status.left -= std::ssize(report.records.runs) + std::ssize(report.failures);
}

void Round::show_failure(const FailureRow& failure) {
  const bool has_lines = failure.cause.find('\n') < failure.cause.find_last_not_of('\n');
  const bool shown = !causes_shown_.insert(failure.cause).second && has_lines;
  // `run` can't read a configuration with ranges.
  const std::string advice =
      request_.config.purpose == Purpose::tune
          ? ""
          : "\n  To repeat just this run: " +
                repeat_command(job_.options(), request_.config, request_.plan, failure);
  log_error(fmt::format("{} on {}, replication {}, failed on {}: {}{}",
                        launch_.plan.algorithms[failure.algorithm].label,
                        launch_.plan.instances[failure.instance].name, failure.replication,
                        failure.host, shown ? "as above" : failure.cause, advice));
}

int conclude(Job& job, const Consolidated& stored) {
  const JobStatus& status = job.status;
  const std::string again = job.options().overwrite      ? "the same command, without --overwrite,"
                            : job.options().redo.empty() ? "the same command"
                                                         : "the same command, without --redo,";
  log_line(fmt::format("finished {} in {}; {} has {}", counted(status.finished, "run"),
                       duration_text(job.clock().seconds()), status.output,
                       counted(stored.runs, "run")));
  if (status.failed > 0) {
    log_error(fmt::format(
        "{} failed{}; {} tries them again", counted(status.failed, "run"),
        status.failed > most_failures_shown ? " (`uflab export --to csv` lists them all)" : "",
        again));
  }
  if (stored.has_lost_runs) log_error("some saved runs were set aside, and count as not done");
  if (status.left > 0) {
    log_line(
        fmt::format("stopped early, with {} left; {} resumes", counted(status.left, "run"), again));
    return exit_resumable;
  }
  return status.failed > 0 || stored.has_lost_runs ? exit_failed : exit_done;
}

}  // namespace uflab
