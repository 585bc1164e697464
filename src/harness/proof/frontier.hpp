#pragma once

#include <map>
#include <optional>

#include "harness/proof/task.hpp"

namespace uflab {

/// The open subtrees of a proof, as rank 0 keeps them. A subtree stays here until an answer says
/// what is left of it, so work that is never answered is never lost. It knows no clock and no MPI.
class Frontier {
 public:
  struct Settings {
    /// The number of threads in the whole job.
    int threads = 1;
    /// Whether `hybrid` looks for better solutions beside the tree.
    bool searches = true;
    TreeSettings tree = {};
  };

  /// Goes on from `state`, or starts at the root if that has no open sites. Throws InputError if it
  /// doesn't fit the instance.
  Frontier(const Instance& instance, ProofRow state, Settings settings);

  /// Returns the next task, unless every thread has one or there is nothing to hand out.
  std::optional<ProofTask> next_task();

  /// `seconds` is the time of all launches so far.
  void take_in(ProofAnswer answer, double seconds);

  bool is_finished() const { return waiting_.empty() && open_count() == 0; }
  std::int64_t open_count() const;
  /// No solution costs less.
  Cost bound() const;
  /// An estimate of the part of the tree's work that is left.
  double share_left() const;

  /// The proof's incumbent and counts, without its subtrees.
  const ProofRow& totals() const { return totals_; }
  /// The same with all open subtrees, including those that have been handed out.
  ProofRow state() const;

 private:
  template <typename Visit>
  void for_each_open(Visit visit) const;
  void add(SubtreeRow subtree);
  std::optional<double> search_due() const;
  ProofTask take_subtrees();

  const Instance& instance_;
  const Settings settings_;
  ProofRow totals_;
  /// The key is the subtree's bound.
  std::multimap<Cost, SubtreeRow> waiting_;
  std::map<int, ProofTask> handed_out_;
  int next_number_ = 0;
  /// The time that searches have been given, whether or not they have answered.
  double search_seconds_given_;
};

}  // namespace uflab
