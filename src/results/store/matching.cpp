#include "results/store/matching.hpp"

#include <algorithm>
#include <map>

namespace uflab {
namespace {

template <typename Row>
class Matcher {
 public:
  Matcher(const std::vector<Row>& known, const std::vector<Row>& more)
      : known_(known), more_(more), taken_(known.size()), numbers_(more.size(), no_row) {}

  /// Pairs the rows that are left, where their keys are equal and `fit` accepts them.
  template <typename Key, typename Fit>
  void pair(Key key, Fit fit) {
    std::multimap<std::string, int> free;
    for (int number = 0; number < std::ssize(known_); ++number) {
      if (!taken_[number]) free.emplace(key(known_[number]), number);
    }
    for (std::size_t row = 0; row < more_.size() && !free.empty(); ++row) {
      if (numbers_[row] != no_row) continue;
      for (auto [entry, end] = free.equal_range(key(more_[row])); entry != end; ++entry) {
        if (!fit(known_[entry->second], more_[row])) continue;
        numbers_[row] = entry->second;
        taken_[entry->second] = true;
        free.erase(entry);
        break;
      }
    }
  }

  const std::vector<int>& numbers() const { return numbers_; }

 private:
  const std::vector<Row>& known_;
  const std::vector<Row>& more_;
  std::vector<bool> taken_;
  std::vector<int> numbers_;
};

constexpr auto always = [](const auto& /*known*/, const auto& /*row*/) { return true; };

}  // namespace

std::vector<int> match_instances(const std::vector<InstanceRow>& known,
                                 const std::vector<InstanceRow>& more) {
  using Row = const InstanceRow&;
  const auto name = [](Row row) { return row.name; };
  const auto one_is_unread = [](Row left, Row right) {
    return left.fingerprint.empty() || right.fingerprint.empty();
  };
  Matcher matcher(known, more);
  // A study may hold the same numbers under two names.
  matcher.pair(name, [](Row left, Row right) {
    return !left.fingerprint.empty() && left.fingerprint == right.fingerprint;
  });
  matcher.pair(place_of, one_is_unread);
  matcher.pair([](Row row) { return row.fingerprint.empty() ? row.name : row.fingerprint; },
               always);
  matcher.pair(name, always);
  return matcher.numbers();
}

std::vector<int> match_algorithms(const std::vector<AlgorithmRow>& known,
                                  const std::vector<AlgorithmRow>& more) {
  Matcher matcher(known, more);
  matcher.pair([](const AlgorithmRow& row) { return row.label; }, always);
  return matcher.numbers();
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
