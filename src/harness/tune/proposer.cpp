#include "harness/tune/proposer.hpp"

#include "support/process/installation.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace {

std::string python_with_optuna() {
  if (std::optional<std::string> python = find_python({"optuna"})) return *python;
  throw std::runtime_error(
      "tune needs Python 3.9 or later with Optuna. Install it with `apt install python3-optuna` or "
      "`pip install optuna`. UFLAB_PYTHON chooses the interpreter");
}

nlohmann::json describe(const Setting& setting) {
  if (!setting.is_range) return {{"choices", setting.values.size()}};
  return {{"from", as_number(setting.values[0]).value_or(0)},
          {"to", as_number(setting.values[1]).value_or(0)},
          {"whole", std::holds_alternative<std::int64_t>(setting.values[0])},
          {"log", setting.is_logarithmic}};
}

}  // namespace

Proposer::Proposer(std::string sampler, std::int64_t seed)
    : sampler_(std::move(sampler)),
      seed_(seed),
      python_({.command = python_command(python_with_optuna(), "uflab._proposer", {})}) {}

std::vector<Point> Proposer::propose(const Space& space, const History& history, int count) {
  nlohmann::json request{{"sampler", sampler_},
                         {"seed", seed_},
                         {"count", count},
                         {"points", history.points},
                         {"places", history.places}};
  for (const Setting& setting : space.tuned()) request["space"].push_back(describe(setting));
  python_.send(request);
  try {
    return python_.await_answer().value().get<std::vector<Point>>();
  } catch (const std::runtime_error& error) {
    if (stop_requested()) throw Stopped();
    throw std::runtime_error(std::string("Optuna failed: ") + error.what());
  }
}

}  // namespace uflab
