"""Marginals as floats and decimals. Only an exact 0 or 1 is rounded to it, since filters look for
those to find the features that are dead or core.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from loenda.counter import _kernel
from loenda.counter.digits import LIMB_BITS, USUAL, at_precision, precisions
from loenda.counter.enclosure import Enclosed, Enclosure, enclosed
from loenda.counter.run import Run
from loenda.formula.numbers import decimal, no_decimal_between, parse_count

if TYPE_CHECKING:
    from loenda.circuit.compiled import Compiled
    from loenda.formula.cnf import Count
    from loenda.runtime.options import Options

Share = TypeVar("Share")


def as_float(share: Fraction) -> float:
    """The nearest float, or else its neighbour towards `share`."""
    try:
        value = float(share)
    except OverflowError:  # only negative weights lead here
        return math.inf if share > 0 else -math.inf
    if value not in (0, 1) or value == share:
        return value
    if value == 0:  # some programs take the subnormal numbers for 0
        return sys.float_info.min if share > 0 else -sys.float_info.min
    return math.nextafter(1, 2 if share > 1 else 0)


def as_decimal(share: Fraction, digits: int) -> str:
    """The nearest decimal of so many significant digits, or else its neighbour towards `share`."""
    text = decimal(share, digits)
    if share == 1 or "e" in text or text[0] != "1" or parse_count(text) != 1:
        return text
    if share < 1:
        return "0." + "9" * digits
    return "2" if digits == 1 else f"1.{'1':0>{digits - 1}}"


class Rounding(Generic[Share]):
    """The form in which marginals are wanted. It needs so many `digits`, or all if that is 0."""

    digits = 0

    def of(self, share: Fraction) -> Share:
        raise NotImplementedError

    def between(self, low: Fraction, high: Fraction) -> Share | None:
        """What every share from `low` to `high` comes to, or None if they differ."""
        return None

    def ratio(
        self, part: Enclosure, whole: Enclosure, precision: int, *, below_one: bool = False
    ) -> Share | None:
        """The same for part / whole, which may be known to be `below_one`."""
        bits = LIMB_BITS * precision
        low, high = part.over(whole, bits).ends()
        if below_one and high >= 1:  # all that is nearer to 1 than this is written like it
            high = 1 - Fraction(1, 1 << bits)
            low = min(low, high)
        return self.of(low) if low == high else self.between(low, high)

    def of_counts(
        self,
        part: Callable[[], Count],
        whole: Callable[[], Count],
        weights: Mapping[int, Fraction] | None,
        options: Options,
    ) -> Share:
        """The ratio of two counts that run under `options`. The whole is not 0."""
        for precision in precisions(self.digits, weights) if self.digits else ():
            counts = [at_precision(count, precision, options) for count in (part, whole)]
            if not any(isinstance(count, Enclosed) for count in counts):
                return self.of(Fraction(counts[0]) / counts[1])
            above, below = (enclosed(count, LIMB_BITS * precision) for count in counts)
            if not below.has_zero() and (share := self.ratio(above, below, precision)) is not None:
                return share
        return self.of(part() / Fraction(whole()))


class Fractions(Rounding[Fraction]):
    """Exact shares; or with `digits`, stand-ins that are written like them to so many or fewer."""

    def __init__(self, digits: int = 0) -> None:
        self.digits = digits

    def of(self, share: Fraction) -> Fraction:
        return share

    def between(self, low: Fraction, high: Fraction) -> Fraction | None:
        return low if no_decimal_between(low, high, self.digits + 1) else None


class Floats(Rounding[float]):
    digits = 17

    def of(self, share: Fraction) -> float:
        return as_float(share)

    def between(self, low: Fraction, high: Fraction) -> float | None:
        is_narrow = high - low < abs(low)  # as_float is not monotonic across the subnormal numbers
        return value if is_narrow and (value := as_float(low)) == as_float(high) else None


class RoundedParts:
    """A total in rounded arithmetic, and so many parts of it. Negative weights may cancel."""

    def __init__(
        self,
        found: _kernel.RoundedShares,
        size: int,
        precision: int,
        options: Options,
        *,
        cancels: bool,
    ) -> None:
        self.total = Enclosure.read(found.total())
        self._found, self._size, self._precision = found, size, precision
        self._cancels, self._deadline = cancels, options.deadline

    def shares(self, rounding: Rounding[Share]) -> list[Share | None]:
        """None for each that is left open. The total's enclosure must not hold 0."""
        shares: list[Any] = [None] * self._size
        if isinstance(rounding, Floats) and self._precision == USUAL:
            shares = self._found.doubles()

        @cache  # many variables have equal shares
        def settled(text: str, may_be_false: bool) -> Share | None:
            if text == "0" or not may_be_false:
                return rounding.of(Fraction(not may_be_false))
            part = Enclosure.read(text)
            return rounding.ratio(part, self.total, self._precision, below_one=not self._cancels)

        for place in self._deadline.watch(at for at, share in enumerate(shares) if share is None):
            shares[place] = settled(*self._found.part(place))
        return shares


class RoundedPass(RoundedParts):
    """Those of a circuit, for these variables."""

    def __init__(
        self,
        source: Compiled,
        weights: _kernel.Weighting,
        assumed: list[int],
        variables: Sequence[int],
        precision: int,
        options: Options,
    ) -> None:
        cnf, wanted = source.cnf, list(variables)
        has_helpers = cnf.projection is None and len(source.shown) < cnf.num_vars
        with Run(task := source.task(options), options) as poll:
            if has_helpers and precision == USUAL:
                source.folded = source.folded or _kernel.fold(
                    task, source.circuit, source.weighting, len(source.shown), poll
                )
                found = _kernel.folded_shares(task, source.folded, weights, assumed, wanted, poll)
            else:
                found = _kernel.rounded_shares(
                    task, source.circuit, weights, assumed, wanted, precision, poll
                )
        super().__init__(found, len(wanted), precision, options, cancels=weights.has_negative())
