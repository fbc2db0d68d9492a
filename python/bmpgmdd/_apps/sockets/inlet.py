"""The socket on which `tx` receives packets from other programs."""

import contextlib
import selectors
import socket
from collections.abc import Callable

from bmpgmdd import _system

from . import kiss
from .endpoint import Endpoint

LARGEST_DATAGRAM = 1 << 16
# The buffer is large because a video encoder sends each picture as one burst of datagrams. The
# operating system may grant a smaller buffer.
RECEIVE_BUFFER_BYTES = 8 << 20


class Inlet:
    """Listens for datagrams or for KISS clients, and passes each packet to `take`."""

    def __init__(self, endpoint: Endpoint, take: Callable[[bytes], object]) -> None:
        self._listener, self.endpoint = endpoint.listen()
        self._take = take
        self._selector = selectors.DefaultSelector()
        self._selector.register(self._listener, selectors.EVENT_READ)
        self._parsers: dict[socket.socket, kiss.Parser] = {}
        self.packets = self.malformed = 0
        if endpoint.protocol == "udp":
            with contextlib.suppress(OSError):
                self._listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER_BYTES)

    def poll(self, seconds: float) -> bool:
        """Waits up to `seconds`, and reads each ready socket. Returns whether any was ready."""
        ready = self._selector.select(seconds)
        for key, _ in ready:
            with contextlib.suppress(BlockingIOError, ConnectionError):
                if isinstance(client := key.data, socket.socket):
                    self._read(client)
                elif self.endpoint.protocol == "udp":
                    self._count([self._listener.recv(LARGEST_DATAGRAM)])
                else:
                    self._accept()
        return bool(ready)

    def close(self) -> None:
        """Closes the sockets, and adds the datagrams that the kernel dropped to `packets`."""
        if self.endpoint.protocol == "udp":
            self.packets += _system.datagrams_dropped(self._listener)
        for client in list(self._parsers):
            self._disconnect(client)
        self._selector.close()
        self._listener.close()

    def _accept(self) -> None:
        client, _ = self._listener.accept()
        if len(self._parsers) == kiss.MOST_CLIENTS:
            client.close()
            return
        self._parsers[client] = kiss.Parser()
        self._selector.register(client, selectors.EVENT_READ, client)

    def _read(self, client: socket.socket) -> None:
        try:
            data = client.recv(LARGEST_DATAGRAM)
        except OSError:
            data = b""
        if data:
            self._count(self._parsers[client].feed(data))
        else:
            self._disconnect(client)

    def _disconnect(self, client: socket.socket) -> None:
        self._count(self._parsers.pop(client).finish())
        self._selector.unregister(client)
        client.close()

    def _count(self, packets: list[bytes | None]) -> None:
        for packet in packets:
            if packet is None:
                self.malformed += 1
            else:
                self.packets += 1
                self._take(packet)
