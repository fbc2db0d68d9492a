"""The flags --udp and --kiss, and the sockets that they name."""

import argparse
import ipaddress
import re
import socket
from dataclasses import dataclass
from typing import Any

from bmpgmdd import _system

LOOPBACK = "127.0.0.1"


@dataclass(frozen=True)
class Endpoint:
    protocol: str  # "udp" or "kiss"
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"--{self.protocol} {host}:{self.port}"

    def open(self) -> tuple[socket.socket, Any]:
        """Returns a new socket, and the resolved address for its `bind` or `sendto`."""
        kind = socket.SOCK_DGRAM if self.protocol == "udp" else socket.SOCK_STREAM
        try:
            found = socket.getaddrinfo(self.host, self.port, type=kind)
            # Most programs that are given a name such as localhost use its IPv4 address.
            family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
            return socket.socket(family, kind), address
        except (OSError, UnicodeError) as error:
            raise ValueError(f"{self}: {getattr(error, 'strerror', None) or error}") from None

    def listen(self) -> tuple[socket.socket, "Endpoint"]:
        """Returns a socket that does not block, and its endpoint. Port 0 becomes a free port."""
        listener, address = self.open()
        try:
            if ipaddress.ip_address(address[0]).is_multicast:
                raise OSError(0, "multicast is not supported; give an address of this computer")
            if self.protocol == "kiss":
                _system.free_port_on_close(listener)
            listener.bind(address)
            if self.protocol == "kiss":
                listener.listen()
        except OSError as error:
            listener.close()
            raise ValueError(f"cannot listen on {self}: {error.strerror}") from None
        listener.setblocking(False)
        return listener, Endpoint(self.protocol, *listener.getsockname()[:2])


def add_flags(exclusive_group: Any, udp_help: str, kiss_help: str) -> None:
    for flag, text in (("--udp", udp_help), ("--kiss", kiss_help)):
        exclusive_group.add_argument(
            flag,
            metavar="HOST:PORT",
            help=f"{text} If only a port is given, the host is {LOOPBACK}.",
        )


def given_in(args: argparse.Namespace) -> Endpoint | None:
    protocol = "kiss" if args.udp is None else "udp"
    if (text := getattr(args, protocol)) is None:
        return None
    host, _, port = text.rpartition(":")
    is_bare_ipv6 = ":" in host and not host.startswith("[")
    if is_bare_ipv6 or not (re.fullmatch("[0-9]{1,5}", port) and int(port) < 2**16):
        raise ValueError(
            f"cannot read --{protocol} {text}: give a port up to 65535, as in 5000, "
            "192.168.1.2:5000 or [::1]:5000"
        )
    return Endpoint(protocol, host.strip("[]") or LOOPBACK, int(port))
