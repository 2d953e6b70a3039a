"""Any counter that is a Python callable: it gets a Cnf and returns the count."""

from __future__ import annotations

import operator
import reprlib
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, SupportsIndex

from loenda.engines.output import Rounded, UnreadableError
from loenda.engines.protocol import Engine
from loenda.errors import EngineError

if TYPE_CHECKING:
    from loenda.formula.cnf import Cnf, Count
    from loenda.options import Deadline, Options


class FunctionEngine(Engine):
    """Calls `function(cnf)` in this process."""

    abilities = frozenset({"count", "weights", "projection"})

    def __init__(self, function: Callable[[Cnf], object]) -> None:
        self.function = function
        self.name = getattr(function, "__name__", type(function).__name__)

    def count(self, cnf: Cnf, options: Options) -> Count:
        try:
            with _alarm(options.deadline):
                value = self.function(cnf if cnf.multiplier == 1 else cnf.replace(multiplier=1))
        except _Alarm:
            raise options.deadline.error() from None
        except SystemExit as error:
            raise EngineError(f"called exit({error.code!r})") from None
        options.deadline.check()
        if isinstance(value, SupportsIndex) and not isinstance(value, bool):
            return operator.index(value) * cnf.multiplier
        if isinstance(value, Rational) and not isinstance(value, bool):
            return Fraction(int(value.numerator), int(value.denominator)) * cnf.multiplier
        if isinstance(value, float | Decimal) and Decimal(value).is_finite():
            total = Fraction(value) * cnf.multiplier
            return total if cnf.weights is None else Rounded(total)
        raise UnreadableError(f"returned {reprlib.repr(value)}, which is not a count")


class _Alarm(BaseException):
    """Not an Exception, so that the function's own handlers let it pass."""


@contextmanager
def _alarm(deadline: Deadline) -> Iterator[None]:
    """Interrupt Python code at the deadline. Only the main thread can be interrupted."""
    seconds = deadline.remaining()
    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise _Alarm

    handler = signal.signal(signal.SIGALRM, ring)
    earlier, interval = signal.setitimer(signal.ITIMER_REAL, max(seconds, 1e-3))
    try:
        yield
    finally:
        left, _ = signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        if earlier:  # someone else's alarm, such as pytest-timeout's, runs on
            signal.setitimer(signal.ITIMER_REAL, max(earlier - seconds + left, 1e-3), interval)
