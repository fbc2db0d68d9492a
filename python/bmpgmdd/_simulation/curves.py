"""Turns the arguments of a run into its curves, one for each code and decoder."""

import itertools
import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from .. import _algorithms, _core
from .._codes import Code, FrameCode, as_code
from .._decoder import Decoder
from .._options import DEFAULTS, decoder_options
from .own import DecoderObject, OwnChannel, OwnDecoder, checked_name
from .point import RECORDED_OPTIONS, BerPoint, curve_of, new_point

Algorithm: TypeAlias = str | Decoder | DecoderObject
Algorithms: TypeAlias = Algorithm | Iterable[Algorithm] | Mapping[str, Algorithm]

# The options that can have several values in one run.
SWEPT_OPTIONS = ("iterations", "test_bits")


@dataclass(frozen=True)
class Curve:
    blank: BerPoint
    """A point with the settings of the curve, no counts, and an arbitrary Eb/N0."""
    channel: OwnChannel | None = None
    decoder: OwnDecoder | None = None
    has_given_weights: bool = False
    """If this is false, the curve uses the weights that its results file contains."""

    def running(self) -> AbstractContextManager[None]:
        """Returns the context in which the curve's frames must be simulated."""
        return self.channel.running() if self.channel else nullcontext()


def curves_for(
    code: Code | Iterable[Code],
    algorithms: Algorithms,
    options: dict[str, Any],
    *,
    channel: Any,
    **link: Any,
) -> list[Curve]:
    """Returns the curves. `options` apply to named algorithms, and `link` goes to `new_point`."""
    several = isinstance(code, Iterable) and not isinstance(code, str | bytes)
    codes = list(dict.fromkeys(map(as_code, code if several else [code])))  # type: ignore[arg-type]
    entries = _entries(algorithms)
    if not entries or not codes:
        raise ValueError("`code` and `algorithms` each need at least one entry")
    own_channel = OwnChannel(channel) if callable(channel) else None
    link["channel"] = own_channel or channel
    sweeps = _sweeps([each for each in entries.values() if isinstance(each, str)], options)
    _check_codes(codes, entries)

    curves: dict[object, Curve] = {}
    for each_code, (label, entry) in itertools.product(codes, entries.items()):
        for algorithm, taken in _settings(each_code, entry, sweeps):
            blank = new_point(each_code, algorithm, 0, **link, **taken)
            if isinstance(algorithm, str) and label != algorithm:
                blank = replace(blank, algorithm=label, decoder=algorithm)
            own_decoder = entry if isinstance(entry, OwnDecoder) else None
            has_given_weights = isinstance(entry, Decoder) or taken.get("weights") is not None
            curve = Curve(blank, own_channel, own_decoder, has_given_weights)
            curves.setdefault(curve_of(blank), curve)
    _warn_of_unused_options(codes, sweeps)
    return list(curves.values())


_Entry: TypeAlias = str | Decoder | OwnDecoder


def _entries(algorithms: Algorithms) -> dict[str, _Entry]:
    """Returns each decoder once, by its label or else by its name."""
    given: Any = algorithms
    if isinstance(given, Mapping):
        pairs = [(checked_name("label", label), each) for label, each in given.items()]
    else:
        is_one = (
            isinstance(given, str) or hasattr(given, "decode") or not isinstance(given, Iterable)
        )
        pairs = [(None, each) for each in ([given] if is_one else given)]  # type: ignore[misc]
    found: dict[str, _Entry] = {}
    for label, each in pairs:
        name, entry = _named(label, each)
        if found.setdefault(name, entry) != entry:
            raise ValueError(
                f"two decoders have the name {name!r}. Pass `algorithms` as a dict, so that each "
                "decoder has its own label"
            )
    return found


def _named(label: str | None, given: Any) -> tuple[str, _Entry]:
    """Returns the name and the entry of a decoder.

    A subclass of Decoder may override `decode`, so it counts as a user's own decoder.
    """
    is_plain_decoder = type(given) is Decoder and (label is not None or not hasattr(given, "name"))
    if not (is_plain_decoder or isinstance(given, str)):
        own = OwnDecoder(given, label)
        return own.name, own
    algorithm = _algorithms.find(given.algorithm if is_plain_decoder else given).name
    name = label or algorithm
    if name.lower() in _algorithms.ALGORITHMS and name.lower() != algorithm:
        raise ValueError(
            f"the label {name!r} is the name of another algorithm, so choose a different label for "
            f"{algorithm}"
        )
    if is_plain_decoder and (given._hard_input or given._options["positive_bit"] != 1):
        raise ValueError(
            f"the decoder {name!r} receives LLRs in which a positive value means 1, so it must not "
            'have hard_input=True or positive_bit=0. For hard decisions, pass channel="bsc"'
        )
    return name, given


def _check_codes(codes: list[Any], entries: dict[str, _Entry]) -> None:
    """Checks that the codes match the Decoders, each of which runs only on its own code."""
    bound = {label: each.code for label, each in entries.items() if isinstance(each, Decoder)}
    for label, code in bound.items():
        if code not in codes:
            wanted = " and ".join(map(str, codes))
            raise ValueError(
                f"the decoder {label!r} is for the code {code}, not for {wanted}. Add its code to "
                "`code`"
            )
    for code in codes:
        if len(bound) == len(entries) and code not in bound.values():
            raise ValueError(
                f"none of the decoders is for the code {code}. Add a decoder for it to "
                "`algorithms`, or remove it from `code`"
            )


def _settings(
    code: FrameCode, entry: _Entry, sweeps: dict[str, list[dict[str, Any]]]
) -> Iterator[tuple[str | OwnDecoder, dict[str, Any]]]:
    """Yields the algorithm and the options of each curve that an entry has on a code."""
    if isinstance(entry, str):
        yield from ((entry, options) for options in sweeps[entry])
    elif isinstance(entry, OwnDecoder):
        yield entry, {}
    elif entry.code == code:
        options = {name: entry._options[name] for name in RECORDED_OPTIONS}
        yield entry.algorithm, options | {"llr_scale": options["llr_scale"] or "auto"}


def _sweeps(names: list[str], options: dict[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """Returns, for each algorithm, the options of each of its curves.

    Weights go only to the algorithms that use weights. If there is no such algorithm, all receive
    the weights, so that the user is told of the mistake.
    """
    values = {name: _values(name, options[name]) for name in SWEPT_OPTIONS}
    if isinstance(options["weights"], Iterable) and not isinstance(options["weights"], str):
        options = options | {"weights": list(options["weights"])}
    sweep = [
        options | dict(zip(values, chosen, strict=True))
        for chosen in itertools.product(*values.values())
    ]
    changed = [name for each in sweep for name, value in each.items() if value != DEFAULTS[name]]
    if changed and not names:
        raise ValueError(
            f"{changed[0]} is an option of the built-in algorithms that are given by name, but "
            "`algorithms` has no name. Set the option on the decoder object"
        )
    weighted = [name for name in names if _algorithms.find(name).has_weights] or names
    return {
        name: [each if name in weighted else each | {"weights": None} for each in sweep]
        for name in names
    }


def _values(name: str, given: Any) -> list[Any]:
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    is_scalar_array = getattr(given, "shape", None) == ()
    values = list(given) if is_several and not is_scalar_array else [given]
    if not values:
        raise ValueError(f"{name} needs at least one value")
    return values


def _warn_of_unused_options(
    codes: Iterable[FrameCode], sweeps: dict[str, list[dict[str, Any]]]
) -> None:
    """Warns of each option that no combination of code and algorithm in the run uses."""
    by_option: dict[str, dict[object, str]] = {}
    pairs = list(itertools.product(codes, sweeps))
    for code, name in pairs:
        for options in sweeps[name]:
            for warning in _core.unused_options(code._code, decoder_options(name, **options)):
                by_option.setdefault(warning.split()[0], {}).setdefault((code, name), warning)
    for found in by_option.values():
        if len(found) == len(pairs):
            logging.getLogger("bmpgmdd").warning("%s.", next(iter(found.values())))
