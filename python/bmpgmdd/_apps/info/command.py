"""Show the parameters of a code, and the state of the installation.

The report includes the code's Shannon limits, the payload and overhead of a radio frame, and the
amount of data that each decoding algorithm passes between rows and columns. It also shows whether
GNU Radio and GRC find the blocks.
"""

import argparse
import math
from typing import Any

from bmpgmdd._algorithms import DECODERS
from bmpgmdd._codes import BCH, FrameCode, ZipperCode, as_code, codes_of_size, components_of
from bmpgmdd._simulation.modulation import BPSK
from bmpgmdd._waveform import DEFAULT_FORMAT, FORMAT_2_BITS, SYNCHRONISER_ESN0_DB

from ..common import arguments, display, installation
from ..common.components import DIMENSIONS, describe, kind_of

EXAMPLE = "bmpgmdd info --code 128,113"

_MESSAGES = {
    "hard": "hard decisions",
    "list": "hard decisions, and the d - 1 least reliable positions",
    "confidence": "hard decisions, and one 4-bit confidence",
    "soft": "7-bit soft values",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_code(parser)


def run(args: argparse.Namespace) -> int:
    code = as_code(args.code)
    limits = BPSK.shannon_limits_db(code.rate)
    flows = {
        name: 100 * kind.extra_data_flow(code)
        for name, kind in DECODERS.items()
        if kind.decodes(code)
    }
    components, d = components_of(code), code._code.distance
    same_size = _codes_of_the_same_size(components)
    link, about_link = _link(code)
    state = installation.describe()
    document = {
        "code": str(code),
        "n": code.n,
        "k": code.k,
        "d": d,
        "rate": code.rate,
        "same_size": {name: list(map(str, codes)) for name, codes in same_size.items()},
        "shannon_limit_db": limits,
        "extra_data_flow_percent": flows,
        "link": link,
        **state,
    }
    names = ["component"] if isinstance(code, ZipperCode) else DIMENSIONS
    about_code = {
        "code": f"{code}: n = {code.n}, k = {code.k}, d = {d}, rate {code.rate:.4f}",
        **dict(zip(names, map(describe, components), strict=False)),
        **{
            f"same size as {name}": "; ".join(f"{each} is {kind_of(each)}" for each in codes)
            for name, codes in same_size.items()
        },
        "Shannon limits": f"Eb/N0 {limits['hard']:.3f} dB with hard decisions, "
        f"{limits['soft']:.3f} dB with soft decisions",
        **about_link,
    }
    flow_rows = [
        [name, _MESSAGES[DECODERS[name].messages], f"+{flow:.5g}%"] for name, flow in flows.items()
    ]
    about_installation = {
        "version": f"{state['version']}, in {state['package']}",
        "Python": state["python"],
        "SIMD target": f"{state['simd_target']} (available: {', '.join(state['simd_targets'])})",
        "GNU Radio": state["gnuradio"] or f"no blocks: {state['problem']}",
    }
    if folder := state["grc_blocks"]:
        found = state["grc_finds_blocks"]
        about_installation["GRC"] = (
            f"finds the blocks in {folder}"
            if found
            else f"does not find the blocks; run: export GRC_BLOCKS_PATH={folder}"
        )
    flow_table = display.table(
        ["algorithm", "rows and columns exchange", "data flow compared with iBDD"],
        flow_rows,
        text_columns=2,
    )
    display.report(
        args.json,
        document,
        display.fields(about_code),
        flow_table,
        display.fields(about_installation),
    )
    return 0


def _link(code: FrameCode) -> tuple[dict[str, Any] | None, dict[str, str]]:
    """Describes a radio frame of the default format, as JSON values and as lines of text."""
    try:
        payload = code._code.link_payload()
    except ValueError as error:
        return None, {"link": str(error)}
    symbols = {
        name: code._code.link_symbols(bits, DEFAULT_FORMAT, None)
        for name, bits in FORMAT_2_BITS.items()
    }
    overhead = {
        name: 100 * (1 - 8 * payload / (count * FORMAT_2_BITS[name]))
        for name, count in symbols.items()
    }
    limits = {
        name: SYNCHRONISER_ESN0_DB - 10 * math.log10(bits * code.rate)
        for name, bits in FORMAT_2_BITS.items()
    }
    lines = {
        "link payload": f"{payload:,} bytes per frame, in {symbols['bpsk']:,} BPSK symbols "
        f"or {symbols['qpsk']:,} QPSK symbols",
        "link overhead": "{bpsk:.1f}% with BPSK and {qpsk:.1f}% with QPSK, for parity, header, "
        "CRC, pilots and preamble".format(**overhead),
        "link limit": f"the synchroniser needs an Es/N0 of about {SYNCHRONISER_ESN0_DB} dB, "
        f"which is an Eb/N0 of {limits['bpsk']:.1f} dB on BPSK and {limits['qpsk']:.1f} dB on "
        "QPSK; a lower code rate does not help below that Es/N0",
    }
    values = {
        "payload_bytes": payload,
        "frame_symbols": symbols,
        "overhead_percent": overhead,
        "least_esn0_db": SYNCHRONISER_ESN0_DB,
        "least_ebn0_db": limits,
    }
    return values, lines


def _codes_of_the_same_size(components: tuple[BCH, ...]) -> dict[str, list[BCH]]:
    """Returns the other codes that a user may have meant, for each component that has any."""
    others = {
        str(component): [
            code
            for code in codes_of_size(component.n, component.k)
            if _field_and_kind(code) != _field_and_kind(component)
        ]
        for component in components
    }
    return {name: codes for name, codes in others.items() if codes}


def _field_and_kind(code: BCH) -> tuple[int, int, bool]:
    """Two codes of one size with equal results differ at most in their polynomial."""
    return code.polynomial.bit_length(), code.d, code.extended
