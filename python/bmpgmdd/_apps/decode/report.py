"""The report and the warnings that `decode` prints when it finishes."""

import argparse
from collections.abc import Iterator

from ..bit_files.reader import Reader
from ..bit_files.scramblers import SelfSynchronising
from ..common import display, files
from .frames import FrameDecoder, Status
from .tally import Tally


def report(
    args: argparse.Namespace, decoder: FrameDecoder, tally: Tally, findings: dict[str, int]
) -> None:
    code = decoder.code
    lines = {"code": f"{code}, rate {code.rate:.4f}, decoded by {decoder.algorithm}"}
    lines |= tally.lines()
    if good := tally.frames - tally.failed:
        ber = tally.corrected / (good * code.n)
        lines["corrected"] = f"{tally.corrected:,} bits in the good frames (BER {ber:.2e})"
    if args.sync:
        lines |= {"slips": f"{findings['slips']:,}", "sign reversals": f"{findings['reversals']:,}"}
    unused = {"before the first": "values_before", "after the last": "values_after"}
    # Up to seven unused values are only the padding of a packed file's last byte.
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


def warnings_for(
    args: argparse.Namespace,
    reader: Reader,
    decoder: FrameDecoder,
    tally: Tally,
    findings: dict[str, int],
) -> Iterator[str]:
    if not decoder.can_tell_noise:
        yield f"{decoder.code} has too few parity bits to distinguish a correct frame from noise"
    if decoder.error_magnitudes.are_large():
        other = "u8" if args.format == "i8" else "i8"
        yield (
            f"the channel's errors have the largest magnitudes, so {reader.name} probably needs "
            f"--format {other}. In that case every bit of the output is inverted"
        )
    if not tally.frames:
        yield f"found no frame with that sync word in {reader.name}. Check --sync and --format"
    elif tally.failed:
        damage = (
            "may have errors" if tally.failed == tally.count(Status.UNCHECKED) else "has errors"
        )
        effect = "lacks them" if args.drop_bad else damage
        consequence = f", so {files.name_of(args.output, 'output')} {effect}" if args.output else ""
        yield f"{tally.failed:,} of {tally.frames:,} frames failed{consequence}"
        if args.drop_bad and decoder.code.k % 8:
            yield (
                f"a frame has {decoder.code.k:,} information bits, which is not a whole number of "
                "bytes, so each frame that --drop-bad omits shifts the bits of all later bytes"
            )
        if isinstance(args.data_scrambler, SelfSynchronising):
            bits = max(args.data_scrambler.delays)
            yield f"the data scrambler also corrupts up to {bits} bits after each failed frame"
    unused = max(findings.get("values_before", 0), findings["values_after"])
    if tally.frames and unused >= decoder.code.n:
        yield "the input starts or ends without a sync word; any frames there are not counted"
    if tally.frames and decoder.code.k % 8 and (args.skip or findings.get("values_before")):
        yield (
            f"a frame has {decoder.code.k:,} information bits, which is not a whole number of "
            "bytes. If the input lacks the first frames of the transmission, the output's bytes "
            "may be shifted by 1 to 7 bits"
        )
    wrong = tally.count(Status.UNDECODED) + tally.count(Status.IMPLAUSIBLE)
    is_all_unchecked = 0 < tally.frames == tally.count(Status.UNCHECKED)
    if wrong >= tally.count(Status.GOOD) and not is_all_unchecked:
        if doubt := reader.doubt():
            yield doubt
        yield (
            f"the signal may be too weak, or the code may not be {decoder.code} (--code). Also "
            "check --format, and the framing flags --skip, --sync, --gap, --invert and "
            "--scrambler. `bmpgmdd identify` finds the code and the start of the frames"
        )
