"""The channel over which the program uflab exchanges JSON with a Python process that it started.

src/support/process/channel.hpp is the other end. Each message is its size, and then its content.
"""

from __future__ import annotations

import json
import os
import socket
import struct
from collections.abc import Iterator
from typing import Any

_DESCRIPTOR = 4
_SIZE = struct.Struct("Q")


class Channel:
    def __init__(self) -> None:
        os.set_inheritable(_DESCRIPTOR, False)
        self._socket = socket.socket(fileno=_DESCRIPTOR)

    def send(self, message: object) -> None:
        content = json.dumps(message).encode()
        self._socket.sendall(_SIZE.pack(len(content)) + content)

    def requests(self) -> Iterator[tuple[Any, list[int]]]:
        """Yields each message with its enclosed descriptors, until uflab closes the channel."""
        while True:
            size, files, _, _ = socket.recv_fds(self._socket, _SIZE.size, 1)
            if not size:
                return
            content = b""
            while missing := _SIZE.unpack(size)[0] - len(content):
                if not (more := self._socket.recv(missing)):
                    return
                content += more
            yield json.loads(content), files
