"""What operating systems do differently. No other module asks which one it is on."""

import errno
import os
import select
import socket
import struct
import sys
from typing import IO, Any, BinaryIO

try:
    import fcntl
except ImportError:  # Windows
    fcntl = None  # type: ignore[assignment]


def try_to_lock(file: BinaryIO) -> bool:
    """Whether the lock was free. Raises OSError where there are no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        elif fcntl is None:
            raise OSError(errno.ENOSYS, "this Python has no file locks")
        else:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def only_appends(file: IO[bytes]) -> bool:
    """As after a shell's >>. On Windows that only seeks to the end."""
    return fcntl is not None and bool(fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND)


def wait_for_input(file: BinaryIO, seconds: float) -> bool:
    """Whether a read would return at once. Windows cannot tell, so there the read waits."""
    return sys.platform == "win32" or bool(select.select([file], [], [], seconds)[0])


def has_no_reader(file: IO[Any]) -> bool:
    """Whether it is a pipe or a socket whose other end is closed. Windows cannot tell."""
    if sys.platform == "win32":
        return False
    poll = select.poll()
    poll.register(file, select.POLLERR | select.POLLHUP)
    return bool(poll.poll(0))


def free_port_on_close(listener: socket.socket) -> None:
    """Keeps a TCP port from staying taken for a minute after its server has ended.

    Windows frees it anyway, and there the option would let two servers share the port.
    """
    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)


def datagrams_dropped(listener: socket.socket) -> int:
    """Returns the datagrams that found the socket's buffer full. Only Linux tells that."""
    so_meminfo, fields = 55, struct.Struct("9I")  # The ninth field is SK_MEMINFO_DROPS.
    if sys.platform != "linux":
        return 0
    try:
        return int(
            fields.unpack(listener.getsockopt(socket.SOL_SOCKET, so_meminfo, fields.size))[8]
        )
    except (OSError, struct.error):
        return 0
