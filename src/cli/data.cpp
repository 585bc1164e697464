#include <filesystem>

#include "cli/commands.hpp"
#include "io/catalogue/fetch.hpp"
#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/catalogue/reference.hpp"
#include "io/formats/formats.hpp"
#include "support/files.hpp"
#include "support/table.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

struct DataOptions {
  std::string data;
  std::vector<std::string> suites;
  FetchSettings fetch;
  Recipe recipe;
  std::string instance;
  Reading reading;
  std::string output;
  std::string format;
};

std::vector<const Suite*> named_suites(const DataOptions& options) {
  std::vector<std::string> names;
  for (const Suite& suite : suites()) names.push_back(suite.name);
  std::vector<const Suite*> named;
  for (const std::string& name : options.suites) {
    named.push_back(find_suite(name));
    if (named.back() == nullptr)
      throw InputError("unknown suite {}; the suites are {}", in_quotes(name), join(names, ", "));
  }
  return named;
}

Table list_suites(Locator& locator) {
  Table table{{{"Suite", false}, {"Here"}, {"What it is", false}}, {}, {}};
  for (const Suite& suite : suites()) {
    table.rows.push_back({{{suite.name},
                           {std::to_string(locator.find_members(suite).size())},
                           {suite.description}}});
  }
  table.notes = {
      "`uflab data fetch SUITE` downloads a suite, and `uflab data list SUITE` shows its "
      "instances.",
      "A name such as gen-euclidean-100x1000-1 (family, sites x customers, seed) needs no file.",
      "The families are " + join(generator_families(), ", ") + "."};
  return table;
}

Table list_instances(const std::vector<const Suite*>& named, Locator& locator) {
  Table table{{{"Instance", false},
               {"Sites"},
               {"Customers"},
               {"Reference"},
               {"Kind", false},
               {"Fingerprint", false},
               {"File", false}},
              {},
              {}};
  for (const Suite* suite : named) {
    const std::vector<std::string> paths = locator.find_members(*suite);
    if (paths.empty()) table.notes.push_back("Not here yet: run uflab data fetch " + suite->name);
    for (const std::string& path : paths) {
      const ScaledProblem problem = load_problem(path);
      const std::optional<Reference> reference = find_reference(problem, path);
      table.rows.push_back({{{instance_name(path)},
                             {std::to_string(problem.sites())},
                             {std::to_string(problem.customers())},
                             {reference ? fmt::format("{}", reference->value) : "-"},
                             {!reference           ? "none"
                              : reference->optimal ? "optimal"
                                                   : "best-known"},
                             {to_hex(problem.fingerprint())},
                             {parse_recipe_name(path) ? "-" : path}}});
    }
  }
  return table;
}

int write_instance(InputCosts input, const std::string& name, const DataOptions& options) {
  const fs::path output = options.output;
  if (without_compression(output) != output) {
    throw InputError("{}: uflab writes plain text; leave out {}, and compress it after",
                     output.string(), output.extension().string());
  }
  std::string format = options.format;
  if (format.empty()) format = lower(output.extension().string()) == ".csv" ? "csv" : "simple";
  if (format != "csv" && !input.statuses.empty())
    throw InputError("{}: only the csv format can say which sites must stay open or closed", name);
  if (format != "csv" && !input.site_names.empty()) log_warning("only the csv format keeps names");
  if (input.count && (input.count->is_exact || format != "simple")) {
    log_warning(fmt::format("the file doesn't keep the count; read it with {} {}",
                            input.count->is_exact ? "--count" : "--max-count",
                            input.count->number));
  }
  fill_matrix(input, name);
  if (output.empty()) {
    print(format_instance(input, format, name));
    return exit_done;
  }
  if (std::error_code error; exists(output, error)) {
    throw InputError("{} exists; delete it first, or choose another name", output.string());
  }
  require_writable_folder(output.parent_path());
  write_file(output, format_instance(input, format, name));
  return exit_done;
}

int data_list_command(const DataOptions& options) {
  Locator locator(options.data);
  print(render_text(options.suites.empty() ? list_suites(locator)
                                           : list_instances(named_suites(options), locator)));
  return exit_done;
}

int data_fetch_command(const DataOptions& options) {
  const fs::path data = data_folders(options.data)[0];
  for (const Suite* suite : named_suites(options)) {
    if (suite->downloads.empty()) {
      log_line(suite->name + " is generated, and needs no download");
      continue;
    }
    require_writable_folder(data);
    fetch_suite(*suite, data / suite->name, options.fetch);
    log_line(fmt::format("{} has {}", (data / suite->name).string(),
                         counted(std::ssize(Locator(data).find_members(*suite)), "instance")));
  }
  return exit_done;
}

int data_generate_command(const DataOptions& options) {
  Recipe recipe = options.recipe;
  if (recipe.customers == 0) recipe.customers = recipe.sites;
  return write_instance(generate(recipe), recipe_name(recipe), options);
}

int data_convert_command(const DataOptions& options) {
  const std::string path = Locator(options.data).resolve_one(options.instance, options.reading);
  load_problem_with_notices(path, options.reading);  // Refuses what `solve` would.
  return write_instance(load_costs(path, options.reading), instance_name(path), options);
}

}  // namespace

void add_data(const Command& program) {
  const auto options = std::make_shared<DataOptions>();
  const Command data = program.add("data", "List, fetch, generate and convert instances");
  const auto add_tool = [&](const std::string& name, const std::string& help,
                            int (*command)(const DataOptions&)) {
    return data.add(name, help, [options, command] { return command(*options); });
  };
  const auto add_output = [&](const Command& tool) {
    tool.text("-o,--output", options->output, "File to write (default: standard output)")
        .shown_as("FILE");
    tool.choice("--to,--format", options->format, {"orlib", "simple", "csv"},
                "Default: csv for a .csv file, else simple");
  };

  const Command list =
      add_tool("list", "List the suites, or the instances of some", data_list_command);
  list.texts("suites", options->suites, "Suites whose instances to list");
  list.data_folder(options->data);

  const Command fetch =
      add_tool("fetch", "Download suites of public instances", data_fetch_command);
  fetch.texts("suites", options->suites, "Names from `uflab data list`").required();
  fetch.text("--data", options->data, "Folder to fill (default: $UFLAB_DATA, else ./data)")
      .shown_as("DIR");
  fetch.text("--mirror", options->fetch.mirror, "Address of a folder with the same files")
      .or_environment("UFLAB_MIRROR")
      .shown_as("URL");
  fetch.number("--timeout", options->fetch.timeout_seconds, 1, 86'400,
               "Seconds to wait for a silent server (default: 30)");
  fetch.number("--retries", options->fetch.retries, 0, 100,
               "Further tries for each file (default: 3)");

  const Command generate = add_tool("generate", "Make a random instance", data_generate_command);
  Recipe& recipe = options->recipe;
  generate.choice("family", recipe.family, generator_families(), "The kind of costs").required();
  generate.number("--sites", recipe.sites, std::int64_t{1}, max_sites, "Number of sites")
      .required();
  generate.number("--customers", recipe.customers, std::int64_t{1}, max_customers,
                  "Default: as many as sites");
  generate.number("--seed", recipe.seed, std::int64_t{0}, max_seed, "Default: 1");
  add_output(generate);

  const Command convert =
      add_tool("convert", "Write an instance in another format", data_convert_command);
  convert.text("instance", options->instance, "A file, or an instance's name").required();
  add_output(convert);
  add_reading_options(convert, options->reading);
  convert.data_folder(options->data);
}

}  // namespace uflab
