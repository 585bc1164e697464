#include <algorithm>
#include <cerrno>
#include <cmath>
#include <fstream>
#include <locale>
#include <map>
#include <set>
#include <system_error>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "results/report/report.hpp"
#include "support/json_text.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

using Json = nlohmann::ordered_json;

std::string file_name_for(const std::string& text) {
  std::string name;
  for (const char letter : text.substr(0, 80)) {
    const bool plain = std::isalnum(letter, std::locale::classic());
    const bool inner = !name.empty() && (letter == '-' || (letter == '.' && name.back() != '_'));
    name += plain || inner ? letter : '_';
  }
  return name;
}

// The names differ even on a file system that ignores letter case.
std::vector<std::string> folder_names(const std::vector<AlgorithmRow>& algorithms) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const AlgorithmRow& algorithm : algorithms) {
    std::string name = file_name_for(algorithm.label);
    for (int copy = 2; !taken.insert(lower(name)).second; ++copy)
      name = fmt::format("{}-{}", file_name_for(algorithm.label), copy);
    names.push_back(name);
  }
  return names;
}

// An id comes from the fingerprint, so that exports of different studies agree. iohinspector keeps
// only 15 bits, so if two collide, the instance with the higher fingerprint takes the next free id.
std::vector<int> function_ids(const std::vector<InstanceRow>& instances) {
  constexpr int largest = 32'767;
  std::multimap<std::string, std::size_t> in_order;
  for (std::size_t row = 0; row < instances.size(); ++row)
    in_order.emplace(instances[row].fingerprint, row);
  std::vector<int> ids(instances.size());
  std::set<int> taken;
  for (const auto& [fingerprint, row] : in_order) {
    int id = 1 + static_cast<int>(std::strtoull(fingerprint.c_str(), nullptr, 16) % largest);
    while (!taken.insert(id).second) id = std::ssize(taken) < largest ? id % largest + 1 : id + 1;
    ids[row] = id;
  }
  return ids;
}

// An export has two files for each pair and can be made again, so they aren't worth the wait for
// the disk that `write_file` has.
void write_without_sync(const std::filesystem::path& path, const std::string& text) {
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (!error) {
    std::ofstream file(path, std::ios::binary);
    file << text;
    file.close();
    if (!file) error.assign(errno, std::generic_category());
  }
  if (error) throw std::system_error(error, "can't write " + path.string());
}

// Several solutions may share a count that a program has stated. The last of them is the best.
std::vector<TraceRow> one_per_evaluation(const std::vector<TraceRow>& trace) {
  std::vector<TraceRow> points;
  for (const TraceRow& point : trace) {
    if (!points.empty() && points.back().evaluation == point.evaluation) points.pop_back();
    points.push_back(point);
  }
  return points;
}

void export_cell(const Results& results, std::span<const RunRow> runs, int id,
                 const std::filesystem::path& folder) {
  const InstanceRow& instance = results.instances[runs[0].instance];
  const AlgorithmRow& algorithm = results.algorithms[runs[0].algorithm];
  const std::string stem = fmt::format("f{}_{}", id, file_name_for(instance.name));
  const std::string data_path =
      fmt::format("data_{}/IOHprofiler_f{}_DIM{}.dat", stem, id, instance.sites);

  std::string data;
  Json entries = Json::array();
  for (const RunRow& run : runs) {
    data += "evaluations raw_y\n";
    // Readers split runs at the rows of evaluation 1, so each run needs just one.
    const std::vector<TraceRow> trace = one_per_evaluation(results.records.trace(run));
    const auto later =
        std::ranges::find_if(trace, [](const TraceRow& point) { return point.evaluation > 1; });
    data += fmt::format("1 {}\n", later == trace.begin() ? HUGE_VAL : std::prev(later)->cost);
    for (const TraceRow& point : std::span(later, trace.end()))
      data += fmt::format("{} {}\n", point.evaluation, point.cost);
    if (run.evaluations > std::max<std::int64_t>(1, run.best_evaluation))
      data += fmt::format("{} {}\n", run.evaluations, run.cost);
    std::vector<int> bits(instance.sites);
    for (const int site : results.records.open_sites(run)) bits[site] = 1;
    const Json best{{"evals", run.best_evaluation}, {"y", run.cost}, {"x", bits}};
    entries.push_back({{"instance", 1}, {"evals", run.evaluations}, {"best", best}});
  }
  const Json scenario{
      {"dimension", instance.sites}, {"path", data_path}, {"runs", std::move(entries)}};
  const Json description{
      {"version", "0.3.3"},
      {"suite", "uflab"},
      {"function_id", id},
      {"function_name", instance.name},
      {"maximization", false},
      {"algorithm",
       {{"name", algorithm.label}, {"info", algorithm.name + " " + algorithm.parameters}}},
      {"attributes", Json::array({"evaluations", "raw_y"})},
      {"scenarios", Json::array({scenario})}};
  write_without_sync(folder / data_path, data);
  write_without_sync(folder / ("IOHprofiler_" + stem + ".json"), json_text(description) + '\n');
}

}  // namespace

void export_ioh(const Results& results, const std::filesystem::path& folder) {
  const std::vector<std::string> names = folder_names(results.algorithms);
  const std::vector<int> ids = function_ids(results.instances);
  std::vector<RunRow> runs(results.records.runs.begin(), results.records.runs.end());
  std::erase_if(runs, [](const RunRow& run) { return run.stale != 0; });
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first, runs.end(), [&](const RunRow& run) {
      return run.instance != first->instance || run.algorithm != first->algorithm;
    });
    export_cell(results, {first, last}, ids[first->instance], folder / names[first->algorithm]);
    first = last;
  }
}

}  // namespace uflab
