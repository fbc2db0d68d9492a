"""The flags of `rx`, and the Request into which they are parsed."""

import argparse
import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from bmpgmdd._algorithms import AUTO
from bmpgmdd._options import decoder_options

from ..common import arguments, files, library_messages, link_settings
from ..common.link_settings import LinkSettings
from ..devices import device
from ..recordings import formats
from ..recordings.recording import Recording, require_sps
from ..sockets import endpoint
from ..sockets.endpoint import Endpoint

# The default link takes four weeks to send this many bytes.
MAX_SIZE = 64 * 10**9


@dataclass(frozen=True)
class Request:
    source: device.Device | Recording
    settings: LinkSettings
    options: dict[str, Any]  # the decoder's options, including the algorithm
    output: Path | None = None
    plot: Path | None = None
    seconds: float | None = None
    offset_hz: float = 0
    max_size: int | None = None  # in bytes
    given: Mapping[str, Any] = field(default_factory=dict)  # the settings that came from flags
    follows: bool = False  # whether to append the stream of a restarted sender
    endpoint: Endpoint | None = None  # for packets

    @cached_property
    def decoder(self) -> dict[str, Any]:
        """All the decoder's options, with any file of weights read."""
        return decoder_options(**self.options)

    def flags_for(self, centre_hz: float | None, symbol_rate: float | None) -> str | None:
        """Returns the flags for a signal at this frequency and rate, or None if none are valid.

        Pass None for a frequency or a rate that needs no change.
        """
        settings, moved, offset_hz = self.settings, {}, self.offset_hz
        flags = []
        if centre_hz is not None and settings.audio_hz is not None:
            moved["audio_hz"] = round(abs(centre_hz))
            flags.append(f"--audio={moved['audio_hz']}")
        elif centre_hz is not None:
            offset_hz = round(centre_hz)
            flags.append(f"--offset={offset_hz}")
        for rates, rate_flags in self._ways_to_give(symbol_rate):
            with contextlib.suppress(ValueError):
                _check_offset(offset_hz, _settings(self.source, {**self.given, **moved, **rates}))
                return " ".join(flags + rate_flags)
        return None

    def _ways_to_give(self, symbol_rate: float | None) -> list[tuple[dict[str, float], list[str]]]:
        if symbol_rate is None:
            return [({}, [])]
        settings = self.settings
        sps = settings.sample_rate / symbol_rate
        # --sps and --symbol-rate exclude each other, so suggest the flag that the user gave.
        ways = [("sps", "--sps", sps)] if "sps" in self.given else []
        ways = ways or [("symbol_rate", "--symbol-rate", symbol_rate)]
        # A file may state its symbol rate, and leave only its sample rate open.
        if "sps" not in self.given and isinstance(self.source, Recording):
            ways.append(("sample_rate", "--rate", sps * settings.symbol_rate))
        rounded = [(name, flag, float(f"{value:.4g}")) for name, flag, value in ways]
        return [({name: value}, [f"{flag}={value:.12g}"]) for name, flag, value in rounded]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group(required=True)
    where.add_argument("--from", dest="recording", type=Path, help=formats.READ_HELP)
    where.add_argument(
        "--device",
        metavar="ARGS",
        help="the SDR to receive with, as SoapySDR arguments such as driver=rtlsdr",
    )
    output = parser.add_mutually_exclusive_group()
    output.add_argument(
        "-o", "--output", type=Path, help="the file for the received data, or - for standard output"
    )
    endpoint.add_flags(
        output,
        udp_help="the address to which each packet is sent as a UDP datagram.",
        kiss_help="the address on which to listen for KISS clients over TCP. Each client "
        "receives every packet.",
    )
    parser.add_argument(
        "--follow",
        action="store_true",
        help="keep receiving when a stream ends or its sender restarts, and append the next stream "
        "to the output",
    )
    parser.add_argument(
        "--format",
        choices=formats.FORMAT_NAMES,
        help="the sample format of a raw file or a pipe. Use cu8 for rtl_sdr, ci8 for "
        "hackrf_transfer, cf32 for GNU Radio's file sink, and ri16 or rf32 with --audio.",
    )
    parser.add_argument(
        "--seconds",
        type=arguments.positive,
        help="the length of signal after which to stop, in seconds (default: no limit)",
    )
    parser.add_argument(
        "--max-size",
        type=arguments.size,
        metavar="BYTES",
        help=f"the maximum size of the received file, in bytes (default: {MAX_SIZE / 1e9:g}G). "
        "Frames beyond this size are discarded.",
    )
    parser.add_argument(
        "--offset",
        type=arguments.signed,
        default=0,
        metavar="HZ",
        help="the signal's offset from the centre frequency of the samples, in Hz (default: 0). "
        "Write a negative offset with an equals sign, as in --offset=-250k.",
    )
    parser.add_argument(
        "--plot",
        type=Path,
        help="the .png, .svg or .pdf file in which to plot the spectrum, the constellation, and "
        "the Eb/N0 and frequency offset of each frame",
    )
    link_settings.add_flags(
        parser,
        air_help="the only frame format to accept (default: all formats). In format 3, each frame "
        "signals its code and modulation.",
    )
    device.add_flags(parser, default_gain="AGC if the device has it, else the driver's default")
    arguments.add_decoder(parser, AUTO)


def parse(args: argparse.Namespace) -> Request:
    if args.audio is not None and args.offset:
        raise ValueError(
            "--offset applies only to I/Q samples; for audio, --audio sets the carrier"
        )
    given, socket = link_settings.given_in(args), endpoint.given_in(args)
    if socket and args.max_size is not None:
        raise ValueError(
            f"--max-size applies only to a file, and not to the packets of --{socket.protocol}"
        )
    source = _source(args, given)
    settings = _settings(source, given)
    _check_offset(args.offset, settings)
    inputs = [args.recording, arguments.weights_path(args)]
    inputs += [source.path, source.metadata] if isinstance(source, Recording) else []
    files.refuse_same_file(args.output, *inputs)
    files.refuse_same_file(args.plot, args.output, *inputs)
    options = {"algorithm": arguments.algorithm(args), **arguments.decoder_options(args)}
    options = library_messages.drop_unused_options(settings.code, options)
    return Request(
        source,
        settings,
        options,
        args.output,
        args.plot,
        args.seconds,
        args.offset,
        args.max_size,
        given,
        args.follow,
        socket,
    )


def _settings(source: device.Device | Recording, given: Mapping[str, Any]) -> LinkSettings:
    return source.settings(given) if isinstance(source, Recording) else LinkSettings.combine(given)


def _check_offset(offset_hz: float, settings: LinkSettings) -> None:
    if abs(offset_hz) > (settings.sample_rate - settings.symbol_rate) / 2:
        raise ValueError(
            f"--offset {offset_hz:g} puts the signal outside the sampled bandwidth of "
            f"{settings.sample_rate:,.0f} Hz"
        )


def _source(args: argparse.Namespace, given: Mapping[str, Any]) -> device.Device | Recording:
    rate = given.get("sample_rate", link_settings.DEFAULTS["sample_rate"])
    if radio := device.given_in(args, rate):
        return radio
    if args.freq is not None:
        raise ValueError("--freq needs --device: a recording cannot be tuned")
    formats.check_format(args.format, is_sound := args.audio is not None)
    if args.recording == files.STANDARD_STREAM and args.format != "wav" and not is_sound:
        # Wrong flags are reported first, since opening the pipe waits for its first bytes.
        require_sps(args.recording, given)
        LinkSettings.combine(given)
    return formats.open_recording(args.recording, args.format, is_sound)
