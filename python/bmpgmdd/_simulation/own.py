"""Wraps a user's own channel or decoder, names it, and checks what it returns."""

import functools
import numbers
import reprlib
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks
from .._algorithms import ALGORITHMS
from .._decoder import Decoded
from . import captured
from .modulation import CHANNELS

ChannelFunction: TypeAlias = Callable[[NDArray[np.int8], float, np.random.Generator], ArrayLike]

# Maps a channel's checksum after a run to the checksum that the run recorded.
_CHECKSUMS_AT_START: dict[str, str] = {}


class DecoderObject(Protocol):
    @property
    def name(self) -> str: ...

    def decode(self, llr: NDArray[np.float32], /) -> ArrayLike | Decoded: ...


class OwnCodeError(ValueError):
    """The user's channel or decoder failed."""


class OwnChannel:
    def __init__(self, function: ChannelFunction) -> None:
        self._function = function
        name = checked_name("channel's name", _name_of(function))
        self.name = f"{name} (own)" if name.lower() in CHANNELS else name
        found = self._present_checksum()
        self.checksum = _CHECKSUMS_AT_START.get(found, found)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Records how the channel changes itself in a run, so that a later run can resume."""
        try:
            yield
        finally:
            _CHECKSUMS_AT_START.setdefault(self._present_checksum(), self.checksum)

    def _present_checksum(self) -> str:
        """Covers only `bmpgmdd_settings` if the channel has that attribute."""
        return captured.checksum(getattr(self._function, "bmpgmdd_settings", self._function))

    def __str__(self) -> str:
        return f"the channel {self.name!r}"

    def send(
        self, sent: _checks.Bits, ebn0_db: float, rng: np.random.Generator
    ) -> NDArray[np.float32]:
        # The bits are signed, so that 2 * bits - 1 does not wrap around in the user's function.
        given = _call(self, self._function, sent.astype(np.int8), ebn0_db, rng)
        llrs = _as_array(self, given, sent.shape)
        if llrs.dtype.kind not in "if":
            raise OwnCodeError(f"{self} returned {llrs.dtype}, but LLRs must be real and signed")
        llrs = _checks.contiguous(llrs, np.float32)
        if np.isnan(llrs.min()):
            raise OwnCodeError(
                f"{self} returned NaN at {ebn0_db:g} dB. Use an LLR of 0 for an erasure"
            )
        return llrs


class OwnDecoder:
    def __init__(self, decoder: DecoderObject, label: str | None = None) -> None:
        is_named = label is not None or hasattr(decoder, "name")
        if not (is_named and callable(getattr(decoder, "decode", None))):
            raise TypeError(
                "an algorithm must be a name, a Decoder, or an object with a `name` and a method "
                f"`decode(llr)`, not {reprlib.repr(decoder)}"
            )
        self.name = label or checked_name("decoder's name", decoder.name)
        if self.name.lower() in ALGORITHMS:
            raise ValueError(
                f"{self.name} is a built-in algorithm, so give your decoder another `name` or label"
            )
        self._decoder = decoder
        # A decoder may keep working state in its attributes, which two threads would corrupt.
        self._lock = nullcontext() if getattr(decoder, "thread_safe", False) else threading.Lock()

    def __str__(self) -> str:
        return f"the decoder {self.name!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnDecoder, (self._decoder, self.name)

    def decode(self, llrs: NDArray[np.float32], k: int) -> NDArray[Any]:
        with self._lock:
            given = _call(self, self._decoder.decode, llrs.copy())
            bits = given.bits if isinstance(given, Decoded) else given
            bits = _as_array(self, bits, (len(llrs), k)).copy()
        if bits.dtype.kind not in "biuf":
            raise OwnCodeError(f"{self} returned {bits.dtype}, but it must return bits")
        if (others := bits[(bits != 0) & (bits != 1)]).size:
            value = "NaN" if np.isnan(others[0]) else others[0]
            raise OwnCodeError(f"{self} returned {value}, but information bits must be 0 or 1")
        return bits


def _call(part: object, function: Callable[..., Any], array: NDArray[Any], *rest: Any) -> Any:
    try:
        return function(array, *rest)
    except Exception as error:
        raise OwnCodeError(
            f"{part} raised {type(error).__name__} on frames of shape {array.shape}: {error}"
        ) from error


def _as_array(part: object, given: Any, shape: tuple[int, ...]) -> NDArray[Any]:
    try:
        array = np.asarray(given)
    except Exception as error:
        raise OwnCodeError(f"{part} did not return an array of shape {shape}: {error}") from error
    if array.shape != shape:
        what = f"the shape {array.shape}" if array.ndim else reprlib.repr(given)
        raise OwnCodeError(f"{part} returned {what}, but the shape must be {shape}")
    return array


def _name_of(function: Any) -> object:
    """Returns a name for a channel. It contains no address, so it is the same in the next run."""
    if hasattr(function, "name"):
        return function.name
    if isinstance(function, functools.partial):
        values = [("", value) for value in function.args]
        values += [(f"{key}=", value) for key, value in sorted(function.keywords.items())]
        plain = (key + str(v) for key, v in values if isinstance(v, numbers.Number | str))
        return f"{_name_of(function.func)}({', '.join(plain)})"
    name = getattr(function, "__name__", type(function).__name__)
    if name != "<lambda>":
        return name
    code = function.__code__
    constants = [each for each in code.co_consts if isinstance(each, numbers.Number | str)]
    return f"lambda {zlib.crc32(repr((code.co_code, code.co_names, constants)).encode()):08x}"


def checked_name(kind: str, name: object) -> str:
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise ValueError(f"a {kind} must be a string of one line, not {reprlib.repr(name)}")
    return name.strip()
