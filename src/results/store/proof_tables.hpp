#pragma once

#include <vector>

#include "results/records/proof.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

void write_proofs(hdf5::Writer& file, const std::vector<ProofRow>& proofs);

/// Throws hdf5::Error.
std::vector<ProofRow> read_proofs(const hdf5::Reader& file);

}  // namespace uflab
