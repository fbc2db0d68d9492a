"""Send a file or a test pattern to an SDR or a recording."""

import argparse
import contextlib
from pathlib import Path

from .. import _output
from .._recording import samples, sigmf
from .._recording.settings import LinkSettings
from . import arguments, display, files, installation, radio_arguments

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
    radio_arguments.add_link(parser)


def run(args: argparse.Namespace) -> int:
    settings = LinkSettings.combine(radio_arguments.given_settings(args))
    if args.frames is not None and not args.test_pattern:
        raise ValueError("--frames is for --test-pattern; a file sets its own length")
    installation.require_gnuradio()
    from gnuradio.bmpgmdd._flowgraphs.transmit import Transmission

    device = radio_arguments.device(args, settings)
    data, meta = (None, None) if device else sigmf.paths(args.to)
    sample_format = (
        samples.named(args.format) if args.format else samples.by_suffix(data) or samples.CF32
    )
    for path in (data, meta):
        files.refuse_same_file(path, args.file)

    with contextlib.ExitStack() as stack:
        if args.test_pattern:
            source = args.frames or (0 if device else RECORDED_TEST_FRAMES)
        else:
            source = stack.enter_context(files.open_input(args.file))
        if meta is not None:
            stack.enter_context(_output.replacing(meta)).write_text(
                sigmf.describe(settings, sample_format, args.freq)
            )
        output = stack.enter_context(files.open_output(data))
        sink = device or output
        assert sink is not None
        transmission = Transmission(source, sink, settings, sample_format)
        bar = stack.enter_context(display.progress_bar())
        task = bar.add_task("sending", total=transmission.expected_frames)
        frames = transmission.send(lambda frames: bar.update(task, completed=frames))

    document = {"frames": frames, **settings.as_dict(), "to": str(data or args.device)}
    lines = {"sent": f"{frames:,} frames to {document['to']}", "link": settings}
    display.report(args.json, document, display.fields(lines), stderr=data == files.STANDARD_STREAM)
    return 0
