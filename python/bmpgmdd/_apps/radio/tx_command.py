"""Send a file or a test pattern to an SDR or a recording."""

import argparse
from dataclasses import asdict
from pathlib import Path

from bmpgmdd._air import NEWEST_AIR

from ..common import arguments, display, files, installation, output
from . import flags, names, samples, sigmf
from .recorder import Recorder, new_recorder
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
        "--to",
        type=Path,
        metavar="RECORDING",
        help="NAME.sigmf-data; an archive NAME.sigmf, .sigmf.gz, .sigmf.xz or .sigmf.zip; "
        "NAME.wav; a raw file; or -",
    )
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=hackrf")
    parser.add_argument(
        "--frames",
        type=arguments.count,
        help=f"of the pattern (default: {RECORDED_TEST_FRAMES} if recorded, else endless)",
    )
    parser.add_argument(
        "--format",
        choices=samples.NAMES,
        help="of the samples (default: by the name, ci16 in WAV, else cf32)",
    )
    parser.add_argument(
        "--repeat",
        type=int,
        default=1,
        metavar="N",
        help="send the file N times, so that rx can fill its gaps; 0 until Ctrl-C",
    )
    parser.add_argument(
        "--air",
        type=int,
        choices=(1, 2),
        default=NEWEST_AIR,
        help="the air format; release 1.0 receives only 1 (default: %(default)s)",
    )
    flags.add_link(parser, default_gain="the driver's own, which may be its least")


def run(args: argparse.Namespace) -> int:
    settings = LinkSettings.combine(flags.given_settings(args))
    _check(args)
    installation.require_gnuradio()
    from . import transmit

    device = flags.device(args, settings)
    what = args.file or args.frames or (0 if device else RECORDED_TEST_FRAMES)
    job = transmit.Job(what, args.air, args.repeat)
    data, meta = (None, None) if device else sigmf.paths(args.to)
    for path in (data, meta):
        files.refuse_same_file(path, args.file)
    with display.counting("sending") as progress:
        if device:
            sent = transmit.to_device(job, device, settings, progress)
        else:
            sent = transmit.to_recording(job, _recorder(args, settings), progress)

    document = {
        **asdict(sent),
        **settings.as_dict(),
        "air": args.air,
        "to": str(data or args.device),
    }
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


def _recorder(args: argparse.Namespace, settings: LinkSettings) -> Recorder:
    recorder = new_recorder(args.to, args.format, settings, args.freq)
    name = names.parse(args.to)
    if name.container == "raw" and name.sample_format not in (None, recorder.sample_format):
        display.warn("tx", f"{args.to} is named for another format, so rx will need --format too")
    return recorder


def _check(args: argparse.Namespace) -> None:
    if args.frames is not None and not args.test_pattern:
        raise ValueError("--frames is for --test-pattern; a file sets its own length")
    if args.repeat < 0:
        raise ValueError(f"--repeat must be 0 or more, not {args.repeat}")
    if args.repeat != 1 and (args.test_pattern or args.air == 1):
        raise ValueError("--repeat is for a file in air format 2")
    is_on_disk = args.to not in (None, files.STANDARD_STREAM) and (
        not output.is_stream(args.to) or names.parse(args.to).is_archive
    )
    if args.repeat == 0 and is_on_disk:
        raise ValueError("--repeat 0 would fill the disk; give a number of passes")
