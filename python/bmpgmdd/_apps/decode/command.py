"""Decode a file of soft bits or code bits into its information bytes."""

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from bmpgmdd._algorithms import AUTO
from bmpgmdd._decoder import Decoder

from ..bit_files.formats import FORMATS, Values, add_format, with_signs
from ..bit_files.framing import Framing, add_framing
from ..bit_files.reader import PIECE_VALUES, Reader, add_input
from ..bit_files.scramblers import SelfSynchronising, SoftDescrambler
from ..bit_files.verdict import can_tell_noise
from ..common import arguments, display, files
from .frames import FrameDecoder, RegularFrames
from .payload_writer import PayloadWriter
from .pipeline import made_ahead
from .synchroniser import Synchroniser
from .tally import Tally
from .value_buffer import ValueBuffer


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument(
        "-o", "--output", type=Path, help="where to write the bytes, or - (default: only report)"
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
            "--invert has no effect with --sync, since each frame takes its sign from the sync "
            "word. To invert the frames, give the word's complement"
        )
    options = arguments.decoder_options(args)
    decoder = Decoder(args.code, arguments.algorithm(args), hard_input=is_hard, **options)
    frame_decoder = FrameDecoder(decoder, framing, is_hard)
    files.refuse_same_file(args.output, args.file, arguments.weights_path(args))
    tally, is_interrupted = Tally(), False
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
        except KeyboardInterrupt:  # This is how a live pipe is ended, so its output must stay.
            is_interrupted = True
        writer.finish()
        if not is_interrupted and buffer.end < len(framing.sync) + decoder.code.n:
            raise ValueError(
                f"{reader.name} has only {buffer.end:,} values, and a frame of {decoder.code} "
                f"needs {len(framing.sync) + decoder.code.n:,}; {reader.doubt() or 'check --code'}"
            )

    _report(args, decoder, tally, {"bytes": writer.bytes, **finder.findings()})
    for warning in _warnings(args, reader, decoder, tally):
        display.warn("decode", warning)
    if is_interrupted:
        raise KeyboardInterrupt
    return 1 if tally.failed or not tally.frames else 0


def _line_values(
    reader: Reader, piece_values: int, framing: Framing, progress: Callable[[int, int | None], None]
) -> Iterator[Values]:
    """Yields the values with what covers the whole line undone: an inversion and a scrambler."""
    kind = framing.scrambler
    descrambler = SoftDescrambler(kind) if isinstance(kind, SelfSynchronising) else None
    for piece in reader.pieces(piece_values):
        values = with_signs(piece, np.array(-1, np.int8)) if framing.invert else piece
        yield descrambler(values) if descrambler else values
        progress(reader.bytes_read, reader.size)


def _report(
    args: argparse.Namespace, decoder: Decoder, tally: Tally, findings: dict[str, int]
) -> None:
    code = decoder.code
    lines = {"code": f"{code}, rate {code.rate:.4f}, decoded by {decoder.algorithm}"}
    lines |= tally.lines()
    if good := tally.frames - tally.failed:
        ber = tally.corrected / (good * code.n)
        lines["corrected"] = f"{tally.corrected:,} bits in the good frames (BER {ber:.2e})"
    if args.sync:
        lines["sync word"] = "{slips:,} slips and {reversals:,} reversals of the sign".format(
            **findings
        )
    unused = {"before the first": "values_before", "after the last": "values_after"}
    # Up to seven values only fill the last byte of a packed file.
    least = 8 if args.format == "packed" else 1
    if parts := [
        f"{findings[key]:,} values {place} frame"
        for place, key in unused.items()
        if findings.get(key, 0) >= least and tally.frames
    ]:
        lines["not decoded"] = ", and ".join(parts)
    lines["output"] = f"{findings['bytes']:,} bytes" + ("" if args.output else ", not written")
    document = {"code": str(code), "algorithm": decoder.algorithm, **tally.document(), **findings}
    display.report(
        args.json, document, display.fields(lines), stderr=args.output == files.STANDARD_STREAM
    )


def _warnings(
    args: argparse.Namespace, reader: Reader, decoder: Decoder, tally: Tally
) -> Iterator[str]:
    if not can_tell_noise(decoder.code):
        yield f"{decoder.code} has too few parity bits to tell a right frame from noise"
    if not tally.frames:
        yield f"found no frame with that sync word in {reader.name}"
    elif tally.failed:
        effect = "lacks them" if args.drop_bad else "has errors"
        holder = f", so {files.name_of(args.output, 'output')} {effect}" if args.output else ""
        yield f"{tally.failed:,} of {tally.frames:,} frames failed{holder}"
    if 2 * tally.failed >= tally.frames:
        if doubt := reader.doubt():
            yield doubt
        yield (
            "unless the signal is too weak, the format, the code, the start, the sign or a "
            "scrambler is not as given. `bmpgmdd identify` finds the code and the start"
        )
