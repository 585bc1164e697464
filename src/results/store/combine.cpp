#include <set>

#include "results/store/matching.hpp"
#include "results/store/merge.hpp"
#include "results/store/store.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

// The files' names without their endings, or their whole paths if two of those names are equal.
std::vector<std::string> short_names(const std::vector<std::string>& paths) {
  std::vector<std::string> names;
  names.reserve(paths.size());
  for (const std::string& path : paths) names.push_back(std::filesystem::path(path).stem());
  return std::set(names.begin(), names.end()).size() == names.size() ? names : paths;
}

// Adds its file's name to each row of a table whose `key` is among the `names`.
template <typename Row>
void rename(std::vector<Results>& experiments, const std::vector<std::string>& paths,
            std::vector<Row> Results::*table, std::string Row::*key,
            const std::set<std::string>& names) {
  const std::vector<std::string> sources = short_names(paths);
  for (std::size_t k = 0; k < experiments.size(); ++k) {
    for (Row& row : experiments[k].*table) {
      if (names.contains(row.*key)) row.*key += " (" + valid_utf8(sources[k]) + ")";
    }
  }
}

// Renames the rows under whose names the files mean different things.
template <typename Row, typename Match>
void disambiguate(std::vector<Results>& experiments, const std::vector<std::string>& paths,
                  std::vector<Row> Results::*table, std::string Row::*key, Match match) {
  std::set<std::string> ambiguous;
  std::vector<Row> known;
  for (const Results& results : experiments) {
    const std::vector<Row>& rows = results.*table;
    const std::vector<int> numbers = match(known, rows);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (numbers[row] == no_row) {
        known.push_back(rows[row]);
      } else if (!difference(known[numbers[row]], rows[row]).empty()) {
        ambiguous.insert(rows[row].*key);
      }
    }
  }
  rename(experiments, paths, table, key, ambiguous);
}

// The labels that are `apart` get their file's name, even if they mean the same in all files.
Merger read_and_merge(const std::vector<std::string>& paths, const ReadResults& read,
                      const std::set<std::string>& apart) {
  std::vector<Results> experiments;
  experiments.reserve(paths.size());
  for (const std::string& path : paths) experiments.push_back(read(path));
  disambiguate(experiments, paths, &Results::instances, &InstanceRow::name, match_instances);
  disambiguate(experiments, paths, &Results::algorithms, &AlgorithmRow::label, match_algorithms);
  rename(experiments, paths, &Results::algorithms, &AlgorithmRow::label, apart);
  Merger merger;
  for (std::size_t k = 0; k < paths.size(); ++k) merger.add(std::move(experiments[k]), paths[k]);
  if (const std::vector<LeftOut> conflicts = merger.take_conflicts(); !conflicts.empty()) {
    throw InputError("{}: can't be reported with the files before it: {}", conflicts[0].source,
                     conflicts[0].cause);
  }
  return merger;
}

}  // namespace

Results combine_experiments(const std::vector<std::string>& paths, const ReadResults& read) {
  // Pooling these algorithms' runs would drop some of them, or mix two versions of the code.
  std::set<std::string> apart;
  {
    Merger merger = read_and_merge(paths, read, apart);
    for (const auto& [label, count] : merger.take_duplicates()) apart.insert(label);
    for (const auto& [label, change] : merger.changed_code()) apart.insert(label);
    if (apart.empty()) return std::move(merger).finish();
  }
  return read_and_merge(paths, read, apart).finish();
}

}  // namespace uflab
