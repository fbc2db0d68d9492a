"""The sockets through which `rx` passes packets to other programs.

Each `send` raises OSError, with the cause, if the packet could not be passed to any program.
"""

import contextlib
import errno
import select
import socket

from . import kiss
from .endpoint import Endpoint


class UdpOutlet:
    def __init__(self, endpoint: Endpoint) -> None:
        if endpoint.port == 0:
            raise ValueError(f"{endpoint}: no datagram can be sent to port 0")
        self._socket, self._address = endpoint.open()

    def send(self, packet: bytes) -> None:
        self._socket.sendto(packet, self._address)

    def close(self) -> None:
        self._socket.close()


class KissOutlet:
    """A TCP server that sends each packet to all its clients, as a TNC does.

    A client that reads nothing for `timeout` seconds is disconnected. With None, `send` blocks.
    """

    def __init__(self, endpoint: Endpoint, timeout: float | None) -> None:
        self._listener, self.endpoint = endpoint.listen()
        self._timeout = timeout
        self._clients: list[socket.socket] = []

    def wait_for_client(self) -> None:
        select.select([self._listener], [], [])

    def send(self, packet: bytes) -> None:
        self._accept()
        frame = kiss.encode(packet)
        for client in self._clients.copy():
            try:
                _discard_input(client)
                client.sendall(frame)
            except OSError:
                self._clients.remove(client)
                client.close()
        if not self._clients:
            raise OSError(errno.ENOTCONN, "no KISS client was connected and reading")

    def close(self) -> None:
        self._accept()
        for client in self._clients:
            with contextlib.suppress(OSError):
                _discard_input(client)
            client.close()
        self._listener.close()

    def _accept(self) -> None:
        with contextlib.suppress(BlockingIOError, ConnectionError):
            while len(self._clients) < kiss.MOST_CLIENTS:
                client, _ = self._listener.accept()
                client.settimeout(self._timeout)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._clients.append(client)


def _discard_input(client: socket.socket) -> None:
    """Discards a client's KISS commands.

    Closing a socket with unread input resets the connection, which can lose the last packets.
    """
    if select.select([client], [], [], 0)[0]:
        client.recv(1 << 16)
