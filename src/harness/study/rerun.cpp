#include "harness/study/rerun.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "harness/plan/run.hpp"
#include "harness/user_code/revision.hpp"
#include "results/store/conflict.hpp"
#include "results/store/proofs.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Says why a run of the algorithm, made by this revision, needn't repeat. It is empty if it must.
std::string why_unrepeatable(const AlgorithmRow& row, const StoredBudget& budget,
                             const std::string& revision, const Registry& registry) {
  if (!is_seeded(row)) return "a proof's course depends on timing";
  if (!std::isnan(budget.seconds)) return "it has a seconds budget";
  if (row.is_external()) return "";
  const auto known = std::ranges::find(registry.algorithms(), row.name, &Algorithm::name);
  if (known == registry.algorithms().end()) return "it isn't compiled into this program";
  return is_built_in(row.name) && known->revision != revision ? "this uflab has improved it" : "";
}

// Takes the algorithms in turn, and spreads each one's runs over its instances and replications.
std::vector<std::size_t> spread(const std::map<int, std::vector<std::size_t>>& by_algorithm,
                                std::size_t count) {
  // An offset that moves by this ratio keeps the choice from always being the first replication.
  constexpr double golden_ratio = 0.6180339887498949;
  std::map<int, std::size_t> shares;
  for (bool has_more = true; has_more && count > 0;) {
    has_more = false;
    for (const auto& [algorithm, runs] : by_algorithm) {
      if (count == 0 || shares[algorithm] == runs.size()) continue;
      ++shares[algorithm];
      --count;
      has_more = true;
    }
  }
  std::vector<std::size_t> chosen;
  for (const auto& [algorithm, share] : shares) {
    const std::vector<std::size_t>& runs = by_algorithm.at(algorithm);
    for (std::size_t k = 0; k < share; ++k) {
      const std::size_t first = k * runs.size() / share;
      const std::size_t width = (k + 1) * runs.size() / share - first;
      const double offset = std::fmod(golden_ratio * static_cast<double>(chosen.size() + 1), 1.0);
      chosen.push_back(runs[first + static_cast<std::size_t>(offset * static_cast<double>(width))]);
    }
  }
  std::ranges::sort(chosen);
  return chosen;
}

// Points a stored algorithm at the code and the Python that are here now.
std::shared_ptr<const ExternalAlgorithm> as_present(
    const AlgorithmRow& row, const std::optional<std::filesystem::path>& folder) {
  auto external = std::make_shared<ExternalAlgorithm>(read_external_algorithm(row));
  external->folder = real_folder(folder.value_or(external->folder));
  if (std::error_code error; !is_directory(external->folder, error)) {
    throw InputError(
        "--rerun: the code of {} ran in {}, which isn't here. Name the configuration before the "
        "results file",
        in_quotes(row.label), external->folder.string());
  }
  external->files = present_files(row, external->folder);
  std::erase_if(external->files, [](const std::string& file) {
    std::error_code error;
    return !std::filesystem::is_regular_file(file, error);
  });
  read_code(*external);
  if (external->algorithm.revision != row.revision)
    warn_once(fmt::format("the code of {} isn't what it was; it is run as it is now", row.group));
  if (external->is_python()) external->interpreter = require_python();
  return external;
}

}  // namespace

Rerun::Rerun(const Results& results, std::int64_t count, const Registry& registry,
             const std::optional<std::filesystem::path>& folder)
    : results_(results) {
  const std::vector<StoredBudget> budgets = stored_budgets(results.algorithms);
  std::map<int, std::vector<std::size_t>> repeatable;
  std::set<std::string> left_out;
  for (std::size_t row = 0; row < results.records.runs.size(); ++row) {
    const RunRow& run = results.records.runs[row];
    const AlgorithmRow& algorithm = results.algorithms[run.algorithm];
    const std::string why = why_unrepeatable(algorithm, budgets[run.algorithm],
                                             results.revisions[run.revision], registry);
    if (why.empty()) repeatable[run.algorithm].push_back(row);
    if (!why.empty()) left_out.insert(algorithm.group + ", because " + why);
  }
  for (const std::string& reason : left_out) log_line("--rerun leaves out " + reason);
  if (repeatable.empty()) throw InputError("--rerun: there is no run that can be repeated");
  chosen_ = spread(repeatable, count);

  for (const std::size_t row : chosen_) {
    const int number = results.records.runs[row].algorithm;
    if (variants_.contains(number)) continue;
    const AlgorithmRow& algorithm = results.algorithms[number];
    PlannedVariant& variant = variants_[number] = make_variants({algorithm}, registry)[0];
    if (!variant.external) continue;
    variant.external = as_present(algorithm, folder);
    variant.algorithm = &variant.external->algorithm;
  }
}

std::string Rerun::difference(const RunRow& run, const IndexedProblem& problem) const {
  const std::string found = compare(run, problem);
  const bool is_same_code =
      results_.revisions[run.revision] == variants_.at(run.algorithm).algorithm->revision;
  return found.empty() || is_same_code ? found : found + " (the stored run is from other code)";
}

std::string Rerun::compare(const RunRow& run, const IndexedProblem& problem) const {
  Records again;
  add_run(again, run,
          execute_run(problem, variants_.at(run.algorithm),
                      {.seed = run.seed,
                       .replication = run.replication,
                       .reference = run.target,
                       .instance_name = results_.instances[run.instance].name}));
  const RunRow& now = again.runs[0];
  if (now.cost != run.cost)
    return fmt::format("done again, it costs {} and not {}", now.cost, run.cost);
  if (!std::ranges::equal(again.open_sites(now), results_.records.open_sites(run)))
    return "done again, it opens other sites";
  if (now.evaluations != run.evaluations || now.iterations != run.iterations) {
    return fmt::format("done again, it takes {} and {}, and not {} and {}",
                       counted(now.evaluations, "evaluation"), counted(now.iterations, "iteration"),
                       run.evaluations, run.iterations);
  }
  const auto step = [](const TraceRow& row) {
    return std::tuple(row.iteration, row.evaluation, row.cost);
  };
  if (!std::ranges::equal(again.trace(now), results_.records.trace(run), {}, step, step))
    return "done again, it has another trace";
  return "";
}

}  // namespace uflab
