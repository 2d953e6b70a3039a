"""A count as a product of sums over disjoint cubes, which separate workers can take."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from loenda.counter import _kernel, arithmetic, problem
from loenda.counter.driver import Rounds
from loenda.counter.run import Run, kernel_memory
from loenda.counter.switches import settings

if TYPE_CHECKING:
    from loenda.formula.cnf import Count, Cube
    from loenda.runtime.options import Options

ROUNDS_ALONE = 2  # the short search, then preprocessing, decomposition and a longer search
MOST_FACTORS = 64


class Factor(NamedTuple):
    """A part of a formula that shares no variable with the others. Cubes speak of its variables.

    For backtracking it is read as finite domains, and a cube is a path of the backtracker.
    """

    task: _kernel.Problem
    priority: list[float]

    def cubes(self, number: int) -> list[Cube]:
        """About `number` cubes that divide all assignments, over the decomposition's root."""
        literals, _, roles, _, _ = self.task
        occurrences = Counter(memoryview(literals).cast("i"))

        def score(v: int) -> float:  # occurrences decide where the root bag is wide
            return self.priority[v - 1] + occurrences[v] * occurrences[-v]

        variables = [v for v, role in enumerate(roles, 1) if role != problem.HIDDEN]
        variables.sort(key=score, reverse=True)
        return list(product(*((v, -v) for v in variables[: (number - 1).bit_length()])))


@dataclass(frozen=True)
class Prepared:
    """A preprocessed and decomposed formula, with its largest factor first."""

    factors: list[Factor]
    switches: dict[str, int]
    multiplier: int
    scale: Count
    way: _kernel.Way

    def cubes(self, number: int) -> list[list[Cube]]:
        """For each factor, cubes that divide its assignments. There are about `number` in all."""
        if self.way != "search":  # these ways choose far better than the decomposition does
            return [[()] for _ in self.factors]
        return [factor.cubes(math.ceil(number / len(self.factors))) for factor in self.factors]

    @property
    def literals(self) -> bytes:
        """The largest factor's clauses, packed as in a Cnf."""
        return self.factors[0].task[0]

    def finish(self, totals: list[int]) -> Count:
        """The input's count, given for each factor the sum of its cubes' parts."""
        return problem.unscaled(arithmetic.product([*totals, self.multiplier]), self.scale)


def prepare(rounds: Rounds) -> Count | Prepared:
    """The count of an easy formula, or else the work that is to be shared out."""
    while not rounds.advance():
        if rounds.finished >= ROUNDS_ALONE and not rounds.counter.better_alone():
            return shared_out(rounds)
    return rounds.count()


def shared_out(rounds: Rounds) -> Prepared:
    """The work that the rounds have come to."""
    way, switches = rounds.counter.hand_out(), settings(rounds.options.switches)
    if way == "backtracking":
        return Prepared([Factor(rounds.task(), [])], switches, 1, rounds.scale, way)
    with Run(rounds.counter, rounds.options) as poll:
        plans, multiplier = rounds.counter.plans(MOST_FACTORS, poll)
    factors = [Factor(*plan) for plan in plans]
    return Prepared(factors, switches, int(multiplier, 16), rounds.scale, way)


class Searcher:
    """Counts a factor's cubes one after another, keeping its cache and its learned clauses."""

    def __init__(self, prepared: Prepared, factor: int, memory: int | None) -> None:
        self.factor = factor
        self._prepared = prepared
        self._memory = kernel_memory(memory, prepared.literals)
        self._job: _kernel.Searcher | _kernel.Backtracker | None = None

    def count(self, cube: Cube, steps: int, options: Options) -> tuple[int, list[Cube]]:
        """A part of the cube's count and, if the steps ran out, cubes that make up the rest."""
        kept, self._job = self._job, None  # a job that was interrupted must not be used again
        task, priority = self._prepared.factors[self.factor]
        way = self._prepared.way
        kind = _kernel.Backtracker if way == "backtracking" else _kernel.Searcher
        job = kept or kind(self._prepared.switches, self._memory)
        with Run(job, options) as poll:
            if not kept and isinstance(job, _kernel.Searcher):
                job.load(task, priority, way == "lookahead", poll)
            elif not kept and isinstance(job, _kernel.Backtracker):
                job.load(task, poll)
            part, rest = job.count(cube, steps, poll)
        self._job = job
        return int(part, 16), [tuple(other) for other in rest]
