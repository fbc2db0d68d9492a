"""Send a file or a test pattern to an SDR or a recording."""

import argparse
from dataclasses import asdict
from pathlib import Path

from ..common import arguments, display, files, installation
from . import flags, samples, sigmf
from .settings import LinkSettings

RECORDED_TEST_FRAMES = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", nargs="?", type=Path, help="what to send, or -")
    what.add_argument(
        "--test-pattern", action="store_true", help="send a pattern from which rx measures BER"
    )
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument(
        "--to", type=Path, metavar="RECORDING", help="NAME.sigmf-data, a raw file, or -"
    )
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=hackrf")
    parser.add_argument(
        "--frames",
        type=arguments.count,
        help=f"of the pattern (default: {RECORDED_TEST_FRAMES} if recorded, else endless)",
    )
    parser.add_argument(
        "--format", choices=samples.NAMES, help="of the samples (default: by the name, or cf32)"
    )
    flags.add_link(parser, default_gain="the driver's own, which may be its least")


def run(args: argparse.Namespace) -> int:
    settings = LinkSettings.combine(flags.given_settings(args))
    if args.frames is not None and not args.test_pattern:
        raise ValueError("--frames is for --test-pattern; a file sets its own length")
    installation.require_gnuradio()
    from . import transmit

    device = flags.device(args, settings)
    what = args.file or args.frames or (0 if device else RECORDED_TEST_FRAMES)
    data, meta = (None, None) if device else sigmf.paths(args.to)
    for path in (data, meta):
        files.refuse_same_file(path, args.file)
    with display.counting("sending") as progress:
        if device:
            sent = transmit.to_device(what, device, settings, progress)
        else:
            kind = samples.named(args.format) if args.format else samples.by_suffix(data)
            sent = transmit.to_recording(
                what, args.to, kind or samples.CF32, args.freq, settings, progress
            )

    document = {**asdict(sent), **settings.as_dict(), "to": str(data or args.device)}
    lines = {"sent": f"{sent.frames:,} frames to {document['to']}", "link": settings}
    if device:
        lines["underflows"] = f"{sent.underflows:,}"
    display.report(args.json, document, display.fields(lines), stderr=data == files.STANDARD_STREAM)
    if sent.underflows:
        display.warn(
            "tx",
            "the device ran out of samples, and each gap may have cost a frame. The input or this "
            "computer is too slow for the rate",
        )
    return 0
