#include "io/formats/advice.hpp"

#include <algorithm>

#include "solver/problem/scaled_problem.hpp"

namespace uflab {
namespace {

// Returns nothing if the cure would repeat or contradict what the user has said.
std::optional<Reading> with_cure(Reading reading, const Cure& cure) {
  for (const auto& [flag, value] : cure.options) {
    if (flag == "--fixed-cost") {
      reading.fixed_cost = 1;
    } else if (flag == "--count") {
      if (reading.has_count()) return std::nullopt;
      reading.count = 1;
    } else if (flag == "--layout" || flag == "--costs-are") {
      std::string& choice = flag == "--layout" ? reading.layout : reading.costs_are;
      if (!std::exchange(choice, value).empty()) return std::nullopt;
    } else {
      std::vector<std::string>& list = flag == "--column"   ? reading.columns
                                       : flag == "--ignore" ? reading.ignore
                                       : flag == "--sheet"  ? reading.sheets
                                                            : reading.headers;
      if (std::ranges::count(list, value) > 0) return std::nullopt;
      if (flag == "--column" || flag == "--ignore") {
        const std::string target = flag == "--column" ? column_choice(value).heading : value;
        if (Parsing(reading, "").meaning(target, "").is_stated()) return std::nullopt;
      }
      list.push_back(value);
    }
  }
  return reading;
}

class CureTrials {
 public:
  CureTrials(const Attempt& attempt, const Parsing& first, std::size_t trials)
      : attempt_(attempt), first_(first), trials_left_(trials) {}

  /// Returns the cures that read the files, as they would be typed, with "or" between them.
  std::string advice(const Cures& cures) {
    constexpr std::size_t most_shown = 9;
    std::vector<std::string> texts;
    for (const Cure& cure : complete(first_.reading, cures, most_shown, 0)) {
      std::string& text = texts.emplace_back();
      for (const auto& [flag, value] : cure.options)
        text += fmt::format("{}{} {}", text.empty() ? "" : " ", flag, shell_quote(value));
      if (!cure.meaning.empty()) text += fmt::format(" ({})", cure.meaning);
    }
    return join(texts, " or ");
  }

  /// The first fault that a cure has brought to light.
  const std::string& next_fault() const { return next_fault_; }

 private:
  // A cure that meets another refusal is completed by that one's cures. Each gets its share of the
  // `most` that are wanted, so that one with many completions doesn't crowd out the rest. Those
  // that need no completion come first.
  Cures complete(const Reading& reading, const Cures& cures, std::size_t most, int depth) {
    constexpr int deepest = 5;
    Cures working;
    std::ptrdiff_t direct = 0;
    for (std::size_t k = 0; k < cures.size() && working.size() < most && depth < deepest; ++k) {
      const std::optional<Reading> changed = with_cure(reading, cures[k]);
      if (!changed || trials_left_ == 0) continue;
      --trials_left_;
      try {
        Parsing parsing(*changed, first_.main_source);
        check_solvable(attempt_(parsing), first_.main_source);
        working.insert(working.begin() + direct++, cures[k]);
      } catch (const Refusal& refusal) {
        const std::size_t share = 1 + (most - working.size() - 1) / (cures.size() - k);
        const Cures completions = complete(*changed, refusal.cures, share, depth + 1);
        if (completions.empty() && next_fault_.empty()) next_fault_ = refusal.what();
        for (const Cure& rest : completions) working.push_back(cures[k] + rest);
      } catch (const InputError& error) {
        if (next_fault_.empty()) next_fault_ = error.what();
      }
    }
    return working;
  }

  const Attempt& attempt_;
  const Parsing& first_;
  std::size_t trials_left_;
  std::string next_fault_;
};

// The trials of one message read about this much text, unless a few attempts read more.
constexpr std::size_t bytes_for_a_refusal = 400 << 20;
// Files that can be read must not wait for advice, so a large one's notices offer none.
constexpr std::size_t bytes_for_a_notice = 2 << 20;
constexpr std::size_t most_trials = 100;

InputCosts attempt_or_advise(const Attempt& attempt, Parsing& parsing, const std::size_t& bytes) {
  try {
    return attempt(parsing);
  } catch (const Refusal& refusal) {
    CureTrials trials(attempt, parsing,
                      std::clamp<std::size_t>(bytes_for_a_refusal / (bytes + 1), 4, most_trials));
    Cures cures = refusal.cures;
    cures.insert(cures.end(), parsing.rivals.begin(), parsing.rivals.end());
    const std::string advice = trials.advice(cures);
    if (!advice.empty()) throw InputError("{}. Say {}", refusal.what(), advice);
    if (trials.next_fault().empty()) throw;
    throw InputError("{}. Settling that leads to another fault: {}", refusal.what(),
                     trials.next_fault());
  }
}

}  // namespace

void check_solvable(InputCosts input, const std::string& source) {
  // Points can serve every customer unless there is a limit, and hashing their costs is slow.
  if (input.points && !input.max_distance) return check_count(input, source);
  const ScaledProblem problem(std::move(input), source);
}

InputCosts read_with_advice(const Attempt& attempt, Parsing parsing, const std::size_t& bytes) {
  InputCosts input = attempt_or_advise(attempt, parsing, bytes);
  std::vector<std::string> texts;
  for (const auto& [text, cures] : parsing.notices) {
    const std::size_t trials = std::min(bytes_for_a_notice / (bytes + 1), most_trials);
    const std::string advice = CureTrials(attempt, parsing, trials).advice(cures);
    texts.push_back(advice.empty() ? text : fmt::format("{}; otherwise say {}", text, advice));
  }
  input.notices.insert(input.notices.begin(), texts.begin(), texts.end());
  input.remarks = std::move(parsing.remarks);
  return input;
}

}  // namespace uflab
