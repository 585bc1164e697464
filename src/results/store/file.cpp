#include "results/store/file.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <nlohmann/json.hpp>

#include "results/store/columns_io.hpp"
#include "results/store/conflict.hpp"
#include "results/store/logs_io.hpp"
#include "results/store/proofs.hpp"
#include "results/store/summary.hpp"
#include "support/descriptor.hpp"
#include "support/files.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

const std::string format_name = "uflab-results";

// Checksums catch damage, but not a file that another program has edited.
void check_consistency(const Results& results) {
  const auto among = [](std::int64_t start, std::int64_t count, std::int64_t rows) {
    return start >= 0 && count > 0 && count <= rows - start;
  };
  const auto within = [&](std::int64_t row, const auto& table) {
    return among(row, 1, std::ssize(table));
  };
  const auto has_rows = [&](const auto& row) {
    return within(row.instance, results.instances) && within(row.algorithm, results.algorithms) &&
           within(row.job, results.jobs);
  };
  const RunTable& records = results.records;
  for (std::size_t row = 0; row < records.runs.size(); ++row) {
    const RunRow& run = records.runs[row];
    const auto is_site = [&](int site) {
      return site >= 0 && site < results.instances[run.instance].sites;
    };
    const bool has_its_log =
        run.log_count == 0 || among(run.log_start, run.log_count, records.logs.size());
    if (!has_rows(run) || !has_its_log || run.replication < 0 ||
        !within(run.revision, results.revisions) ||
        !among(run.trace_start, run.trace_count, records.traces.size()) ||
        !among(run.open_start, run.open_count, records.sites.size()) ||
        !std::ranges::all_of(records.open_sites(run), is_site)) {
      throw hdf5::Error(fmt::format("row {} of /runs points outside its tables", row));
    }
  }
  if (!std::ranges::all_of(results.plan, has_rows))
    throw hdf5::Error("/plan points outside its tables");
  if (!std::ranges::all_of(results.failures, has_rows))
    throw hdf5::Error("/failures points outside its tables");
  for (const GridRow& grid : results.grids) {
    const auto all_within = [&](const std::vector<std::int32_t>& rows, const auto& table) {
      return std::ranges::all_of(rows, [&](int row) { return within(row, table); });
    };
    if (!within(grid.job, results.jobs) || !all_within(grid.instances, results.instances) ||
        !all_within(grid.algorithms, results.algorithms))
      throw hdf5::Error("/grids points outside its tables");
  }
  const auto is_object = [](const std::string& text) {
    return nlohmann::json::parse(text, nullptr, false).is_object();
  };
  for (const AlgorithmRow& algorithm : results.algorithms) {
    if (!is_object(algorithm.parameters) || !is_object(algorithm.defaults) ||
        !is_object(algorithm.source)) {
      throw hdf5::Error("/algorithms/parameters, defaults or source isn't JSON");
    }
  }
}

// Fills in the columns that version 1 lacks, where its other columns imply their values.
void infer_new_columns(Results& results) {
  const std::vector<StoredBudget> budgets = stored_budgets(results.algorithms);
  for (RunRow& run : results.records.runs) {
    InstanceRow& instance = results.instances[run.instance];
    if (budgets[run.algorithm].stop_at_reference) run.target = instance.reference;
    // A proof's bound is below its cost by just what rounding may have added.
    if (run.proven_optimal != 0)
      instance.tolerance = std::fmax(instance.tolerance, run.cost - run.lower_bound);
  }
}

// Whether an algorithm's name is that of a command without the placeholder {channel}. In a command,
// {{channel}} is plain text.
bool only_prints(const std::string& name) {
  if (!name.starts_with("command ")) return false;
  const std::string channel = "{channel}";
  for (auto at = name.find(channel); at != std::string::npos; at = name.find(channel, at + 1)) {
    if (name[at - 1] != '{' || name[at + channel.size()] != '}') return false;
  }
  return true;
}

// Before version 3, a program that didn't use the protocol couldn't state its count.
void mark_unknown_evaluations(Results& results) {
  for (RunRow& run : results.records.runs)
    run.evaluations_known = only_prints(results.algorithms[run.algorithm].name) ? 0 : 1;
}

// Reads up to `limit` bytes without HDF5, and returns the first four. Throws Unreadable.
std::string read_raw(const fs::path& path, off_t limit) {
  std::string start;
  std::string block(std::min<off_t>(limit, 1 << 20), '\0');
  try {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC), "");
    for (off_t at = 0, size = 1; at < limit && size > 0; at += size) {
      size = pread(file.number(), block.data(), block.size(), at);
      require_success(size, "");
      if (at == 0) start = block.substr(0, std::min<off_t>(size, 4));
    }
  } catch (const std::system_error& error) {
    throw Unreadable("{}: {}", path.string(), error.code().message());
  }
  return start;
}

// Opens the file, checks its header and hands it to `read`.
template <typename Read>
auto with_results_file(const fs::path& path, Read read) {
  const std::string name = path.string();
  if (std::error_code error; fs::is_other(path, error))
    throw InputError("{}: not a uflab results file, but a pipe or a device", name);
  if (read_raw(path, 4) != "\x89HDF")
    throw InputError("{}: not a uflab results file, nor any HDF5 file", name);
  for (int attempt = 0;; ++attempt) {
    try {
      const hdf5::Reader file(path);
      const std::optional<int> version = file.attribute<int>("format_version");
      if (!version || *version < 1 || file.attribute<std::string>("format") != format_name) {
        throw InputError("{}: an HDF5 file, but not a uflab results file", name);
      }
      if (*version > format_version) {
        throw Unreadable(
            "{}: has format version {}, but this uflab reads up to version {}; use a newer uflab",
            name, *version, format_version);
      }
      return read(file, *version);
    } catch (const hdf5::Error& error) {
      // HDF5 reports a failed read and a damaged file alike. So the file is called damaged only if
      // all its bytes can be read and HDF5 still refuses it three times.
      read_raw(path, std::numeric_limits<off_t>::max());
      if (attempt == 2) throw InputError("{}: damaged: {}", name, error.what());
    }
  }
}

// The columns that came with each version of the format, which earlier files lack.
ColumnNames added_after(int version, ColumnNames in_2, ColumnNames in_3 = {}) {
  if (version < 2) in_3.merge(in_2);
  return version < 3 ? in_3 : ColumnNames();
}

RunTable read_runs(const hdf5::Reader& file, int version) {
  RunTable records;
  records.runs = read_table<RunRow, std::deque<RunRow>>(
      file, "/runs/",
      added_after(version, {"target", "uncounted_cpu_seconds", "revision", "stale"},
                  {"killed", "given_seed", "evaluations_known", "log_start", "log_count"}));
  read_blocks<TraceRow>(file, "/traces/", {},
                        [&](const std::vector<TraceRow>& block) { records.traces.append(block); });
  const std::string sites = "/solutions/site";
  for (std::size_t first = 0, rows = file.rows(sites); first < rows; first += block_rows)
    records.sites.append(
        file.column<std::int32_t>(sites, first, std::min(block_rows, rows - first)));
  records.logs = read_logs(file);
  return records;
}

// In the file, the traces, the open sites and the logs are in the order of their runs.
void write_runs(hdf5::Writer& file, const RunTable& records) {
  TableWriter<RunRow> runs(file, "/runs/", records.runs.size());
  std::int64_t points = 0;
  std::int64_t open_sites = 0;
  std::int64_t logged = 0;
  for (RunRow run : records.runs) {
    run.trace_start = std::exchange(points, points + run.trace_count);
    run.open_start = std::exchange(open_sites, open_sites + run.open_count);
    run.log_start = std::exchange(logged, logged + run.log_count);
    runs.add(run);
  }
  TableWriter<TraceRow> traces(file, "/traces/", points);
  TableWriter<std::int32_t> sites(file, "/solutions/site", open_sites);
  for (const RunRow& run : records.runs) {
    for (const TraceRow& point : records.trace(run)) traces.add(point);
    for (const std::int32_t site : records.open_sites(run)) sites.add(site);
  }
}

std::vector<GridRow> read_grids(const hdf5::Reader& file) {
  auto grids = read_table<GridRow>(file, "/grids/");
  unflatten(file, "/grids/instance_count", file.column<std::int32_t>("/grid_instances/instance"),
            grids, &GridRow::instances);
  unflatten(file, "/grids/algorithm_count", file.column<std::int32_t>("/grid_algorithms/algorithm"),
            grids, &GridRow::algorithms);
  return grids;
}

void write_grids(hdf5::Writer& file, const std::vector<GridRow>& grids) {
  write_table(file, "/grids/", grids);
  file.column("/grid_instances/instance",
              flatten(file, "/grids/instance_count", grids, &GridRow::instances));
  file.column("/grid_algorithms/algorithm",
              flatten(file, "/grids/algorithm_count", grids, &GridRow::algorithms));
}

Results read_tables(const hdf5::Reader& file, int version) {
  Results results;
  results.instances = read_table<InstanceRow>(
      file, "/instances/", added_after(version, {"tolerance", "reading", "notices"}));
  results.algorithms = read_table<AlgorithmRow>(
      file, "/algorithms/", added_after(version, {"revision", "source", "defaults"}));
  results.jobs = read_table<JobRow>(
      file, "/jobs/", added_after(version, {"configuration_file", "superseded"}, {"packages"}));
  results.plan = read_table<PlanRow>(file, "/plan/");
  results.records = read_runs(file, version);
  // The summary and the cautions are computed afresh. They are read only to notice damage.
  read_blocks<SummaryRow>(file, "/summary/",
                          added_after(version, {"failed", "stale", "overran", "threads"}),
                          [](const std::vector<SummaryRow>& /*block*/) {});
  if (version >= 2) {
    results.failures = read_table<FailureRow>(file, "/failures/");
    results.revisions = file.column<std::string>("/revisions/name");
    results.proofs = read_proofs(file);
    file.column<std::string>("/cautions/text");
  } else {
    results.revisions = {""};
  }
  if (version >= 3) results.code = read_table<CodeRow>(file, "/code/");
  if (file.has("/grids")) results.grids = read_grids(file);
  check_consistency(results);
  if (version == 1) infer_new_columns(results);
  if (version < 3) mark_unknown_evaluations(results);
  return results;
}

void write_tables(hdf5::Writer& file, const Results& results) {
  file.attribute("format", format_name);
  file.attribute("format_version", format_version);
  // Every shard and every part repeats these tables, and their texts are padded to one width.
  file.compresses = true;
  write_table(file, "/instances/", results.instances);
  write_table(file, "/algorithms/", results.algorithms);
  write_table(file, "/jobs/", results.jobs);
  write_table(file, "/code/", results.code);
  file.column("/revisions/name", results.revisions);
  if (!results.grids.empty()) write_grids(file, results.grids);
  // A shard has only a few runs of each pair, so these would take more room than the runs.
  file.compresses = !results.grids.empty();
  write_table(file, "/plan/", results.plan);
  const std::vector<SummaryRow> summary = summarize(results);
  write_table(file, "/summary/", summary);
  file.column("/cautions/text", cautions(results, summary));
  file.compresses = false;
  write_runs(file, results.records);
  write_table(file, "/failures/", results.failures);
  write_proofs(file, results.proofs);
  // Logs can be most of a file, and their names and counts shrink to almost nothing.
  file.compresses = true;
  write_logs(file, results.records);
}

}  // namespace

void check_results_header(const fs::path& path) {
  with_results_file(path, [](const hdf5::Reader& /*file*/, int /*version*/) {});
}

Results read_results_file(const fs::path& path) { return with_results_file(path, read_tables); }

void write_results_file(const fs::path& path, const Results& results, const fs::path& model) {
  make_file(path, model, [&](const fs::path& temporary) {
    hdf5::Writer file(temporary);
    write_tables(file, results);
    file.finish();
  });
}

}  // namespace uflab
