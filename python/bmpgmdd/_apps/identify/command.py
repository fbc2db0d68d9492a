"""Identify the product code in a file of soft bits or code bits.

The command searches for the BCH components, the start and the period of the frames, and any sync
word. It needs about fifty frames that are not scrambled or interleaved after the encoder. It prints
the bmpgmdd decode command for the file.
"""

import argparse
import shlex
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from bmpgmdd._simulation.pool import usable_cores

from ..bit_files.bit_text import bit_text
from ..bit_files.formats import Values, add_format
from ..bit_files.reader import Reader, add_input
from ..common import display, files
from ..common.components import DIMENSIONS, describe
from .candidates import Candidate, candidates_for
from .frame_fit import Fit
from .reasons import doubts_about, reasons_for
from .search import Outcome, identify
from .strength import Finding

EXAMPLE = "bmpgmdd identify soft.f32 --format f32"

# This many values contain more than fifty of the largest frames.
_MOST_VALUES = 1 << 24


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_format(parser, "guessed from the file")


def run(args: argparse.Namespace) -> int:
    with files.open_input(args.file) as source:
        reader = Reader(source, args.file, args.format, args.skip)
        values = _first_values(reader)
    if reader.is_interrupted:
        raise KeyboardInterrupt
    pool = ThreadPoolExecutor(usable_cores())
    try:
        with display.progress_bar() as bar:
            task = bar.add_task("", total=None)
            outcome = identify(pool, values, lambda step: bar.update(task, description=step))
    finally:
        pool.shutdown(cancel_futures=True)

    findings = outcome.findings
    document: dict[str, Any] = {
        "format": reader.format.name,
        "values": values.size,
        "components": [
            {"code": str(words.code), "stride": words.stride, "evidence_bits": _in_bits(strength)}
            for words, strength, _ in findings
        ],
    }
    read = {"read": f"{values.size:,} values of {reader.format.name}"}
    if outcome.fit is None or not outcome.is_complete:
        lines = read | {
            f"stride {each.words.stride}": f"{each.words.code}, the {_about(each)}"
            for each in findings
        }
        return _report_failure(args.json, document, lines, outcome, reader, values)
    lines = read | {"code": f"{outcome.fit.code}, rate {outcome.fit.code.rate:.4f}"}
    lines |= {name: _about(each) for name, each in zip(DIMENSIONS, findings, strict=False)}
    _report_fit(args, document, lines, outcome.fit, reader.format.name)
    return 0


def _first_values(reader: Reader) -> Values:
    pieces, size = [], 0
    for piece in reader.pieces():
        pieces.append(piece)
        if (size := size + piece.size) >= _MOST_VALUES:
            break
    if size == 0:
        raise ValueError(f"{reader.name} is too short to contain a value")
    return np.concatenate(pieces)[:_MOST_VALUES]


def _in_bits(nats: float) -> int:
    return round(nats / np.log(2))


def _about(finding: Finding) -> str:
    return f"{describe(finding.words.code)}; {_in_bits(finding.strength):,} bits of evidence"


def _report_failure(
    as_json: bool,
    document: dict[str, Any],
    lines: dict[str, str],
    outcome: Outcome,
    reader: Reader,
    values: Values,
) -> int:
    reasons = [*filter(None, [reader.doubt()]), *reasons_for(outcome, values)]
    display.report(
        as_json,
        {**document, "candidates": [], "reasons": reasons},
        display.fields(lines),
        "\n- ".join(["No product code was found. These are the possible reasons:", *reasons]),
    )
    return 1


def _report_fit(
    args: argparse.Namespace,
    document: dict[str, Any],
    lines: dict[str, str],
    fit: Fit,
    format_name: str,
) -> None:
    start, sync = args.skip + fit.start, bit_text(fit.sync) if fit.sync else None
    lines |= {
        "frame": f"{fit.code.n:,} code bits, every {fit.period:,} values",
        "start": f"the code bits of the first good frame start at value {start:,}",
        "sync word": f"{sync}, of {len(fit.sync)} bits" if sync else "none",
        "decoded": f"{len(fit.codewords):,} of the {fit.frames:,} frames at that spacing, "
        f"with a BER of {fit.error_rates.mean():.2e} before decoding",
    }
    candidates, doubts = candidates_for(fit, format_name, args.skip), list(doubts_about(fit))
    document |= {
        "start": start,
        "period": fit.period,
        "sync": sync,
        "frames": fit.frames,
        "frames_decoded": len(fit.codewords),
        "channel_ber": float(fit.error_rates.mean()),
        "doubts": doubts,
        "candidates": [
            {
                "code": str(each.code),
                "transposed": each.is_transposed,
                "inverted": each.is_inverted,
                "flags": each.flags,
            }
            for each in candidates
        ],
    }
    first, *others = candidates
    shown = [
        display.fields(lines),
        *doubts,
        "To decode the file:\n" + _command(args.file, first, "decoded"),
    ]
    if others:
        shown.append(
            "The following commands pass the same parity checks, but output different bytes. Only "
            "the decoded data can show which command is correct."
        )
        shown += [
            f"{_difference(each)}:\n{_command(args.file, each, f'decoded{number}')}"
            for number, each in enumerate(others, 2)
        ]
    display.report(args.json, document, *shown)


def _difference(candidate: Candidate) -> str:
    sign = "a negative value means 1" if candidate.is_inverted else "a positive value means 1"
    order = "column by column" if candidate.is_transposed else "row by row"
    return f"If the frames are sent {order}, and {sign}"


def _command(path: Path, candidate: Candidate, suffix: str) -> str:
    output = "-" if path == files.STANDARD_STREAM else f"{path}.{suffix}"
    return "  " + shlex.join(["bmpgmdd", "decode", str(path), "-o", output, *candidate.flags])
