"""A user's own channel and decoder: their names, and checks of what they give."""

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
        """Records what the channel changes in itself during a run, so that it can still resume."""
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
        # Signed, so that 2 * bits - 1 does not wrap round.
        given = _call(self, self._function, sent.astype(np.int8), ebn0_db, rng)
        llrs = _as_array(self, given, sent.shape)
        if llrs.dtype.kind not in "if":
            raise OwnCodeError(f"{self} gave {llrs.dtype}, but LLRs are real and signed")
        llrs = _checks.contiguous(llrs, np.float32)
        if np.isnan(llrs.min()):
            raise OwnCodeError(f"{self} gave NaN at {ebn0_db:g} dB; an erasure's LLR is 0")
        return llrs


class OwnDecoder:
    def __init__(self, decoder: DecoderObject, label: str | None = None) -> None:
        is_named = label is not None or hasattr(decoder, "name")
        if not (is_named and callable(getattr(decoder, "decode", None))):
            raise TypeError(
                "an algorithm is a name, a Decoder, or an object with a `name` and a method "
                f"`decode(llr)`, not {reprlib.repr(decoder)}"
            )
        self.name = label or checked_name("decoder's name", decoder.name)
        if self.name.lower() in ALGORITHMS:
            raise ValueError(f"{self.name} is a built-in algorithm: give your decoder another name")
        self._decoder = decoder
        # An object may well keep its work in itself, and two threads would then spoil the counts.
        self._turn = nullcontext() if getattr(decoder, "thread_safe", False) else threading.Lock()

    def __str__(self) -> str:
        return f"the decoder {self.name!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnDecoder, (self._decoder, self.name)

    def decode(self, llrs: NDArray[np.float32], k: int) -> NDArray[Any]:
        with self._turn:
            given = _call(self, self._decoder.decode, llrs.copy())
            bits = given.bits if isinstance(given, Decoded) else given
            bits = _as_array(self, bits, (len(llrs), k)).copy()
        if bits.dtype.kind not in "biuf":
            raise OwnCodeError(f"{self} gave {bits.dtype}, where bits are due")
        if (others := bits[(bits != 0) & (bits != 1)]).size:
            value = "NaN" if np.isnan(others[0]) else others[0]
            raise OwnCodeError(f"{self} gave {value}, but information bits are 0 and 1")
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
        raise OwnCodeError(f"{part} gave no array of shape {shape}: {error}") from error
    if array.shape != shape:
        what = f"the shape {array.shape}" if array.ndim else reprlib.repr(given)
        raise OwnCodeError(f"{part} gave {what}, where the shape {shape} is due")
    return array


def _name_of(function: Any) -> object:
    """It must be the same in the next run, so it holds no address."""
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
