"""The constants of `identify` that were found by trial.

Most of them trade the search time against the weakest signal that is identified. The command
`./run python tools/measure_files.py identify` measures both.
"""

# The search uses this many values, which contain four of the largest frames.
SEARCHED_VALUES = 1 << 20

# A count of codewords becomes a hint if its probability in random bits is below about e^-6. Each
# table of counts contributes only its best hints.
LEAST_SURPRISE = 6
MOST_HINTS = 16

# Neighbouring words are taken together in runs of these lengths: in the screening for parity
# checks, and when rows are judged. A long run gathers more evidence, and a short one is less often
# cut by the end of a frame. The runs of rows must be powers of two.
RUNS_OF_PARITIES = (12, 60)
RUNS_OF_ROWS = (4, 8, 32)


def bits_at_every_stride(stride: int, degree: int) -> int:
    """Returns how many bits are screened for the columns of one field, if the rows are unknown.

    Small fields have fewer polynomials, and so can afford more bits. Products of two components of
    medium length need the most, since they have the fewest words without errors.
    """
    is_medium = degree in (6, 7) and 40 <= stride <= 160
    return 2 ** (16 if is_medium else {3: 14, 4: 15, 5: 15, 6: 14, 7: 13, 8: 13, 9: 12}[degree])


# The best fields from that screening are screened again, with more bits.
MOST_SCREENED_AGAIN = 1000
BITS_SCREENED_AGAIN = 1 << 17

# Only short parity checks are searched for at every stride. A product of longer parity checks is
# found by its rows.
LONGEST_PARITY_CHECK = 32
BITS_FOR_PARITY_CHECKS = 1 << 14

# The search for a third dimension needs many planes, so it is limited to planes of this many bits.
LARGEST_PLANE = 1 << 14
BITS_FOR_DEPTH = 1 << 17

# The best hints are judged first, and some of them are always parity checks. Further hints are
# judged only if none of the first is strong, up to limits on their number and on the total of the
# values that they examine.
FIRST_ROUND = 16
FIRST_PARITY_CHECKS = 4
MOST_JUDGED = 1500
MOST_JUDGED_VALUES = 40_000_000
