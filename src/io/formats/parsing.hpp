#pragma once

// One attempt to read an instance: what the user has said, and what is said back.

#include <deque>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "io/formats/cost_reader.hpp"
#include "io/formats/reading.hpp"
#include "io/tables/headings.hpp"
#include "support/error.hpp"

namespace uflab {

/// Options that may put a reading right. Each is a flag and its value, as they would be typed.
struct Cure {
  std::vector<std::pair<std::string, std::string>> options;
  /// What they mean, if that isn't plain.
  std::string meaning = {};

  Cure operator+(Cure more) const {
    more.options.insert(more.options.begin(), options.begin(), options.end());
    if (!meaning.empty()) more.meaning = meaning;
    return more;
  }
};
using Cures = std::vector<Cure>;

inline Cure cure(std::string flag, std::string value, std::string meaning = "") {
  return {{{std::move(flag), std::move(value)}}, std::move(meaning)};
}

/// A refusal that some option may overcome. Its text names no option: `read_with_advice` tries the
/// cures, and adds those that work.
class Refusal : public InputError {
 public:
  template <typename... Values>
  Refusal(Cures possible, fmt::format_string<Values...> format, Values&&... values)
      : InputError(fmt::format(format, std::forward<Values>(values)...)),
        cures(std::move(possible)) {}

  Cures cures;
};

struct TableReading;
/// It is shown each table's reading before that is applied.
using Observer = std::function<void(const TableReading&)>;

/// What the readers of one instance's files share.
struct Parsing {
  Parsing(const Reading& options, std::string main);

  /// The role that the user has given to this label or address, or else what the label suggests.
  Meaning meaning(std::string_view label, const std::string& address);
  /// Throws InputError if the user has named a heading that no table has.
  void check_statements_were_found() const;

  /// A notice is about something that can change the cost, and a remark isn't.
  void notice(const std::string& source, const std::string& text, Cures cures = {});
  void remark(const std::string& source, const std::string& text);
  /// Settles the ambiguous numbers, and keeps the notices about them.
  void finish(CostReader& numbers, const std::string& source);

  struct Statement : ColumnChoice {
    bool is_found = false;
  };

  const Reading& reading;
  std::string main_source;
  std::vector<Statement> statements;
  Observer observer;
  std::vector<std::pair<std::string, Cures>> notices;
  std::vector<std::string> remarks;
  /// What a proposal leaves for refusals to offer: other layouts, and possible fixed costs.
  Cures rivals;
  Cures fixed_cost_cures;
  /// The text of tables that were made from another format, to which their cells point.
  std::deque<std::string> texts;
};

}  // namespace uflab
