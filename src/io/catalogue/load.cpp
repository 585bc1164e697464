#include "io/catalogue/load.hpp"

#include "io/catalogue/generate.hpp"
#include "io/formats/formats.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {

InputCosts load_costs(const std::string& path, const Reading& reading, int threads,
                      const Frames& frames, const Observer& observer) {
  if (const std::optional<Recipe> recipe = parse_recipe_name(path))
    return apply_options(generate(*recipe, threads), reading, path);
  InstanceFiles files(path, frames);
  return parse_instance([&](const Reading& tried) { return files.open(tried); }, path, reading,
                        threads, observer);
}

ScaledProblem load_problem(const std::string& path, const Reading& reading, int threads,
                           const Frames& frames) {
  try {
    return {load_costs(path, reading, threads, frames), path, threads};
  } catch (const std::bad_alloc&) {
    throw OutOfMemory("{}: too large for the memory at hand", path);
  }
}

ScaledProblem load_problem_with_notices(const std::string& path, const Reading& reading,
                                        int threads, const Frames& frames) {
  ScaledProblem problem = load_problem(path, reading, threads, frames);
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
                     ending == ".tsp" || ending == ".xlsx" || ending == ".geojson";
  return known ? name.stem() : name;
}

}  // namespace uflab
