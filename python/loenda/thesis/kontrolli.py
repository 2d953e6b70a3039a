"""Choosing the kind of the next step (kontrolli)."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from typing import Literal, TypeAlias

from .abi import kl_vaartuseta_muutujad
from .vaartustus import Olek, muutuja_vaartuseta
from .valem import Valem, neg_muutuja_klauslid, pos_muutuja_klauslid

Otsus: TypeAlias = Literal["sat", "vali"] | tuple[Literal["yhik"], deque[int]]


def kontrolli(literal: int, f: Valem, s: Olek, ct: int, ys: Sequence[int] = ()) -> Otsus:
    """Check `f` just after `literal` became true; it is 0 before the first step.

    `ct` clauses are true, and `ys` is the stack of unit literals that wait, top first. Returns

    - "sat" if every clause is true;
    - ("yhik", ls) if the first of `ls`, which has no value yet, must become true. `ls` is `ys`
      with the new unit literals on top, in the order of their clauses;
    - "vali" if there is no unit clause, so that a variable must be chosen.

    A deque `ys` is changed in place, because a copy at each step would take quadratic time.
    """
    if ct == f.m:
        return "sat"
    stack = ys if isinstance(ys, deque) else deque(ys)
    for j in reversed(_lyhenenud(literal, f)):
        if s.c[j - 1] is None:
            positive, negative = kl_vaartuseta_muutujad(f, j, s)
            if len(positive) + len(negative) == 1:
                stack.appendleft(positive[0] if positive else -negative[0])
    # A literal that was pushed twice must be assigned once, or the depth would count it twice.
    # It cannot be false: its clause would have ended the branch.
    while stack and not muutuja_vaartuseta(s, abs(stack[0])):
        stack.popleft()
    return ("yhik", stack) if stack else "vali"


def _lyhenenud(literal: int, f: Valem) -> Sequence[int]:
    """The clauses that can have become units or false: those with the complement."""
    if literal == 0:
        return range(1, f.m + 1)
    return neg_muutuja_klauslid(f, literal) if literal > 0 else pos_muutuja_klauslid(f, -literal)
