#pragma once

#include <string_view>

#include "io/formats/formats.hpp"
#include "support/error.hpp"

namespace uflab {

/// A vertical tab starts a file of costs, a form feed one of customers, and a backspace options in
/// JSON. Text that lacks fixed costs gets a second try with them.
inline InputCosts read_any_layout(std::string_view text) {
  Sources sources;
  Reading reading;
  if (const std::size_t at = text.find('\b'); at != std::string_view::npos) {
    reading = reading_from_json(std::string(text.substr(at + 1)), "");
    text = text.substr(0, at);
  }
  if (const std::size_t at = text.find('\f'); at != std::string_view::npos) {
    sources.customers = {text.substr(at + 1), reading.customers = "customers"};
    text = text.substr(0, at);
  }
  if (const std::size_t at = text.find('\v'); at != std::string_view::npos) {
    sources.costs = {text.substr(at + 1), reading.costs = "costs"};
    text = text.substr(0, at);
  }
  sources.main = {text, "input"};
  try {
    return parse_instance(sources, reading);
  } catch (const InputError&) {
    reading.fixed_cost = 5;
    reading.rate = 0.4;
    if (text.size() % 2 == 0) reading.costs_are = "per-unit";
    return parse_instance(sources, reading);
  }
}

}  // namespace uflab
