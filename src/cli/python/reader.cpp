// The readers of instances behind a C interface, which python/uflab/_read.py calls through ctypes.

#include <omp.h>

#include <array>
#include <memory>
#include <string>

#include "cli/python/interface.hpp"
#include "harness/user_code/cost_units.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/catalogue/reference.hpp"
#include "solver/run/run.hpp"
#include "support/log.hpp"

namespace uflab {

/// A problem that was read, with the texts that its `PythonReading` points to.
struct ReadProblem {
  PythonProblem solvable;
  std::string name;
  std::string log;
};

/// The arguments and results of reading, laid out as `_Reading` is in _read.py. A change here needs
/// a new number in the names of the functions below.
struct PythonReading {
  /// A name or a path.
  const char* source;
  /// A JSON object with the keys of an instance's table in a configuration.
  const char* options;
  /// The folder in which a name is looked for first, or an empty text.
  const char* data;

  /// This owns what the other results point to, until `uflab_free_read_1`.
  ReadProblem* owner;
  const PythonProblem* problem;
  const char* name;
  /// What the command would have written to standard error.
  const char* log;
  std::uint64_t fingerprint;
  std::int64_t sites;
  std::int64_t customers;
  std::array<char, 4000> error;
};

namespace {

void read_for_python(PythonReading& call) {
  const LogCapture log;
  const Reading reading = reading_from_json(call.options, {});
  const std::string path = Locator(call.data).resolve_one(call.source, reading);
  const int threads = omp_get_max_threads();
  const Problem loaded(
      std::make_shared<IndexedProblem>(load_problem_with_notices(path, reading, threads), threads));
  const ScaledProblem& problem = loaded.indexed().problem;
  const std::optional<Reference> reference = find_reference(problem, path);
  call.owner = new ReadProblem{{loaded, reference ? std::optional(reference->value) : std::nullopt},
                               instance_name(path),
                               log.text()};
  call.problem = &call.owner->solvable;
  call.name = call.owner->name.c_str();
  call.log = call.owner->log.c_str();
  call.fingerprint = problem.fingerprint();
  call.sites = problem.instance().sites();
  call.customers = problem.instance().customers();
}

}  // namespace

extern "C" int uflab_read_1(PythonReading* call) {
  return status_of([&] { read_for_python(*call); }, call->error);
}

/// Writes the costs that an algorithm sees: the fixed ones, and then each site's service costs.
extern "C" void uflab_read_costs_1(const PythonReading* call, double* costs) {
  const ScaledProblem& problem = call->problem->problem.indexed().problem;
  const CostUnits units = units_of(problem);
  for_each_cost(problem.instance(), [&](Cost cost) { *costs++ = units.value(cost); });
}

extern "C" void uflab_free_read_1(const PythonReading* call) { delete call->owner; }

}  // namespace uflab
