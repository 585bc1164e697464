#include "support/process/python_process.hpp"

#include "support/clocks.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace {

ChildOptions with_socket(ChildOptions options, const Descriptor& socket) {
  options.shared.insert(options.shared.begin(), socket.number());
  return options;
}

}  // namespace

PythonProcess::PythonProcess(ChildOptions options, Connection socket)
    : channel_(std::move(socket.ours)), child_(with_socket(std::move(options), socket.theirs)) {
  child_.start();
}

void PythonProcess::send(const nlohmann::json& message, int file) const {
  channel_.send(message.dump(), file);
}

std::optional<nlohmann::json> PythonProcess::receive(double seconds) {
  std::optional<std::string> message = channel_.try_receive();
  if (!message && child_.wait(seconds, {channel_.descriptor(), POLLIN, 0}))
    message = channel_.try_receive();
  if (!message) return std::nullopt;
  return nlohmann::json::parse(*message);
}

std::optional<nlohmann::json> PythonProcess::await_answer(double seconds) {
  for (const Stopwatch clock; clock.seconds() < seconds;) {
    if (std::optional<nlohmann::json> answer = receive(seconds)) return answer;
    // This comes first, because a scheduler's signal may have ended the child too.
    if (stop_requested()) throw Stopped();
    if (child_.has_ended()) throw std::runtime_error(child_.describe_end());
    child_.refuse_endless_output();
  }
  return std::nullopt;
}

}  // namespace uflab
