#pragma once

// The revision of a user's code is a hash of what its files hold, and not of their names or order.

#include "harness/user_code/external.hpp"

namespace uflab {

/// Reads the algorithm's `files`, and sets its revision and its `code`. Throws InputError.
void read_code(ExternalAlgorithm& external);

/// Throws if the files have been edited since their revision was taken.
void require_same_revision(const ExternalAlgorithm& external);

/// A stored revision may cover more files than count now, as those of uflab 0.2 often do. If all of
/// them are unchanged, this makes it the planned row's `former_revision`.
void note_if_same_code(AlgorithmRow& planned, const AlgorithmRow& stored);

}  // namespace uflab
