"""Exact numbers of any size, to and from text.

Python's own `str` and `int` refuse more than 4,300 digits, and are quadratic. These functions
split long numbers in halves instead, and leave the interpreter's limit alone.
"""

from __future__ import annotations

from functools import lru_cache

from loenda.errors import InputError, InputTypeError
from loenda.formula.limits import MAX_DIGITS, MAX_EXPONENT
from loenda.runtime.wording import shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from decimal import Context, Decimal
    from fractions import Fraction
    from typing import TypeAlias

    Count: TypeAlias = int | Fraction

_SHORT_DIGITS = 600  # below the lowest limit that sys.set_int_max_str_digits takes
_SHORT_BITS = 1900
_NUMBER = r"([-+]?)(?:([0-9]+)/([0-9]+)|(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?)"


def format_count(n: Count) -> str:
    """`n` in full: an integer, or a/b."""
    if n.denominator != 1:
        return f"{format_count(n.numerator)}/{format_count(n.denominator)}"
    whole = n.numerator
    return str(whole) if whole.bit_length() <= _SHORT_BITS else str(_to_decimal(whole))


def parse_count(text: str) -> Count:
    """The exact value of an integer, a/b, a decimal or 1.5e-7: an int if it is whole."""
    text = text.strip()
    if text.isascii() and text.isdigit():
        return _from_digits(text)
    import re
    from fractions import Fraction

    if not (match := re.fullmatch(_NUMBER, text)):
        raise InputError(f"{shown(text)} is not a number such as 3, 0.25, 1e-9 or 1/3")
    sign, above, below, whole, tail, exponent = match.groups()
    if above:
        numerator, denominator = _from_digits(above), _from_digits(below)
        if denominator == 0:
            raise InputError(f"{shown(text)} divides by zero")
    else:
        if exponent and (len(exponent) > 20 or abs(int(exponent)) > MAX_EXPONENT):
            raise InputError(f"the exponent of {shown(text)} is beyond {MAX_EXPONENT:,}")
        shift = int(exponent or 0) - len(tail)
        numerator = _from_digits(whole + tail) * _power_of_ten(max(shift, 0))
        denominator = _power_of_ten(max(-shift, 0))
    value = Fraction(-numerator if sign == "-" else numerator, denominator)
    return value.numerator if value.denominator == 1 else value


def decimal(n: Count, digits: int) -> str:
    """`n` rounded to `digits` significant digits, half to even. No size underflows."""
    if digits < 1:
        raise InputError(f"digits must be at least 1, not {digits}")
    return format(rounded(n, digits), "g")


def rounded(n: Count, digits: int) -> Decimal:
    """The same as a Decimal. It has fewer digits only if they are all that `n` has."""
    return _context(digits).divide(_to_decimal(n.numerator), _to_decimal(n.denominator))


def no_decimal_between(low: Count, high: Count, digits: int) -> bool:
    """Whether no number of so many significant digits lies from `low` to `high`, nor 0."""

    def towards(n: Count, rounding: str) -> Decimal:
        context = _context(digits, rounding)
        return context.divide(_to_decimal(n.numerator), _to_decimal(n.denominator))

    return towards(high, "ROUND_FLOOR") < towards(low, "ROUND_CEILING")


def fits(n: Count, digits: int) -> bool:
    """Whether `decimal(n, digits)` loses nothing."""
    back = _context().multiply(rounded(n, digits), _to_decimal(n.denominator))
    return back == _to_decimal(n.numerator)


def log10(n: Count) -> str:
    """The logarithm of abs(n) to 15 significant digits, or -inf."""
    return format(_context(15).log10(rounded(n, 60).copy_abs()), "g") if n else "-inf"


def exact(value: object) -> Fraction:
    """A weight as a Fraction. A float means its shortest decimal spelling: 0.1 is 1/10."""
    from fractions import Fraction

    if isinstance(value, Fraction):
        return value
    if type(value) is int:
        return Fraction(value)
    if isinstance(value, str) or (hasattr(value, "__float__") and not isinstance(value, bool)):
        return Fraction(parse_count(str(value)))
    raise InputTypeError(f"a weight must be a number, not {shown(value)}")


def integer(value: object, role: str) -> int:
    """`value` as a plain int. NumPy's integers pass; True and 1.0 do not."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise InputTypeError(f"{role} must be an integer, not {shown(value)}")
    return int(value.__index__())


def checked_digits(digits: object) -> int:
    """A user's number of significant digits."""
    if not 1 <= (number := integer(digits, "digits")) <= MAX_DIGITS:
        raise InputError(f"digits must be from 1 to {MAX_DIGITS:,}, not {number}")
    return number


@lru_cache(maxsize=4)  # a file's weights have few different exponents
def _power_of_ten(exponent: int) -> int:
    power: int = 5**exponent
    return power << exponent


def _from_digits(digits: str) -> int:
    if len(digits) <= _SHORT_DIGITS:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _from_digits(digits[:-half]) * scale + _from_digits(digits[-half:])


@lru_cache(maxsize=16)  # nothing changes one, or reads its flags
def _context(digits: int | None = None, rounding: str = "ROUND_HALF_EVEN") -> Context:
    from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context

    return Context(digits or MAX_PREC, rounding, MIN_EMIN, MAX_EMAX, traps=[])


def _to_decimal(n: int) -> Decimal:
    """`n` exactly. The decimal module multiplies long numbers in nearly linear time."""
    if n.bit_length() <= _SHORT_BITS:
        return _context().create_decimal(n)
    context = _context()
    powers: dict[int, Decimal] = {}

    def convert(part: int) -> Decimal:
        if part.bit_length() <= _SHORT_BITS:
            return context.create_decimal(part)
        half = 1 << (part.bit_length() // 2).bit_length() - 1
        if half not in powers:
            powers[half] = context.power(2, half)
        return context.fma(convert(part >> half), powers[half], convert(part & (1 << half) - 1))

    return convert(n)
