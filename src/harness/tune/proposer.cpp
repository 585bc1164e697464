#include "harness/tune/proposer.hpp"

#include <nlohmann/json.hpp>

#include "support/process/installation.hpp"
#include "support/process/sockets.hpp"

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
      socket_(socket_connection()),
      process_({.command = python_command(python_with_optuna(), "uflab._proposer", {}),
                .folder = std::filesystem::current_path(),
                .shared = {socket_.theirs.number()}}) {
  socket_.theirs = Descriptor();
  process_.start();
}

std::optional<std::vector<Point>> Proposer::propose(const Space& space, const History& history,
                                                    int count,
                                                    const std::function<bool()>& must_stop) {
  nlohmann::json request{{"sampler", sampler_},
                         {"seed", seed_},
                         {"count", count},
                         {"points", history.points},
                         {"places", history.places}};
  for (const Setting& setting : space.tuned()) request["space"].push_back(describe(setting));
  // If the process is dead, waiting for its answer tells why.
  send_all(socket_.ours, request.dump() + '\n');

  std::string answer;
  while (!answer.ends_with('\n')) {
    if (process_.wait(1, {socket_.ours.number(), POLLIN, 0})) answer += read_some(socket_.ours);
    // A scheduler's signal may have ended the child too.
    if (must_stop()) return std::nullopt;
    if (process_.has_ended()) throw std::runtime_error("Optuna failed: " + process_.describe_end());
  }
  return nlohmann::json::parse(answer).get<std::vector<Point>>();
}

}  // namespace uflab
