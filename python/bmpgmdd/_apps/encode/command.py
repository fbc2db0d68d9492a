"""Encode a file of bytes into a file of code bits.

The command splits the bytes into frames, pads the last frame with zeros, and writes the code bits
in the format of --format. It can also add a sync word and scramblers, as a modem does. bmpgmdd
decode with the same flags recovers the bytes.
"""

import argparse
from pathlib import Path

import numpy as np

from bmpgmdd._codes import as_code, is_continuous, require_terminated

from ..bit_files.formats import FORMATS, BitGrouper, add_format
from ..bit_files.framing import Framing, add_framing
from ..common import arguments, display, files
from .line_encoder import LineEncoder

EXAMPLE = "bmpgmdd encode data.bin -o soft.f32 --format f32 --code 64,57"

_PIECE_BITS = 1 << 22  # the bits on the line that are produced at a time


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, help="the file of bytes to encode, or - for standard input"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="the file for the code bits, or - for standard output",
    )
    add_format(parser)
    arguments.add_code(parser)
    add_framing(parser)


def run(args: argparse.Namespace) -> int:
    code, framing, file_format = as_code(args.code), Framing.from_flags(args), FORMATS[args.format]
    if framing.sync:
        require_terminated(code, "--sync")
    files.refuse_same_file(args.output, args.file)
    encoder = LineEncoder(code, framing)
    frames, whole_bytes = BitGrouper(code.k), BitGrouper(8 if args.format == "packed" else 1)
    piece_bytes = max(1, _PIECE_BITS * code.k // framing.period(code.n) // 8)
    size = 0
    with (
        files.open_input(args.file) as source,
        files.open_output(args.output) as output,
        display.counting("encoding") as progress,
    ):
        assert output is not None
        total = files.size_of(source)
        while data := source.read(piece_bytes):
            line = encoder.encode(frames.take(np.unpackbits(np.frombuffer(data, np.uint8))))
            output.write(file_format.to_bytes(whole_bytes.take(line)).data)
            output.flush()
            size += len(data)
            progress(size, total)
        if size == 0:
            raise ValueError(f"{files.name_of(args.file)} is empty, so there is nothing to encode")
        last = whole_bytes.take(encoder.encode(frames.finish()))
        output.write(file_format.to_bytes(np.concatenate([last, whole_bytes.finish()])).data)

    count = -(-8 * size // code.k)
    values, filling = count * framing.period(code.n), count * code.k - 8 * size
    document = {
        "code": str(code),
        "bytes": size,
        "frames": count,
        "filling_bits": filling,
        "values": values,
    }
    lines = {
        "code": f"{code}, rate {code.rate:.4f}",
        "read": f"{size:,} bytes, padded with {filling:,} zero bits to fill the last frame",
        "written": f"{count:,} frames, in {values:,} values of {args.format}",
    }
    display.report(
        args.json, document, display.fields(lines), stderr=args.output == files.STANDARD_STREAM
    )
    if is_continuous(code):
        display.warn(
            "encode",
            "the blocks at both ends of an endless stream are weakly protected, so keep your data "
            "away from them or use a terminated chain",
        )
    return 0
