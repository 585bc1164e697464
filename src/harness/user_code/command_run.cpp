// A run of any program. It prints solutions, or has them evaluated over a channel, or both.

#include <iterator>
#include <memory>

#include <fmt/format.h>

#include "harness/user_code/command_line.hpp"
#include "harness/user_code/cost_units.hpp"
#include "harness/user_code/external_run.hpp"
#include "harness/user_code/named_pipes.hpp"
#include "harness/user_code/placeholders.hpp"
#include "harness/user_code/revision.hpp"
#include "harness/user_code/stated_count.hpp"
#include "support/clocks.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/child.hpp"
#include "support/process/stop.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Enough to open every site of the largest instance, however the numbers are written.
constexpr std::size_t max_line_bytes = 4'000'000;

class CommandRun final : private RunClock {
 public:
  explicit CommandRun(const ExternalRun& call)
      : call_(call),
        units_(units_of(call.prepared.problem)),
        scratch_(scratch_in(temporary_folder())),
        run_(call.prepared.index(), call.limits, call.random(), *this),
        child_({.command = command_line(call, scratch_),
                .folder = call.external.folder,
                .scratch = scratch_,
                .variables = {"UFLAB_INSTANCE=" + call.instance_name},
                .on_output = [this](std::string_view text) { take_output(text); },
                .debugging = call.debugging}) {
    const std::set<std::string> used = placeholders_in(call.external.command);
    if (used.contains("instance")) write_instance_file(call.prepared, scratch_);
    if (used.contains("channel")) channel_.emplace(scratch_);
  }

  Findings execute() {
    if (!channel_) start_clock();
    child_.start();
    while (!child_.has_ended() && !is_finished_ && wall_.seconds() < deadline()) {
      const double left = deadline() - wall_.seconds();
      if (!channel_) {
        child_.wait(left);
      } else if (child_.wait(left, channel_->awaited())) {
        channel_->exchange([this](std::string_view line) { answer(line); });
      }
      if (!call_.limits.has_seconds() || !has_started_) child_.refuse_endless_output();
    }
    if (child_.has_ended() && !findings_) {
      if (is_stop_signal(child_.ending_signal())) throw CutShort(child_.describe_end());
      if (!child_.has_succeeded()) throw std::runtime_error(child_.describe_end());
      // The last line may lack its line break. It counts, since no kill has cut it short.
      take_output("\n");
    }
    const bool is_killed = !child_.has_ended() && !findings_;
    if (is_killed && has_solution_ && !channel_ &&
        placeholders_in(call_.external.command).contains("seconds")) {
      warn_once(fmt::format(
          "{} is killed at its `seconds`, so an answer that it would print only afterwards is lost",
          call_.external.algorithm.name));
    }
    Findings findings = std::move(finish());
    findings.killed = is_killed && !first_was_late_;
    findings.logs = logbook_->logs();
    if (!channel_) date_by_stated_counts(findings);
    child_.stop();
    if (findings.improvements.empty()) {
      throw std::runtime_error(why_no_solution() + child_.last_words());
    }
    return findings;
  }

 private:
  double seconds() const override { return wall_.seconds(); }
  double cpu_seconds() const override { return total_cpu_seconds() - earlier_cpu_seconds_; }

  /// What this thread evaluates for the program is the program's work.
  double total_cpu_seconds() const {
    return child_.cpu_seconds() + (channel_ ? read_clock(CLOCK_THREAD_CPUTIME_ID) : 0);
  }

  void start_clock() {
    if (call_.on_start) call_.on_start();
    has_started_ = true;
    earlier_cpu_seconds_ = total_cpu_seconds();
    wall_.restart();
  }

  double deadline() const {
    if (call_.debugging) return HUGE_VAL;
    if (!has_started_) return max_start_up_seconds;
    if (findings_) return findings_->end.seconds + grace_seconds;
    const bool has_solution_in_time = has_solution_ && !first_was_late_;
    return call_.limits.seconds + (has_solution_in_time ? 0 : grace_seconds);
  }

  Findings& finish() {
    if (!findings_) findings_ = run_.finish();
    return *findings_;
  }

  std::string why_no_solution() const {
    if (!has_started_) return "it never sent `start` over its channel";
    const std::string what = channel_ ? "it had no solution with an open site evaluated"
                                      : "it printed no line such as `open 3 7 12`";
    return wall_.seconds() < call_.limits.seconds ? what : what + " in its time";
  }

  void take_output(std::string_view text) {
    output_lines_.add(text, [this](std::string_view line) { take_line(line); });
  }

  void take_line(std::string_view line) {
    if (is_finished_) return;
    if (const std::optional<LogLine> logged = read_log_line(line)) return take_printed_log(*logged);
    if (findings_) return;
    if (const std::optional<std::int64_t> count = read_count_line(line); count && !channel_)
      return take_count(*count);
    const std::vector<int> open_sites = read_open_line(line);
    if (!open_sites.empty()) return offer(open_sites);
    if (take_word(line) == "open" && take_word(line).find_first_of("0123456789[") == 0)
      warn("prints `open` lines with more than numbers and blanks, which offer no solution");
  }

  void warn(std::string_view what) const {
    warn_once(fmt::format("{} {}", call_.external.algorithm.name, what));
  }

  void add_to_log(const LogLine& logged) {
    LogEntry entry = run_.log_entry(logged.value);
    if (!channel_) entry.evaluations = stated_.take_place();
    logbook_->add(logged.name, entry);
  }

  // The program may not mean the line for uflab, so it mustn't fail the run.
  void take_printed_log(const LogLine& logged) {
    try {
      if (has_started_) add_to_log(logged);
    } catch (const std::invalid_argument&) {
      warn(fmt::format(
          "prints `log` lines that aren't kept: a run may log {} names of up to {} bytes",
          Logbook::max_names, Logbook::max_name_bytes));
    }
  }

  void take_count(std::int64_t count) {
    stated_.state(count);
    if (!stated_.latest()) {
      warn(
          "prints `evaluations` lines whose count falls, or is below its number of solutions, so "
          "they aren't taken as its total");
    }
    if (has_solution_ && has_stated_too_many()) end_at_once();
  }

  void date_by_stated_counts(Findings& findings) const {
    stated_.correct(findings, call_.limits.evaluations);
    if (stated_.dates_by_next_count()) {
      warn(
          "doesn't print its count right before each solution, so a solution gets the next count, "
          "and a run's evaluations are unknown if none follows");
    }
  }

  bool has_stated_too_many() const { return stated_.latest() > call_.limits.evaluations; }

  void end_at_once() {
    finish();
    is_finished_ = true;
  }

  void offer(const std::vector<int>& open_sites) {
    if (!has_started_) throw std::runtime_error("it printed a solution before it sent `start`");
    // A solver that stops at {seconds} answers once, a little late. If a program answers several
    // times after the deadline, only its first and worst solution would count.
    if (first_was_late_ && !call_.debugging) {
      throw std::runtime_error(
          "its solutions all came after its time was up; it must flush each line");
    }
    first_was_late_ = !has_solution_ && seconds() >= call_.limits.seconds;
    has_solution_ = true;
    const Cost earlier_best = run_.best_cost();
    if (!run_.refuses_evaluation()) run_.evaluate(open_sites);
    stated_.note_solution(run_.best_cost() < earlier_best);
    if (!first_was_late_ && (run_.should_stop() || has_stated_too_many())) end_at_once();
  }

  void answer(std::string_view line) {
    const std::optional<LogLine> logged = read_log_line(line);
    const std::string_view request = take_word(line);
    if (!channel_ || request.empty()) return;
    if (logged && has_started_) {
      // A closing value may come after `stop`.
      add_to_log(*logged);
      channel_->reply("ok");
    } else if (findings_) {
      // The program has been told to stop, and still sends requests.
      is_finished_ = true;
    } else if (request == "costs") {
      channel_->reply(costs_text());
    } else if (request == "counts") {
      channel_->reply(fmt::format("{} {}", run_.index().count().least, run_.index().count().most));
    } else if (request == "start" && !has_started_) {
      channel_->reply(start_text());
      start_clock();
    } else if (request == "evaluate" && has_started_) {
      channel_->reply(evaluate(line));
    } else if (request == "next" && has_started_) {
      channel_->reply(run_.next_iteration() ? "go" : stop());
    } else if (request == "log" && has_started_) {
      throw std::runtime_error("it sent `log` with " + in_quotes(trim(line)) +
                               ", where a word and a number would do");
    } else {
      throw std::runtime_error(
          fmt::format("it sent the request {}, where {} would do", in_quotes(request),
                      has_started_ ? "`evaluate`, `next`, `log`, `costs` or `counts`"
                                   : "`start`, `costs` or `counts`"));
    }
  }

  std::string stop() {
    finish();
    return "stop";
  }

  std::string evaluate(std::string_view words) {
    std::string costs;
    for (std::string_view word = take_word(words); !word.empty(); word = take_word(words)) {
      if (run_.refuses_evaluation()) return stop();
      const Cost cost = run_.evaluate(read_digits(word, run_.index().sites()));
      has_solution_ = has_solution_ || cost != infinite_cost;
      fmt::format_to(std::back_inserter(costs), "{} ", units_.value(cost));
    }
    return std::string(trim(costs));
  }

  std::string sizes_text() const {
    return fmt::format("{} {}", run_.index().sites(), run_.index().customers());
  }

  std::string start_text() const {
    const auto text = [](std::int64_t limit) {
      return limit == unlimited ? "inf" : std::to_string(limit);
    };
    return fmt::format("{} {} {} {} {}", sizes_text(), call_.short_seed(),
                       text(call_.limits.iterations), text(call_.limits.evaluations),
                       call_.limits.seconds);
  }

  std::string costs_text() const {
    std::string text = sizes_text();
    for_each_cost(call_.prepared.problem.instance(), [&](Cost cost) {
      fmt::format_to(std::back_inserter(text), " {}", units_.value(cost));
    });
    return text;
  }

  const ExternalRun& call_;
  const CostUnits units_;
  const std::filesystem::path scratch_;
  BudgetedRun run_;
  StatedCount stated_;
  const std::unique_ptr<Logbook> logbook_ = std::make_unique<Logbook>();
  LineSplitter output_lines_{max_line_bytes};
  Child child_;
  std::optional<NamedPipes> channel_;
  Stopwatch wall_;
  double earlier_cpu_seconds_ = 0;
  bool has_started_ = false;
  bool has_solution_ = false;
  bool first_was_late_ = false;
  /// There is nothing more to wait for.
  bool is_finished_ = false;
  /// Set when the run is over, though the program may still be ending.
  std::optional<Findings> findings_;
};

}  // namespace

Findings search_by_command(const ExternalRun& call) {
  require_same_revision(call.external);
  return CommandRun(call).execute();
}

}  // namespace uflab
