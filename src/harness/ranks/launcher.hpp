#pragma once

#include <optional>

namespace uflab {

/// What `mpirun`, `srun` or another launcher has told this process through its environment.
struct Launched {
  int rank = 0;
  /// It is 0 if the launcher doesn't say.
  int ranks = 0;

  bool is_alone() const { return ranks == 1 && rank == 0; }
};

/// Returns nothing if no launcher has started this process.
std::optional<Launched> find_launcher();

}  // namespace uflab
