#include "support/process/channel.hpp"

#include <sys/socket.h>

#include "support/process/sockets.hpp"

namespace uflab {

std::pair<Channel, Channel> Channel::make_pair() {
  auto [one, other] = socket_pair("can't connect to a compute process");
  return {Channel(std::move(one)), Channel(std::move(other))};
}

bool Channel::send(const std::string& message) const {
  const std::size_t size = message.size();
  return send_all(descriptor_,
                  std::string(reinterpret_cast<const char*>(&size), sizeof(size)) + message);
}

std::optional<std::string> Channel::receive() const {
  std::size_t size = 0;
  if (!receive_all(descriptor_, &size, sizeof(size))) return std::nullopt;
  std::string message(size, '\0');
  if (!receive_all(descriptor_, message.data(), size)) return std::nullopt;
  return message;
}

bool Channel::is_ready(int milliseconds) const { return is_readable(descriptor_, milliseconds); }

void Channel::finish_sending() const { shutdown(descriptor_.number(), SHUT_WR); }

bool Channel::send_socket(const Channel& socket) const {
  return send_all(descriptor_, " ", socket.descriptor_.number());
}

std::optional<Channel> Channel::receive_socket() const {
  std::optional<Descriptor> received = receive_descriptor(descriptor_);
  if (!received) return std::nullopt;
  return Channel(std::move(*received));
}

}  // namespace uflab
