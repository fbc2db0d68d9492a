"""Decode a file of soft bits or code bits into its information bytes.

The file can come from any demodulator or from bmpgmdd encode. The command can follow a sync word
and undo scramblers, and it reports the frames that failed. The exit status is 1 if any frame
failed.
"""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from bmpgmdd._algorithms import AUTO
from bmpgmdd._codes import is_continuous, require_terminated
from bmpgmdd._decoder import Decoder

from ..bit_files.formats import FORMATS, Values, add_format, with_signs
from ..bit_files.framing import Framing, add_framing
from ..bit_files.reader import PIECE_VALUES, Reader, add_input
from ..bit_files.scramblers import SelfSynchronising, SoftDescrambler
from ..common import arguments, display, files
from .frames import EndlessDecoder, FrameDecoder, RegularFrames
from .payload_writer import PayloadWriter
from .pipeline import made_ahead
from .report import report, warnings_for
from .synchroniser import Synchroniser
from .tally import Tally
from .value_buffer import ValueBuffer

EXAMPLE = "bmpgmdd decode soft.f32 -o decoded.bin --format f32 --code 64,57"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="the file for the decoded bytes, or - for standard output (default: print only the "
        "report)",
    )
    add_format(parser)
    arguments.add_code(parser)
    parser.add_argument(
        "--drop-bad", action="store_true", help="leave the frames that failed out of the output"
    )
    add_framing(parser)
    arguments.add_decoder(parser, AUTO)


def run(args: argparse.Namespace) -> int:
    framing, is_hard = Framing.from_flags(args), FORMATS[args.format].is_hard
    if framing.sync and framing.invert:
        raise ValueError(
            "omit --invert when you use --sync. Each frame takes its polarity from the sync word, "
            "so an inverted file decodes without the flag"
        )
    if framing.sync:
        require_terminated(args.code, "--sync")
    options = arguments.decoder_options(args)
    decoder = Decoder(args.code, arguments.algorithm(args), hard_input=is_hard, **options)
    kind = EndlessDecoder if is_continuous(decoder.code) else FrameDecoder
    frame_decoder = kind(decoder, framing, is_hard)
    files.refuse_same_file(args.output, args.file, arguments.weights_path(args))
    tally = Tally()
    with (
        files.open_input(args.file) as source,
        files.open_output(args.output) as output,
        display.counting("decoding") as progress,
    ):
        reader = Reader(source, args.file, args.format, args.skip)
        piece_values = min(max(PIECE_VALUES, decoder.code.n) * args.threads, 1 << 26)
        overlapped = made_ahead if reader.size else iter
        buffer = ValueBuffer(overlapped(_line_values(reader, piece_values, framing, progress)))
        finder = (Synchroniser if framing.sync else RegularFrames)(buffer, frame_decoder, framing)
        writer = PayloadWriter(output, decoder.code.k, framing, args.drop_bad)
        try:
            for frames in overlapped(finder):
                tally.add(frames)
                writer.write(frames)
        except KeyboardInterrupt:  # The output so far must be kept.
            reader.is_interrupted = True
        writer.finish()
        if not reader.is_interrupted and buffer.end < len(framing.sync) + decoder.code.n:
            raise ValueError(
                f"{reader.name} has only {buffer.end:,} values, and a frame of {decoder.code} "
                f"needs {len(framing.sync) + decoder.code.n:,}; {reader.doubt() or 'check --code'}"
            )

    findings = {"bytes": writer.bytes, **finder.findings()}
    report(args, frame_decoder, tally, findings)
    for warning in warnings_for(args, reader, frame_decoder, tally, findings):
        display.warn("decode", warning)
    if reader.is_interrupted:
        raise KeyboardInterrupt
    return 1 if tally.failed or not tally.frames else 0


def _line_values(
    reader: Reader, piece_values: int, framing: Framing, progress: Callable[[int, int | None], None]
) -> Iterator[Values]:
    """Yields the values after undoing any inversion and any self-synchronising scrambler."""
    kind = framing.scrambler
    descrambler = SoftDescrambler(kind) if isinstance(kind, SelfSynchronising) else None
    for piece in reader.pieces(piece_values):
        values = with_signs(piece, np.array(-1, np.int8)) if framing.invert else piece
        yield descrambler(values) if descrambler else values
        progress(reader.bytes_read, reader.size)
