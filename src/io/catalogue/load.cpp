#include "io/catalogue/load.hpp"

#include "io/catalogue/generate.hpp"
#include "io/formats/formats.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {

InputCosts load_costs(const std::string& path, const Reading& reading, int threads) {
  if (const std::optional<Recipe> recipe = parse_recipe_name(path))
    return apply_options(generate(*recipe, threads), reading, path);
  const Text main = read_text_file(path);
  const Text customers = reading.customers.empty() ? Text{} : read_text_file(reading.customers);
  const Text costs = reading.costs.empty() ? Text{} : read_text_file(reading.costs);
  Sources sources{{main.content, path}};
  if (!reading.customers.empty()) sources.customers = {customers.content, reading.customers};
  if (!reading.costs.empty()) sources.costs = {costs.content, reading.costs};
  InputCosts input = parse_instance(sources, reading, threads);
  if (!main.notice.empty()) input.notices.push_back(main.notice);
  if (!customers.notice.empty())
    input.notices.push_back("the customers' file is " + customers.notice);
  if (!costs.notice.empty()) input.notices.push_back("the costs' file is " + costs.notice);
  return input;
}

ScaledProblem load_problem(const std::string& path, const Reading& reading, int threads) {
  try {
    return {load_costs(path, reading, threads), path, threads};
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("{}: too large for the memory at hand", path);
  }
}

ScaledProblem load_problem_with_notices(const std::string& path, const Reading& reading,
                                        int threads) {
  ScaledProblem problem = load_problem(path, reading, threads);
  log_notices(problem);
  return problem;
}

void log_notices(const ScaledProblem& problem) {
  for (const std::string& notice : problem.notices())
    log_line(fmt::format("{}: {}", problem.source(), notice));
}

std::filesystem::path without_compression(std::filesystem::path path) {
  const std::string ending = lower(path.extension().string());
  return ending == ".gz" || ending == ".bz2" ? path.replace_extension() : path;
}

std::string instance_name(const std::filesystem::path& path) {
  const std::filesystem::path name = without_compression(path.filename());
  // Any other ending is part of the name, as in B1.1 and 150.2.
  const std::string ending = lower(name.extension().string());
  const bool known = ending == ".txt" || ending == ".csv" || ending == ".tsv" || ending == ".dat" ||
                     ending == ".tsp";
  return known ? name.stem() : name;
}

}  // namespace uflab
