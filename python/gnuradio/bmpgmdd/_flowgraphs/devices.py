"""SDRs, through gr-soapy."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Device:
    arguments: str
    frequency: float
    sample_rate: float
    gain: float | None
    antenna: str | None

    def open(self, *, transmit: bool) -> Any:
        from gnuradio import soapy

        # Without a key, SoapySDR would pick any device.
        arguments = self.arguments if "=" in self.arguments else f"driver={self.arguments}"
        try:
            block = (soapy.sink if transmit else soapy.source)(
                arguments, "fc32", 1, "", "", [""], [""]
            )
        except Exception as error:  # a driver may throw anything
            raise ValueError(
                f"cannot open the device {arguments}: {error}. `SoapySDRUtil --find` lists those "
                "that are there; each needs its driver (on Debian, soapysdr-module-all)."
            ) from None
        try:
            self._configure(block, transmit)
        except Exception as error:
            raise ValueError(f"the device {arguments} cannot do that: {error}") from None
        return block

    def _configure(self, block: Any, transmit: bool) -> None:
        block.set_sample_rate(0, self.sample_rate)
        _check_near("a sample rate", self.sample_rate, block.get_sample_rate(0))
        _check_within("a frequency", self.frequency, block.get_frequency_range(0))
        block.set_frequency(0, self.frequency)
        if self.antenna is not None:
            block.set_antenna(0, self.antenna)
        if not transmit and block.has_gain_mode(0):
            block.set_gain_mode(0, self.gain is None)
        if self.gain is not None:
            _check_within("a gain", self.gain, [block.get_gain_range(0)])
            block.set_gain(0, self.gain)


def _check_near(what: str, wanted: float, actual: float) -> None:
    if abs(actual - wanted) > 5e-5 * wanted:
        raise ValueError(f"asked for {what} of {wanted:g}, it set {actual:g}")


def _check_within(what: str, wanted: float, ranges: list[Any]) -> None:
    if ranges and not any(span.minimum() <= wanted <= span.maximum() for span in ranges):
        spans = ", ".join(f"{span.minimum():g} to {span.maximum():g}" for span in ranges)
        raise ValueError(f"it takes {what} from {spans}, not {wanted:g}")
