#pragma once

// Bytes between processes. A call that a signal interrupts goes on.

#include <optional>
#include <string_view>
#include <utility>

#include "support/descriptor.hpp"

namespace uflab {

/// No child inherits either end by accident. Throws as `require_success` does.
std::pair<Descriptor, Descriptor> socket_pair(const char* failure);

/// A copy of the descriptor `enclosed` goes with the first byte, unless it is -1. This and the next
/// two give false, or nothing, if the other end is gone.
bool send_all(const Descriptor& socket, std::string_view bytes, int enclosed = -1);

bool receive_all(const Descriptor& socket, void* bytes, std::size_t size);

/// Takes one byte, and the descriptor that is enclosed with it.
std::optional<Descriptor> receive_descriptor(const Descriptor& socket);

/// Whether reading would return at once, after waiting at most this long or until a signal.
bool is_readable(const Descriptor& source, int milliseconds = 0);

}  // namespace uflab
