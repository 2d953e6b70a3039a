"""Counting models with DPLL (thesis, section 2.2), by Birnbaum and Lozinskii's method (1999)."""

from __future__ import annotations

from .abi import algseadista_loendur
from .dpll import _Otsing
from .valem import Klauslid, _sisend


def dpll_loenda(clauses: Klauslid, num_vars: int | None = None) -> int:
    """How many assignments to the variables 1..num_vars make every clause true.

    `num_vars` defaults to the largest variable in `clauses`.
    """
    return _loenda(_Otsing(_sisend(clauses, num_vars)))


def _loenda(search: _Otsing) -> int:
    lo = algseadista_loendur()
    for d in search:
        lo.vaartus += 1 << (search.f.n - d)
    return lo.vaartus
