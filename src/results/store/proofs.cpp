#include "results/store/proofs.hpp"

#include <algorithm>

#include "results/store/columns_io.hpp"

namespace uflab {
namespace {

constexpr const char* proof_algorithm_name = "uflab prove";

bool is_proof(const AlgorithmRow& algorithm) { return algorithm.name == proof_algorithm_name; }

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
