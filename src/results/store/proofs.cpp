#include "results/store/proofs.hpp"

#include <algorithm>
#include <iterator>

#include "results/store/columns_io.hpp"

namespace uflab {
namespace {

constexpr const char* proof_algorithm_name = "uflab prove";

bool is_proof(const AlgorithmRow& algorithm) { return algorithm.name == proof_algorithm_name; }

// Writes how long each row's list is, and returns the lists one after another.
template <typename Row, typename Item>
std::vector<Item> flatten(hdf5::Writer& file, const std::string& count_column,
                          const std::vector<Row>& rows, std::vector<Item> Row::*list) {
  std::vector<std::int64_t> counts;
  std::vector<Item> items;
  for (const Row& row : rows) {
    counts.push_back(std::ssize(row.*list));
    items.insert(items.end(), (row.*list).begin(), (row.*list).end());
  }
  file.column(count_column, counts);
  return items;
}

template <typename Row, typename Item>
void unflatten(const hdf5::Reader& file, const std::string& count_column, std::vector<Item> items,
               std::vector<Row>& rows, std::vector<Item> Row::*list) {
  const auto require = [&](bool holds) {
    if (!holds) throw hdf5::Error(count_column + " doesn't fit its tables");
  };
  const std::vector<std::int64_t> counts = file.column<std::int64_t>(count_column);
  require(counts.size() == rows.size());
  auto next = std::make_move_iterator(items.begin());
  const auto end = std::make_move_iterator(items.end());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    require(counts[row] >= 0 && counts[row] <= end - next);
    (rows[row].*list).assign(next, next + counts[row]);
    next += counts[row];
  }
  require(next == end);
}

}  // namespace

AlgorithmRow proof_algorithm(const std::string& revision) {
  return {"prove", proof_algorithm_name, "{}", "prove", "[]", revision};
}

Records finished_proof(const Results& results, const std::string& fingerprint) {
  Records found;
  for (const RunRow& run : results.records.runs) {
    if (is_proof(results.algorithms[run.algorithm]) &&
        results.instances[run.instance].fingerprint == fingerprint)
      found.add(run, results.records.trace(run), results.records.open_sites(run));
  }
  return found;
}

bool is_seeded(const AlgorithmRow& algorithm) { return !is_proof(algorithm); }

void exclude_proofs(const Results& results, std::vector<SummaryRow>& summary) {
  const auto of_proof = [&](const SummaryRow& row) {
    return is_proof(results.algorithms[row.algorithm]);
  };
  if (std::ranges::all_of(summary, of_proof)) return;
  for (SummaryRow& row : summary) row.competes = !of_proof(row);
}

void write_proofs(hdf5::Writer& file, const std::vector<ProofRow>& proofs) {
  write_table(file, "/proofs/", proofs);
  file.column("/proof_solutions/site",
              flatten(file, "/proofs/open_count", proofs, &ProofRow::open_sites));
  const auto subtrees = flatten(file, "/proofs/subtree_count", proofs, &ProofRow::subtrees);
  write_table(file, "/subtrees/", subtrees);
  file.column("/decisions/site",
              flatten(file, "/subtrees/decision_count", subtrees, &SubtreeRow::decisions));
}

std::vector<ProofRow> read_proofs(const hdf5::Reader& file) {
  auto subtrees = read_table<SubtreeRow>(file, "/subtrees/");
  unflatten(file, "/subtrees/decision_count", file.column<std::int32_t>("/decisions/site"),
            subtrees, &SubtreeRow::decisions);
  auto proofs = read_table<ProofRow>(file, "/proofs/");
  unflatten(file, "/proofs/subtree_count", std::move(subtrees), proofs, &ProofRow::subtrees);
  unflatten(file, "/proofs/open_count", file.column<std::int32_t>("/proof_solutions/site"), proofs,
            &ProofRow::open_sites);
  return proofs;
}

}  // namespace uflab
