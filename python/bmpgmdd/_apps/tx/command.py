"""Send a file, packets or a test pattern to an SDR or a recording.

The data is encoded, framed and modulated for `bmpgmdd rx`. Packets come from other programs by UDP
or KISS, and the test pattern lets rx measure the BER of the link.
"""

import argparse
from dataclasses import asdict

from ..common import display, files, installation
from ..recordings.formats import Recorder
from .request import add_arguments as add_arguments
from .request import parse

EXAMPLE = "bmpgmdd tx --test-pattern --frames 10 --to air.sigmf-data"


def run(args: argparse.Namespace) -> int:
    request = parse(args)
    recorder = request.target if isinstance(request.target, Recorder) else None
    if recorder and recorder.is_misnamed:
        display.warn(
            "tx", f"the suffix of {args.to} implies another format, so rx will need --format too"
        )
    installation.require_gnuradio()
    from .transmit import transmit

    with display.counting("sending") as progress:
        sent = transmit(request, progress)

    to = str(recorder.path if recorder else args.device)
    document = {
        "frames": sent.frames,
        "underflows": sent.underflows,
        **request.settings.as_dict(),
        "to": to,
    }
    lines = {"sent": f"{sent.frames:,} frames to {to}", "link": request.settings}
    if request.modes:
        document["modes"] = [{"code": code, "modulation": name} for code, name in request.modes]
        lines["then"] = "; ".join(f"{code} on {name.upper()}" for code, name in request.modes[1:])
    if counts := sent.packets:
        document |= asdict(counts)
        lines["packets"] = f"{counts.packets:,} sent, {counts.packets_dropped:,} dropped"
        if args.kiss is not None:
            lines["malformed"] = f"{counts.malformed:,} KISS frames"
    if not recorder:
        lines["underflows"] = f"{sent.underflows:,}"
    display.report(
        args.json, document, display.fields(lines), stderr=args.to == files.STANDARD_STREAM
    )
    if sent.underflows:
        display.warn(
            "tx",
            "the device ran out of samples, and each gap may have cost a frame. The input or this "
            "computer is too slow; try a lower --rate or --symbol-rate",
        )
    return 0
