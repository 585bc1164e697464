#include "harness/user_code/placeholders.hpp"

#include <cctype>
#include <string_view>

namespace uflab {
namespace {

// The NAME of a {NAME} at the start of `text`, or nothing.
std::string_view leading_name(std::string_view text) {
  if (!text.starts_with('{')) return {};
  const std::size_t end =
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", 1);
  if (end == std::string_view::npos || text[end] != '}') return {};
  return std::isalpha(text[1]) != 0 || text[1] == '_' ? text.substr(1, end - 1) : "";
}

}  // namespace

std::vector<std::string> fill_placeholders(
    const std::vector<std::string>& command,
    const std::function<std::string(const std::string&)>& value_of) {
  std::vector<std::string> words;
  for (std::string_view rest : command) {
    std::string& word = words.emplace_back();
    while (!rest.empty()) {
      const std::size_t inner = rest[0] == '{' ? leading_name(rest.substr(1)).size() : 0;
      if (inner > 0 && rest.substr(inner + 2).starts_with("}}")) {
        word += rest.substr(1, inner + 2);
        rest.remove_prefix(inner + 4);
      } else if (const std::string_view name = leading_name(rest); !name.empty()) {
        word += value_of(std::string(name));
        rest.remove_prefix(name.size() + 2);
      } else {
        word += rest[0];
        rest.remove_prefix(1);
      }
    }
  }
  return words;
}

std::set<std::string> placeholders_in(const std::vector<std::string>& command) {
  std::set<std::string> names;
  fill_placeholders(command, [&](const std::string& name) { return *names.insert(name).first; });
  return names;
}

}  // namespace uflab
