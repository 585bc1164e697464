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
#include "support/process/installation.hpp"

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
  /// The names and the texts of data frames take turns, and a null pointer ends them.
  const char* const* frames;
  /// The interpreter that is calling and the folder that holds its package, for reading workbooks.
  const char* python;
  const char* package_folder;

  /// This owns what the other results point to, until `uflab_free_read_1`.
  ReadProblem* owner;
  const PythonProblem* problem;
  const char* name;
  /// What the command would have written to standard error.
  const char* log;
  /// The files of which the sites, and the customers, are rows. Empty if they aren't rows.
  const char* site_file;
  const char* customer_file;
  std::uint64_t fingerprint;
  std::int64_t sites;
  std::int64_t customers;
  std::int64_t min_count;
  std::int64_t max_count;
  std::array<char, 4000> error;
};

namespace {

void read_for_python(PythonReading& call) {
  const LogCapture log;
  const Reading reading = reading_from_json(call.options, {});
  Frames frames;
  for (const char* const* pair = call.frames; pair[0] != nullptr; pair += 2)
    frames[pair[0]] = pair[1];
  prefer_python(call.python, call.package_folder);
  const bool is_frame = frames.contains(call.source);
  const std::string path =
      is_frame ? call.source : Locator(call.data).resolve_one(call.source, reading);
  const int threads = omp_get_max_threads();
  const Problem loaded(std::make_shared<IndexedProblem>(
      load_problem_with_notices(path, reading, threads, frames), threads));
  const ScaledProblem& problem = loaded.indexed().problem;
  const std::optional<Reference> reference = find_reference(problem, path);
  call.owner = new ReadProblem{{loaded, reference ? std::optional(reference->value) : std::nullopt},
                               instance_name(path),
                               log.text()};
  call.problem = &call.owner->solvable;
  call.name = call.owner->name.c_str();
  call.log = call.owner->log.c_str();
  const auto file_of = [](const Origins& origins) {
    return origins.rows.empty() ? "" : origins.file.c_str();
  };
  call.site_file = file_of(problem.site_origins());
  call.customer_file = file_of(problem.customer_origins());
  call.fingerprint = problem.fingerprint();
  call.sites = problem.sites();
  call.customers = problem.customers();
  const CountLimits count = problem.terms(true).count;
  call.min_count = count.least;
  call.max_count = count.most;
}

}  // namespace

extern "C" int uflab_read_1(PythonReading* call) {
  return status_of([&] { read_for_python(*call); }, call->error);
}

/// These two write the costs that an algorithm sees. The second has a row for each site.
extern "C" void uflab_read_fixed_costs_1(const PythonReading* call, double* costs) {
  const ScaledProblem& problem = call->problem->problem.indexed().problem;
  const CostUnits units = units_of(problem);
  for (const Cost cost : problem.terms(true).fixed) *costs++ = units.value(cost);
}

/// With a null pointer, it only checks that there is room for them.
extern "C" int uflab_read_service_costs_1(PythonReading* call, double* costs) {
  const auto write = [&] {
    const ScaledProblem& loaded = call->problem->problem.indexed().problem;
    const std::string who = "service_costs";
    if (costs == nullptr) return loaded.check_room_for_matrix(who);
    const std::optional<ScaledProblem> made =
        loaded.has_matrix() ? std::nullopt : std::optional(loaded.with_matrix(who));
    const ScaledProblem& problem = made ? *made : loaded;
    const CostUnits units = units_of(problem);
    for (int site = 0; site < problem.sites(); ++site) {
      for (const Cost cost : problem.instance().service_costs(site)) *costs++ = units.value(cost);
    }
  };
  return status_of(write, call->error);
}

extern "C" void uflab_free_read_1(const PythonReading* call) { delete call->owner; }

}  // namespace uflab
