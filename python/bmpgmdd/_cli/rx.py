"""Receive a file or a test pattern from an SDR or a recording."""

import argparse
import contextlib
import json
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _output
from .._recording import samples, sigmf
from .._recording.settings import LinkSettings
from . import arguments, display, files, installation, radio_arguments

if TYPE_CHECKING:
    from gnuradio.bmpgmdd._flowgraphs.receive import Reception, Status

SHOWN_GAPS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument(
        "--from", dest="recording", type=Path, help="a SigMF recording, a raw file, or -"
    )
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=rtlsdr")
    parser.add_argument("-o", "--output", type=Path, help="where to write the file, or -")
    parser.add_argument(
        "--format",
        choices=samples.NAMES,
        help="of a raw file: cu8 from rtl_sdr, ci8 from hackrf_transfer, cf32 from GNU Radio",
    )
    parser.add_argument("--seconds", type=arguments.positive, help="stop after this much signal")
    radio_arguments.add_link(parser)
    arguments.add_decoder(parser, in_flowgraph=True)


def run(args: argparse.Namespace) -> int:
    given = radio_arguments.given_settings(args)
    if args.recording is not None and args.freq is not None:
        raise ValueError("--freq needs --device: a recording cannot be tuned")
    recording = (
        None if args.recording is None else sigmf.open_recording(args.recording, args.format, given)
    )
    settings = recording.settings if recording else LinkSettings.combine(given)
    inputs = sigmf.paths(args.recording) if recording else ()
    files.refuse_same_file(args.output, *inputs, arguments.weights_path(args))
    installation.require_gnuradio()
    from gnuradio.bmpgmdd._flowgraphs.receive import Reception

    device = radio_arguments.device(args, settings)
    kept = None
    with contextlib.ExitStack() as stack:
        source = (
            (recording, stack.enter_context(files.open_input(recording.path)))
            if recording
            else device
        )
        assert source is not None
        output = stack.enter_context(files.open_output(args.output))
        reception = Reception(
            source, output, settings, args.seconds, args.algorithm, arguments.decoder_options(args)
        )
        _watch(reception, args.json)
        status, gaps = reception.status(), reception.gaps()
        is_test = status.pattern_bits > 0 and output is None
        if gaps and output is not None and args.output != files.STANDARD_STREAM:
            kept = _set_aside(Path(output.name), args.output, status.bytes > 0)

    whole = status.frames_lost == 0 if is_test else not gaps
    document = {
        **asdict(status),
        "whole": whole,
        "missing": [] if is_test else gaps,
        **settings.as_dict(),
    }
    display.report(
        args.json, document, _describe(status), stderr=args.output == files.STANDARD_STREAM
    )
    if reception.saw_another_transmission:
        display.warn("rx", "a second transmission followed, and was left out")
    if not whole:
        display.warn(
            "rx",
            _explain(status, gaps, settings) + (f"; what arrived is in {kept}" if kept else ""),
        )
    return 0 if whole else 1


def _watch(reception: "Reception", as_json: bool) -> None:
    printed_at = time.monotonic()

    def show() -> None:
        nonlocal printed_at
        if not as_json:
            screen.update(_describe(reception.status()), refresh=True)
        elif time.monotonic() - printed_at >= 1:
            printed_at = time.monotonic()
            print(json.dumps(asdict(reception.status())), file=sys.stderr)

    with display.live() as screen:
        reception.receive(show)


def _set_aside(draft: Path, output: Path, has_data: bool) -> Path | None:
    """Keeps a file with gaps from taking the final name."""
    if _output.is_stream(output):
        return None
    if not has_data:
        draft.unlink()
        return None
    names = (
        output.with_name(f"{output.name}.partial{number or ''}") for number in range(sys.maxsize)
    )
    return draft.rename(next(name for name in names if not name.exists()))


def _describe(status: "Status") -> str:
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
    return display.fields(lines)


def _explain(status: "Status", gaps: list[tuple[int, int | None]], settings: LinkSettings) -> str:
    if status.pattern_bits:
        return f"{status.frames_lost:,} frames of a test pattern were lost, and there is no file"
    if status.frames_good == 0:
        what = "no frame was found" if status.snr_db is None else "no frame could be decoded"
        return f"{what}; check that the transmitter uses {settings}"
    parts = [
        f"{first:,} to " + ("the end" if end is None else f"{end - 1:,}") for first, end in gaps
    ]
    more = f" and {len(parts) - SHOWN_GAPS:,} more parts" if len(parts) > SHOWN_GAPS else ""
    return f"the file is not whole: missing bytes {', '.join(parts[:SHOWN_GAPS])}{more}"
