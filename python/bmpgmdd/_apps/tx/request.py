"""The flags of `tx`, and the Request into which they are parsed."""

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
    # An integer is the number of frames of the test pattern, and 0 means no limit.
    source: Path | Endpoint | int
    target: device.Device | formats.Recorder
    settings: LinkSettings
    repetitions: int = 1  # 0 means no limit
    max_delay: float | None = None  # of a packet, in seconds
    modes: list[sweep.Mode] = field(default_factory=list)  # the modes of a sweep
    frames_of_each: int = sweep.FRAMES_OF_EACH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument(
        "file", nargs="?", type=Path, help="the file to send, or - for standard input"
    )
    what.add_argument(
        "--test-pattern",
        action="store_true",
        help="send a known pattern, from which rx measures the BER",
    )
    endpoint.add_flags(
        what,
        udp_help="the address on which to listen for UDP datagrams. Each is sent as one packet.",
        kiss_help="the address on which to listen for KISS clients over TCP. Their packets "
        "are transmitted.",
    )
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--to", type=Path, metavar="RECORDING", help=formats.WRITE_HELP)
    where.add_argument(
        "--device",
        metavar="ARGS",
        help="the SDR to transmit with, as SoapySDR arguments such as driver=hackrf",
    )
    parser.add_argument(
        "--frames",
        type=arguments.count,
        help=f"the number of frames of the test pattern (default: {RECORDED_TEST_FRAMES} for a "
        "recording, and no limit for a device). With --sweep, this is the number of frames per "
        f"mode (default: {sweep.FRAMES_OF_EACH}).",
    )
    parser.add_argument(
        "--sweep",
        action="store_true",
        help="send the test pattern in a series of modes (code and modulation), so that rx can "
        "recommend the fastest reliable mode. A device repeats the series unless --frames "
        "is given.",
    )
    parser.add_argument(
        "--max-delay",
        type=arguments.positive,
        metavar="SECONDS",
        help="the maximum time that a packet may wait to be sent, in seconds (default: no limit). "
        "A packet that would wait longer is dropped and counted.",
    )
    parser.add_argument(
        "--format",
        choices=samples.NAMES,
        help="the sample format of the recording. The default follows from the file's suffix, and "
        "is otherwise ri16 with --audio, ci16 in a WAV file, and cf32 elsewhere.",
    )
    parser.add_argument(
        "--repeat",
        type=int,
        default=1,
        metavar="N",
        help="the number of times to send the file, or 0 to repeat it until Ctrl-C (default: 1). "
        "The receiver fills its gaps from the repetitions.",
    )
    link_settings.add_flags(
        parser,
        air_help="the frame format (default: 3 for a sweep, for packets and for 8psk and 16qam, "
        "and otherwise 2). In format 3, each frame signals its code and modulation.",
    )
    device.add_flags(parser, default_gain="the driver's default, which may be its minimum")


def parse(args: argparse.Namespace) -> Request:
    given, socket = link_settings.given_in(args), endpoint.given_in(args)
    settings = LinkSettings.combine(given)
    _check_combination(args, socket)
    modes = []
    if args.sweep:
        # The long frames of the default sweep would take too long at audio rates.
        has_code = "code" in given or (args.audio is not None and "modulation" not in given)
        modes = sweep.modes(settings.code if has_code else None, given.get("modulation"))
        settings = replace(settings, code=modes[0][0], modulation=modes[0][1])
    settings = replace(settings, air=_frame_format(args, settings, socket))

    radio = device.given_in(args, settings.sample_rate)
    each = args.frames or sweep.FRAMES_OF_EACH
    frames = each * len(modes) if modes else (args.frames or RECORDED_TEST_FRAMES)
    source = socket or args.file or (0 if radio and args.frames is None else frames)
    target = radio or _recorder(args, settings)
    return Request(source, target, settings, args.repeat, args.max_delay, modes, each)


def _check_combination(args: argparse.Namespace, socket: Endpoint | None) -> None:
    if args.frames is not None and not args.test_pattern:
        raise ValueError(
            "--frames applies only to --test-pattern; leave it out for a file or packets"
        )
    if args.sweep and not args.test_pattern:
        raise ValueError("--sweep needs --test-pattern")
    if args.sweep and args.air not in (None, SIGNALLING_FORMAT):
        raise ValueError(f"--sweep changes the mode, which needs --air 3 and not --air {args.air}")
    if args.max_delay is not None and socket is None:
        raise ValueError("--max-delay applies only to packets from --udp or --kiss")
    if args.repeat < 0:
        raise ValueError(f"--repeat must be 0 or more, not {args.repeat}")
    if args.repeat != 1 and (args.file is None or args.air == 1):
        raise ValueError("--repeat applies only to a file in frame format 2 or 3 (--air)")


def _frame_format(args: argparse.Namespace, settings: LinkSettings, socket: Endpoint | None) -> int:
    """Packets use format 3 if their code allows it, since only format 3 has short frames."""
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
