// uflab's side of a run in Python. The counting is done in the run's process, by
// helpers/kernel.cpp.

#include <sys/uio.h>

#include <array>
#include <csignal>

#include "harness/user_code/interpreters.hpp"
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
  /// Returns when the run's clock has started.
  PythonRun(PythonChild& child, const ExternalRun& call) : child_(child), call_(call) {
    const nlohmann::json started = child.ask(prepare_call(child, call, "run"));
    if (started.contains("status"))
      throw std::runtime_error(child.process().describe_end(started["status"]));
    process_ = started.at("process");
    if (started.contains("cant_fork")) {
      warn_once(
          fmt::format("{} starts Python afresh for each run, which is slower, because it leaves {} "
                      "behind when it is imported or warmed up",
                      call.external.python, started["cant_fork"].get<std::string>()));
    }
    clock_.restart();
  }

  void await_end() {
    double deadline = this->deadline(HUGE_VAL);
    while (!is_gone() && clock_.seconds() < deadline) {
      listen(deadline - clock_.seconds());
      if (!call_.debugging && !call_.limits.has_seconds()) child_.process().refuse_endless_output();
      deadline = this->deadline(deadline);
    }
    if (!is_gone()) kill_run();
    if (!outcome_ && !killed_ && !child_.journal().has_ended) {
      outcome_ = nlohmann::json{{"error", status_ ? child_.process().describe_end(*status_)
                                                  : child_.process().describe_end()}};
    }
  }

  /// What the run has said at its end, if it got there, or else what it died of.
  const std::optional<nlohmann::json>& outcome() const { return outcome_; }
  /// Whether it had to be killed while it was still searching.
  bool was_killed() const { return killed_; }

 private:
  bool is_gone() const { return status_ || child_.process().has_ended(); }

  double deadline(double so_far) const {
    const Journal& journal = child_.journal();
    if (call_.debugging) return HUGE_VAL;
    if (journal.has_ended) return std::min(so_far, clock_.seconds() + grace_seconds);
    return call_.limits.seconds + (journal.improvements > 0 ? overrun_seconds : grace_seconds);
  }

  void listen(double seconds) {
    std::optional<nlohmann::json> message = child_.python().receive(seconds);
    if (const int signal = child_.journal().stop_signal; signal != 0 && !call_.debugging)
      pass_on_stop(call_, signal);
    if (!message) return;
    if (message->contains("status")) {
      status_ = message->at("status");
    } else {
      outcome_ = std::move(message);
    }
  }

  void kill_run() {
    const double seconds = clock_.seconds();
    const double cpu_seconds = cpu_seconds_with_descendants(process_);
    kill(process_, SIGKILL);
    while (!is_gone() && clock_.seconds() < seconds + reaping_seconds) listen(reaping_seconds);
    if (!is_gone()) child_.process().stop();
    Journal& journal = child_.journal();
    killed_ = !journal.has_ended;
    if (!killed_) return;
    journal.reached.seconds = seconds;
    journal.reached.cpu_seconds = cpu_seconds - journal.earlier_cpu_seconds;
  }

  PythonChild& child_;
  const ExternalRun& call_;
  pid_t process_ = 0;
  Stopwatch clock_;
  std::optional<nlohmann::json> outcome_;
  /// The wait status of the run's process, once the interpreter has reported it.
  std::optional<int> status_;
  bool killed_ = false;
};

// The user's code shares the kernel's memory, so each best is costed again here.
Findings read_journal(const PythonChild& child, const CostIndex& index) {
  Findings findings;
  findings.end = child.journal().reached;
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
  PythonRun run(child, call);
  if (call.on_start) call.on_start();
  run.await_end();

  Findings findings = read_journal(child, call.prepared.index);
  findings.killed = run.was_killed();
  const nlohmann::json outcome = run.outcome().value_or(nlohmann::json::object());
  warn_of_late_imports(call.external, outcome);
  std::string error = outcome.value("error", "");
  if (error.empty() && findings.improvements.empty()) {
    error = run.outcome()
                ? "it gave run.evaluate no solution with an open site"
                : "it gave run.evaluate no solution in its time" + child.process().last_words();
  }
  if (!error.empty() && interpreter->is_warmed_up) {
    warn_once(fmt::format(
        "{} failed after a warm-up call on another instance. If it keeps anything of an "
        "instance between calls, set warm_up = false",
        call.external.python));
  }
  if (!child.process().has_ended()) keep_interpreter(std::move(interpreter));
  if (!error.empty()) throw std::runtime_error(error);
  return findings;
}

}  // namespace uflab
