#pragma once

// The rules for going on with stored results.

#include <set>
#include <string>
#include <vector>

#include "harness/plan/slices.hpp"

namespace uflab {

/// The fewest labels, of algorithms and of whole sweeps, that cover the planned algorithms whose
/// settings or code differ from those of their stored runs.
std::vector<std::string> labels_to_redo(const Plan& plan, const Results& stored);

/// Compares a plan with the results that are stored so far.
class Resumption {
 public:
  /// Gives the plan the stored names of its instances, and the best targets known. `stored` takes
  /// on the plan's references. Throws Conflict if the two aren't one experiment.
  Resumption(Plan& plan, Results& stored);

  /// How a user's code differs from that of the stored runs, or empty.
  std::string changed_code() const;

  /// How the slices' runs will differ from the stored ones, in ways that don't prevent resuming.
  std::set<std::string> warnings(const std::vector<Slice>& slices) const;

  /// Leaves out the runs that are stored and still good.
  std::vector<Slice> without_stored(const std::vector<Slice>& slices) const;

  /// Whether the plan has news for the results, such as a better reference.
  bool has_news() const { return has_news_; }

  /// Notes in a job's first part that it supersedes the earlier jobs of the same configuration that
  /// aren't `running`. What they planned and never began is no longer wanted.
  void supersede(Results& header, const std::set<std::string>& running) const;

 private:
  void check() const;
  void recognise_code(Plan& plan);
  void share_names(Plan& plan) const;
  void share_references(Plan& plan, Results& stored);

  const Plan& plan_;
  const Results& stored_;
  /// For each stored row, the plan's, or `no_row`.
  std::vector<int> instances_;
  std::vector<int> algorithms_;
  std::vector<bool> algorithm_has_runs_;
  bool has_news_ = false;
};

}  // namespace uflab
