#include "harness/ranks/held_work.hpp"

#include <utility>

namespace uflab {

void HeldWork::add(const Work& work) {
  if (const Slice* runs = work.runs()) {
    slices_[{runs->instance, runs->algorithm, runs->first_replication + runs->count}] = *runs;
  } else {
    const auto& task = std::get<ProofTask>(work.content);
    tasks_[task.number] = task;
  }
}

// A rank only ever splits its slices, so the runs lie within one of them.
void HeldWork::remove(int instance, int algorithm, int first_replication, int count) {
  const auto entry = slices_.upper_bound({instance, algorithm, first_replication});
  if (entry == slices_.end()) return;
  Slice& rest = entry->second;
  if (rest.instance != instance || rest.algorithm != algorithm ||
      rest.first_replication > first_replication)
    return;
  const Slice before = rest.split_off(first_replication - rest.first_replication);
  rest.split_off(count);
  if (rest.count == 0) slices_.erase(entry);
  if (before.count > 0) add({before});
}

void HeldWork::settle(const WorkReport& report) {
  for (const RunRow& run : report.records.runs)
    remove(run.instance, run.algorithm, run.replication, 1);
  for (const FailureRow& run : report.failures)
    remove(run.instance, run.algorithm, run.replication, 1);
  // A task that fails ends the proof, so it needn't be removed.
  for (const ProofAnswer& answer : report.answers) tasks_.erase(answer.task);
  for (const Work& work : report.returned) {
    if (const Slice* runs = work.runs()) {
      remove(runs->instance, runs->algorithm, runs->first_replication, runs->count);
    } else {
      tasks_.erase(std::get<ProofTask>(work.content).number);
    }
  }
}

std::vector<Work> HeldWork::take_all() {
  std::vector<Work> all;
  for (const auto& [end, slice] : std::exchange(slices_, {})) all.push_back({slice});
  for (auto& [number, task] : std::exchange(tasks_, {})) all.push_back({std::move(task)});
  return all;
}

}  // namespace uflab
