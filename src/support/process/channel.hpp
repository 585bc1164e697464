#pragma once

#include <optional>
#include <string>
#include <utility>

#include "support/descriptor.hpp"

namespace uflab {

/// One end of a two-way stream of messages between processes.
class Channel {
 public:
  explicit Channel(Descriptor descriptor) : descriptor_(std::move(descriptor)) {}

  /// Throws std::system_error.
  static std::pair<Channel, Channel> make_pair();

  /// False if the other end is gone.
  bool send(const std::string& message) const;
  /// Nothing if the other end is gone.
  std::optional<std::string> receive() const;
  /// Whether `receive` has something to say, after waiting at most this long.
  bool is_ready(int milliseconds) const;
  /// The other end then receives nothing more.
  void finish_sending() const;

  /// Gives the other end a copy of a socket.
  bool send_socket(const Channel& socket) const;
  std::optional<Channel> receive_socket() const;

 private:
  Descriptor descriptor_;
};

}  // namespace uflab
