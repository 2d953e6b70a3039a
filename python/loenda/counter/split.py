"""A count as a product of sums over disjoint cubes, which separate workers can take."""

from __future__ import annotations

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

    Without a priority it is to be read as finite domains, and a cube is a path of the backtracker.
    """

    task: _kernel.Problem
    priority: list[float] | None

    def cubes(self, number: int) -> list[Cube]:
        """About `number` cubes that divide all assignments, over the decomposition's root."""
        if (priority := self.priority) is None:
            return [()]
        literals, _, roles, _, _ = self.task
        occurrences = Counter(memoryview(literals).cast("i"))

        def score(v: int) -> float:  # occurrences decide where the root bag is wide
            return priority[v - 1] + occurrences[v] * occurrences[-v]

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
    """The search that the rounds have come to."""
    with Run(rounds.counter, rounds.options) as poll:
        plans, multiplier = rounds.counter.plans(MOST_FACTORS, poll)
    factors = [Factor(*plan) for plan in plans] or [Factor(rounds.task(), None)]
    return Prepared(factors, settings(rounds.options.switches), int(multiplier, 16), rounds.scale)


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
        kind = _kernel.Backtracker if priority is None else _kernel.Searcher
        job = kept or kind(self._prepared.switches, self._memory)
        with Run(job, options) as poll:
            if not kept:
                job.load(task, priority or [], poll)
            part, rest = job.count(cube, steps, poll)
        self._job = job
        return int(part, 16), [tuple(other) for other in rest]
