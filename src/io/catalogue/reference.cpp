#include "io/catalogue/reference.hpp"

#include <charconv>
#include <cmath>
#include <filesystem>
#include <set>
#include <sstream>

#include "io/catalogue/catalogue.hpp"
#include "io/catalogue/load.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

// The file has each customer's site, then the cost. That cost is often rounded to six digits, so it
// only tells whether the solution belongs to these numbers.
double read_solution_cost(const ScaledProblem& problem, const fs::path& file) {
  std::vector<double> numbers;
  std::istringstream words(read_text_file(file).content);
  for (std::string word; words >> word;) {
    const char* end = word.data() + word.size();
    if (std::from_chars(word.data(), end, numbers.emplace_back(std::nan(""))).ptr != end) {
      throw InputError("{}: {} is not a number", file.string(), in_quotes(word));
    }
  }
  if (std::ssize(numbers) != problem.customers() + 1) {
    throw InputError("{}: {} where {} and a cost are expected", file.string(),
                     counted(std::ssize(numbers), "number"), counted(problem.customers(), "site"));
  }
  const double stated = numbers.back();
  numbers.pop_back();
  std::set<int> open;
  for (const double site : numbers) {
    if (!(site >= 0 && site < problem.sites() && site == std::floor(site))) {
      throw InputError("{}: there is no site {}", file.string(), site);
    }
    open.insert(static_cast<int>(site));
  }
  const std::vector<int> sites(open.begin(), open.end());
  if (problem.completed(sites) != sites)
    throw InputError("{}: its sites aren't those that must stay open or closed", file.string());
  if (problem.count() && !problem.count()->allows(sites.size()))
    throw InputError("{}: the count doesn't allow its {}", file.string(),
                     counted(std::ssize(sites), "site"));
  const double cost = problem.cost_of(sites);
  if (!(std::abs(cost - stated) <= 1e-4 * stated)) {
    throw InputError("{}: states the cost {}, but its sites cost {}", file.string(), stated, cost);
  }
  return cost;
}

std::optional<Reference> read_beside(const ScaledProblem& problem, const fs::path& path) {
  for (const fs::path& file : solution_files(path)) {
    try {
      return Reference{read_solution_cost(problem, file),
                       lower(file.extension().string()) == ".opt"};
    } catch (const InputError& error) {
      log_warning(fmt::format("{}; it isn't used as a reference", error.what()));
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<fs::path> solution_files(const fs::path& path) {
  std::vector<fs::path> files;
  for (const std::string ending : {".opt", ".OPT", ".bub", ".BUB"}) {
    for (fs::path file :
         {path, without_compression(path), path.parent_path() / instance_name(path)}) {
      file += ending;
      if (std::error_code error; !fs::exists(file, error)) continue;
      files.push_back(file);
      break;
    }
  }
  return files;
}

std::optional<Reference> find_reference(const ScaledProblem& problem, const std::string& path) {
  const std::optional<Reference> beside = read_beside(problem, path);
  if (const KnownInstance* known = find_by_fingerprint(problem.fingerprint())) {
    const bool improved = beside && !known->optimal && beside->value < known->value;
    return improved ? beside : Reference{known->value, known->optimal};
  }
  const KnownInstance* same_name = find_known_instance(instance_name(path));
  if (same_name == nullptr) return beside;
  if (same_name->fingerprint != 0) {
    log_warning(fmt::format(
        "{}: its numbers or limits aren't those of the public {}, whose reference value "
        "doesn't apply",
        path, same_name->name));
    // A solution file that came with the original is still a solution, but no longer a proof.
    return beside ? std::optional(Reference{beside->value, false}) : std::nullopt;
  }
  // The catalogue has no fingerprint here. Trust the name if a valid solution comes near its value.
  if (!beside || beside->value >= 1.005 * same_name->value) return beside;
  if (beside->value > (1 + 1e-9) * same_name->value)
    return Reference{same_name->value, same_name->optimal};
  const bool same = beside->value >= (1 - 1e-9) * same_name->value;
  return Reference{beside->value, beside->optimal || (same && same_name->optimal)};
}

}  // namespace uflab
