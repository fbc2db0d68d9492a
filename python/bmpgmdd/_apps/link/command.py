"""Send a file, or random data, through a simulated link in a GNU Radio flowgraph."""

import argparse
from contextlib import nullcontext
from dataclasses import asdict
from pathlib import Path

from bmpgmdd import _checks
from bmpgmdd._algorithms import suggest_auto
from bmpgmdd._codes import as_code, require_terminated
from bmpgmdd._simulation.modulation import check_ebn0

from ..common import arguments, display, files, installation

RANDOM_BITS = 50_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", type=Path, help="what to send, or - (default: random data)"
    )
    parser.add_argument("-o", "--output", type=Path, help="where to write what arrives, or -")
    parser.add_argument(
        "--ebn0", type=float, default=4.6, metavar="DB", help="of the channel (default: 4.6)"
    )
    parser.add_argument("--frames", type=arguments.count, help="of random data (default: 50 Mb)")
    arguments.add_code(parser)
    arguments.add_seed(parser)
    arguments.add_decoder(parser)


def run(args: argparse.Namespace) -> int:
    code, ebn0_db = as_code(args.code), check_ebn0(args.ebn0)
    # The ends of a stream are weakly protected, so a file would arrive with errors there.
    require_terminated(code, "link")
    if args.file is not None and args.frames is not None:
        raise ValueError("--frames is for random data; a file sets its own length")
    files.refuse_same_file(args.output, args.file, arguments.weights_path(args))
    installation.require_gnuradio()
    from .simulated_link import Link

    algorithm = arguments.algorithm(args)
    options = {"algorithm": algorithm, **arguments.decoder_options(args)}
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
        "errors left": f"{result.bit_errors:,}",
        "frames lost": f"{result.frames_lost:,} of {result.frames:,}",
        "iterations": f"{result.mean_iterations:.2f} a frame",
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
        holder = f", so {args.output} has errors" if args.output else ""
        display.warn(
            "link", f"{result.frames_lost:,} of {result.frames:,} frames were lost{holder}"
        )
        if not arguments.chooses_decoder(args):
            display.warn("link", suggest_auto("--algorithm auto"))
    return 1 if result.frames_lost else 0
