"""Parses standard error, which is the only place where gr-soapy reports a device's problems."""

import contextlib
import os
import re
import sys
import threading
from collections.abc import Iterator

from ..common import abandoned

# gr-soapy marks an overflow by sO and an underflow by sU, with no line end, among whatever marks
# the driver prints. The same letters inside a word such as isOpen are not marks.
_MARK = re.compile(r"(?!(?<=[a-z])s[OU][a-z]{2})s([OU])")
# UHD, HackRF and other drivers print their own marks for the same events, which are discarded.
_DRIVERS_MARKS = re.compile(r"[OUDSL0]*")
_STREAM_ERROR = re.compile(r"Soapy (?:sink|source) error: (\w+)")
_EXCEPTION = re.compile(r"ERROR thread\[.*<block (?:sink|source) ?\(\d+\)>\]: (.*)")


class DriverLog:
    def __init__(self) -> None:
        self.overflows = self.underflows = 0
        self.stream_error: str | None = None  # the latest, such as TIMEOUT
        self.exception: str | None = None
        self._pending = self._last_line = ""

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        """Captures standard error. Python's messages and unrecognised lines are still printed."""
        usual, (reading, writing) = sys.stderr, os.pipe()
        usual.flush()
        sys.stderr = os.fdopen(os.dup(2), "w", buffering=1, errors="replace")
        os.dup2(writing, 2)
        os.close(writing)
        listener = threading.Thread(target=self._listen, args=[reading], daemon=True)
        listener.start()
        try:
            yield
        finally:
            # The driver of an abandoned flowgraph may keep printing, so the capture stays in place.
            if not abandoned.flowgraphs:
                os.dup2(sys.stderr.fileno(), 2)
                listener.join(1)
                sys.stderr.close()
                sys.stderr = usual

    def _listen(self, pipe: int) -> None:
        while text := os.read(pipe, 1 << 16).decode(errors="replace"):
            *lines, rest = (self._pending + text).split("\n")
            for line in lines:
                self._read_line(self._without_marks(line))
            self._pending = self._without_marks(rest)[-4096:]
        os.close(pipe)

    def _without_marks(self, text: str) -> str:
        *parts, rest = _MARK.split(text)
        before, marks = parts[::2], parts[1::2]
        self.overflows += marks.count("O")
        self.underflows += marks.count("U")
        return "".join(part for part in before if not _DRIVERS_MARKS.fullmatch(part)) + rest

    def _read_line(self, line: str) -> None:
        if found := _STREAM_ERROR.search(line):
            self.stream_error = found[1]
        elif found := _EXCEPTION.search(line):
            self.exception = found[1]
        elif line != self._last_line:
            self._last_line = line
            with contextlib.suppress(OSError, ValueError):
                print(line, file=sys.stderr)
