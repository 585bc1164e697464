#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "results/store/conflict.hpp"
#include "results/store/plans.hpp"

namespace uflab {

/// Adds what another row knows of the same instance. The better reference stays.
void combine(InstanceRow& kept, const InstanceRow& same, bool is_newer);

/// Runs that contradict others, and so aren't among the merged ones.
struct LeftOut {
  /// What `Merger::add` was told about where they came from.
  std::string source;
  std::string cause;
  /// If this is true, each run is another result for a run that was kept. Otherwise the runs are of
  /// another instance or algorithm under the same name.
  bool are_repeats = false;
  Results results;
};

/// Joins results, and gives the same figures in whatever order they come. Rows match as in
/// matching.hpp, and runs by instance, algorithm, seed and replication.
class Merger {
 public:
  void add(Results more, const std::string& source = "");

  /// Returns and forgets the conflicts so far: the runs of a row that differs from an earlier one
  /// with runs, and the later of two results for a run that must repeat exactly.
  std::vector<LeftOut> take_conflicts();

  /// The same for how many runs of each label were left out because an earlier job has its own try
  /// at the same replication, under a `seconds` budget or with other code.
  std::map<std::string, std::int64_t> take_duplicates();

  /// By label, how a user's code differs between two of the inputs.
  const std::map<std::string, std::string>& changed_code() const { return changed_code_; }

  /// Sorts the runs. A proven optimum becomes the reference of an instance that had none.
  Results finish(PlanScope scope = PlanScope::whole) &&;

 private:
  /// The merged row of each of an input's rows.
  struct RowNumbers {
    std::vector<int> instances;
    std::vector<int> algorithms;
    std::vector<int> jobs = {};
    std::vector<int> revisions = {};
  };

  void leave_out_other_rows(Results& more, const RowNumbers& numbers, const std::string& source);
  void merge_instances(const Results& more, bool is_newer, std::vector<int>& numbers);
  void merge_algorithms(const Results& more, bool is_newer, std::vector<int>& numbers);
  int merge_job(const JobRow& job);
  void merge_proof(const ProofRow& proof);
  void merge_runs(RunTable more, const RowNumbers& numbers);
  void update_equal_revisions();
  void settle_runs();

  Results merged_;
  std::set<int> instances_with_runs_;
  /// Each algorithm as it is in the first input that has runs of it.
  std::map<int, AlgorithmRow> algorithms_with_runs_;
  std::map<std::string, int> jobs_;
  /// The revision and the path of each stored file of code.
  std::set<std::pair<std::string, std::string>> code_files_;
  /// Each input's source, by the end of its traces among the merged ones.
  std::map<std::int64_t, std::string> sources_;
  /// An algorithm's row, and two revisions that are known to be of the same code.
  std::set<std::tuple<int, std::string, std::string>> equal_revisions_;
  bool runs_are_settled_ = true;
  std::vector<LeftOut> conflicts_;
  std::map<std::string, std::int64_t> duplicates_;
  std::map<std::string, std::string> changed_code_;
};

}  // namespace uflab
