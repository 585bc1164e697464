#include "harness/user_code/python_child.hpp"

#include <fmt/format.h>

#include "harness/user_code/task.hpp"
#include "support/process/installation.hpp"
#include "support/process/signals.hpp"
#include "support/process/sockets.hpp"
#include "support/stopwatch.hpp"

namespace uflab {

PythonChild::PythonChild(const OutsideAlgorithm& outside, bool debugging)
    : debugging_(debugging),
      socket_(socket_connection()),
      journal_file_(memory_file(sizeof(Journal))),
      journal_(journal_file_.number(), sizeof(Journal)),
      process_({.command = python_command(outside.interpreter, "uflab._child",
                                          {helper_file("kernel.so"), outside.python}),
                .folder = outside.folder,
                .shared = {socket_.theirs.number(), journal_file_.number()},
                .debugging = debugging}) {
  socket_.theirs = Descriptor();
  process_.start();
}

void PythonChild::send(const nlohmann::json& message, int file) const {
  // If the process is dead, waiting for its answer tells why.
  send_all(socket_.ours, message.dump() + '\n', file);
}

std::optional<nlohmann::json> PythonChild::receive(double seconds) {
  if (received_.find('\n') == std::string::npos &&
      process_.wait(seconds, {socket_.ours.number(), POLLIN, 0})) {
    received_ += read_some(socket_.ours);
  }
  const std::size_t end = received_.find('\n');
  if (end == std::string::npos) return std::nullopt;
  const std::string line = received_.substr(0, end);
  received_.erase(0, end + 1);
  return nlohmann::json::parse(line);
}

std::optional<nlohmann::json> PythonChild::await_start_up(const std::atomic<bool>* interrupt) {
  const Stopwatch clock;
  while (interrupt == nullptr || !interrupt->load()) {
    if (std::optional<nlohmann::json> answer = receive(max_start_up_seconds)) {
      if (!answer->contains("error")) return answer;
      throw std::runtime_error(answer->at("error").get<std::string>());
    }
    if (process_.has_ended()) throw std::runtime_error(process_.describe_end());
    process_.refuse_endless_output();
    if (clock.seconds() > max_start_up_seconds && !debugging_) {
      throw std::runtime_error(fmt::format("importing it took over {} seconds{}",
                                           max_start_up_seconds, process_.last_words()));
    }
  }
  return std::nullopt;
}

nlohmann::json PythonChild::describe_function() {
  send({{"request", "describe"}});
  if (std::optional<nlohmann::json> answer = await_start_up(&stop_signalled)) return *answer;
  throw std::runtime_error("it was interrupted");
}

}  // namespace uflab
