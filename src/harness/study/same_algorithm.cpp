#include "harness/study/same_algorithm.hpp"

#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "harness/user_code/revision.hpp"
#include "results/store/matching.hpp"

namespace uflab {
namespace {

/// A row with its JSON parsed, since a sweep's members are each compared with many others.
struct Setup {
  explicit Setup(const AlgorithmRow& algorithm)
      : row(&algorithm),
        parameters(nlohmann::json::parse(algorithm.parameters)),
        defaults(nlohmann::json::parse(algorithm.defaults)),
        source(nlohmann::json::parse(algorithm.source)) {}

  /// A parameter that one row lacks has the default that either row knows.
  nlohmann::json value(const std::string& key, const Setup& other) const {
    for (const nlohmann::json* known : {&parameters, &defaults, &other.defaults}) {
      if (const auto found = known->find(key); found != known->end()) return *found;
    }
    return nullptr;
  }

  /// Only a function that has been imported has a revision.
  bool is_unopened_function() const { return source.contains("python") && row->revision.empty(); }

  const AlgorithmRow* row;
  nlohmann::json parameters;
  nlohmann::json defaults;
  nlohmann::json source;
};

// Importing a function tells what its default budget is, and whether `warm_up` is a parameter of
// its own. Without that, the stored row has to tell.
bool only_import_could_differ(const std::string& key, const Setup& planned, const Setup& stored) {
  if (!planned.is_unopened_function()) return false;
  if (key == warm_up_key) return !stored.parameters.contains(key);
  const auto is_unset = [&](const char* limit) { return planned.value(limit, stored).is_null(); };
  if (key != "iterations" || !is_unset("iterations") || !is_unset("evaluations") ||
      !is_unset("seconds"))
    return false;
  const nlohmann::json iterations = stored.value(key, planned);
  return stored.source.value(default_iterations_key, iterations) == iterations;
}

bool have_same_setup(const Setup& planned, const Setup& stored) {
  // A function's name also lists the keys that go to its **keywords. Those are compared below.
  const bool is_same_code = planned.source.contains("python")
                                ? planned.source["python"] == stored.source.value("python", "")
                                : planned.row->name == stored.row->name;
  if (!is_same_code) return false;
  for (const Setup* setup : {&planned, &stored}) {
    for (const auto& entry : setup->parameters.items()) {
      if (planned.value(entry.key(), stored) != stored.value(entry.key(), planned) &&
          !only_import_could_differ(entry.key(), planned, stored))
        return false;
    }
  }
  return true;
}

// A new label is also the way to keep two versions of an algorithm apart.
bool has_same_revision(const Setup& planned, const Setup& stored,
                       const std::set<std::string>& revisions_of_runs) {
  const std::string& revision = planned.row->revision;
  if (!planned.source.empty()) {
    return revision.empty() ? compare_code(*stored.row, *planned.row) == CodeState::unchanged
                            : revision == stored.row->revision;
  }
  // A user's C++ that declares no revision may have changed in any way.
  return std::ranges::includes(std::set{revision}, revisions_of_runs) &&
         (!revision.empty() || is_built_in(planned.row->name));
}

struct Candidate {
  int row = 0;
  /// The id of the latest job that ran it, or else planned it, and the revisions of its runs.
  std::string_view job = {};
  std::set<std::string> revisions = {};
};

// Of two rows that look alike, the later is the one that has just been renamed. The earlier may
// have been given up for a reason that uflab can't see, such as a changed library.
std::vector<Candidate> latest_first(const Results& stored, const std::set<int>& claimed) {
  std::vector<Candidate> candidates;
  candidates.reserve(stored.algorithms.size());
  for (int row = 0; row < std::ssize(stored.algorithms); ++row) candidates.push_back({row});
  const auto note_job = [&](const auto& row) {
    std::string_view& job = candidates[row.algorithm].job;
    job = std::max<std::string_view>(job, stored.jobs[row.job].id);
  };
  for (const RunRow& run : stored.records.runs) {
    note_job(run);
    candidates[run.algorithm].revisions.insert(stored.revisions[run.revision]);
  }
  // A job's plan also keeps the unfinished pairs of algorithms that have left, so runs tell more.
  for (const PlanRow& planned : stored.plan) {
    if (candidates[planned.algorithm].revisions.empty()) note_job(planned);
  }
  std::erase_if(candidates, [&](const Candidate& candidate) {
    return candidate.job.empty() || claimed.contains(candidate.row);
  });
  std::ranges::stable_sort(candidates, std::greater(), &Candidate::job);
  return candidates;
}

}  // namespace

std::vector<int> find_algorithms(const Config& config, const Results& stored) {
  const std::vector<Setup> planned(config.algorithms.begin(), config.algorithms.end());
  const std::vector<Setup> setups(stored.algorithms.begin(), stored.algorithms.end());
  std::vector<int> rows = match_algorithms(stored.algorithms, config.algorithms);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (rows[k] != no_row && !have_same_setup(planned[k], setups[rows[k]])) rows[k] = no_row;
  }
  std::vector<Candidate> unclaimed = latest_first(stored, {rows.begin(), rows.end()});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (rows[k] != no_row) continue;
    const auto same = std::ranges::find_if(unclaimed, [&](const Candidate& candidate) {
      return have_same_setup(planned[k], setups[candidate.row]) &&
             has_same_revision(planned[k], setups[candidate.row], candidate.revisions);
    });
    if (same == unclaimed.end()) continue;
    rows[k] = same->row;
    unclaimed.erase(same);
  }
  return rows;
}

void relabel(AlgorithmRow& stored, const AlgorithmRow& planned) {
  stored.label = planned.label;
  stored.group = planned.group;
  stored.swept = planned.swept;
}

}  // namespace uflab
