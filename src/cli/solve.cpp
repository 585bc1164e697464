#include <omp.h>

#include "cli/commands.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/solution/map.hpp"
#include "io/solution/solution.hpp"
#include "solver/algorithms/registry.hpp"
#include "solver/run/run.hpp"
#include "support/clocks.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace {

struct SolveFlags {
  std::string instance;
  Reading reading;
  std::string data;
  std::string algorithm = "hybrid";
  std::vector<std::string> settings;
  std::optional<double> seconds;
  std::int64_t seed = 1;
  std::optional<int> threads;
  std::string format = "text";
  std::string map;
};

void check_geography(const Geography& geography, const SolveFlags& options,
                     const std::string& path) {
  const bool geojson = options.format == "geojson";
  if (geography.sites.empty() && (geojson || !options.map.empty())) {
    throw InputError("{}: {} needs coordinates for the sites and the customers", path,
                     geojson ? "--format geojson" : "--map");
  }
  if (geojson && !geography.on_globe)
    log_warning("x and y are written as they are, though GeoJSON's readers expect degrees");
}

int solve_command(const SolveFlags& options, const Registry& registry) {
  const Algorithm& algorithm = registry.find(options.algorithm);
  Settings settings = parse_settings(algorithm, options.settings);
  if (options.seconds) settings["seconds"] = *options.seconds;
  const std::string path = Locator(options.data).resolve_one(options.instance, options.reading);
  const int threads = options.threads.value_or(omp_get_max_threads());
  // What can go wrong with the map is found out before the search.
  const std::optional<MapWriter> map =
      options.map.empty() ? std::nullopt : std::optional(MapWriter(options.map));
  const Stopwatch clock;
  const Problem loaded(std::make_shared<IndexedProblem>(
      load_problem_with_notices(path, options.reading, threads), threads));
  const double preparation_seconds = clock.seconds();
  const ScaledProblem& problem = loaded.indexed().problem;
  check_geography(problem.geography(), options, path);
  const std::optional<Reference> reference = find_reference(problem, path);

  catch_stop_signals();
  const Solution solution =
      solve(loaded, algorithm,
            {.settings = settings,
             .seed = options.seed,
             .threads = options.threads,
             .reference = reference ? std::optional(reference->value) : std::nullopt,
             .interrupt = &stop_flag});
  if (solution.interrupted) log_warning("interrupted; this is the best solution so far");

  const Answer answer{solution,     problem,   instance_name(path), algorithm.name,
                      options.seed, reference, preparation_seconds};
  if (options.format == "text") print(solution_text(answer));
  if (options.format == "json") print(solution_json(answer));
  if (options.format == "csv") print(solution_csv(answer));
  if (options.format == "geojson") print(solution_geojson(answer));
  if (map) map->write(answer);
  return exit_done;
}

}  // namespace

void add_solve(const Command& program, const Registry& registry) {
  const auto options = std::make_shared<SolveFlags>();
  const Command command = program.add("solve", "Solve one instance", [options, &registry] {
    return solve_command(*options, registry);
  });
  command.text("instance", options->instance, "A file, or an instance's name").required();
  command.text("--algorithm", options->algorithm, "Default: hybrid").shown_as("NAME");
  command.texts("--set", options->settings, "A parameter or a budget; may be repeated")
      .shown_as("KEY=VALUE");
  command.number("--seconds", options->seconds, 1e-6, 1e9, "Time budget");
  command.number("--seed", options->seed, std::int64_t{0}, max_seed, "Default: 1");
  command.number("--threads", options->threads, 1, max_threads, "Most threads");
  command.choice("--format", options->format, {"text", "json", "csv", "geojson"},
                 "All but text give each customer's site");
  command.text("--map", options->map, "Draw the answer in a .png, .pdf or .svg file")
      .shown_as("FILE");
  add_reading_options(command, options->reading);
  command.data_folder(options->data);
}

}  // namespace uflab
