"""An SDR: its flags, and how it is opened and tuned."""

import argparse
import contextlib
import logging
import math
import signal
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..common import arguments, display

# The HackRF's driver also accepts 1 MS/s, but the hardware is not specified at that rate.
HACKRF_LEAST_RATE = 2e6


@dataclass(frozen=True)
class Device:
    arguments: str
    frequency: float
    sample_rate: float
    gain: float | None
    antenna: str | None

    def __str__(self) -> str:
        # Without a key, SoapySDR would pick any device.
        return self.arguments if "=" in self.arguments else f"driver={self.arguments}"

    def open(self, *, transmit: bool) -> Any:
        """Returns gr-soapy's source or sink.

        Ctrl-C kills the process during this call, so create temporary output files only afterwards.
        """
        from gnuradio import soapy

        make = soapy.sink if transmit else soapy.source
        with _killable():
            try:
                block = make(str(self), "fc32", 1, "", "", [""], [""])
            except Exception as error:  # A driver may throw any exception.
                raise ValueError(
                    f"cannot open the device {self}: {error}. Check --device against the list "
                    "from `SoapySDRUtil --find`. Each device needs its SoapySDR driver (on Debian, "
                    "soapysdr-module-all)."
                ) from None
            try:
                self._configure(block, transmit)
            except Exception as error:
                raise ValueError(f"the device {self} rejected a setting: {error}") from None
        return block

    def _configure(self, block: Any, transmit: bool) -> None:
        block.set_sample_rate(0, self.sample_rate)
        _check_near("--rate", self.sample_rate, block.get_sample_rate(0))
        if "hackrf" in self.arguments.lower() and self.sample_rate < HACKRF_LEAST_RATE:
            logging.getLogger("bmpgmdd").warning(
                "a HackRF is specified only from 2 million samples per second. Give --rate 2M or "
                "more, and set --symbol-rate to the symbol rate of the other end"
            )
        _check_within("--freq", self.frequency, block.get_frequency_range(0))
        block.set_frequency(0, self.frequency)
        if self.antenna is not None:
            block.set_antenna(0, self.antenna)
        if not transmit and block.has_gain_mode(0):
            block.set_gain_mode(0, self.gain is None)
        if self.gain is not None:
            _check_within("--gain", self.gain, [block.get_gain_range(0)])
            block.set_gain(0, self.gain)


def add_flags(parser: argparse.ArgumentParser, default_gain: str) -> None:
    radio = parser.add_argument_group("with --device")
    radio.add_argument(
        "--freq",
        type=arguments.positive,
        help="the frequency to which the device is tuned, in Hz, such as 433.92M",
    )
    radio.add_argument(
        "--gain",
        type=float,
        help=f"the gain, in dB on the driver's scale (default: {default_gain})",
    )
    radio.add_argument(
        "--antenna", help="the name of the antenna port (default: the driver's choice)"
    )


def given_in(args: argparse.Namespace, sample_rate: float) -> Device | None:
    if args.device is None:
        if args.gain is not None or args.antenna is not None:
            raise ValueError("--gain and --antenna need --device")
        return None
    if not args.device.strip():
        raise ValueError("--device is empty; name a driver, as in --device driver=hackrf")
    if args.freq is None:
        raise ValueError(
            "--device needs --freq, as in --freq 433.92M: there is no default frequency"
        )
    if args.gain is not None and not math.isfinite(args.gain):
        raise ValueError(f"--gain must be a number of dB, not {args.gain}")
    if args.format:
        display.warn(args.command, "--format is for recordings, and has no effect on a device")
    return Device(args.device, args.freq, sample_rate, args.gain, args.antenna)


@contextlib.contextmanager
def _killable() -> Iterator[None]:
    """Lets SIGINT and SIGTERM kill the process, since no Python handler runs in a driver's call."""
    stops = (signal.SIGINT, signal.SIGTERM)
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {stop: signal.getsignal(stop) for stop in stops if is_main}
    for stop, handler in handlers.items():
        signal.signal(stop, signal.SIG_DFL if callable(handler) else handler)
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)


def _check_near(flag: str, wanted: float, actual: float) -> None:
    if abs(actual - wanted) > 5e-5 * wanted:
        raise ValueError(f"{flag} is {wanted:g}, but the driver set {actual:g}")


def _check_within(flag: str, wanted: float, ranges: list[Any]) -> None:
    if ranges and not any(span.minimum() <= wanted <= span.maximum() for span in ranges):
        spans = ", ".join(f"{span.minimum():g} to {span.maximum():g}" for span in ranges)
        raise ValueError(f"{flag} must be from {spans}, not {wanted:g}")
