#include "results/combine.hpp"

#include <filesystem>
#include <map>
#include <set>

#include "results/merge.hpp"
#include "results/store.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

// Each file's name without its ending, or its whole path where those repeat.
std::vector<std::string> short_names(const std::vector<std::string>& paths) {
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const std::string& path : paths) names.push_back(std::filesystem::path(path).stem());
  return std::set(names.begin(), names.end()).size() == names.size() ? names : paths;
}

template <typename Row>
void rename_rivals(std::vector<Results>& experiments, const std::vector<std::string>& sources,
                   std::vector<Row> Results::*table, std::string Row::*key) {
  std::map<std::string, Row> firsts;
  std::set<std::string> contested;
  for (const Results& results : experiments) {
    for (const Row& row : results.*table) {
      if (!difference(firsts.emplace(row.*key, row).first->second, row).empty())
        contested.insert(row.*key);
    }
  }
  for (std::size_t k = 0; k < experiments.size(); ++k) {
    for (Row& row : experiments[k].*table) {
      if (contested.contains(row.*key)) row.*key += " (" + valid_utf8(sources[k]) + ")";
    }
  }
}

}  // namespace

Results combine_experiments(const std::vector<std::string>& paths) {
  if (paths.size() == 1) return read_experiment(paths[0]);
  std::vector<Results> experiments;
  experiments.reserve(paths.size());
  for (const std::string& path : paths) experiments.push_back(read_experiment(path));
  rename_rivals(experiments, short_names(paths), &Results::instances, &InstanceRow::name);
  rename_rivals(experiments, short_names(paths), &Results::algorithms, &AlgorithmRow::label);
  Merger merger;
  for (std::size_t k = 0; k < paths.size(); ++k) {
    try {
      merger.add(std::exchange(experiments[k], {}));
    } catch (const Conflict& conflict) {
      throw InputError("{}: can't be reported with the files before it: {}", paths[k],
                       conflict.what());
    }
  }
  return std::move(merger).finish();
}

}  // namespace uflab
