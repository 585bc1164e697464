#pragma once

#include <map>
#include <optional>
#include <vector>

#include "harness/proof/task.hpp"

namespace uflab {

/// Rank 0's books on a proof. A subtree stays in them until an answer says what is left of it, so
/// work that is never answered is never lost. It knows no clock and no MPI.
class Frontier {
 public:
  struct Settings {
    /// Threads in the whole job.
    int threads = 1;
    /// Whether `hybrid` looks for better solutions beside the tree.
    bool searches = true;
  };

  /// Goes on from `state`, or starts at the root if that has no open sites. Throws InputError if it
  /// doesn't fit the instance.
  Frontier(const Instance& instance, ProofRow state, Settings settings);

  /// The next task and its number, unless every thread has one or there is nothing to hand out.
  std::optional<std::pair<int, ProofTask>> next_task();

  /// `seconds` is the time of all launches so far.
  void take_in(int task, ProofAnswer answer, double seconds);

  bool is_finished() const { return waiting_.empty() && open_count() == 0; }
  std::int64_t open_count() const;
  /// No solution costs less.
  Cost bound() const;
  /// An estimate of the part of the tree's work that is left.
  double share_left() const;

  /// Without the subtrees.
  const ProofRow& totals() const { return totals_; }
  /// With them, those that are handed out too.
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
  /// By bound.
  std::multimap<Cost, SubtreeRow> waiting_;
  std::map<int, ProofTask> handed_out_;
  int next_number_ = 0;
  /// What searches have been allowed, whether or not they have answered.
  double search_seconds_given_;
};

}  // namespace uflab
