"""Prints gr-bmpgmdd/lib/decoders/tuned_weights.inc, by running `bmpgmdd tune` on each code."""

import json
import subprocess

from bmpgmdd._algorithms import ALGORITHMS

# These are the unshortened codes that GRC's documentation lists, and a short code with t = 2.
CODES = [
    "32,26",
    "64,57",
    "128,120",
    "256,247",
    "32,21",
    "64,51",
    "128,113",
    "255,239",
    "256,239",
    "512,493",
    "256,231",
    "512,475",
]


def main() -> None:
    print("// Made by tools/make_default_weights.py.")
    for algorithm in (name for name, kind in ALGORITHMS.items() if kind.has_weights):
        for code in CODES:
            command = ["bmpgmdd", "tune", "--code", code, "--algorithm", algorithm, "--json"]
            result = json.loads(
                subprocess.run(
                    [*command, "--method", "monte-carlo"], check=True, stdout=subprocess.PIPE
                ).stdout
            )
            weights = ", ".join(f"{weight:g}" for weight in result["weights"])
            print(f'{{"{algorithm}", {code.replace(",", ", ")}, {{{weights}}}}},', flush=True)


if __name__ == "__main__":
    main()
