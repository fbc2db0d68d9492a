"""What `rx` is asked to do: its flags, and the values that they come to."""

import argparse
import contextlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from bmpgmdd._algorithms import AUTO
from bmpgmdd._options import decoder_options

from ..common import arguments, files, link_settings
from ..common.link_settings import LinkSettings
from ..devices import device
from ..recordings import formats
from ..recordings.recording import Recording, require_sps
from ..sockets import endpoint
from ..sockets.endpoint import Endpoint

# Four weeks of the default link.
MAX_SIZE = 64 * 10**9


@dataclass(frozen=True)
class Request:
    source: device.Device | Recording
    settings: LinkSettings
    options: dict[str, Any]  # the decoder's, with its algorithm
    output: Path | None = None
    plot: Path | None = None
    seconds: float | None = None
    offset_hz: float = 0
    max_size: int | None = None  # in bytes
    given: Mapping[str, Any] = field(default_factory=dict)  # the settings that came from flags
    follows: bool = False  # a restarted sender's stream
    endpoint: Endpoint | None = None  # for packets

    @cached_property
    def decoder(self) -> dict[str, Any]:
        """All the decoder's options, with any file of weights read."""
        return decoder_options(**self.options)

    def flags_for(self, centre_hz: float | None, symbol_rate: float | None) -> str | None:
        """The flags to add for a signal at this frequency and rate, if `rx` accepts any.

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
        # --sps and --symbol-rate exclude each other, so it must be the one that is there already.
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
    where.add_argument("--device", metavar="ARGS", help="SoapySDR arguments, such as driver=rtlsdr")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("-o", "--output", type=Path, help="where to write the file, or -")
    endpoint.add_flags(
        output,
        udp_help="send each packet there as a datagram",
        kiss_help="listen there for KISS clients over TCP, and give each packet to all of them",
    )
    parser.add_argument(
        "--follow",
        action="store_true",
        help="when a stream ends or its sender restarts, add the next stream to the output",
    )
    parser.add_argument(
        "--format",
        choices=formats.FORMAT_NAMES,
        help="of a raw file: cu8 from rtl_sdr, ci8 from hackrf_transfer, cf32 from GNU Radio; "
        "ri16 or rf32 with --audio",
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
    link_settings.add_flags(
        parser,
        air_help="take only this frame format; in 3, each frame names its own code and modulation "
        "(default: all formats)",
    )
    device.add_flags(parser, default_gain="automatic if the device has that, else the driver's own")
    arguments.add_decoder(parser, AUTO)


def parse(args: argparse.Namespace) -> Request:
    if args.audio is not None and args.offset:
        raise ValueError("--offset is for I and Q; in sound, --audio says where the signal lies")
    given, socket = link_settings.given_in(args), endpoint.given_in(args)
    if socket and args.max_size is not None:
        raise ValueError(
            f"--max-size is for a file, and not for the packets of --{socket.protocol}"
        )
    source = _source(args, given)
    settings = _settings(source, given)
    _check_offset(args.offset, settings)
    inputs = [args.recording, arguments.weights_path(args)]
    inputs += [source.path, source.metadata] if isinstance(source, Recording) else []
    files.refuse_same_file(args.output, *inputs)
    files.refuse_same_file(args.plot, args.output, *inputs)
    options = {"algorithm": arguments.algorithm(args), **arguments.decoder_options(args)}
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
            f"--offset {offset_hz:g} is outside the {settings.sample_rate:g} Hz of the samples"
        )


def _source(args: argparse.Namespace, given: Mapping[str, Any]) -> device.Device | Recording:
    rate = given.get("sample_rate", link_settings.DEFAULTS["sample_rate"])
    if radio := device.given_in(args, rate):
        return radio
    if args.freq is not None:
        raise ValueError("--freq needs --device: a recording cannot be tuned")
    formats.check_format(args.format, is_sound := args.audio is not None)
    if args.recording == files.STANDARD_STREAM and args.format != "wav" and not is_sound:
        require_sps(args.recording, given)  # before it waits for the pipe
        LinkSettings.combine(given)
    return formats.open_recording(args.recording, args.format, is_sound)
