"""95% confidence intervals."""

TAIL_PROBABILITY = 0.025  # on each side


def clopper_pearson(wrong: int, right: int) -> tuple[float, float]:
    from scipy.special import betaincinv

    low = betaincinv(wrong, right + 1, TAIL_PROBABILITY) if wrong else 0
    high = betaincinv(wrong + 1, right, 1 - TAIL_PROBABILITY) if right else 1
    return float(low), float(high)


def gamma(total: float, typical: float) -> tuple[float, float]:
    """Returns Fay and Feuer's gamma interval for a sum of rare events with unequal sizes.

    `total` is the sum of the sizes, and `typical` is the sum of their squares divided by `total`.
    """
    from scipy.special import gammaincinv

    events = total / typical
    low, high = gammaincinv([events, events + 1], [TAIL_PROBABILITY, 1 - TAIL_PROBABILITY])
    return float(low * typical) if total else 0, float(high * typical)
