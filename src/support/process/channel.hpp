#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

namespace uflab {

/// One end of a socket over which two of uflab's processes exchange messages. Each message is its
/// size, as 8 bytes, and then its content. python/uflab/_channel.py is the same for Python.
class Channel {
 public:
  explicit Channel(Descriptor socket = {}) : socket_(std::move(socket)) {}

  /// Returns false if the other end is gone. A copy of the descriptor `enclosed` travels with the
  /// message, unless it is -1.
  bool send(std::string_view message, int enclosed = -1) const;

  /// Waits for the next message, and returns nothing if the other end is gone.
  std::optional<std::string> receive();
  /// Returns the next message if all of it has arrived, and never waits.
  std::optional<std::string> try_receive();
  /// Returns the next descriptor that the received messages have brought, or a closed one.
  Descriptor take_enclosed();

  /// Whether a message or the end has begun to arrive, after waiting at most this long.
  bool is_ready(int milliseconds) const;

  /// Tells the other end that no more messages will come.
  void finish_sending() const;

  /// The socket's number, for `poll`. It is -1 once the other end is known to be gone.
  int descriptor() const { return socket_.number(); }

 private:
  std::optional<std::string> take_whole_message();
  void read_more();

  Descriptor socket_;
  std::string received_;
  std::deque<Descriptor> enclosed_;
};

}  // namespace uflab
