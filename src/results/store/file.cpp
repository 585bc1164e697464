#include "results/store/file.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <set>

#include <nlohmann/json.hpp>

#include "results/store/columns_io.hpp"
#include "results/store/conflict.hpp"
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
  const auto within = [](std::int64_t start, std::int64_t count, const auto& table) {
    return start >= 0 && count > 0 && count <= std::ssize(table) - start;
  };
  const auto has_rows = [&](const auto& row) {
    return within(row.instance, 1, results.instances) &&
           within(row.algorithm, 1, results.algorithms) && within(row.job, 1, results.jobs);
  };
  const Records& records = results.records;
  for (const RunRow& run : records.runs) {
    const auto is_site = [&](int site) {
      return site >= 0 && site < results.instances[run.instance].sites;
    };
    if (!has_rows(run) || run.replication < 0 || !within(run.revision, 1, results.revisions) ||
        !within(run.trace_start, run.trace_count, records.traces) ||
        !within(run.open_start, run.open_count, records.sites) ||
        !std::ranges::all_of(records.open_sites(run), is_site)) {
      throw hdf5::Error(
          fmt::format("row {} of /runs points outside its tables", &run - records.runs.data()));
    }
  }
  if (!std::ranges::all_of(results.plan, has_rows))
    throw hdf5::Error("/plan points outside its tables");
  if (!std::ranges::all_of(results.failures, has_rows))
    throw hdf5::Error("/failures points outside its tables");
  const auto is_object = [](const std::string& text) {
    return nlohmann::json::parse(text, nullptr, false).is_object();
  };
  for (const AlgorithmRow& algorithm : results.algorithms) {
    if (!is_object(algorithm.parameters) || !is_object(algorithm.defaults)) {
      throw hdf5::Error("/algorithms/parameters isn't JSON");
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

}  // namespace

void check_results_header(const fs::path& path) {
  with_results_file(path, [](const hdf5::Reader& /*file*/, int /*version*/) {});
}

Results read_results_file(const fs::path& path) {
  return with_results_file(path, [](const hdf5::Reader& file, int version) {
    using Names = std::set<std::string_view>;
    const auto new_in_2 = [&](const Names& columns) { return version == 1 ? columns : Names(); };
    Results results;
    results.instances =
        read_table<InstanceRow>(file, "/instances/", new_in_2({"tolerance", "reading", "notices"}));
    results.algorithms = read_table<AlgorithmRow>(file, "/algorithms/",
                                                  new_in_2({"revision", "source", "defaults"}));
    results.jobs =
        read_table<JobRow>(file, "/jobs/", new_in_2({"configuration_file", "superseded"}));
    results.plan = read_table<PlanRow>(file, "/plan/");
    results.records.runs = read_table<RunRow>(
        file, "/runs/", new_in_2({"target", "uncounted_cpu_seconds", "revision", "stale"}));
    results.records.traces = read_table<TraceRow>(file, "/traces/");
    results.records.sites = file.column<std::int32_t>("/solutions/site");
    // The summary and the cautions are computed afresh. They are read only to notice damage.
    read_table<SummaryRow>(file, "/summary/", new_in_2({"failed", "stale", "overran", "threads"}));
    if (version > 1) {
      results.failures = read_table<FailureRow>(file, "/failures/");
      results.revisions = file.column<std::string>("/revisions/name");
      results.proofs = read_proofs(file);
      file.column<std::string>("/cautions/text");
    } else {
      results.revisions = {""};
    }
    check_consistency(results);
    if (version == 1) infer_new_columns(results);
    return results;
  });
}

void write_results_file(const fs::path& path, const Results& results) {
  hdf5::Writer file;
  file.attribute("format", format_name);
  file.attribute("format_version", format_version);
  write_table(file, "/instances/", results.instances);
  write_table(file, "/algorithms/", results.algorithms);
  write_table(file, "/jobs/", results.jobs);
  write_table(file, "/plan/", results.plan);
  const std::vector<SummaryRow> summary = summarize(results);
  write_table(file, "/summary/", summary);
  file.column("/cautions/text", cautions(results, summary));
  write_table(file, "/runs/", results.records.runs);
  write_table(file, "/traces/", results.records.traces);
  write_table(file, "/failures/", results.failures);
  file.column("/revisions/name", results.revisions);
  file.column("/solutions/site", results.records.sites);
  write_proofs(file, results.proofs);
  write_file(path, file.finish());
}

}  // namespace uflab
