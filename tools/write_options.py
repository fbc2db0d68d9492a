"""Copies the decoder's options from python/bmpgmdd/_options.py into the files that repeat them.

The script also writes the lists of codes in the blocks' GRC documentation. Those lists cannot be
the `options` of the Code field, since GRC's Qt editor would then accept no variable and no other
code.

With --check, the script changes nothing, and fails if a file is out of date.
"""

import json
import re
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path

from bmpgmdd._algorithms import ALGORITHMS, AUTO, DEFAULT_ALGORITHM
from bmpgmdd._codes import as_code
from bmpgmdd._options import OPTIONS, Option

ROOT = Path(__file__).parents[1]
NOTICE = "written by tools/write_options.py"

WEIGHTED = f"algorithm in {tuple(name for name, kind in ALGORITHMS.items() if kind.has_weights)}"
CHASE = f"algorithm in {tuple(name for name, kind in ALGORITHMS.items() if kind.has_test_bits)}"
IF_WEIGHTED = f"${{ 'part' if {WEIGHTED} else 'all' }}"
ALGORITHM_LABELS = {
    "auto": "Auto",
    "bmp-gmdd": "BMP-GMDD",
    "bmp-chase": "BMP-Chase",
    "tpd": "Turbo (TPD)",
    "igmdd-sr": "iGMDD-SR",
    "ibdd-sr": "iBDD-SR",
    "anchor": "Anchor",
    "ibdd": "iBDD",
}
# These entries override the default appearance of an option's field in GRC.
GRC_FIELDS = {
    "tail": {"label": "iBDD Tail", "hide": IF_WEIGHTED},
    "weights": {"hide": IF_WEIGHTED},
    "llr_scale": {"label": "LLR Scale"},
    "positive_bit": {
        "label": "Positive Means",
        "dtype": "enum",
        "options": "['1', '0']",
        "option_labels": "[1 (GNU Radio), '0']",
    },
    "test_bits": {"hide": f"${{ 'part' if {CHASE} else 'all' }}"},
    "passes": {"hide": "${ 'part' if 'staircase' in str(code).lower() else 'all' }"},
    "post_process": {"label": "Post-Process"},
}
# The codes are ordered by size. Packets and the link do not support the layouts of other systems.
PLAIN_CODES = (
    "16,11 32,26 64,51 64,57 128,113 128,120 "
    "241,224 256,231 255,239 256,239 256,247 512,475 512,493"
)
PROTECTED_CODES = "32,26:crc32:scrambled 64,57:crc32:scrambled 256,239:crc32:scrambled"
FRAME_CODES = (
    f"{PLAIN_CODES} {PROTECTED_CODES} 256,239:interleaved 256,239:staircase=64 ofec=256 "
    "32,26x32,26x4,3 128,113:aff3ct dmr"
)
ENDLESS_CODES = "ofec:continuous 256,239:staircase:continuous"
GRC_CODES = {
    "product_encoder product_decoder ber_sink": f"{FRAME_CODES} {ENDLESS_CODES}",
    "encoder_def decoder_def": f"128,120x32,26 {FRAME_CODES}",
    "pdu_encoder pdu_decoder": (
        f"{PLAIN_CODES} {PROTECTED_CODES} 64,57:interleaved 256,239:interleaved"
    ),
    "transmitter receiver framer deframer": PLAIN_CODES.removeprefix("16,11 "),
}
GRC_VALUES = {"weights": f" '%s or %s' % (weights_file, weights) if {WEIGHTED} else None "}


def wrapped(text: str, first: str, later: str) -> str:
    lines = textwrap.wrap(
        text, 100, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
    return "\n".join(lines) + "\n"


def explained(option: Option) -> str:
    text = f"{option.help[0].upper()}{option.help[1:]}."
    return text + (f" The default is {option.chosen}." if option.chosen else "")


def is_plain(option: Option) -> bool:
    """Returns whether the default is a value of the option's type, and not None or "auto"."""
    return isinstance(option.default, option.kind)


def as_python(value: object) -> str:
    return repr(value).replace("'", '"')


def cpp_fields() -> Iterator[str]:
    yield f'    std::string algorithm = "{DEFAULT_ALGORITHM}";\n'
    for name, option in OPTIONS.items():
        text, kind = explained(option), {bool: "bool", int: "int", float: "double"}.get(option.kind)
        yield wrapped(text, "    //! ", "    //! ")
        if kind is None:
            yield f"    std::vector<double> {name} = {{}};\n"
        elif is_plain(option):
            yield f"    {kind} {name} = {json.dumps(option.default)};\n"
        else:
            yield f"    std::optional<{kind}> {name} = std::nullopt;\n"


def cpp_table() -> Iterator[str]:
    yield '    visit("algorithm", options.algorithm);\n'
    for name, option in OPTIONS.items():
        limits = "".join(f", {option.kind(limit)}" for limit in option.limits)
        yield f'    visit("{name}", options.{name}{limits});\n'


def python_signature() -> Iterator[str]:
    for name, option in OPTIONS.items():
        kind = option.kind.__name__ + (
            "" if is_plain(option) else " | str" if option.default else " | None"
        )
        default = as_python(option.default)
        yield f"        {name}: {'Weights' if option.kind is list else kind} = {default},\n"


def python_help() -> Iterator[str]:
    for name, option in OPTIONS.items():
        yield wrapped(f"{name}: {explained(option)}", 8 * " ", 12 * " ")


def manual() -> Iterator[str]:
    for name, option in OPTIONS.items():
        default = option.chosen or f"`{as_python(option.default)}`"
        limits = " to ".join(f"{limit:g}" for limit in option.limits)
        text = f"**`{name}`**: {option.help}. The default is {default}."
        yield wrapped(text + (f" The range is {limits}." if limits else ""), "- ", "  ")


def grc_parameter(name: str, **fields: str) -> str:
    return f"- id: {name}\n" + "".join(f"  {key}: {value}\n" for key, value in fields.items())


def grc_parameters(options: dict[str, Option]) -> Iterator[str]:
    names = [
        name
        for name in dict.fromkeys([*ALGORITHM_LABELS, *ALGORITHMS])
        if not ALGORITHMS[name].needs_sent
    ]
    yield grc_parameter(
        "algorithm",
        label="Algorithm",
        dtype="enum",
        default=AUTO,
        options=f"[{', '.join(names)}]",
        option_labels=f"[{', '.join(ALGORITHM_LABELS.get(name, name) for name in names)}]",
    )
    for name, option in options.items():
        usual = {
            "label": name.replace("_", " ").title(),
            "category": "Advanced",
            "dtype": option.kind.__name__ if is_plain(option) else "raw",
            "default": repr(repr(option.default)),
            "hide": "part",
        }
        yield grc_parameter(name, **usual | GRC_FIELDS.get(name, {}))
        if name == "weights":
            yield grc_parameter(
                "weights_file",
                label="Weights File",
                category="Advanced",
                dtype="file_open",
                default="''",
                hide=IF_WEIGHTED,
            )


def grc_codes(codes: list[str]) -> Iterator[str]:
    for code in map(as_code, codes):
        yield f"    {code} (rate {code.rate:.2f}, {code.k:,} bits)\n"


def grc_arguments(options: dict[str, Option]) -> Iterator[str]:
    yield "        algorithm='${algorithm}',\n"
    for name in options:
        yield f"        {name}=${{{GRC_VALUES.get(name, name)}}},\n"


def regions() -> Iterator[tuple[str, str, str, Iterator[str]]]:
    """Yields each generated region.

    A region is given as its file, a pattern for the line before it, a pattern for the text after
    it, and its new lines.
    """
    yield (
        "gr-bmpgmdd/include/gnuradio/bmpgmdd/decoder_options.h",
        "^struct .*",
        "};\n\n",
        cpp_fields(),
    )
    yield "gr-bmpgmdd/lib/decoders/option_table.h", "^template .*", "}", cpp_table()
    yield "python/bmpgmdd/_decoder.py", '"ideal-ibdd"\\.', " +hard_input", python_help()
    yield "python/bmpgmdd/_decoder.py", "= DEFAULT_ALGORITHM,", r" +\*,", python_signature()
    yield "docs/reference/python.md", f"^<!-- .*{NOTICE}.*\n", "\n", manual()
    for block in (
        "bmpgmdd_product_decoder",
        "bmpgmdd_pdu_decoder",
        "variable_bmpgmdd_decoder_def",
        "bmpgmdd_receiver",
    ):
        path, options = f"grc/{block}.block.yml", dict(OPTIONS)
        if block == "bmpgmdd_receiver":
            del options["positive_bit"]
        yield path, f"^# Parameters: {NOTICE}", "# End", grc_parameters(options)
        yield path, r"^        (?:code=)?\$\{code\},.*", r"    \)", grc_arguments(options)
    for blocks, codes in GRC_CODES.items():
        for block in blocks.split():
            path = f"grc/{'variable_' * block.endswith('_def')}bmpgmdd_{block}.block.yml"
            yield path, "^  Some codes, .*", "\n", grc_codes(codes.split())


def main() -> None:
    stale = set()
    for path, before, after, lines in regions():
        text = (ROOT / path).read_text()
        found = re.search(f"(?:{before})\n((?s:.*?))^(?:{after})", text, re.MULTILINE)
        if found is None:
            sys.exit(f"{path} has no region for the options after a line that matches {before}")
        if (fresh := "".join(lines)) != found[1]:
            stale.add(path)
            if "--check" not in sys.argv:
                (ROOT / path).write_text(text[: found.start(1)] + fresh + text[found.end(1) :])
    if stale and "--check" in sys.argv:
        sys.exit(
            f"Out of date: {', '.join(sorted(stale))}. Run ./run python tools/write_options.py"
        )


if __name__ == "__main__":
    main()
