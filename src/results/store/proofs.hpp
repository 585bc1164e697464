#pragma once

// How proofs are stored. An unfinished one is a `ProofRow`. A finished one is a run of a reserved
// algorithm, so that it is merged and verified, and gives its instance a reference, as any run
// does.

#include "results/records/results.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

/// The algorithm that a finished proof is a run of. No configuration can ask for it.
AlgorithmRow proof_algorithm(const std::string& revision);

/// The run of the finished proof of the instance with this fingerprint, or no run.
Records finished_proof(const Results& results, const std::string& fingerprint);

/// Whether the seed decides the algorithm's runs. A proof's course depends on timing instead.
bool is_seeded(const AlgorithmRow& algorithm);

/// Clears `competes` in the rows of proofs, unless there are no other rows to show.
void exclude_proofs(const Results& results, std::vector<SummaryRow>& summary);

/// These write and read the tables of unfinished proofs. Both throw hdf5::Error.
void write_proofs(hdf5::Writer& file, const std::vector<ProofRow>& proofs);
std::vector<ProofRow> read_proofs(const hdf5::Reader& file);

}  // namespace uflab
