"""Receive a file or a test pattern from an SDR or a recording."""

import argparse
import json
import signal
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ..common import arguments, display, files, installation
from . import flags, recordings, sigmf
from .outcome import MAX_SIZE, Status
from .settings import LinkSettings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument(
        "--from",
        dest="recording",
        type=Path,
        help="a SigMF recording or archive, a WAV file, a raw file, or -",
    )
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=rtlsdr")
    parser.add_argument("-o", "--output", type=Path, help="where to write the file, or -")
    parser.add_argument(
        "--format",
        choices=recordings.FORMAT_NAMES,
        help="of a raw file: cu8 from rtl_sdr, ci8 from hackrf_transfer, cf32 from GNU Radio",
    )
    parser.add_argument("--seconds", type=arguments.positive, help="stop after this much signal")
    parser.add_argument(
        "--max-size",
        type=arguments.size,
        metavar="BYTES",
        help=f"leave out the frames of a file beyond this (default: {MAX_SIZE / 1e9:g}G)",
    )
    parser.add_argument(
        "--offset",
        type=arguments.signed,
        default=0,
        metavar="HZ",
        help="where the signal lies, from the centre of the samples; write --offset=-250k below it",
    )
    parser.add_argument(
        "--plot",
        type=Path,
        help="draw the spectrum, the symbols, and each frame's SNR and offset: .png, .svg or .pdf",
    )
    flags.add_link(parser, default_gain="automatic if the device has that, else the driver's own")
    arguments.add_decoder(parser, in_flowgraph=True)


def run(args: argparse.Namespace) -> int:
    given = flags.given_settings(args)
    if args.recording is not None and args.freq is not None:
        raise ValueError("--freq needs --device: a recording cannot be tuned")
    recording = (
        None
        if args.recording is None
        else recordings.open_recording(args.recording, args.format, given)
    )
    settings = recording.settings if recording else LinkSettings.combine(given)
    if abs(args.offset) > (settings.sample_rate - settings.symbol_rate) / 2:
        raise ValueError(
            f"--offset {args.offset:g} is outside the {settings.sample_rate:g} Hz of the samples"
        )
    inputs = [recording.path, *sigmf.paths(args.recording)] if recording else []
    files.refuse_same_file(args.output, *inputs, arguments.weights_path(args))
    files.refuse_same_file(args.plot, args.output, *inputs, arguments.weights_path(args))
    if args.plot:
        from ..common import figures
        from .plot import plot

        figures.check_name(args.plot)
    installation.require_gnuradio()
    from .receive import Request, receive

    device = flags.device(args, settings)
    source = recording or device
    assert source is not None
    printed_at = time.monotonic()

    def show(status: Status) -> None:
        nonlocal printed_at
        if not args.json:
            screen.update(_describe(status, bool(device)), refresh=True)
        elif time.monotonic() - printed_at >= 1:
            printed_at = time.monotonic()
            print(json.dumps(asdict(status)), file=sys.stderr)

    options = arguments.decoder_options(args)
    request = Request(settings, options, args.seconds, args.offset, bool(args.plot), args.max_size)
    with display.live() as screen:
        outcome = receive(source, args.output, request, show)
    if args.plot:
        plot(args.plot, outcome.seen, args.offset)

    document = {
        **asdict(outcome.status),
        "whole": outcome.whole,
        "missing": outcome.gaps,
        "diagnosis": outcome.diagnosis,
        **settings.as_dict(),
    }
    shown = _describe(outcome.status, bool(device))
    display.report(args.json, document, shown, stderr=args.output == files.STANDARD_STREAM)
    for warning in outcome.warnings():
        display.warn("rx", warning)
    if outcome.whole and not outcome.failure:
        return 0
    return 128 + signal.SIGINT if outcome.is_interrupted else 1


def _describe(status: Status, is_live: bool) -> str:
    def known(value: Any, form: str) -> str:
        return "-" if value is None else form.format(value)

    unlocked = "no" if status.snr_db is None else "lost, or the signal ended"
    lines = {
        "lock": "yes" if status.locked else unlocked,
        "SNR": known(status.snr_db, "{:.1f} dB (Es/N0)")
        + known(status.ebn0_db, ", Eb/N0 {:.1f} dB").strip("-"),
        "frequency offset": known(status.frequency_offset_hz, "{:+,.0f} Hz"),
        "BER before decoding": known(status.channel_ber, "{:.2e}"),
        "frames": f"{status.frames_good:,} good, {status.frames_lost:,} lost",
    }
    if status.pattern_bits:
        lines["BER after decoding"] = (
            f"{status.ber:.2e} ({status.pattern_errors:,} in {status.pattern_bits:,} bits)"
        )
    else:
        lines["received"] = f"{status.bytes:,} bytes"
    if is_live:
        lines["overflows"] = f"{status.overflows:,}"
    return display.fields(lines)
