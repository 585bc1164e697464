#include "support/process/connections.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <termios.h>

#include <array>
#include <cstdlib>
#include <vector>

namespace uflab {

Connection socket_connection() {
  constexpr const char* failure = "can't make a socket";
  std::array<int, 2> ends{};
  require_success(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), failure);
  return {{ends[0], failure}, {ends[1], failure}};
}

Connection pipe_connection() {
  constexpr const char* failure = "can't make a pipe";
  std::array<int, 2> ends{};
  require_success(pipe2(ends.data(), O_CLOEXEC), failure);
  return {{ends[0], failure}, {ends[1], failure}};
}

Connection terminal_connection() {
  constexpr const char* failure = "can't make a terminal";
  constexpr int flags = O_RDWR | O_NOCTTY | O_CLOEXEC;
  try {
    Descriptor ours(posix_openpt(flags), failure);
    require_success(unlockpt(ours.number()), failure);
    std::array<char, 64> name{};
    ptsname_r(ours.number(), name.data(), name.size());
    Descriptor theirs(open(name.data(), flags), failure);
    termios mode{};
    require_success(tcgetattr(theirs.number(), &mode), failure);
    cfmakeraw(&mode);
    require_success(tcsetattr(theirs.number(), TCSANOW, &mode), failure);
    return {std::move(ours), std::move(theirs)};
  } catch (const std::system_error&) {
    return pipe_connection();
  }
}

bool is_readable(const Descriptor& source, int milliseconds) {
  pollfd watched{source.number(), POLLIN, 0};
  return poll(&watched, 1, milliseconds) > 0;
}

std::string_view read_some(Descriptor& source) {
  thread_local std::vector<char> buffer(1 << 16);
  const ssize_t count = read(source.number(), buffer.data(), buffer.size());
  if (count > 0) return {buffer.data(), static_cast<std::size_t>(count)};
  // A terminal reports its end as an error.
  if (count == 0 || (errno != EINTR && errno != EAGAIN)) source = Descriptor();
  return {};
}

void LineSplitter::add(std::string_view text, const OnLine& on_line) {
  while (!text.empty()) {
    // A progress bar ends its lines with a carriage return.
    const std::size_t end = text.find_first_of("\r\n");
    if (!is_too_long_) line_ += text.substr(0, end);
    if (line_.size() > max_bytes_) {
      is_too_long_ = has_dropped_ = true;
      line_.clear();
    }
    if (end == std::string_view::npos) return;
    text.remove_prefix(end + 1);
    if (!line_.empty()) on_line(line_);
    line_.clear();
    is_too_long_ = false;
  }
}

}  // namespace uflab
