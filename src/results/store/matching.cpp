#include "results/store/matching.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace uflab {
namespace {

// Matches the rows that `numbers` leaves unmatched, where their keys are equal and `fit` agrees.
template <typename Row, typename Key, typename Fit>
void match_rest(const std::vector<Row>& known, const std::vector<Row>& more,
                std::vector<int>& numbers, Key key, Fit fit) {
  const std::set<int> taken(numbers.begin(), numbers.end());
  std::multimap<std::string, int> free;
  for (int number = 0; number < std::ssize(known); ++number) {
    if (!taken.contains(number)) free.emplace(key(known[number]), number);
  }
  for (std::size_t row = 0; row < more.size() && !free.empty(); ++row) {
    if (numbers[row] != no_row) continue;
    for (auto [entry, end] = free.equal_range(key(more[row])); entry != end; ++entry) {
      if (!fit(known[entry->second], more[row])) continue;
      numbers[row] = entry->second;
      free.erase(entry);
      break;
    }
  }
}

constexpr auto always = [](const auto& /*known*/, const auto& /*row*/) { return true; };

}  // namespace

std::vector<int> match_instances(const std::vector<InstanceRow>& known,
                                 const std::vector<InstanceRow>& more) {
  using Row = const InstanceRow&;
  const auto name = [](Row row) { return row.name; };
  const auto one_is_unread = [](Row left, Row right) {
    return left.fingerprint.empty() || right.fingerprint.empty();
  };
  std::vector<int> numbers(more.size(), no_row);
  // Names are tried first, because a study may hold the same instance under two names.
  match_rest(known, more, numbers, name, [](Row left, Row right) {
    return !left.fingerprint.empty() && left.fingerprint == right.fingerprint;
  });
  match_rest(known, more, numbers, place_of, one_is_unread);
  match_rest(
      known, more, numbers,
      [](Row row) { return row.fingerprint.empty() ? row.name : row.fingerprint; }, always);
  match_rest(known, more, numbers, name, always);
  return numbers;
}

std::vector<int> match_algorithms(const std::vector<AlgorithmRow>& known,
                                  const std::vector<AlgorithmRow>& more) {
  std::vector<int> numbers(more.size(), no_row);
  match_rest(
      known, more, numbers, [](const AlgorithmRow& row) { return row.label; }, always);
  return numbers;
}

std::vector<int> inverse(const std::vector<int>& numbers, std::size_t size) {
  std::vector<int> rows(size, no_row);
  for (int row = 0; row < std::ssize(numbers); ++row) {
    if (numbers[row] != no_row) rows[numbers[row]] = row;
  }
  return rows;
}

int number_of(const std::string& name, std::vector<std::string>& names) {
  const auto number = std::ranges::find(names, name) - names.begin();
  if (number == std::ssize(names)) names.push_back(name);
  return static_cast<int>(number);
}

std::vector<bool> rows_with_runs(const Results& results, std::size_t rows,
                                 std::int32_t RunRow::*column) {
  std::vector<bool> has_runs(rows);
  for (const RunRow& run : results.records.runs) has_runs[run.*column] = true;
  return has_runs;
}

}  // namespace uflab
