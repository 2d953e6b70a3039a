"""Making a literal true (propageeri).

Invariant: a clause has the value 1 exactly if it is a tautology or holds a true literal, and the
value 0 exactly if all of its literals are false. So the unassigned literals of a clause without
a value are all that is left of it.
"""

from __future__ import annotations

from collections.abc import Sequence

from loenda.errors import InputError

from .vaartustus import Olek, vaartusta_klausel, vaartusta_muutuja
from .valem import Valem, muutuja_klauslid


def propageeri(literal: int, f: Valem, s: Olek) -> tuple[int, int]:
    """Make `literal` true. Return how many clauses become false by that, and how many true.

    The literal 0 starts a search: empty clauses become false and tautologies true. Otherwise a
    tautology would make the search branch on every variable below its own.
    """
    satisfied: Sequence[int]
    shortened: Sequence[int]
    if literal == 0:
        satisfied = [j for j, (ps, ns) in enumerate(f.cv, 1) if not set(ps).isdisjoint(ns)]
        shortened = [j for j, (ps, ns) in enumerate(f.cv, 1) if not ps and not ns]
    elif not vaartusta_muutuja(s, abs(literal), int(literal > 0)):
        raise InputError(f"the literal {literal} is false already")
    elif literal > 0:
        satisfied, shortened = muutuja_klauslid(f, literal)
    else:
        shortened, satisfied = muutuja_klauslid(f, -literal)

    true = [j for j in satisfied if s.c[j - 1] is None]
    for j in true:
        vaartusta_klausel(s, j, 1)
    false = [j for j in shortened if s.c[j - 1] is None and _koik_vaartustatud(f, j, s)]
    for j in false:
        vaartusta_klausel(s, j, 0)
    return len(false), len(true)


def _koik_vaartustatud(f: Valem, j: int, s: Olek) -> bool:
    for side in f.cv[j - 1]:
        for i in side:
            if s.v[i - 1] is None:
                return False
    return True
