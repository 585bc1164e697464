#include "support/process/sockets.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <cstring>

namespace uflab {
namespace {

// Calls `move(offset)` until it has moved all the bytes.
template <typename Move>
bool move_all(std::size_t size, Move move) {
  for (std::size_t at = 0; at < size;) {
    const ssize_t moved = move(at);
    if (moved == 0 || (moved < 0 && errno != EINTR)) return false;
    if (moved > 0) at += moved;
  }
  return true;
}

// Bytes, with room for a descriptor.
struct Parcel {
  iovec data;
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr message{nullptr, 0, &data, 1, control.data(), control.size(), 0};
};

ssize_t send_with_descriptor(int socket, std::string_view bytes, int enclosed) {
  Parcel parcel{{const_cast<char*>(bytes.data()), bytes.size()}};
  cmsghdr* header = CMSG_FIRSTHDR(&parcel.message);
  header->cmsg_len = CMSG_LEN(sizeof(enclosed));
  header->cmsg_level = SOL_SOCKET;
  header->cmsg_type = SCM_RIGHTS;
  std::memcpy(CMSG_DATA(header), &enclosed, sizeof(enclosed));
  return sendmsg(socket, &parcel.message, MSG_NOSIGNAL);
}

}  // namespace

std::pair<Descriptor, Descriptor> socket_pair(const char* failure) {
  std::array<int, 2> ends{};
  require_success(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), failure);
  return {Descriptor(ends[0], failure), Descriptor(ends[1], failure)};
}

bool send_all(const Descriptor& socket, std::string_view bytes, int enclosed) {
  return move_all(bytes.size(), [&](std::size_t at) {
    if (at == 0 && enclosed >= 0) return send_with_descriptor(socket.number(), bytes, enclosed);
    return send(socket.number(), bytes.data() + at, bytes.size() - at, MSG_NOSIGNAL);
  });
}

bool receive_all(const Descriptor& socket, void* bytes, std::size_t size) {
  return move_all(size, [&](std::size_t at) {
    return recv(socket.number(), static_cast<char*>(bytes) + at, size - at, 0);
  });
}

std::optional<Descriptor> receive_descriptor(const Descriptor& socket) {
  char byte = 0;
  Parcel parcel{{&byte, 1}};
  const bool received = move_all(1, [&](std::size_t /*at*/) {
    return recvmsg(socket.number(), &parcel.message, MSG_CMSG_CLOEXEC);
  });
  const cmsghdr* header = CMSG_FIRSTHDR(&parcel.message);
  if (!received || header == nullptr) return std::nullopt;
  int number = -1;
  std::memcpy(&number, CMSG_DATA(header), sizeof(number));
  return Descriptor(number, "can't receive a socket");
}

bool is_readable(const Descriptor& source, int milliseconds) {
  pollfd watched{source.number(), POLLIN, 0};
  return poll(&watched, 1, milliseconds) > 0;
}

}  // namespace uflab
