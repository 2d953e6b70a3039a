"""DPLL over named variables (thesis, section 3.1.2)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from loenda.errors import InputTypeError

from .dpll import dpll
from .knk import Literaal, konj_list


def dpllp(text: str) -> Iterator[dict[str, int]]:
    """Lazily, values 1 and 0 for variables of the formula that make it true.

    The answers are disjoint. A variable that the search did not reach is left out.
    """
    return dpllk(konj_list(text))


def dpllk(clauses: Iterable[Iterable[Literaal]]) -> Iterator[dict[str, int]]:
    """As `dpllp`, for a list of lists of literals: "a", "-a", and the constants 0 and 1.

    The search numbers the variables by first appearance, each clause's positive literals first.
    """
    numbers: dict[str, int] = {}
    numbered = []
    for clause in _loend(clauses, "clauses"):
        literals = [_literaal(term) for term in _loend(clause, "literals")]
        if (True, None) in literals:
            continue
        numbered.append(
            [
                numbers.setdefault(name, len(numbers) + 1) * (1 if sign else -1)
                for sign, name in sorted(literals, key=lambda literal: not literal[0])
                if name is not None
            ]
        )
    return (
        {name: value for name, value in zip(numbers, values, strict=True) if value is not None}
        for values in dpll(numbered)
    )


def _loend(items: object, what: str) -> Iterable[object]:
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise InputTypeError(f"expected a list of {what}, not {items!r}")
    return items


def _literaal(term: object) -> tuple[bool, str | None]:
    """The sign and the name of a literal. A constant is its value, and has no name."""
    if isinstance(term, int) and term in (-1, 0, 1):  # as in Prolog, -1 is the negation of 1
        return term == 1, None
    if not isinstance(term, str) or not (name := term.lstrip("-")):
        raise InputTypeError(f'{term!r} is not a literal such as "a" or "-a"; dpll takes integers')
    return (len(term) - len(name)) % 2 == 0, name.strip('"')
