#pragma once

#include <stdexcept>
#include <string>

#include <nlohmann/json.hpp>

#include "harness/plan/config.hpp"
#include "io/formats/formats.hpp"
#include "io/solution/solution.hpp"
#include "read_any_layout.hpp"
#include "solver/run/run.hpp"
#include "support/error.hpp"
#include "support/text_file.hpp"

namespace uflab {

/// The property that the fuzzer and its quick stand-in check: any bytes are either refused with an
/// InputError, or read as something that survives being written and solved. Returns which.
inline bool read_anything(const std::string& bytes) {
  InputCosts input;
  try {
    const std::string text = decode_text(bytes, "input").content;
    if (text.starts_with('#'))
      return !parse_config(text, "input", built_in_registry()).algorithms.empty();
    input = read_any_layout(text);
    const IndexedProblem prepared{ScaledProblem(input, "input")};
    const Variant exact =
        make_variant(built_in_registry().find("exact"), {{"iterations", std::int64_t{3}}});
    const RunOutcome outcome = solve(prepared, exact, {});
    if (outcome.cost != prepared.problem.cost_of(outcome.open_sites))
      throw std::logic_error("a wrong cost");
    if (std::isfinite(outcome.cost) &&
        !nlohmann::json::accept(
            solution_json({solution_of(outcome, prepared.problem), prepared.problem})))
      throw std::logic_error("the answer is no JSON");
  } catch (const InputError&) {
    return false;
  }
  input.statuses.clear();
  input.count.reset();
  for (const char* format : {"orlib", "simple"}) {
    if (fingerprint_of(parse_instance(format_instance(input, format, "x"), "copy")) !=
        fingerprint_of(input)) {
      throw std::logic_error("writing and reading changed the numbers");
    }
  }
  return true;
}

}  // namespace uflab
