// uflab::solve behind a C interface, which python/uflab/_solve.py calls through ctypes. It needs
// none of Python's headers or symbols, so one binary serves every version of Python.

#include <algorithm>
#include <array>

#include "cli/command.hpp"
#include "cli/python/interface.hpp"
#include "io/catalogue/catalogue.hpp"
#include "io/solution/solution.hpp"
#include "solver/algorithms/registry.hpp"
#include "solver/run/run.hpp"
#include "support/numbers.hpp"
#include "uflab/solve.hpp"

namespace uflab {

/// The arguments and results of a call, laid out as `_Call` is in _solve.py. The two files may come
/// from different releases, so a change here needs a new number in the name `uflab_solve_1`.
struct PythonCall {
  std::int64_t sites;
  std::int64_t customers;
  const double* fixed_costs;
  const double* service_costs;
  const char* algorithm;
  /// Keys and values take turns, as texts, and a null pointer ends them.
  const char* const* settings;
  /// Python sets this from another thread after Ctrl-C.
  std::atomic<bool> interrupt;

  double cost;
  /// This is NaN if the algorithm gives no bound.
  double lower_bound;
  bool proven_optimal;
  bool* is_open;
  std::int64_t* assignment;
  /// It is called with what `solution_tables` gives, and with any warning about capacities.
  void (*take_tables)(const char* tables, const char* warning);
  std::array<char, 1000> error;
};

namespace {

/// A count is an option only for a call's own arrays.
struct Options : SolveOptions {
  std::optional<SiteCount> count = {};
};

Options read_options(const PythonCall& call, const Algorithm& algorithm) {
  static const Parameter seed = Parameter::integer("seed", 1, 0, max_seed, "");
  static const Parameter threads = Parameter::integer("threads", 1, 1, max_threads, "");
  Options options{{.interrupt = &call.interrupt}};
  for (const char* const* pair = call.settings; pair[0] != nullptr; pair += 2) {
    const std::string key = pair[0];
    if (key == seed.name) {
      options.seed = std::get<std::int64_t>(parse_value(seed, pair[1]));
    } else if (key == threads.name) {
      options.threads = static_cast<int>(std::get<std::int64_t>(parse_value(threads, pair[1])));
    } else if (key == "count" || key == "max_count") {
      if (options.count) throw InputError("give count or max_count, not both");
      const Value number = parse_value(Parameter::integer(key, 1, 1, max_sites, ""), pair[1]);
      options.count = {std::get<std::int64_t>(number), key == "count"};
    } else {
      options.settings[key] = parse_value(find_parameter(algorithm, key), pair[1]);
    }
  }
  return options;
}

PythonProblem problem_of_arrays(const PythonCall& call, const Options& options) {
  const Problem problem =
      make_problem({call.fixed_costs, call.fixed_costs + call.sites},
                   {call.service_costs, call.service_costs + call.sites * call.customers},
                   options.count, options.threads);
  // `stop_at_reference` works on a public instance's numbers, as it does in the command.
  const KnownInstance* known = find_by_fingerprint(problem.indexed().problem.fingerprint());
  return {problem, known != nullptr ? std::optional<double>(known->value) : std::nullopt};
}

// Without a problem that was read, it solves the call's arrays.
void solve_for_python(PythonCall& call, const PythonProblem* read) {
  const Algorithm& algorithm = built_in_registry().find(call.algorithm);
  Options options = read_options(call, algorithm);
  const PythonProblem given = read != nullptr ? *read : problem_of_arrays(call, options);
  options.reference = given.reference;
  const Solution solution = solve(given.problem, algorithm, options);
  call.cost = solution.cost;
  call.lower_bound = solution.lower_bound.value_or(not_a_number);
  call.proven_optimal = solution.proven_optimal;
  for (const int site : solution.open_sites) call.is_open[site] = true;
  std::ranges::copy(solution.assignment, call.assignment);
  const Answer answer{solution, given.problem.indexed().problem};
  call.take_tables(solution_tables(answer).c_str(), overload_warning(answer).c_str());
}

}  // namespace

extern "C" int uflab_solve_1(PythonCall* call) {
  return status_of([&] { solve_for_python(*call, nullptr); }, call->error);
}

/// Solves what `uflab_read_1` has read, and ignores the call's sizes and costs.
extern "C" int uflab_solve_read_1(PythonCall* call, const PythonProblem* problem) {
  return status_of([&] { solve_for_python(*call, problem); }, call->error);
}

}  // namespace uflab
