"""What `tx` is asked to do: its flags, and the values that they come to."""

import argparse
import contextlib
from dataclasses import dataclass, field, replace
from pathlib import Path

from bmpgmdd._codes import as_code
from bmpgmdd._waveform import SIGNALLING_FORMAT, format_for

from ..common import arguments, files, link_settings
from ..common.link_settings import LinkSettings
from ..devices import device
from ..recordings import formats, samples
from ..sockets import endpoint
from ..sockets.endpoint import Endpoint
from . import sweep

RECORDED_TEST_FRAMES = 100


@dataclass(frozen=True)
class Request:
    source: Path | Endpoint | int  # a file, a socket, or frames of the test pattern: 0 for no end
    target: device.Device | formats.Recorder
    settings: LinkSettings
    repetitions: int = 1  # 0 for no end
    max_delay: float | None = None  # of a packet, in seconds
    ladder: list[sweep.Mode] = field(default_factory=list)  # the modes of a sweep
    frames_of_each: int = sweep.FRAMES_OF_EACH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", nargs="?", type=Path, help="what to send, or -")
    what.add_argument(
        "--test-pattern", action="store_true", help="send a pattern from which rx measures BER"
    )
    endpoint.add_flags(
        what,
        udp_help="listen there, and send each datagram as a packet",
        kiss_help="listen there for KISS clients over TCP, and send their packets",
    )
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--to", type=Path, metavar="RECORDING", help=formats.WRITE_HELP)
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=hackrf")
    parser.add_argument(
        "--frames",
        type=arguments.count,
        help=f"of the pattern (default: {RECORDED_TEST_FRAMES} if recorded, else endless), "
        f"or of each mode of a sweep (default: {sweep.FRAMES_OF_EACH})",
    )
    parser.add_argument(
        "--sweep",
        action="store_true",
        help="send the pattern in a ladder of modes, of which rx names the best; "
        "a device repeats the ladder unless --frames is given",
    )
    parser.add_argument(
        "--max-delay",
        type=arguments.positive,
        metavar="SECONDS",
        help="drop and count the packets that would wait longer than this to be sent",
    )
    parser.add_argument(
        "--format",
        choices=samples.NAMES,
        help="of the samples (default: by the name, ci16 in WAV, ri16 for --audio, else cf32)",
    )
    parser.add_argument(
        "--repeat",
        type=int,
        default=1,
        metavar="N",
        help="send the file N times, so that rx can fill its gaps; 0 until Ctrl-C",
    )
    link_settings.add_flags(
        parser,
        air_help="the frame format; in 3, each frame names its code and modulation "
        "(default: 3 for a sweep, for packets, and for 8psk and 16qam, and otherwise 2)",
    )
    device.add_flags(parser, default_gain="the driver's own, which may be its least")


def parse(args: argparse.Namespace) -> Request:
    given, socket = link_settings.given_in(args), endpoint.given_in(args)
    settings = LinkSettings.combine(given)
    _check_combination(args, socket)
    ladder = []
    if args.sweep:
        # A sound card is too slow for the long frames of the ladder's own codes.
        has_code = "code" in given or (args.audio is not None and "modulation" not in given)
        ladder = sweep.ladder(settings.code if has_code else None, given.get("modulation"))
        settings = replace(settings, code=ladder[0][0], modulation=ladder[0][1])
    settings = replace(settings, air=_frame_format(args, settings, socket))

    radio = device.given_in(args, settings.sample_rate)
    each = args.frames or sweep.FRAMES_OF_EACH
    frames = each * len(ladder) if ladder else (args.frames or RECORDED_TEST_FRAMES)
    source = socket or args.file or (0 if radio and args.frames is None else frames)
    target = radio or _recorder(args, settings)
    return Request(source, target, settings, args.repeat, args.max_delay, ladder, each)


def _check_combination(args: argparse.Namespace, socket: Endpoint | None) -> None:
    if args.frames is not None and not args.test_pattern:
        raise ValueError("--frames is for --test-pattern; other data sets its own length")
    if args.sweep and not args.test_pattern:
        raise ValueError("--sweep is for --test-pattern")
    if args.sweep and args.air not in (None, SIGNALLING_FORMAT):
        raise ValueError(f"--sweep changes the mode, which needs --air 3 and not --air {args.air}")
    if args.max_delay is not None and socket is None:
        raise ValueError("--max-delay is for the packets of --udp or --kiss")
    if args.repeat < 0:
        raise ValueError(f"--repeat must be 0 or more, not {args.repeat}")
    if args.repeat != 1 and (args.file is None or args.air == 1):
        raise ValueError("--repeat is for a file in frame format 2 or 3")


def _frame_format(args: argparse.Namespace, settings: LinkSettings, socket: Endpoint | None) -> int:
    """Packets take format 3 if their code allows it, since only its frames can be short."""
    if args.sweep:
        return SIGNALLING_FORMAT
    if socket and args.air is None:
        with contextlib.suppress(ValueError):
            as_code(settings.code)._code.require_signallable()
            return SIGNALLING_FORMAT
    return format_for(settings.modulation, args.air)


def _recorder(args: argparse.Namespace, settings: LinkSettings) -> formats.Recorder:
    recorder = formats.Recorder(args.to, args.format, settings, args.freq)
    if args.repeat == 0 and recorder.fills_the_disk:
        raise ValueError("--repeat 0 would fill the disk; give a number of repetitions")
    for path in (recorder.path, recorder.metadata):
        files.refuse_same_file(path, args.file)
    return recorder
