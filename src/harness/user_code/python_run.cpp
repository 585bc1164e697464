// uflab's side of a run in Python. The counting is done in the run's process, by
// helpers/kernel.cpp.

#include <sys/uio.h>

#include <array>
#include <csignal>

#include "harness/user_code/interpreters.hpp"
#include "harness/user_code/revision.hpp"
#include "solver/evaluate/site_list.hpp"
#include "support/clocks.hpp"
#include "support/log.hpp"
#include "support/process/process_tree.hpp"

namespace uflab {
namespace {

// A function that calls `run` often ends by itself at its deadline.
constexpr double overrun_seconds = 0.1;

// An interpreter that takes longer to report the end of a killed run is given up.
constexpr double reaping_seconds = 10;

/// Follows the process of one run until it is gone.
class PythonRun {
 public:
  PythonRun(PythonChild& child, const ExternalRun& call)
      : child_(child), journal_(child.journal()), call_(call) {
    child.python().send(prepare_call(child, call, "run"));
  }

  /// Returns the run's answer, which has an `error` if it failed.
  nlohmann::json await_end() {
    while (!is_gone() && seconds_left() > 0) {
      listen(seconds_left());
      if (!call_.debugging && !call_.limits.has_seconds()) child_.process().refuse_endless_output();
    }
    if (!is_gone()) kill_run();
    if (!answer_.contains("error") && !killed_ && !journal_.has_ended) {
      answer_["error"] =
          status_ ? child_.process().describe_end(*status_) : child_.process().describe_end();
    }
    return answer_;
  }

  /// Whether it had to be killed while it was still searching.
  bool was_killed() const { return killed_; }

 private:
  bool is_gone() const { return status_ || child_.process().has_ended(); }

  double seconds_left() const {
    if (call_.debugging || journal_.process == 0) return HUGE_VAL;
    const double end =
        journal_.has_ended
            ? journal_.reached.seconds + grace_seconds
            : call_.limits.seconds + (journal_.improvements > 0 ? overrun_seconds : grace_seconds);
    return end - journal_.clock.seconds();
  }

  void listen(double seconds) {
    std::optional<nlohmann::json> message = child_.python().receive(seconds);
    if (const int signal = journal_.stop_signal; signal != 0 && !call_.debugging)
      pass_on_stop(call_, signal);
    if (!message) return;
    if (message->contains("status")) status_ = message->at("status");
    answer_.update(*message);
  }

  void kill_run() {
    const double seconds = journal_.clock.seconds();
    const double cpu_seconds = cpu_seconds_with_descendants(journal_.process);
    kill(journal_.process, SIGKILL);
    while (!is_gone() && journal_.clock.seconds() < seconds + reaping_seconds)
      listen(reaping_seconds);
    if (!is_gone()) child_.process().stop();
    killed_ = !journal_.has_ended;
    if (!killed_) return;
    journal_.reached.seconds = seconds;
    journal_.reached.cpu_seconds = cpu_seconds - journal_.earlier_cpu_seconds;
  }

  PythonChild& child_;
  Journal& journal_;
  const ExternalRun& call_;
  nlohmann::json answer_ = nlohmann::json::object();
  /// The wait status of the run's process, once the interpreter has reported it.
  std::optional<int> status_;
  bool killed_ = false;
};

// The user's code shares the kernel's memory, so each best is costed again here.
Findings read_journal(const PythonChild& child, const CostIndex& index) {
  Findings findings;
  findings.end = child.journal().reached;
  findings.logs = child.journal().logbook.logs();
  Evaluator evaluator(index);
  std::vector<std::uint64_t> bits(words_for(index.sites()));
  for (std::int64_t k = 0; k < child.journal().improvements; ++k) {
    Improvement& improvement = findings.improvements.emplace_back();
    const std::array<iovec, 2> parts{
        {{&improvement, sizeof(improvement)}, {bits.data(), bits.size() * sizeof(bits[0])}}};
    require_success(
        preadv(child.journal_file(), parts.data(), parts.size(), journal_offset(k, bits.size())),
        "can't read its solutions");
    sort_and_check(list_sites(bits), index.sites(), findings.open_sites);
    require_claimed_cost(improvement.cost, evaluator.cost(findings.open_sites));
    // It may have been killed before it noted its counts.
    findings.end.evaluations = std::max(findings.end.evaluations, improvement.moment.evaluations);
    findings.end.seconds = std::max(findings.end.seconds, improvement.moment.seconds);
  }
  return findings;
}

}  // namespace

Findings search_in_python(const ExternalRun& call) {
  std::unique_ptr<Interpreter> interpreter = take_interpreter(call);
  PythonChild& child = interpreter->child;
  if (call.on_start) call.on_start();
  PythonRun run(child, call);
  const nlohmann::json answer = run.await_end();
  require_same_revision(call.external, interpreter->modules);

  Findings findings = read_journal(child, call.prepared.index());
  findings.killed = run.was_killed();
  warn_of_answer(call.external, answer);
  std::string error = answer.value("error", "");
  if (error.empty() && findings.improvements.empty()) {
    error = findings.killed
                ? "it gave run.evaluate no solution in its time" + child.process().last_words()
            : call.prepared.problem.count()
                ? "it gave run.evaluate no solution with from min_count to max_count sites"
                : "it gave run.evaluate no solution with an open site";
  }
  if (!error.empty() && interpreter->is_warmed_up) {
    warn_once(fmt::format(
        "{} failed after a warm-up call. If it keeps anything between calls, set warm_up = false",
        call.external.python));
  }
  if (!child.process().has_ended() && !answer.contains("cant_fork"))
    keep_interpreter(std::move(interpreter));
  if (!error.empty()) throw std::runtime_error(error);
  return findings;
}

}  // namespace uflab
