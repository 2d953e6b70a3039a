"""Whether the counts of a benchmark are right."""

import math
import sys
from decimal import Decimal
from fractions import Fraction

SOLVED = {"right", "unchecked"}
FAULTY = {"wrong", "disputed"}
DIGITS = 12
PRINTED_DIGITS = {"d4": 6}


def value(text):
    """An integer, a fraction or a decimal of any size, exactly. None if it is not a number."""
    top, _, bottom = text.partition("/")
    try:
        return Fraction(Decimal(top)) / Fraction(Decimal(bottom or 1))
    except (ArithmeticError, ValueError):
        return None


def agree(kind, a, b, digits=DIGITS):
    """Unweighted counts agree exactly, weighted ones to so many significant digits."""
    if "w" not in kind:
        return a == b
    return abs(a - b) * 10**digits <= 5 * max(abs(a), abs(b))


def fits_index(instance, count):
    """Whether the count is the one in the index. Any count fits where that has none."""
    return not instance.expected or agree(instance.kind, count, value(instance.expected))


def near(count, log10):
    """Whether a count has a published logarithm. Some of those have only four decimals."""
    if count <= 0:
        return count == 0 and float(log10) == -math.inf
    return abs(math.log10(count.numerator) - math.log10(count.denominator) - float(log10)) < 1e-3


def judge(kind, expected, runs, log10=None):
    """A verdict for each counter's run on one instance.

    A count is right or wrong by the expected count, or else by its logarithm and the majority. It
    is unchecked if there is nothing to compare it with, and disputed if there is no majority.
    """
    verdicts = {counter: run["status"] for counter, run in runs.items()}
    counts = {c: value(run["answer"]) for c, run in runs.items() if run["status"] == "answered"}
    reference = None if expected is None else value(expected)
    known = [count for count in (reference, *counts.values()) if count]
    if log10 is not None and -math.inf < float(log10) < -300:
        known.append(Fraction(10) ** int(float(log10)))
    for counter, count in list(counts.items()):
        if "w" in kind and _beyond_double(runs[counter]["answer"], known):
            verdicts[counter] = "out of range"
            del counts[counter]
        elif count is None:
            verdicts[counter] = "unreadable"
            del counts[counter]
        elif log10 is not None and not near(count, log10):
            verdicts[counter] = "wrong"
            del counts[counter]

    def digits(*counters):
        return min(PRINTED_DIGITS.get(counter, DIGITS) for counter in counters)

    if reference is not None:
        return verdicts | {
            counter: "right" if agree(kind, count, reference, digits(counter)) else "wrong"
            for counter, count in counts.items()
        }
    # The precise counts vote among themselves, so that a short one cannot hide their difference.
    precise = [c for c in counts if "w" not in kind or digits(c) == DIGITS] or list(counts)
    for leader in precise:
        allies = {c for c in counts if agree(kind, counts[c], counts[leader], digits(c, leader))}
        if 2 * len(allies.intersection(precise)) > len(precise) and 2 * len(allies) > len(counts):
            right = "right" if len(counts) > 1 or log10 is not None else "unchecked"
            return verdicts | {c: right if c in allies else "wrong" for c in counts}
    return verdicts | dict.fromkeys(counts, "disputed")


def _beyond_double(answer, known):
    """A package that returns a double has no answer, not a wrong one, outside its range."""
    if answer in ("inf", "-inf"):
        return True
    tiny = any(abs(count) < sys.float_info.min for count in known)
    return (
        tiny and value(answer) is not None and "/" not in answer and answer == repr(float(answer))
    )
