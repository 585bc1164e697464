#pragma once

#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "results/store/conflict.hpp"

namespace uflab {

/// Adds what another row knows of the same instance. The better reference stays.
void combine(InstanceRow& kept, const InstanceRow& same, bool is_newer);

/// Joins results, and gives the same figures in whatever order they come. Rows match as in
/// matching.hpp, and runs by instance, algorithm, seed and replication.
class Merger {
 public:
  /// Throws Conflict, and changes nothing, if matched rows differ and both have runs, or if a run
  /// that must repeat exactly has two results.
  void add(const Results& more);

  std::int64_t runs() const { return std::ssize(merged_.records.runs); }

  /// By label, how many runs were left out because an earlier job has its own try at the same
  /// replication, under a `seconds` budget or with other code.
  const std::map<std::string, std::int64_t>& duplicates() const { return duplicates_; }

  /// By label, how a user's code differs between two of the inputs.
  const std::map<std::string, std::string>& changed_code() const { return changed_code_; }

  /// Sorts the runs. A proven optimum becomes the reference of an instance that had none.
  Results finish() &&;

 private:
  /// An instance, an algorithm and a seed.
  using Cell = std::tuple<std::int32_t, std::int32_t, std::int64_t>;

  /// The merged row of each of an input's rows.
  struct RowNumbers {
    std::vector<int> instances;
    std::vector<int> algorithms;
    std::vector<int> jobs = {};
    std::vector<int> revisions = {};
  };

  void check_conflicts(const Results& more, const RowNumbers& numbers) const;
  void merge_instances(const Results& more, bool is_newer, std::vector<int>& numbers);
  void merge_algorithms(const Results& more, bool is_newer, std::vector<int>& numbers);
  int merge_job(const JobRow& job);
  void merge_run(const RunRow& run, const Records& records, bool is_timed);
  void merge_proof(const ProofRow& proof);
  std::int64_t find_run(const Cell& cell, std::int32_t replication) const;
  void finish_plan();

  Results merged_;
  std::set<int> instances_with_runs_;
  std::set<int> algorithms_with_runs_;
  std::map<std::string, int> jobs_;
  /// The key is a cell and a job.
  std::map<std::pair<Cell, std::int32_t>, PlanRow> plan_;
  /// The key is a cell and a replication.
  std::map<std::pair<Cell, std::int32_t>, FailureRow> failures_;
  /// For each replication, its row in the runs, or -1.
  std::map<Cell, std::vector<std::int32_t>> runs_;
  std::map<std::string, std::int64_t> duplicates_;
  std::map<std::string, std::string> changed_code_;
};

}  // namespace uflab
