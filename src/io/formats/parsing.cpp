#include "io/formats/parsing.hpp"

#include <filesystem>

namespace uflab {
namespace {

std::string about(const Parsing& parsing, const std::string& source, const std::string& text) {
  if (source == parsing.main_source) return text;
  return fmt::format("in {}, {}", std::filesystem::path(source).filename().string(), text);
}

}  // namespace

Parsing::Parsing(const Reading& options, std::string main)
    : reading(options), main_source(std::move(main)) {
  for (const std::string& heading : reading.ignore)
    statements.push_back({{Role::ignored, "", heading}});
  for (const std::string& column : reading.columns) statements.push_back({column_choice(column)});
}

// An address counts before the exact label, and that before the label in other letter case.
Meaning Parsing::meaning(std::string_view label, const std::string& address) {
  std::pair<int, Role> best(0, Role::none);
  for (Statement& each : statements) {
    const bool is_label = !label.empty() && each.heading.size() == label.size() &&
                          lower(each.heading) == lower(label);
    const int match = each.heading == address ? 3 : !is_label ? 0 : each.heading == label ? 2 : 1;
    each.is_found |= match > 0;
    if (match > best.first) best = {match, each.role};
  }
  return best.first > 0 ? Meaning{best.second, Meaning::stated} : meaning_of(label);
}

void Parsing::check_statements_were_found() const {
  for (const Statement& each : statements) {
    if (!each.is_found)
      throw InputError("{}: no column or row is called {}", main_source, in_quotes(each.heading));
  }
}

void Parsing::notice(const std::string& source, const std::string& text, Cures cures) {
  notices.emplace_back(about(*this, source, text), std::move(cures));
}

void Parsing::remark(const std::string& source, const std::string& text) {
  remarks.push_back(about(*this, source, text));
}

void Parsing::finish(CostReader& numbers, const std::string& source) {
  std::vector<std::string> about_numbers;
  numbers.finish(about_numbers);
  for (const std::string& text : about_numbers) notice(source, text);
}

}  // namespace uflab
