"""Send a file or random data through a simulated link.

The link is a GNU Radio flowgraph with an encoder, a BPSK channel with Gaussian noise, and a
decoder. The command reports the errors before and after decoding, and exits with status 1 if any
frame has errors after decoding.
"""

import argparse
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path

from bmpgmdd import _checks
from bmpgmdd._algorithms import suggest_auto
from bmpgmdd._codes import as_code, require_terminated
from bmpgmdd._simulation.modulation import check_ebn0

from ..common import arguments, display, files, installation, library_messages

EXAMPLE = "bmpgmdd link --ebn0 4.6"

RANDOM_BITS = 50_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        type=Path,
        help="the file to send, or - for standard input (default: random data)",
    )
    parser.add_argument(
        "-o", "--output", type=Path, help="the file for the decoded data, or - for standard output"
    )
    parser.add_argument(
        "--ebn0",
        type=float,
        default=4.6,
        metavar="DB",
        help="the Eb/N0 of the simulated channel, in dB (default: 4.6)",
    )
    parser.add_argument(
        "--frames",
        type=arguments.count,
        help="the number of frames of random data (default: enough for 50 Mb, but at most 100,000)",
    )
    arguments.add_code(parser)
    arguments.add_seed(parser)
    arguments.add_decoder(parser)


def run(args: argparse.Namespace) -> int:
    code, ebn0_db = as_code(args.code), check_ebn0(args.ebn0)
    # The ends of an endless stream are weakly protected, so a file would have errors there.
    require_terminated(code, "this command")
    if args.file is not None and args.frames is not None:
        raise ValueError("--frames applies only to random data; leave it out to send a file")
    files.refuse_same_file(args.output, args.file, arguments.weights_path(args))
    installation.require_gnuradio()
    from .simulated_link import Link

    algorithm = arguments.algorithm(args)
    options = {"algorithm": algorithm, **arguments.decoder_options(args)}
    options = library_messages.drop_unused_options(code, options)
    frames = args.frames or min(100_000, -(-RANDOM_BITS // code.k))
    with (
        files.open_input(args.file) if args.file else nullcontext(frames) as source,
        files.open_output(args.output) as output,
        display.counting("sending") as progress,
    ):
        result = Link(source, output, code, ebn0_db, _checks.seed(args.seed), options).send(
            progress
        )

    channel_ber = result.channel_errors / max(1, result.frames * code.n)
    lines = {
        "code": f"{code}, rate {code.rate:.4f}, decoded by {algorithm}",
        "sent": f"{result.bytes:,} bytes in {result.frames:,} frames, at Eb/N0 {ebn0_db:g} dB",
        "channel errors": f"{result.channel_errors:,} (BER {channel_ber:.2e})",
        "bit errors": f"{result.bit_errors:,} after decoding",
        "frame errors": f"{result.frames_lost:,} of {result.frames:,}",
        "iterations": f"{result.mean_iterations:.2f} per frame",
        "decoder speed": f"{result.decoder_mbps:,.0f} Mb/s",
        "SIMD target": result.simd_target,
    }
    document = {
        "code": str(code),
        "algorithm": algorithm,
        "ebn0_db": ebn0_db,
        **asdict(result),
    }
    display.report(
        args.json, document, display.fields(lines), stderr=args.output == files.STANDARD_STREAM
    )
    if result.frames_lost:
        output_name = files.name_of(args.output, "output") if args.output else None
        display.warn(
            "link",
            f"{result.frames_lost:,} of {result.frames:,} frames have errors after decoding"
            + (f", so {output_name} differs from the input" if output_name else ""),
        )
        if not arguments.chooses_decoder(args):
            display.warn("link", suggest_auto("--algorithm auto"))
    return 1 if result.frames_lost else 0
