#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "harness/workers/work.hpp"

namespace uflab {

/// The work that a rank has been given and hasn't accounted for.
class HeldWork {
 public:
  void add(const Work& work);

  /// Removes what the report has finished, failed or returned.
  void settle(const WorkReport& report);

  std::vector<Work> take_all();

 private:
  void remove(int instance, int algorithm, int first_replication, int count);

  /// The key is a slice's instance, its algorithm and the replication after its last.
  std::map<std::tuple<int, int, int>, Slice> slices_;
  /// The key is the task's number.
  std::map<int, ProofTask> tasks_;
};

}  // namespace uflab
