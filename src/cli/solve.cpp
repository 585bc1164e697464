#include <omp.h>

#include "cli/commands.hpp"
#include "cli/dry_run.hpp"
#include "cli/live_status.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/solution/answer_file.hpp"
#include "io/solution/solution.hpp"
#include "io/solution/sweep.hpp"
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
  std::optional<std::int64_t> last_count;
  std::string data;
  std::string algorithm = "hybrid";
  std::vector<std::string> settings;
  std::optional<double> seconds;
  std::int64_t seed = 1;
  std::optional<int> threads;
  std::string format = "text";
  std::string map;
  std::string output;
  bool dry_run = false;
};

/// What all the searches of one command share.
struct Request {
  const SolveFlags& options;
  const Algorithm& algorithm;
  Settings settings;
  std::string path;
  int threads;
  std::optional<AnswerFile> map = {};
  std::optional<AnswerFile> output = {};

  bool wants(const std::string& format) const {
    return options.format == format || (output && output->format() == format);
  }

  /// `text_in` gives the answer in a format, and for "xlsx" the tables of the workbook.
  void give(const std::function<std::string(const std::string&)>& text_in) const {
    // The file comes first, since it must not be lost to a pipe that has been closed.
    if (output && output->format() != "xlsx") output->write(text_in(output->format()));
    print(text_in(options.format));
    if (wants("xlsx")) output->write_through("uflab._write_workbook", text_in("xlsx"));
  }

  Solution search(const Problem& problem, const std::optional<Reference>& reference,
                  const std::string& status_prefix) const {
    LiveStatus status(status_prefix);
    return solve(problem, algorithm,
                 {.settings = settings,
                  .seed = options.seed,
                  .threads = options.threads,
                  .reference = reference ? std::optional(reference->value) : std::nullopt,
                  .interrupt = &stop_flag},
                 &status.standing);
  }
};

void check_geography(const Geography& geography, const Request& request) {
  const bool geojson = request.wants("geojson");
  if (geography.sites.empty() && (geojson || request.map)) {
    throw InputError("{}: {} needs coordinates for the sites and the customers", request.path,
                     geojson ? "GeoJSON" : "--map");
  }
  if (geojson && !geography.on_globe)
    log_warning("x and y are written as they are, though GeoJSON's readers expect degrees");
}

void solve_one(const Request& request) {
  const SolveFlags& options = request.options;
  const Stopwatch clock;
  const Problem loaded(std::make_shared<IndexedProblem>(
      load_problem_with_notices(request.path, options.reading, request.threads), request.threads));
  check_geography(loaded.indexed().problem.geography(), request);
  const ScaledProblem& problem =
      prepare_for(loaded.indexed(), request.algorithm, request.threads).problem;
  const double preparation_seconds = clock.seconds();
  const std::optional<Reference> reference = find_reference(problem, request.path);

  catch_stop_signals();
  const Solution solution = request.search(loaded, reference, "");
  if (solution.interrupted) log_warning("interrupted; this is the best solution so far");

  const Answer answer{solution,     problem,   instance_name(request.path), request.algorithm.name,
                      options.seed, reference, preparation_seconds};
  if (const std::string overload = overload_warning(answer); !overload.empty())
    log_warning(overload);
  request.give([&](const std::string& format) {
    if (format == "text") return solution_text(answer);
    if (format == "json") return solution_json(answer);
    if (format == "csv") return customer_rows(answer).csv();
    return format == "geojson" ? solution_geojson(answer) : solution_tables(answer);
  });
  if (request.map) request.map->write_through("uflab._map", solution_geojson(answer));
}

CountRow solve_count(const Request& request, const Problem& loaded, std::int64_t count) {
  const ScaledProblem& problem = loaded.indexed().problem;
  CountRow row{count};
  try {
    const KnownInstance* known = find_by_fingerprint(problem.fingerprint());
    Solution solution = request.search(
        loaded, known != nullptr ? std::optional(Reference{known->value}) : std::nullopt,
        counted(count, "site") + ": ");
    solution.assignment = {};
    for (const int site : solution.open_sites) row.site_names.push_back(problem.site_name(site));
    row.solution = std::move(solution);
  } catch (const NoSolution& none) {
    row.proven_infeasible = none.is_proven;
  }
  return row;
}

// A time budget is for the whole range. Each count gets an equal share of what is left.
void solve_range(Request request, std::int64_t first, std::int64_t last) {
  const SolveFlags& options = request.options;
  if (request.wants("geojson"))
    throw InputError("GeoJSON is for one solution, and --count is a range");
  InputCosts input = load_costs(request.path, options.reading, request.threads);
  const auto with_count = [&](std::int64_t count) {
    input.count = {count};
    return ScaledProblem(input, request.path, request.threads);
  };
  CountSweep sweep{
      instance_name(request.path), input.read_as, {}, request.algorithm.name, options.seed};
  {
    // If the last count is refused, that is better known now.
    const ScaledProblem largest = with_count(last);
    sweep.notices = largest.notices();
    log_notices(largest);
  }
  catch_stop_signals();
  const auto budget = request.settings.find("seconds");
  const double seconds = budget == request.settings.end() ? 0 : std::get<double>(budget->second);
  const Stopwatch clock;
  for (std::int64_t count = first; count <= last && !stop_flag; ++count) {
    const Problem loaded(std::make_shared<IndexedProblem>(with_count(count), request.threads));
    if (seconds > 0) {
      budget->second =
          std::max(1e-6, (seconds - clock.seconds()) / static_cast<double>(last - count + 1));
    }
    sweep.rows.push_back(solve_count(request, loaded, count));
  }
  if (stop_flag) log_warning("interrupted; these are the best solutions so far");
  request.give([&](const std::string& format) {
    if (format == "text") return sweep_text(sweep);
    if (format == "json") return sweep_json(sweep);
    if (format == "csv") return sweep_rows(sweep).csv();
    return fmt::format(R"({{"counts":{}}})", sweep_rows(sweep).json());
  });
  if (request.map) request.map->write_through("uflab._cost_curve", sweep_json(sweep));
}

int solve_command(const SolveFlags& options, const Registry& registry) {
  const Algorithm& algorithm = registry.find(options.algorithm);
  Settings settings = parse_settings(algorithm, options.settings);
  if (options.seconds) settings["seconds"] = *options.seconds;
  Request request{options, algorithm, std::move(settings),
                  Locator(options.data).resolve_one(options.instance, options.reading),
                  options.threads.value_or(omp_get_max_threads())};
  if (options.dry_run) {
    if (options.format != "text") throw InputError("--dry-run prints text, and takes no --format");
    show_reading(request.path, options.reading, request.threads);
    return exit_done;
  }
  const std::vector<std::string> inputs{request.path, options.reading.customers,
                                        options.reading.costs};
  if (!options.map.empty())
    request.map = AnswerFile("--map", options.map, {"png", "pdf", "svg"}, inputs);
  if (!options.output.empty())
    request.output = AnswerFile("-o", options.output, {"csv", "json", "geojson", "xlsx"}, inputs);
  if (options.last_count) {
    solve_range(request, *options.reading.count, *options.last_count);
  } else {
    solve_one(request);
  }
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
  command
      .text("--map", options->map,
            "Draw the answer, or a range's curve, in a .png, .pdf or .svg file")
      .shown_as("FILE");
  command
      .text("-o,--output", options->output,
            "Also write the answer to a .csv, .json, .geojson or .xlsx file")
      .shown_as("FILE");
  command.flag("--dry-run", options->dry_run, "Show how the instance is read, and don't solve it");
  add_reading_options(command, options->reading, &options->last_count);
  command.data_folder(options->data);
}

}  // namespace uflab
