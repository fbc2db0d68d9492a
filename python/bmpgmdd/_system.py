"""The code that depends on the operating system. No other module tests the platform."""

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
    """Locks the file, and returns whether that succeeded. Raises OSError if locks are missing."""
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
    """Returns whether the file is in append mode, as after a shell's >>.

    On Windows, >> only seeks to the end of the file, so the result is False.
    """
    return fcntl is not None and bool(fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND)


def wait_for_input(file: BinaryIO, seconds: float) -> bool:
    """Waits for input, and returns whether a read would return immediately.

    Windows cannot poll a file, so the result there is always True and the read blocks.
    """
    return sys.platform == "win32" or bool(select.select([file], [], [], seconds)[0])


def has_no_reader(file: IO[Any]) -> bool:
    """Returns whether the file is a pipe or a socket whose other end is closed.

    Windows cannot detect that, so the result there is always False.
    """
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
    """Returns the number of datagrams dropped at the socket's full buffer, or 0 except on Linux."""
    so_meminfo, fields = 55, struct.Struct("9I")  # The ninth field is SK_MEMINFO_DROPS.
    if sys.platform != "linux":
        return 0
    try:
        return int(
            fields.unpack(listener.getsockopt(socket.SOL_SOCKET, so_meminfo, fields.size))[8]
        )
    except (OSError, struct.error):
        return 0
