#include "results/store/saver.hpp"

#include <chrono>
#include <cmath>
#include <utility>

#include "results/store/file.hpp"
#include "results/store/matching.hpp"
#include "results/store/merge.hpp"
#include "results/store/store.hpp"
#include "support/memory.hpp"

namespace uflab {
namespace {

// This many parts of one level become one of the next. A day's job then has at most about 30 parts,
// and each run is rewritten a handful of times.
constexpr std::size_t parts_per_level = 6;

Results joined(std::vector<Results> pieces) {
  if (pieces.size() == 1) return std::move(pieces[0]);
  Merger merger;
  for (Results& piece : pieces) merger.add(std::move(piece));
  return std::move(merger).finish(PlanScope::as_stored);
}

}  // namespace

void add_runs(Results& results, const Records& records) {
  for (RunRow run : records.runs) {
    run.revision = number_of(results.algorithms[run.algorithm].revision, results.revisions);
    results.records.copy(run, records);
  }
}

Saver::Saver(std::filesystem::path path, const Results& header, Stopwatch job_clock)
    : path_(std::move(path)), clock_(job_clock) {
  heartbeat_.emplace(path_, header.jobs[0].id);
  parts_.push_back({write_part(path_, header), 0});
  refer_to(header);
  release_freed_memory();
  thread_ = std::thread([this] { work(); });
}

Saver::~Saver() { join(); }

// The plan, the code and the earlier jobs can be large, so only the header's own part has them.
void Saver::refer_to(const Results& header) {
  unsaved_ = {header.instances, header.algorithms, {header.jobs[0]}, {}, {}};
}

void Saver::go_on_with(Results header) {
  const std::lock_guard lock(mutex_);
  earlier_.push_back(take_unsaved());
  refer_to(header);
  earlier_.push_back(std::move(header));
}

void Saver::add(const Records& records) {
  const std::lock_guard lock(mutex_);
  add_runs(unsaved_, records);
  if (hurried_) wake_.notify_one();
}

void Saver::add(FailureRow failure) {
  const std::lock_guard lock(mutex_);
  unsaved_.failures.push_back(std::move(failure));
}

void Saver::set(ProofRow proof) {
  const std::lock_guard lock(mutex_);
  unsaved_.proofs = {std::move(proof)};
}

void Saver::set_preparation_seconds(int instance, double seconds) {
  const std::lock_guard lock(mutex_);
  double& stored = unsaved_.instances[instance].preparation_seconds;
  stored = std::fmin(stored, seconds);
}

bool Saver::has_failed() {
  const std::lock_guard lock(mutex_);
  return failure_ != nullptr;
}

void Saver::hurry() {
  const std::lock_guard lock(mutex_);
  hurried_ = true;
  wake_.notify_one();
}

void Saver::join() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    finishing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Saver::finish() {
  join();
  heartbeat_.reset();
  release_freed_memory();
  if (failure_) std::rethrow_exception(failure_);
}

bool Saver::has_unsaved_work() const {
  return !unsaved_.records.runs.empty() || !unsaved_.failures.empty() || !unsaved_.proofs.empty() ||
         !earlier_.empty();
}

Results Saver::take_unsaved() {
  Results taken = std::move(unsaved_);
  taken.jobs[0].seconds = clock_.seconds();
  refer_to(taken);
  return taken;
}

void Saver::work() {
  std::unique_lock lock(mutex_);
  auto due = std::chrono::steady_clock::now();
  for (bool last = false; !last;) {
    due += std::chrono::seconds(1);
    wake_.wait_until(lock, due, [&] { return finishing_ || (hurried_ && has_unsaved_work()); });
    due = std::chrono::steady_clock::now();
    last = finishing_;
    std::vector<Results> news;
    if (last || has_unsaved_work()) {
      news = std::exchange(earlier_, {});
      news.push_back(take_unsaved());
    }
    const bool may_compact = !last && !hurried_;
    lock.unlock();
    try {
      if (!heartbeat_->renew())
        throw std::runtime_error(path_.string() +
                                 " was overwritten by another job, or its parts were removed");
      if (!news.empty()) parts_.push_back({write_part(path_, joined(std::move(news))), 0});
      if (may_compact) compact();
    } catch (const std::exception&) {
      lock.lock();
      failure_ = std::current_exception();
      return;
    }
    lock.lock();
  }
}

void Saver::compact() {
  while (parts_.size() >= parts_per_level &&
         parts_[parts_.size() - parts_per_level].level == parts_.back().level) {
    const int level = parts_.back().level + 1;
    Merger merger;
    std::vector<std::filesystem::path> merged;
    for (const Part& part : std::span(parts_).last(parts_per_level)) {
      try {
        merger.add(read_results_file(part.path));
        merged.push_back(part.path);
      } catch (const InputError&) {
        // Another job has merged it. Or it is damaged, which the final merge reports.
      }
    }
    parts_.resize(parts_.size() - parts_per_level);
    parts_.push_back({write_part(path_, std::move(merger).finish(PlanScope::as_stored)), level});
    std::error_code error;
    for (const std::filesystem::path& part : merged) remove(part, error);
  }
}

}  // namespace uflab
