"""The digits of an exact answer, found in rounded arithmetic. docs/digits.md gives the argument."""

from __future__ import annotations

from itertools import accumulate

from loenda.formula.numbers import no_decimal_between

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping
    from fractions import Fraction

    from loenda.formula.cnf import Count
    from loenda.runtime.options import Options

LIMB_BITS = 64
USUAL = 2  # limbs; the kernel is quickest at this precision, and it serves up to 24 digits
SPARE_BITS = 48  # beyond the digits: for the error, and to make an open digit rare
HIGHER = 6  # times the first precision, for the second attempt
# How many times longer than a rounded number the exact ones must be, for an attempt to pay. Without
# negative weights, what the first leaves open is mostly a tie, and the second would fail too.
PAYS, PAYS_AT_A_TIE = 4, 64


def first_precision(digits: int) -> int:
    return max(USUAL, -(-(digits * 10 // 3 + SPARE_BITS) // LIMB_BITS))


def precisions(
    digits: int, weights: Mapping[int, Fraction] | None, *, cheap: bool = False
) -> Iterator[int]:
    """Those that are worth trying before exact arithmetic. A `cheap` attempt always is."""
    values = (weights or {}).values()

    def pays(precision: int, factor: int) -> bool:
        lengths = (max(x.numerator.bit_length(), x.denominator.bit_length()) / 2 for x in values)
        return any(bits >= factor * precision * LIMB_BITS for bits in accumulate(lengths))

    first = first_precision(digits)
    if (cheap and first == USUAL) or pays(first, PAYS):
        yield first
        if pays(HIGHER * first, PAYS if any(x < 0 for x in values) else PAYS_AT_A_TIE):
            yield HIGHER * first


def at_precision(count: Callable[[], Count], precision: int, options: Options) -> Count:
    """What `count`, which runs under `options`, gives if it may round."""
    options.precision = precision
    try:
        return count()
    finally:
        options.precision = 0


def stand_in(
    count: Callable[[], Count],
    digits: int,
    weights: Mapping[int, Fraction] | None,
    options: Options,
    also: Callable[[Count], object] | None = None,
) -> Count:
    """A number that is written like the exact count, to so many digits or fewer.

    `also`, a monotonic function, gives the same for both as well.
    """
    for precision in precisions(digits, weights):
        from loenda.counter.enclosure import Enclosed

        if not isinstance(found := at_precision(count, precision, options), Enclosed):
            return found
        low, high = found.enclosure.ends()
        if no_decimal_between(low, high, digits + 1) and (not also or also(low) == also(high)):
            options.stats["rounded_to_bits"] = LIMB_BITS * precision
            return low
    return count()
