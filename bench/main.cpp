// The speed of the swarm and of the readers. The instances come from $UFLAB_DATA or ./data.

#include <list>
#include <map>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "common/plain_swarm.hpp"
#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/formats/formats.hpp"
#include "pagmo_swarm.hpp"
#include "solver/run/run.hpp"
#include "support/files.hpp"

namespace uflab {
namespace {

std::list<IndexedProblem> prepare(benchmark::State& state, const std::string& entry) {
  std::list<IndexedProblem> instances;
  try {
    for (const std::string& path : Locator("").resolve(entry, {}))
      instances.emplace_back(load_problem(path));
  } catch (const std::exception& error) {
    state.SkipWithError(error.what());
  }
  return instances;
}

// One run of 1000 iterations on each instance.
void swarm(benchmark::State& state, const Algorithm& algorithm, const std::string& entry,
           int threads) {
  const std::list<IndexedProblem> instances = prepare(state, entry);
  const Variant variant = make_variant(algorithm, {});
  while (state.KeepRunning()) {
    for (const IndexedProblem& prepared : instances) {
      benchmark::DoNotOptimize(solve(prepared, variant, {.threads = threads}));
    }
  }
}

void pagmo_swarm(benchmark::State& state) {
  const std::list<IndexedProblem> instances = prepare(state, "orlib");
  while (state.KeepRunning()) {
    for (const IndexedProblem& prepared : instances)
      benchmark::DoNotOptimize(run_pagmo_swarm(prepared.problem.instance(), 1000));
  }
}

// From a file to an integer instance.
void reading(benchmark::State& state, const std::string& format, const std::string& family) {
  const TemporaryFolder folder(std::filesystem::temp_directory_path());
  const std::filesystem::path file = folder.path() / "instance";
  write_file(file,
             format_instance(generate({family, state.range(), state.range()}), format, "bench"));
  while (state.KeepRunning()) benchmark::DoNotOptimize(load_problem(file));
  state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(file_size(file)));
}

void reading_sizes(benchmark::internal::Benchmark* runs) {
  runs->UseRealTime()->MinTime(3)->Arg(1000)->Arg(4000);
}

BENCHMARK_CAPTURE(swarm, uflab, pso_algorithm(), "orlib", 1)->UseRealTime()->MinTime(2);
BENCHMARK_CAPTURE(swarm, plain, plain::swarm_algorithm(false), "orlib", 1)->UseRealTime();
BENCHMARK(pagmo_swarm)->UseRealTime();
BENCHMARK_CAPTURE(swarm, one_thread, pso_algorithm(), "gs750b-1", 1)->UseRealTime()->MinTime(3);
BENCHMARK_CAPTURE(swarm, two_threads, pso_algorithm(), "gs750b-1", 2)->UseRealTime()->MinTime(3);
BENCHMARK_CAPTURE(reading, simple, "simple", "kg-b")->Apply(reading_sizes);
BENCHMARK_CAPTURE(reading, orlib, "orlib", "m")->Apply(reading_sizes);
BENCHMARK_CAPTURE(reading, csv, "csv", "m")->Apply(reading_sizes);

class RatioReporter : public benchmark::ConsoleReporter {
 public:
  RatioReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) times_[run.run_name.function_name] = run.GetAdjustedRealTime();
  }

  void print_ratio(const std::string& slow, const std::string& fast) {
    if (times_[slow] > 0 && times_[fast] > 0)
      fmt::print("{} is {:.2f} times as fast as {}\n", fast, times_[slow] / times_[fast], slow);
  }

 private:
  std::map<std::string, double> times_;
};

}  // namespace
}  // namespace uflab

int main(int argc, char** argv) {
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::Initialize(&argc, argv);
  uflab::RatioReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  reporter.print_ratio("pagmo_swarm", "swarm/uflab");
  reporter.print_ratio("swarm/plain", "swarm/uflab");
  reporter.print_ratio("swarm/one_thread", "swarm/two_threads");
}
