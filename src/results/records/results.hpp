#pragma once

// A results file's tables, in memory. docs/results-file.md describes each column.

#include <cstdint>
#include <string>
#include <vector>

#include "results/records/proof.hpp"
#include "results/records/run_table.hpp"

namespace uflab {

struct InstanceRow {
  std::string name;
  std::string path;
  /// Empty in a shard that had no need to read it.
  std::string fingerprint;
  std::int32_t sites = 0;
  std::int32_t customers = 0;
  double reference = not_a_number;
  /// "optimal", "best-known" or "none".
  std::string reference_kind = "none";
  double preparation_seconds = not_a_number;
  /// Costs this close are equal. 0 unless the input has more digits than the integer costs hold.
  double tolerance = 0;
  /// A JSON object of the options with which `path` is read.
  std::string reading = "{}";
  /// What the user should know about how it was read, a line each.
  std::string notices = {};
  /// The path before links were followed; solution files are looked for beside it. Not stored.
  std::string given_path = {};

  UFLAB_COLUMNS(name, path, fingerprint, sites, customers, reference, reference_kind,
                preparation_seconds, tolerance, reading, notices)
};

struct AlgorithmRow {
  std::string label;
  std::string name;
  /// A JSON object, with the defaults and the budget filled in.
  std::string parameters;
  /// The label that the members of a sweep share, and a JSON array of the keys that it varies.
  std::string group;
  std::string swept = "[]";
  /// The revision of the code that the latest job ran, or empty if the code declares none.
  std::string revision = {};
  /// A JSON object that says where an external algorithm's code is.
  std::string source = "{}";
  /// A JSON object of the parameters' defaults, for comparing with a file that lacks one.
  std::string defaults = "{}";

  /// Whether it is a user's Python function or program.
  bool is_external() const { return source != "{}"; }

  UFLAB_COLUMNS(label, name, parameters, group, swept, revision, source, defaults)
};

struct JobRow {
  /// Unique to a launch. A later launch's sorts later.
  std::string id;
  std::string name;
  std::string configuration;
  std::string command_line;
  std::string version;
  std::string commit;
  std::string compiler;
  std::string mpi;
  std::string cpu;
  std::string instruction_set;
  std::string hosts;
  std::int32_t ranks = 1;
  std::int32_t threads = 1;
  std::string slurm_job_id;
  std::string start_time;
  double seconds = 0;
  /// The file's name, without its folder.
  std::string configuration_file = {};
  /// 1 if a later job has the same configuration file, so that its plan replaces this one's.
  std::int32_t superseded = 0;
  /// A JSON object of the versions of Python and of the packages that the algorithms import.
  std::string packages = "{}";

  UFLAB_COLUMNS(id, name, configuration, command_line, version, commit, compiler, mpi, cpu,
                instruction_set, hosts, ranks, threads, slurm_job_id, start_time, seconds,
                configuration_file, superseded, packages)
};

/// What a job set out to run: the replications from 0 up to this number.
struct PlanRow {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int64_t seed = 0;
  std::int32_t replications = 0;
  std::int32_t job = 0;

  UFLAB_COLUMNS(instance, algorithm, seed, replications, job)
};

/// The plan of a whole experiment, as one of its shards stores it. It stands for a PlanRow for each
/// of these algorithms on each of these instances, which may be millions.
struct GridRow {
  std::int64_t seed = 0;
  std::int32_t replications = 0;
  std::int32_t job = 0;
  std::vector<std::int32_t> instances = {};
  std::vector<std::int32_t> algorithms = {};

  UFLAB_COLUMNS(seed, replications, job)
};

/// A file of a user's code.
struct CodeRow {
  std::string revision;
  /// It starts from the folder in which the code runs.
  std::string path;
  std::int64_t bytes = 0;
  /// It is empty if the file is binary or too large.
  std::string text = {};

  UFLAB_COLUMNS(revision, path, bytes, text)
};

/// A run that was tried and gave no result.
struct FailureRow {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int64_t seed = 0;
  std::int32_t replication = 0;
  std::int32_t job = 0;
  std::string host;
  std::string cause;

  UFLAB_COLUMNS(instance, algorithm, seed, replication, job, host, cause)
};

/// The runs of one algorithm on one instance. With no runs, the figures are NaN.
struct SummaryRow {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int64_t runs = 0;
  std::int64_t missing = 0;
  /// What gaps and hits are measured against: the instance's reference, or else the "best-found".
  double reference = not_a_number;
  std::string reference_kind;
  /// The mean gap, in per cent.
  double arpe = not_a_number;
  std::int64_t hits = 0;
  double hit_rate = not_a_number;
  /// Wilson's 95 % interval.
  double hit_rate_low = not_a_number;
  double hit_rate_high = not_a_number;
  double best = not_a_number;
  double mean = not_a_number;
  double worst = not_a_number;
  /// The sample standard deviation, which is NaN for one run.
  double std = not_a_number;
  /// This and the next two are means over the runs.
  double best_cpu_seconds = not_a_number;
  double cpu_seconds = not_a_number;
  double evaluations = not_a_number;
  /// Expected running time: all effort up to the reference, failed runs in full, per hit.
  double ert_seconds = not_a_number;
  double ert_evaluations = not_a_number;
  std::int64_t proven = 0;
  /// The highest lower bound that any run gave.
  double lower_bound = not_a_number;
  /// Of the missing runs, those that were tried and failed, and those that are stale.
  std::int64_t failed = 0;
  std::int64_t stale = 0;
  /// Runs that went well beyond their `seconds`.
  std::int64_t overran = 0;
  /// The most threads that any run had.
  std::int32_t threads = 0;
  /// Whether tables compare the row with the other algorithms' rows. Not stored.
  bool competes = true;
  /// The median cost. Not stored.
  double median = not_a_number;

  UFLAB_COLUMNS(instance, algorithm, runs, missing, reference, reference_kind, arpe, hits, hit_rate,
                hit_rate_low, hit_rate_high, best, mean, worst, std, best_cpu_seconds, cpu_seconds,
                evaluations, ert_seconds, ert_evaluations, proven, lower_bound, failed, stale,
                overran, threads)
};

struct Results {
  std::vector<InstanceRow> instances;
  std::vector<AlgorithmRow> algorithms;
  std::vector<JobRow> jobs;
  std::vector<PlanRow> plan;
  RunTable records;
  std::vector<FailureRow> failures = {};
  std::vector<std::string> revisions = {};
  std::vector<ProofRow> proofs = {};
  std::vector<GridRow> grids = {};
  std::vector<CodeRow> code = {};
};

}  // namespace uflab
