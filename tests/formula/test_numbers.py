import sys
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loenda import InputError
from loenda.formula.numbers import decimal, exact, format_count, log10, parse_count


@given(st.integers(-(10**30), 10**30), st.integers(0, 30_000), st.integers(-5, 5))
def test_long_integers(factor, shift, offset):
    n = (factor << shift) + offset
    text = str(Decimal(n))  # quadratic, but free of the limit on digits
    limit = sys.get_int_max_str_digits()
    assert (format_count(n), parse_count(text) == n) == (text, True)
    assert sys.get_int_max_str_digits() == limit


@given(st.fractions())
def test_fractions(value):
    assert format_count(value) == str(value)
    assert parse_count(str(value)) == value


@pytest.mark.parametrize("text", ["0.25", "-.5", "5.", "+1.23e+4", "1E-3", "-6/4", " 007 "])
def test_spellings(text):
    assert parse_count(text) == Fraction(text)


@pytest.mark.parametrize(
    "text", ["", ".", "-", "e5", "1e", "1_0", "0x1", "1/2/3", "1/-2", "٣", "inf"]
)
def test_not_numbers(text):
    with pytest.raises(InputError):
        parse_count(text)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(2, 3), 4, "0.6667"),
        (Fraction(-1, 4), 10, "-0.25"),
        (Fraction(1, 8), 2, "0.12"),
        (0, 3, "0"),
        (24, 5, "24"),
        (2**70, 3, "1.18e+21"),
        (Fraction(1, 3 * 10**5000), 3, "3.33e-5001"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_decimal(value, digits, text):
    assert decimal(value, digits) == text


def test_log10():
    assert log10(4) == "0.602059991327962"
    assert (log10(0), log10(1), log10(Fraction(-1, 10**5000))) == ("-inf", "0", "-5000")


def test_a_float_means_its_shortest_spelling():
    values = [0.1, 1e-7, Decimal("0.1"), "1/10"]
    assert list(map(exact, values)) == [Fraction(1, n) for n in (10, 10**7, 10, 10)]
