"""The immutable formula that every engine takes."""

from __future__ import annotations

from array import array
from types import MappingProxyType

from loenda.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Mapping
    from fractions import Fraction
    from typing import Any, TypeAlias

    Clause: TypeAlias = tuple[int, ...]
    Cube: TypeAlias = tuple[int, ...]  # a partial assignment: its true literals, by variable
    Count: TypeAlias = int | Fraction


class Cnf:
    """Clauses over the variables 1..num_vars, and what to count about them.

    The count is `multiplier` times the sum, over the assignments to `projection` (all variables
    if None) that extend to a model, of the product of their literals' `weights`. A literal that
    is not in `weights` weighs 1. In a converted text formula `num_inputs` is set: the variables
    up to it are the text's own, and the later ones are helpers that those define.
    """

    num_vars: int
    names: Mapping[int, str]
    weights: Mapping[int, Fraction] | None
    projection: frozenset[int] | None
    multiplier: Count
    num_inputs: int | None
    clauses: tuple[Clause, ...]

    def __init__(
        self,
        clauses: Iterable[Iterable[int]] = (),
        num_vars: int | None = None,
        *,
        names: Mapping[int, str] | None = None,
        weights: Mapping[int, Fraction] | None = None,
        projection: Iterable[int] | None = None,
        multiplier: Count = 1,
        num_inputs: int | None = None,
    ) -> None:
        rows = tuple(map(tuple, clauses))
        largest = max((abs(literal) for clause in rows for literal in clause), default=0)
        if any(0 in clause for clause in rows):
            raise InputError("0 is not a literal")
        if num_vars is not None and num_vars < largest:
            raise InputError(f"variable {largest} is above num_vars={num_vars}")
        self.__dict__.update(
            clauses=rows,
            num_vars=largest if num_vars is None else num_vars,
            names=MappingProxyType(dict(names or {})),
            weights=None if weights is None else MappingProxyType(dict(weights)),
            projection=None if projection is None else frozenset(projection),
            multiplier=multiplier,
            num_inputs=num_inputs,
        )

    @property
    def literals(self) -> bytes:
        """All clauses as native 32-bit integers, each clause ended by 0: the kernel's input."""
        return array("i", [literal for row in self.clauses for literal in (*row, 0)]).tobytes()

    def replace(self, **changes: Any) -> Cnf:
        """A copy with some of the constructor's arguments changed."""
        return Cnf(**{**self.__dict__, **changes})

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Cnf is immutable; use replace()")
