// uflab's side of a run in Python. The counting is done in the child, by helpers/kernel.cpp.

#include <fcntl.h>
#include <sys/uio.h>

#include <array>
#include <list>
#include <memory>
#include <new>

#include <fmt/format.h>

#include "harness/user_code/external_run.hpp"
#include "harness/user_code/python_child.hpp"
#include "harness/user_code/revision.hpp"
#include "solver/evaluate/site_list.hpp"
#include "support/clocks.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace {

// A function that calls `run` often ends by itself at its deadline, which saves a new process.
constexpr double overrun_seconds = 0.1;

// Each idle child holds an instance, so a thread keeps only its latest few.
constexpr std::size_t max_idle_children = 4;

// This many random words seed run.rng and the global generators of NumPy and Python.
constexpr int seed_words = 12;

struct Interpreter {
  Interpreter(std::string identity, const ExternalRun& call)
      : code(std::move(identity)), child(call.external, call.debugging) {}

  std::string code;
  PythonChild child;
  /// This identifies the instance that the child has loaded.
  std::string instance;
  /// Its next run starts by reading the user's files.
  bool will_import = true;
};

using Interpreters = std::list<std::unique_ptr<Interpreter>>;

std::unique_ptr<Interpreter> take_interpreter(Interpreters& idle, const ExternalRun& call) {
  const ExternalAlgorithm& external = call.external;
  std::string code = fmt::format("{}\n{}\n{}\n{}", external.folder.string(), external.python,
                                 external.algorithm.revision, call.debugging);
  const auto found = std::ranges::find(idle, code, &Interpreter::code);
  if (found != idle.end()) {
    std::unique_ptr<Interpreter> interpreter = std::move(*found);
    idle.erase(found);
    interpreter->child.python().receive(0);
    if (!interpreter->child.process().has_ended()) return interpreter;
  }
  return std::make_unique<Interpreter>(std::move(code), call);
}

// The costs as doubles, in one file that all the children of this process map.
int shared_costs(const IndexedProblem& prepared) {
  const std::any& file = prepared.preparations.get({"", {{"for", std::string("python")}}}, [&] {
    const Instance& instance = prepared.problem.instance();
    const std::size_t bytes = sizeof(double) * instance.sites() * (instance.customers() + 1);
    auto made = std::make_shared<Descriptor>(memory_file(bytes));
    // A lack of memory is an error here, and would be a crash in the loop.
    if (posix_fallocate(made->number(), 0, static_cast<off_t>(bytes)) != 0) throw std::bad_alloc();
    const Mapping mapping(made->number(), bytes);
    const CostUnits units = units_of(prepared.problem);
    double* next = mapping.as<double>();
    for_each_cost(instance, [&](Cost cost) { *next++ = units.value(cost); });
    return made;
  });
  return std::any_cast<const std::shared_ptr<Descriptor>&>(file)->number();
}

// Returns when the run's clock has started.
void start_run(Interpreter& interpreter, const ExternalRun& call) {
  const ScaledProblem& problem = call.prepared.problem;
  const RunLimits& limits = call.limits;
  new (&interpreter.child.journal()) Journal{limits, units_of(problem)};
  nlohmann::json message{{"request", "run"},
                         {"sites", problem.instance().sites()},
                         {"customers", problem.instance().customers()},
                         {"keywords", nlohmann::json::object()},
                         {"offered", {{"seed", call.short_seed()}}}};
  for (const auto& [key, value] : call.values) message["keywords"][key] = json_of(value);
  if (limits.iterations != unlimited) message["offered"]["iterations"] = limits.iterations;
  if (limits.evaluations != unlimited) message["offered"]["evaluations"] = limits.evaluations;
  if (limits.has_seconds()) message["offered"]["seconds"] = limits.seconds;
  Random random = call.random();
  for (int k = 0; k < seed_words; ++k) message["entropy"].push_back(random.bits());

  const std::string instance = to_hex(problem.fingerprint());
  const bool is_new = std::exchange(interpreter.instance, instance) != instance;
  interpreter.child.process().forget_output();
  interpreter.child.ask(message, is_new ? shared_costs(call.prepared) : -1);
}

// Returns the child's last message, or nothing if it had to be stopped with its result in the
// journal.
std::optional<nlohmann::json> await_end(PythonChild& child, const ExternalRun& call) {
  Journal& journal = child.journal();
  Child& process = child.process();
  const Stopwatch clock;
  double deadline = call.debugging ? HUGE_VAL : call.limits.seconds + overrun_seconds;
  do {
    if (std::optional<nlohmann::json> last = child.python().receive(deadline - clock.seconds()))
      return last;
    if (process.has_ended()) {
      if (journal.has_ended) return std::nullopt;
      throw std::runtime_error(process.describe_end());
    }
    if (call.debugging) continue;
    if (journal.has_ended) {
      deadline = std::min(deadline, clock.seconds() + grace_seconds);
    } else if (call.limits.has_seconds()) {
      deadline = call.limits.seconds + (journal.improvements > 0 ? overrun_seconds : grace_seconds);
    } else {
      process.refuse_endless_output();
    }
  } while (clock.seconds() < deadline);

  const double seconds = clock.seconds();
  const double cpu_seconds = process.cpu_seconds();
  process.stop();
  if (!journal.has_ended) {
    journal.reached.seconds = seconds;
    journal.reached.cpu_seconds = cpu_seconds - journal.earlier_cpu_seconds;
  }
  return std::nullopt;
}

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
  thread_local Interpreters idle;
  std::unique_ptr<Interpreter> interpreter = take_interpreter(idle, call);
  PythonChild& child = interpreter->child;
  start_run(*interpreter, call);
  if (interpreter->will_import) require_same_revision(call.external);
  if (call.on_start) call.on_start();

  const std::optional<nlohmann::json> last = await_end(child, call);
  Findings findings = read_journal(child, call.prepared.index);
  if (last) {
    interpreter->will_import = last->at("will_import").get<bool>();
    for (const std::string& file : last->value("late_files", std::vector<std::string>())) {
      if (std::ranges::count(call.external.files, file) > 0) continue;
      warn_once(
          fmt::format("{} imports {} as it runs, so resuming won't notice a change there; name it "
                      "in code_files",
                      call.external.python, file));
    }
    idle.push_front(std::move(interpreter));
    if (idle.size() > max_idle_children) idle.pop_back();
    if (last->contains("error")) throw std::runtime_error(last->at("error").get<std::string>());
  }
  if (findings.improvements.empty()) {
    throw std::runtime_error(last ? "it gave run.evaluate no solution with an open site"
                                  : "it gave run.evaluate no solution in its time" +
                                        child.process().last_words());
  }
  return findings;
}

}  // namespace uflab
