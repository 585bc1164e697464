#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

namespace uflab {

/// Puts `value_of(NAME)` in the place of each {NAME}. {{NAME}} stands for the text {NAME}, and
/// other braces stand for themselves.
std::vector<std::string> fill_placeholders(
    const std::vector<std::string>& command,
    const std::function<std::string(const std::string&)>& value_of);

std::set<std::string> placeholders_in(const std::vector<std::string>& command);

}  // namespace uflab
