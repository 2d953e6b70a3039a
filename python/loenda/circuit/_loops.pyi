"""The types of loops/module.cpp."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

Tally: TypeAlias = tuple[int, ...] | None
Role: TypeAlias = tuple[Tally, Tally, Tally]
Variable: TypeAlias = tuple[Any, int, int]

def occurrences(rows: list[tuple[int, ...]], /) -> dict[int, list[int]]: ...

class Zeros(Protocol):
    @property
    def variables(self) -> dict[int, int]: ...
    def descend(self, node: int, derivative: int, /) -> int: ...

class Plan:
    def __init__(
        self,
        children: Sequence[Sequence[int]],
        factors: Sequence[tuple[Sequence[int], Sequence[Role], Sequence[Variable]]],
        blank: dict[Any, None],
        /,
    ) -> None: ...
    def run(
        self,
        values: list[int],
        firsts: list[int],
        weights: dict[int, tuple[int, int]],
        zeros: Zeros | None,
        /,
    ) -> dict[Any, Fraction]: ...
