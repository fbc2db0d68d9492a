"""BMP-GMDD, and the two decoders that differ from it only in the component decoder."""

from collections.abc import Callable, Sequence

import numpy as np

from ._component import Array, Component, Halves, hard, least_reliable, signs
from ._ibdd import ibdd


def by_hamming_distance(code: Component, mu: Array) -> Array | None:
    """Decodes a component for BMP-GMDD, choosing the candidate by its Hamming distance."""
    # A component receives only the hard decisions and the list of least reliable positions.
    psi, weakest = hard(mu), least_reliable(mu, code.d - 1)
    return min(gmd_trials(code, psi, weakest), key=lambda c: np.sum(c != psi), default=None)


def by_generalized_distance(code: Component, mu: Array) -> Array | None:
    """Decodes a component for iGMDD-SR, choosing the candidate by its generalised distance."""
    candidates = gmd_trials(code, hard(mu), least_reliable(mu, code.d - 1))
    return min(candidates, key=lambda c: np.abs(mu[c != hard(mu)]).sum(), default=None)


def by_bdd(code: Component, mu: Array) -> Array | None:
    """Decodes a component for iBDD-SR, by bounded distance decoding alone."""
    return code.bdd(hard(mu))


HARD_DECODERS = {
    "ibdd-sr": by_bdd,
    "bmp-gmdd": by_hamming_distance,
    "igmdd-sr": by_generalized_distance,
}


def scaled_reliability(
    sides: Sequence[Component],
    channel: Array,
    weights: Sequence[float],
    decode: Callable[[Component, Array], Array | None],
) -> Halves:
    mu = channel
    for code, w in zip(sides, np.repeat(weights, 2), strict=False):
        decisions, mu_bar = decode_side(code, mu, decode)
        yield decisions
        mu = w * mu_bar + channel  # equation (3) of the paper
        mu, channel = mu.T, channel.T
    yield from ibdd(sides[2 * len(weights) :], hard(mu))


def decode_side(
    code: Component, mu: Array, decode: Callable[[Component, Array], Array | None]
) -> tuple[Array, Array]:
    """Returns the decisions, and their signs, which are zero where a component failed."""
    decisions, mu_bar = hard(mu), np.zeros(mu.shape)
    for i, row in enumerate(mu):
        if (word := decode(code, row)) is not None:
            decisions[i], mu_bar[i] = word, signs(word)
    return decisions, mu_bar


def gmd_trials(code: Component, word: Array, weakest: Array) -> list[Array]:
    """Returns the codewords that error-and-erasure decoding finds, fewest erasures first."""
    candidates = []
    for m in [0, *reversed(range(code.d - 1, 1, -2) or [1])]:  # a parity check erases one bit
        erased = np.zeros(code.n, bool)
        erased[weakest[:m]] = True
        for fill in (0, 1):
            found = code.bdd(np.where(erased, fill, word))
            if found is not None and 2 * np.sum((found != word) & ~erased) + m <= code.d - 1:
                candidates.append(found)
    return candidates
