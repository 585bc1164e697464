#include "support/process/channel.hpp"

#include <sys/socket.h>

#include <array>
#include <cstdint>
#include <cstring>

#include "support/process/connections.hpp"

namespace uflab {
namespace {

using MessageSize = std::uint64_t;

// The arguments of sendmsg and recvmsg: some bytes, and room for one descriptor.
struct Packet {
  iovec data;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr message{nullptr, 0, &data, 1, control.data(), control.size(), 0};
};

ssize_t send_with_descriptor(int socket, std::string& bytes, int enclosed) {
  Packet packet{{bytes.data(), bytes.size()}};
  cmsghdr* header = CMSG_FIRSTHDR(&packet.message);
  header->cmsg_len = CMSG_LEN(sizeof(enclosed));
  header->cmsg_level = SOL_SOCKET;
  header->cmsg_type = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(header), &enclosed, sizeof(enclosed));
  return sendmsg(socket, &packet.message, MSG_NOSIGNAL);
}

}  // namespace

bool Channel::send(std::string_view message, int enclosed) const {
  const MessageSize size = message.size();
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof(size));
  bytes += message;
  for (std::size_t at = 0; at < bytes.size();) {
    const ssize_t sent = at == 0 && enclosed >= 0
                             ? send_with_descriptor(descriptor(), bytes, enclosed)
                             : ::send(descriptor(), &bytes[at], bytes.size() - at, MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    if (sent > 0) at += sent;
  }
  return true;
}

std::optional<std::string> Channel::receive() {
  while (socket_.is_open()) {
    if (std::optional<std::string> message = take_whole_message()) return message;
    read_more();
  }
  return take_whole_message();
}

std::optional<std::string> Channel::try_receive() {
  if (is_readable(socket_)) read_more();
  return take_whole_message();
}

Descriptor Channel::take_enclosed() {
  if (enclosed_.empty()) return {};
  Descriptor first = std::move(enclosed_.front());
  enclosed_.pop_front();
  return first;
}

bool Channel::is_ready(int milliseconds) const {
  return !received_.empty() || !socket_.is_open() || is_readable(socket_, milliseconds);
}

void Channel::finish_sending() const { shutdown(descriptor(), SHUT_WR); }

std::optional<std::string> Channel::take_whole_message() {
  MessageSize size = 0;
  if (received_.size() < sizeof(size)) return std::nullopt;
  std::memcpy(&size, received_.data(), sizeof(size));
  if (received_.size() - sizeof(size) < size) return std::nullopt;
  std::string message = received_.substr(sizeof(size), size);
  received_ = received_.substr(sizeof(size) + size);
  return message;
}

void Channel::read_more() {
  std::array<char, 1 << 16> buffer;
  Packet packet{{buffer.data(), buffer.size()}};
  const ssize_t count = recvmsg(descriptor(), &packet.message, MSG_CMSG_CLOEXEC);
  if (count == 0 || (count < 0 && errno != EINTR)) socket_ = Descriptor();
  if (count <= 0) return;
  received_.append(buffer.data(), count);
  if (const cmsghdr* header = CMSG_FIRSTHDR(&packet.message)) {
    int number = -1;
    std::memcpy(&number, CMSG_DATA(header), sizeof(number));
    enclosed_.emplace_back(number, "can't receive a socket");
  }
}

}  // namespace uflab
