#include "harness/job/resume.hpp"

#include <algorithm>
#include <map>

#include "harness/user_code/revision.hpp"
#include "results/store/matching.hpp"
#include "results/store/merge.hpp"
#include "results/store/proofs.hpp"
#include "results/store/reference_cost.hpp"
#include "support/process/wire.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

template <typename Row>
void require_same(const Row& stored, const Row& planned) {
  if (const std::string changed = difference(stored, planned); !changed.empty())
    throw Conflict(changed);
}

}  // namespace

std::vector<std::string> labels_to_redo(const Plan& plan, const Results& stored) {
  const std::vector<int> rows = match_algorithms(stored.algorithms, plan.algorithms);
  const auto has_runs = rows_with_runs(stored, stored.algorithms.size(), &RunRow::algorithm);
  std::vector<const AlgorithmRow*> changed;
  std::set<std::string> not_whole;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const AlgorithmRow& planned = plan.algorithms[k];
    not_whole.insert(planned.label);
    if (rows[k] == no_row || !has_runs[rows[k]]) continue;
    const AlgorithmRow& old = stored.algorithms[rows[k]];
    if (difference(old, planned).empty() && code_difference(old, planned).empty()) {
      not_whole.insert(planned.group);
    } else {
      changed.push_back(&planned);
    }
  }
  std::vector<std::string> labels;
  for (const AlgorithmRow* planned : changed)
    number_of(not_whole.contains(planned->group) ? planned->label : planned->group, labels);
  return labels;
}

Resumption::Resumption(Plan& plan, Results& stored)
    : plan_(plan),
      stored_(stored),
      instances_(
          inverse(match_instances(stored.instances, plan.instances), stored.instances.size())),
      algorithms_(match_algorithms(plan.algorithms, stored.algorithms)),
      algorithm_has_runs_(rows_with_runs(stored, stored.algorithms.size(), &RunRow::algorithm)) {
  check();
  recognise_code(plan);
  share_names(plan);
  share_references(plan, stored);
  has_news_ |= !changed_code().empty();
}

void Resumption::check() const {
  std::set<std::int64_t> seeds;
  for (const RunRow& run : stored_.records.runs) {
    if (is_seeded(stored_.algorithms[run.algorithm])) seeds.insert(run.seed);
  }
  if (!seeds.empty() && !seeds.contains(plan_.seed) && is_seeded(plan_.algorithms[0]))
    throw Conflict("the seed was {} and is {}", *seeds.begin(), plan_.seed);
  std::map<std::string, const InstanceRow*> planned_at;
  for (const InstanceRow& instance : plan_.instances) planned_at[place_of(instance)] = &instance;
  const auto has_runs = rows_with_runs(stored_, stored_.instances.size(), &RunRow::instance);
  for (std::size_t row = 0; row < instances_.size(); ++row) {
    if (!has_runs[row]) continue;
    const InstanceRow& instance = stored_.instances[row];
    if (instances_[row] != no_row) require_same(instance, plan_.instances[instances_[row]]);
    // A file at the same path with other numbers has been edited, whatever it is called now.
    if (const auto found = planned_at.find(place_of(instance)); found != planned_at.end())
      require_same(instance, *found->second);
  }
  for (std::size_t row = 0; row < algorithms_.size(); ++row) {
    if (algorithm_has_runs_[row] && algorithms_[row] != no_row)
      require_same(stored_.algorithms[row], plan_.algorithms[algorithms_[row]]);
  }
}

std::string Resumption::changed_code() const {
  for (std::size_t row = 0; row < algorithms_.size(); ++row) {
    if (!algorithm_has_runs_[row] || algorithms_[row] == no_row) continue;
    std::string changed =
        code_difference(stored_.algorithms[row], plan_.algorithms[algorithms_[row]]);
    if (!changed.empty()) return changed;
  }
  return "";
}

void Resumption::recognise_code(Plan& plan) {
  for (std::size_t row = 0; row < algorithms_.size(); ++row) {
    if (!algorithm_has_runs_[row] || algorithms_[row] == no_row) continue;
    AlgorithmRow& planned = plan.algorithms[algorithms_[row]];
    const AlgorithmRow& stored = stored_.algorithms[row];
    if (planned.revision == stored.revision) continue;
    const bool lacks_text =
        std::ranges::count(stored_.code, stored.revision, &CodeRow::revision) == 0;
    note_if_same_code(planned, stored, lacks_text);
    has_news_ |= !former_revision(planned).empty();
  }
}

std::set<std::string> Resumption::warnings(const std::vector<Slice>& slices) const {
  std::vector<bool> is_pending(plan_.algorithms.size());
  for (const Slice& slice : slices) is_pending[slice.algorithm] = true;
  // For each stored algorithm, a revision of its runs that isn't the plan's.
  std::map<int, std::string> earlier;
  for (const RunRow& run : stored_.records.runs) {
    const int planned = algorithms_[run.algorithm];
    if (planned != no_row && stored_.revisions[run.revision] != plan_.algorithms[planned].revision)
      earlier.try_emplace(run.algorithm, stored_.revisions[run.revision]);
  }
  std::set<std::string> sentences;
  for (std::size_t row = 0; row < algorithms_.size(); ++row) {
    if (!algorithm_has_runs_[row] || algorithms_[row] == no_row || !is_pending[algorithms_[row]])
      continue;
    const AlgorithmRow& stored = stored_.algorithms[row];
    const AlgorithmRow& planned = plan_.algorithms[algorithms_[row]];
    if (stored.is_external() && planned.is_external()) {
      const WarmUp stored_warm_up = read_external_algorithm(stored).warm_up;
      if (stored_warm_up != read_external_algorithm(planned).warm_up) {
        sentences.insert(fmt::format(
            "the stored runs of {} were made {} a warm-up, and the new ones differ in that. To "
            "keep them alike, set warm_up in its table",
            in_quotes(planned.group), stored_warm_up == WarmUp::none ? "without" : "with"));
      }
    }
    const auto other = earlier.find(static_cast<int>(row));
    if (other == earlier.end() || !is_built_in_revision(planned.revision)) continue;
    sentences.insert(fmt::format(
        "stored runs of {} are from another revision of it ({}, and now {}), so its figures "
        "will mix the two. To keep them apart, give it a new label; to replace them, use --redo",
        planned.name, other->second.empty() ? "none" : in_quotes(other->second),
        in_quotes(planned.revision)));
  }
  return sentences;
}

// An instance's name changes when another of that name joins or leaves the configuration.
void Resumption::share_names(Plan& plan) const {
  std::set<std::string> taken;
  for (const InstanceRow& instance : stored_.instances) taken.insert(instance.name);
  const std::vector<int> stored_rows = inverse(instances_, plan.instances.size());
  for (std::size_t row = 0; row < stored_rows.size(); ++row) {
    std::string& name = plan.instances[row].name;
    if (stored_rows[row] != no_row) name = stored_.instances[stored_rows[row]].name;
    while (stored_rows[row] == no_row && !taken.insert(name).second) name += "'";
  }
}

void Resumption::share_references(Plan& plan, Results& stored) {
  std::vector<std::size_t> same;
  for (std::size_t row = 0; row < instances_.size(); ++row) {
    if (instances_[row] == no_row) continue;
    const InstanceRow& planned = plan.instances[instances_[row]];
    if (!difference(stored.instances[row], planned).empty()) continue;
    const std::string before = pack(stored.instances[row]);
    combine(stored.instances[row], planned, true);
    has_news_ |= pack(stored.instances[row]) != before;
    same.push_back(row);
  }
  const std::vector<ReferenceCost> by_instance = reference_costs(stored);
  for (const std::size_t row : same) {
    if (by_instance[row].is_known()) plan.targets[instances_[row]] = by_instance[row].value;
  }
  for (RunRow& run : stored.records.runs)
    run.stale = by_instance[run.instance].is_stale(run) ? 1 : 0;
}

std::vector<Slice> Resumption::without_stored(const std::vector<Slice>& slices) const {
  const auto first_run = [&](std::int64_t instance, int algorithm) {
    return (instance * std::ssize(plan_.algorithms) + algorithm) * plan_.replications;
  };
  if (stored_.records.runs.empty()) return slices;
  std::vector<bool> done(plan_.runs());
  for (const RunRow& run : stored_.records.runs) {
    if (run.stale == 0 && run.seed == plan_.seed && run.replication < plan_.replications &&
        instances_[run.instance] != no_row && algorithms_[run.algorithm] != no_row) {
      done[first_run(instances_[run.instance], algorithms_[run.algorithm]) + run.replication] =
          true;
    }
  }

  std::vector<Slice> left;
  for (Slice slice : slices) {
    for (bool extending = false; slice.count > 0;) {
      const Slice run = slice.split_off(1);
      const bool wanted = !done[first_run(run.instance, run.algorithm) + run.first_replication];
      if (wanted && extending) ++left.back().count;
      if (wanted && !extending) left.push_back(run);
      extending = wanted;
    }
  }
  return left;
}

void Resumption::supersede(Results& header, const std::set<std::string>& running) const {
  std::vector<bool> superseded;
  for (JobRow job : stored_.jobs) {
    const bool same_file = job.configuration_file.empty() ||
                           job.configuration_file == header.jobs[0].configuration_file;
    superseded.push_back(job.superseded == 0 && same_file && !running.contains(job.id) &&
                         job.id != header.jobs[0].id);
    job.superseded = 1;
    if (superseded.back()) header.jobs.push_back(std::move(job));
  }

  if (header.jobs.size() == 1) return;

  // What was begun and then taken out of the configuration stays unfinished.
  std::set<std::tuple<int, int, std::int64_t>> begun;
  for (const RunRow& run : stored_.records.runs)
    begun.emplace(run.instance, run.algorithm, run.seed);
  std::vector<int> instances = instances_;
  std::vector<int> algorithms = algorithms_;
  const auto number_in = [](auto& rows, int& number, const auto& stored_row) {
    if (number == no_row) {
      number = static_cast<int>(rows.size());
      rows.push_back(stored_row);
    }
    return number;
  };
  for (const PlanRow& old : stored_.plan) {
    const bool planned_again = instances_[old.instance] != no_row &&
                               algorithms_[old.algorithm] != no_row && old.seed == plan_.seed;
    if (!superseded[old.job] || planned_again ||
        !begun.contains({old.instance, old.algorithm, old.seed}))
      continue;
    header.plan.push_back(
        {number_in(header.instances, instances[old.instance], stored_.instances[old.instance]),
         number_in(header.algorithms, algorithms[old.algorithm], stored_.algorithms[old.algorithm]),
         old.seed, old.replications, 0});
  }
}

}  // namespace uflab
