#include "results/store/select.hpp"

#include <numeric>
#include <set>
#include <utility>

#include "results/store/matching.hpp"
#include "results/store/merge.hpp"

namespace uflab {
namespace {

// Returns the new number of each old row.
template <typename Row>
std::vector<int> take_rows(std::vector<Row>& table, const std::vector<int>& rows) {
  std::vector<Row> taken;
  taken.reserve(rows.size());
  for (const int row : rows) taken.push_back(std::move(table[row]));
  return inverse(rows, std::exchange(table, std::move(taken)).size());
}

void renumber(std::vector<std::int32_t>& rows, const std::vector<int>& numbers) {
  for (std::int32_t& row : rows) row = numbers[row];
  std::erase(rows, no_row);
}

void drop_unused_code(Results& results) {
  std::set<std::string> used;
  for (const AlgorithmRow& algorithm : results.algorithms) used.insert(algorithm.revision);
  const auto has_runs = rows_with_runs(results, results.revisions.size(), &RunRow::revision);
  for (std::size_t row = 0; row < has_runs.size(); ++row) {
    if (has_runs[row]) used.insert(results.revisions[row]);
  }
  std::erase_if(results.code, [&](const CodeRow& file) { return !used.contains(file.revision); });
}

}  // namespace

std::vector<int> all_rows(std::size_t rows) {
  std::vector<int> numbers(rows);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

void keep_rows(Results& results, const std::vector<int>& instances,
               const std::vector<int>& algorithms) {
  const std::vector<int> instance_numbers = take_rows(results.instances, instances);
  const std::vector<int> algorithm_numbers = take_rows(results.algorithms, algorithms);
  const auto follow = [&](auto& table) {
    for (auto& row : table) {
      row.instance = instance_numbers[row.instance];
      row.algorithm = algorithm_numbers[row.algorithm];
    }
    std::erase_if(
        table, [](const auto& row) { return row.instance == no_row || row.algorithm == no_row; });
  };
  follow(results.records.runs);
  follow(results.plan);
  follow(results.failures);
  for (GridRow& grid : results.grids) {
    renumber(grid.instances, instance_numbers);
    renumber(grid.algorithms, algorithm_numbers);
  }
  std::erase_if(results.proofs, [&](const ProofRow& proof) {
    return std::ranges::count(results.instances, proof.fingerprint, &InstanceRow::fingerprint) == 0;
  });
  drop_unused_code(results);
}

void drop_idle_jobs(Results& results) {
  std::set<int> busy;
  for (const RunRow& run : results.records.runs) busy.insert(run.job);
  for (const FailureRow& failure : results.failures) busy.insert(failure.job);
  if (busy.empty()) return;
  const std::vector<int> numbers = take_rows(results.jobs, {busy.begin(), busy.end()});
  for (RunRow& run : results.records.runs) run.job = numbers[run.job];
  for (FailureRow& failure : results.failures) failure.job = numbers[failure.job];
}

Results settled(Results results, PlanScope scope) {
  Merger merger;
  merger.add(std::move(results));
  return std::move(merger).finish(scope);
}

}  // namespace uflab
