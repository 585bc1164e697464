#include "harness/user_code/interpreters.hpp"

#include <fcntl.h>

#include <list>
#include <new>

#include "harness/user_code/revision.hpp"
#include "io/catalogue/load.hpp"
#include "solver/problem/input_costs.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/memory_at_hand.hpp"
#include "support/process/process.hpp"
#include "support/process/stop.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace {

// Each idle interpreter holds an instance, so a thread keeps only its latest few.
constexpr std::size_t max_idle_interpreters = 8;

// This many random words seed run.rng and the global generators of NumPy, Python and Numba.
constexpr int seed_words = 12;

// No public instance has these sizes, so a user's cache that goes by size takes it for no other.
constexpr const char* warm_up_instance = "gen-euclidean-101x103-1";
constexpr RunLimits warm_up_limits{.iterations = 100, .evaluations = 20'000, .seconds = 10};

thread_local std::list<std::unique_ptr<Interpreter>> idle;
/// The purposes whose warm-up has crashed or hung.
thread_local std::set<std::string> cold_purposes;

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

nlohmann::json keywords_of(const ExternalRun& call) {
  nlohmann::json keywords = nlohmann::json::object();
  for (const auto& [key, value] : call.values) keywords[key] = json_of(value);
  return keywords;
}

std::string instance_key(const ExternalRun& call) {
  return to_hex(call.prepared.problem.fingerprint()) + " " + call.instance_name;
}

// What a warm-up leaves behind may depend on the parameters, so each setting has its own
// interpreter.
std::string purpose_of(const ExternalRun& call) {
  const ExternalAlgorithm& external = call.external;
  std::string purpose = fmt::format("{}\n{}\n{}", external.folder.string(), external.python,
                                    external.algorithm.revision);
  if (external.warm_up == WarmUp::none) return purpose;
  if (external.warm_up == WarmUp::for_each_instance) purpose += instance_key(call);
  return fmt::format("{}\n{} {} {} {}", purpose, keywords_of(call).dump(), call.limits.iterations,
                     call.limits.evaluations, call.limits.has_seconds());
}

void load(Interpreter& interpreter, const ExternalRun& call) {
  const IndexedProblem& prepared = call.prepared;
  const Instance& instance = prepared.problem.instance();
  const std::string key = instance_key(call);
  if (interpreter.instance == key) return;
  const int costs = shared_costs(prepared);
  const std::int64_t bytes = bytes_per_cost * instance.sites() * instance.customers();
  while (true) {
    try {
      require_memory_for_child(bytes - interpreter.instance_bytes, "each thread's Python process");
      break;
    } catch (const OutOfMemory&) {
      if (idle.empty()) throw;
      idle.pop_back();
    }
  }
  new (&interpreter.child.journal()) Journal{{}, units_of(prepared.problem)};
  interpreter.child.ask({{"request", "load"},
                         {"name", call.instance_name},
                         {"sites", instance.sites()},
                         {"customers", instance.customers()},
                         {"counts", {instance.min_count(), instance.max_count()}}},
                        costs);
  interpreter.instance = key;
  interpreter.instance_bytes = bytes;
}

// The call depends on nothing but the interpreter's purpose, so it is the same on every rank.
// Throws std::runtime_error if the interpreter doesn't survive it.
void warm_up(Interpreter& interpreter, const ExternalRun& call) {
  static const IndexedProblem small(load_problem(warm_up_instance, {}));
  RunLimits limits{std::min(call.limits.iterations, warm_up_limits.iterations),
                   std::min(call.limits.evaluations, warm_up_limits.evaluations)};
  // A budget of seconds would go on compiling.
  if (call.limits.has_seconds()) limits.seconds = warm_up_limits.seconds;
  const bool is_small = call.external.warm_up == WarmUp::once;
  const ExternalRun trial{.external = call.external,
                          .prepared = is_small ? small : call.prepared,
                          .instance_name = is_small ? warm_up_instance : call.instance_name,
                          .values = call.values,
                          .limits = limits,
                          .seed = 0,
                          .replication = 0,
                          .on_start = call.on_start,
                          .debugging = false};
  load(interpreter, trial);
  nlohmann::json message = prepare_call(interpreter.child, trial, "warm up");
  // The function gets the arguments that it gets in a run, so that the same code is compiled.
  if (call.limits.iterations == unlimited) message["offered"].erase("iterations");
  if (call.limits.evaluations == unlimited) message["offered"].erase("evaluations");
  interpreter.child.python().send(message);
  const double patience =
      call.debugging ? HUGE_VAL : std::min(max_start_up_seconds, 6 * limits.seconds);
  const std::optional<nlohmann::json> answer = interpreter.child.python().await_answer(patience);
  if (!answer) throw std::runtime_error(fmt::format("it took over {} seconds", patience));
  interpreter.is_warmed_up = true;
  warn_of_answer(call.external, *answer);
  if (answer->contains("error")) {
    warn_once(
        fmt::format("the warm-up call of {} failed, so its runs may still have to compile: {}",
                    call.external.python, answer->at("error").get<std::string>()));
  }
}

std::unique_ptr<Interpreter> start_interpreter(const std::string& purpose,
                                               const ExternalRun& call) {
  auto interpreter = std::make_unique<Interpreter>(purpose, call);
  interpreter->child.ask({{"request", "import"}}).at("modules").get_to(interpreter->modules);
  require_same_revision(call.external);
  if (call.external.warm_up == WarmUp::none || cold_purposes.contains(purpose)) return interpreter;
  std::optional<std::string> failure;
  try {
    warm_up(*interpreter, call);
  } catch (const std::runtime_error& error) {
    failure = error.what();
  }
  if (const int signal = interpreter->child.journal().stop_signal) pass_on_stop(call, signal);
  if (stop_flag) throw Stopped();
  if (!failure) return interpreter;
  warn_once(fmt::format("{} runs without a warm-up, because {}", call.external.python, *failure));
  cold_purposes.insert(purpose);
  interpreter.reset();
  return start_interpreter(purpose, call);
}

}  // namespace

std::unique_ptr<Interpreter> take_interpreter(const ExternalRun& call) {
  const std::string purpose = purpose_of(call);
  std::unique_ptr<Interpreter> interpreter;
  if (const auto found = std::ranges::find(idle, purpose, &Interpreter::purpose);
      found != idle.end()) {
    interpreter = std::move(*found);
    idle.erase(found);
    interpreter->child.python().receive(0);
  }
  if (!interpreter || interpreter->child.process().has_ended())
    interpreter = start_interpreter(purpose, call);
  require_same_revision(call.external, interpreter->modules);
  load(*interpreter, call);
  return interpreter;
}

void keep_interpreter(std::unique_ptr<Interpreter> interpreter) {
  idle.push_front(std::move(interpreter));
  if (idle.size() > max_idle_interpreters) idle.pop_back();
}

void pass_on_stop(const ExternalRun& call, int signal) {
  // Each run has its own process, so only a run that is too long by itself reaches a CPU limit.
  if (signal == SIGXCPU) throw CutShort("it reached its limit of CPU time");
  if (!stop_flag) {
    warn_once(fmt::format("{} has got {}, which stops the job", call.external.python,
                          signal_text(signal)));
  }
  std::raise(SIGTERM);
  throw Stopped();
}

nlohmann::json prepare_call(PythonChild& child, const ExternalRun& call, const char* request) {
  const RunLimits& limits = call.limits;
  new (&child.journal()) Journal{limits, units_of(call.prepared.problem)};
  child.process().forget_output();
  nlohmann::json message{{"request", request},
                         {"keywords", keywords_of(call)},
                         {"replication", call.replication},
                         {"offered", {{"seed", call.short_seed()}}}};
  if (limits.iterations != unlimited) message["offered"]["iterations"] = limits.iterations;
  if (limits.evaluations != unlimited) message["offered"]["evaluations"] = limits.evaluations;
  if (limits.has_seconds()) message["offered"]["seconds"] = limits.seconds;
  Random random = call.random();
  for (int k = 0; k < seed_words; ++k) message["entropy"].push_back(random.bits());
  return message;
}

void warn_of_answer(const ExternalAlgorithm& external, const nlohmann::json& answer) {
  if (answer.contains("cant_fork")) {
    warn_once(
        fmt::format("{} starts Python afresh for each run, which is slower, because it leaves {} "
                    "behind when it is imported or warmed up",
                    external.python, answer["cant_fork"].get<std::string>()));
  }
  for (const std::string& file : answer.value("late_files", std::vector<std::string>())) {
    if (std::ranges::count(external.files, file) > 0) continue;
    warn_once(
        fmt::format("{} imports {} as it runs, so resuming won't notice a change there; name it "
                    "in code_files",
                    external.python, file));
  }
}

std::int64_t python_bytes(const ExternalAlgorithm& external, std::int64_t costs, int interpreters) {
  return costs * std::int64_t{sizeof(double)} +
         interpreters * (external.interpreter_bytes + costs * bytes_per_cost);
}

}  // namespace uflab
