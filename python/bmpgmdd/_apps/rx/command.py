"""Receive a file, packets or a test pattern from an SDR or a recording.

The command decodes the signal of `bmpgmdd tx`, and reports the SNR, the frequency offset and the
frame counts. If data is missing, it prints the likely cause and exits with status 1.
"""

import argparse
import json
import signal
import sys
import time
from dataclasses import asdict
from typing import Any

from ..common import display, files, installation
from ..devices.device import Device
from . import modes
from .outcome import Status
from .request import add_arguments as add_arguments
from .request import parse

EXAMPLE = "bmpgmdd rx --from air.sigmf-data --plot air.png"


def run(args: argparse.Namespace) -> int:
    request = parse(args)
    if request.plot:
        from ..common import figures
        from .plot import plot

        figures.check_name(request.plot)
    installation.require_gnuradio()
    from .receive import receive

    is_live = isinstance(request.source, Device)
    printed_at = time.monotonic()

    def show(status: Status) -> None:
        nonlocal printed_at
        if not args.json:
            screen.update(_describe(status, is_live), refresh=True)
        elif time.monotonic() - printed_at >= 1:
            printed_at = time.monotonic()
            print(json.dumps(asdict(status)), file=sys.stderr)

    with display.live() as screen:
        outcome = receive(request, show)
    if request.plot:
        plot(request.plot, outcome.seen, request.offset_hz)

    best = modes.fastest(outcome.modes)
    document = {
        **asdict(outcome.status),
        "whole": outcome.whole,
        **outcome.details(),
        "diagnosis": outcome.diagnosis,
        "modes": list(map(asdict, outcome.modes)),
        "fastest_mode": asdict(best) if best else None,
        **outcome.seen.settings.as_dict(),
    }
    shown = [_describe(outcome.status, is_live)]
    if modes.are_several(outcome.modes):
        shown += modes.describe(outcome.modes)
    try:
        display.report(args.json, document, *shown, stderr=request.output == files.STANDARD_STREAM)
    finally:  # A broken output must not hide that data was lost.
        for warning in outcome.warnings():
            display.warn("rx", warning)
    if outcome.is_success and not outcome.failure:
        return 0
    return 128 + signal.SIGINT if outcome.is_interrupted else 1


def _describe(status: Status, is_live: bool) -> str:
    def known(value: Any, form: str) -> str:
        return "-" if value is None else form.format(value)

    def offset(value: float | None, unit: str) -> str:
        # Adding zero turns a rounded -0 into +0.
        return "-" if value is None else f"{round(value, 0) + 0:+,.0f} {unit}"

    unlocked = "no" if status.snr_db is None else "lost, or the signal ended"
    lines = {
        "lock": "yes" if status.locked else unlocked,
        "mode": f"{status.code} on {status.modulation.upper()}" if status.modulation else "-",
        "SNR": known(status.snr_db, "{:.1f} dB (Es/N0)")
        + known(status.ebn0_db, ", Eb/N0 {:.1f} dB").strip("-"),
        "margin": known(status.margin_db, "{:+.1f} dB"),
        "frequency offset": offset(status.frequency_offset_hz, "Hz"),
        "sample rate error": offset(status.sample_rate_error_ppm, "ppm"),
        "BER before decoding": known(status.channel_ber, "{:.2e}"),
        "frames": f"{status.frames_good:,} good, {status.frames_lost:,} lost",
    }
    if status.headers_lost:
        lines["frames"] += f", of which {status.headers_lost:,} had a damaged header"
    if status.packets or status.packets_lost:
        lines["packets"] = f"{status.packets:,} received, {status.packets_lost:,} lost"
    if status.pattern_bits:
        lines["BER after decoding"] = (
            f"{status.ber:.2e} ({status.pattern_errors:,} in {status.pattern_bits:,} bits)"
        )
    else:
        lines["received"] = f"{status.bytes:,} bytes"
    if is_live:
        lines["overflows"] = f"{status.overflows:,}"
    return display.fields(lines)
