"""A run over codes, algorithms and values of Eb/N0."""

import itertools
import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import _algorithms, _checks, _core
from .._codes import Code, FrameCode, as_code
from .._options import DEFAULTS, Weights, decoder_options, options_among
from .levels import Levels, as_list, levels_of
from .own import ChannelFunction, DecoderObject, OwnChannel, OwnDecoder
from .point import MAX_FRAMES, BerPoint, new_point
from .pool import open_pool
from .store import open_store

Algorithms = str | DecoderObject | Iterable[str | DecoderObject]


def ber(
    code: Code | Iterable[Code],
    algorithms: Algorithms,
    ebn0_db: Levels,
    *,
    frame_errors: int = 100,
    max_frames: int = 100_000,
    modulation: str = "bpsk",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    flowgraph: bool = False,
    output: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    progress: Callable[[BerPoint], object] | None = None,
    iterations: int = DEFAULTS["iterations"],
    tail: int | None = DEFAULTS["tail"],
    weights: Weights = DEFAULTS["weights"],
    llr_scale: float | str = DEFAULTS["llr_scale"],
    test_bits: int = DEFAULTS["test_bits"],
    channel: str | ChannelFunction = "awgn",
    passes: int | None = DEFAULTS["passes"],
    post_process: bool = DEFAULTS["post_process"],
) -> list[BerPoint]:
    """Measures error rates on random information bits for each code, algorithm and Eb/N0.

    Args:
        algorithms: names, and decoders of your own, which get the same frames. Each is an object
            with a `name` and a method `decode(llr)`, from LLRs of shape (frames, n) to information
            bits of shape (frames, k). One thread calls it at a time, unless it has
            `thread_safe = True`.
        channel: "awgn"; "rayleigh", with a gain on each symbol that is drawn anew and is known to
            the receiver; "bsc", for BPSK's hard decisions; or a function `f(bits, ebn0_db, rng)`
            from bits of shape (frames, n) to their LLRs, where positive means 1. Several threads
            call it at once, and it must take all its randomness from `rng`.
        frame_errors, max_frames: a point stops at whichever comes first.
        modulation: "bpsk", "qpsk" or "16qam".
        seed: the same seed gives the same counts, whatever `jobs` is.
        jobs: threads. The default is all cores.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        flowgraph: run the frames through the GNU Radio blocks.
        output: a CSV file, kept up to date. A run goes on from what the file holds, and refuses one
            from other settings unless `overwrite` starts it afresh. It also refuses one that
            another run is writing. Counts from another `revision` of a decoder stay as they are.
        progress: called with each point as it grows, and before that with such counts for it.
        iterations, tail, weights, llr_scale, test_bits, passes, post_process: as for `Decoder`.

    Raises:
        ValueError: also if your channel or decoder raises, or gives a wrong shape or NaN. `output`
            then has the counts so far.
    """
    options = options_among(locals())
    decoders = _decoders(algorithms)
    link = OwnChannel(channel) if callable(channel) else channel
    several = isinstance(code, Iterable) and not isinstance(code, str | bytes)
    codes = list(dict.fromkeys(map(as_code, code if several else [code])))  # type: ignore[arg-type]
    frame_errors = _checks.integer("frame_errors", frame_errors, 1, MAX_FRAMES)
    max_frames = _checks.integer("max_frames", max_frames, 1, MAX_FRAMES)
    if not decoders or not codes:
        raise ValueError("name at least one algorithm and one code")
    taken = _options_by_algorithm(decoders, options)
    curves = [
        new_point(each, decoder, 0, modulation, seed, flowgraph, link, **taken.get(name, {}))
        for each, (name, decoder) in itertools.product(codes, decoders.items())
    ]
    _warn_of_unused_options(codes, taken)
    given = as_list(ebn0_db)
    levels = {curve.code: levels_of(curve, given) for curve in curves}

    own_channel = link if isinstance(link, OwnChannel) else None
    own_decoders = {name: each for name, each in decoders.items() if isinstance(each, OwnDecoder)}
    path, show = None if output is None else Path(output), progress or (lambda _: None)
    results = []
    with (
        open_store(path, curves, overwrite, weights is not None) as store,
        open_pool(jobs, scheduler, [own_channel, *own_decoders.values()]) as pool,
    ):
        for curve in store.curves:
            own = own_channel, own_decoders.get(curve.algorithm)
            for level in levels[curve.code]:
                point = store.resume(replace(curve, ebn0_db=level))
                for kept in [*store.of_other_revisions(point), point]:
                    show(kept)
                for grown in pool.advance(point, frame_errors, max_frames, *own):
                    store.update(point := grown)
                    show(point)
                results.append(point)
    if own_channel and all((point.channel_ber or 0) > 0.6 for point in results):
        logging.getLogger("bmpgmdd").warning(
            "%s gives most LLRs the wrong sign. A positive one must mean 1.", own_channel
        )
    return results


def _warn_of_unused_options(codes: Iterable[FrameCode], taken: dict[str, dict[str, Any]]) -> None:
    """An option is in use if any one curve of the run uses it."""
    by_option: dict[str, list[str]] = {}
    curves = list(itertools.product(codes, taken))
    for code, name in curves:
        for warning in _core.unused_options(code._code, decoder_options(name, **taken[name])):
            by_option.setdefault(warning.split()[0], []).append(warning)
    for found in by_option.values():
        if len(found) == len(curves):
            logging.getLogger("bmpgmdd").warning("%s.", found[0])


def _decoders(algorithms: Algorithms) -> dict[str, str | OwnDecoder]:
    """By name, each once."""
    is_one = isinstance(algorithms, str) or hasattr(algorithms, "decode")
    given: Any = algorithms if isinstance(algorithms, Iterable) and not is_one else [algorithms]
    decoders: dict[str, str | OwnDecoder] = {}
    for each in given:
        decoder = each if isinstance(each, str) else OwnDecoder(each)
        name = decoder if isinstance(decoder, str) else decoder.name
        if decoders.setdefault(name, decoder) != decoder:
            raise ValueError(f"two decoders have the name {name!r}")
    return decoders


def _options_by_algorithm(
    decoders: dict[str, str | OwnDecoder], options: dict[str, Any]
) -> dict[str, dict[str, Any]]:
    """For those that are ours. Weights go to those that have any."""
    names = [name for name, each in decoders.items() if isinstance(each, str)]
    if isinstance(options["weights"], Iterable) and not isinstance(options["weights"], str):
        options = options | {"weights": list(options["weights"])}
    changed = [name for name, value in options.items() if value != DEFAULTS[name]]
    if changed and not names:
        raise ValueError(f"{changed[0]} is an option of the built-in algorithms, and none is named")
    weighted = [name for name in names if _algorithms.find(name).has_weights] or names
    return {name: options if name in weighted else options | {"weights": None} for name in names}
