"""The assignment (vaartustus) of variables and clauses (thesis, section 2.3.2).

Prolog undoes assignments by itself. Here a trail records them, and `tagurda` undoes them.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from .valem import Valem, _koht

Vaartused: TypeAlias = list[int | None]  # 1, 0, or None where Prolog has an unbound variable


class Olek(NamedTuple):
    """The state of a search. Number i is at position i - 1."""

    v: Vaartused  # the variables
    c: Vaartused  # the clauses
    rada: list[tuple[Vaartused, int]]  # the trail: the positions assigned, oldest first


def tyhi_vaartustus(f: Valem) -> Olek:
    """The state of `f` in which nothing has a value."""
    return tyhi_olek(f.n, f.m)


def tyhi_olek(n: int, m: int) -> Olek:
    """The empty state for `n` variables and `m` clauses."""
    return Olek([None] * n, [None] * m, [])


def muutuja_vaartuseta(s: Olek, i: int) -> bool:
    """Whether variable `i` has no value."""
    return s.v[_koht(i, len(s.v))] is None


def klausel_vaartuseta(s: Olek, i: int) -> bool:
    """Whether clause `i` has no value."""
    return s.c[_koht(i, len(s.c))] is None


def vaartusta_muutuja(s: Olek, i: int, value: int) -> bool:
    """Give variable `i` the value 0 or 1. False if it has the other one."""
    return _seo(s, s.v, i, value)


def vaartusta_klausel(s: Olek, i: int, value: int) -> bool:
    """Give clause `i` the value 0 or 1. False if it has the other one."""
    return _seo(s, s.c, i, value)


def _seo(s: Olek, values: Vaartused, i: int, value: int) -> bool:
    position = _koht(i, len(values))
    if values[position] is None:
        values[position] = value
        s.rada.append((values, position))
    return values[position] == value


def tagurda(s: Olek, mark: int) -> None:
    """Undo the assignments that were made since `len(s.rada)` was `mark`."""
    for values, position in s.rada[mark:]:
        values[position] = None
    del s.rada[mark:]
