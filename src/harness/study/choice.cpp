#include "harness/study/choice.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <map>
#include <set>

#include "io/catalogue/catalogue.hpp"
#include "io/catalogue/load.hpp"
#include "results/store/reference_cost.hpp"
#include "results/store/select.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

template <typename Row, typename Test>
std::vector<int> rows_where(const std::vector<Row>& table, Test test) {
  std::vector<int> rows = all_rows(table.size());
  std::erase_if(rows, [&](int row) { return !test(table[row]); });
  return rows;
}

template <typename Row>
std::string suggest(const std::string& word, const std::vector<Row>& table, std::string Row::*key) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const Row& row : table) names.push_back(row.*key);
  return fmt::format("did you mean \"{}\"? There are {}", nearest(word, names), listed(names));
}

std::vector<int> members_of(const Suite& suite, const std::vector<InstanceRow>& instances) {
  if (suite.members.empty()) {
    return rows_where(instances, [&](const InstanceRow& instance) {
      return lower(instance.path).find('/' + suite.name + '/') != std::string::npos;
    });
  }
  std::vector<int> rows;
  for (const std::string& member : suite.members) {
    const auto is_member = [&](const InstanceRow& instance) {
      return lower(instance_name(instance.path)) == member;
    };
    std::ranges::copy(rows_where(instances, is_member), std::back_inserter(rows));
  }
  return rows;
}

std::vector<int> algorithms_matching(const std::string& pattern,
                                     const std::vector<AlgorithmRow>& algorithms) {
  std::vector<int> rows = algorithms_labelled(pattern, algorithms);
  if (!rows.empty()) return rows;
  return rows_where(algorithms, [&](const AlgorithmRow& algorithm) {
    return fnmatch(pattern.c_str(), algorithm.label.c_str(), 0) == 0;
  });
}

template <typename Row, typename Match>
std::vector<int> chosen_rows(const std::vector<std::string>& patterns,
                             const std::vector<Row>& table, std::string Row::*key, Match match,
                             std::string_view option) {
  if (patterns.empty()) return all_rows(table.size());
  std::vector<int> chosen;
  std::set<int> seen;
  for (const std::string& pattern : patterns) {
    const std::vector<int> rows = match(pattern, table);
    if (rows.empty()) {
      throw InputError("{} {} matches nothing; {}", option, in_quotes(pattern),
                       suggest(pattern, table, key));
    }
    std::ranges::copy_if(rows, std::back_inserter(chosen),
                         [&](int row) { return seen.insert(row).second; });
  }
  return chosen;
}

// Both labels may hold an =, so the old one is the longest label that the text starts with.
std::pair<std::string, std::string> split_rename(const std::string& text,
                                                 const std::vector<AlgorithmRow>& algorithms) {
  if (text.find('=') == std::string::npos)
    throw InputError("--rename must be OLD=NEW, not {}", in_quotes(text));
  std::string old;
  for (const AlgorithmRow& algorithm : algorithms) {
    if (text.starts_with(algorithm.label + '=') && algorithm.label.size() > old.size())
      old = algorithm.label;
  }
  if (old.empty()) {
    throw InputError("--rename {}: no algorithm has that label; {}", in_quotes(text),
                     suggest_label(text.substr(0, text.rfind('=')), algorithms));
  }
  const std::string label = text.substr(old.size() + 1);
  if (label.empty() || valid_utf8(label) != label || has_control_character(label))
    throw InputError("--rename {}: the new label must be one line of text", in_quotes(text));
  return {old, label};
}

std::map<std::string, std::string> new_labels(const std::vector<std::string>& renames,
                                              const std::vector<AlgorithmRow>& algorithms) {
  std::map<std::string, std::string> labels;
  for (const std::string& text : renames) {
    const auto [entry, is_new] = labels.insert(split_rename(text, algorithms));
    if (!is_new) throw InputError("--rename: {} is renamed twice", in_quotes(entry->first));
  }
  return labels;
}

void rename_algorithms(std::vector<AlgorithmRow>& algorithms,
                       const std::map<std::string, std::string>& labels) {
  std::map<std::string, std::string> former;
  for (AlgorithmRow& algorithm : algorithms) {
    const std::string old = algorithm.label;
    if (labels.contains(old)) algorithm.label = labels.at(old);
    if (algorithm.group == old) algorithm.group = algorithm.label;
    if (const auto [other, is_new] = former.emplace(algorithm.label, old); !is_new) {
      throw InputError("--rename: {} and {} would both have the label {}", in_quotes(other->second),
                       in_quotes(old), in_quotes(algorithm.label));
    }
  }
}

// An optimum stays the reference even if the algorithm that proved it isn't shown.
void keep_references(Results& chosen, const std::vector<ReferenceCost>& before,
                     const std::vector<int>& instances) {
  const std::vector<ReferenceCost> after = reference_costs(chosen);
  for (std::size_t row = 0; row < instances.size(); ++row) {
    const ReferenceCost& reference = before[instances[row]];
    if (!reference.is_known() ||
        (after[row].value == reference.value && after[row].kind == reference.kind))
      continue;
    chosen.instances[row].reference = reference.value;
    chosen.instances[row].reference_kind = reference.kind;
  }
}

}  // namespace

std::vector<int> instances_matching(const std::string& pattern,
                                    const std::vector<InstanceRow>& instances) {
  std::vector<int> rows =
      rows_where(instances, [&](const InstanceRow& instance) { return instance.name == pattern; });
  if (!rows.empty()) return rows;
  if (const Suite* suite = find_suite(pattern)) return members_of(*suite, instances);
  return rows_where(instances, [&](const InstanceRow& instance) {
    const bool is_path = pattern.find('/') != std::string::npos;
    return fnmatch(pattern.c_str(), instance.name.c_str(), FNM_CASEFOLD) == 0 ||
           (is_path && fnmatch(("*/" + pattern).c_str(), instance.path.c_str(), 0) == 0);
  });
}

std::vector<int> algorithms_labelled(const std::string& label,
                                     const std::vector<AlgorithmRow>& algorithms) {
  const auto rows_by = [&](std::string AlgorithmRow::*key) {
    return rows_where(algorithms, [&](const AlgorithmRow& row) { return row.*key == label; });
  };
  const std::vector<int> exact = rows_by(&AlgorithmRow::label);
  return exact.empty() ? rows_by(&AlgorithmRow::group) : exact;
}

std::string suggest_label(const std::string& label, const std::vector<AlgorithmRow>& algorithms) {
  return suggest(label, algorithms, &AlgorithmRow::label);
}

Results choose(Results results, const Choice& choice) {
  if (choice.is_empty()) return results;
  const std::vector<int> instances = chosen_rows(
      choice.instances, results.instances, &InstanceRow::name, instances_matching, "--instances");
  const std::vector<int> algorithms =
      chosen_rows(choice.algorithms, results.algorithms, &AlgorithmRow::label, algorithms_matching,
                  "--algorithms");
  const std::map<std::string, std::string> labels = new_labels(choice.renames, results.algorithms);
  const std::vector<ReferenceCost> references = reference_costs(results);
  keep_rows(results, instances, algorithms);
  if (results.plan.empty() && results.records.runs.empty())
    throw InputError("none of the chosen algorithms was run on any of the chosen instances");
  rename_algorithms(results.algorithms, labels);
  keep_references(results, references, instances);
  return settled(std::move(results));
}

}  // namespace uflab
