"""A network that is not compiled while its own tables answer the questions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, cached_property
from math import inf
from typing import TYPE_CHECKING

from loenda.circuit import compiling
from loenda.circuit.compiled import Compiled, compile_cnf
from loenda.circuit.question import Question, cause_of_zero
from loenda.circuit.rounding import Fractions, RoundedParts, Rounding, Share
from loenda.counter import _kernel, digits, problem
from loenda.counter.arithmetic import fraction, times
from loenda.counter.switches import settings
from loenda.counter.tables import Sum, Tables
from loenda.errors import InputError
from loenda.formula.assignments import shown_variables
from loenda.formula.barren import without_barren
from loenda.formula.cnf import Cnf
from loenda.formula.resolve import Resolver
from loenda.runtime.options import Options

if TYPE_CHECKING:
    from loenda.formula.cnf import Count
    from loenda.formula.resolve import Assumptions, Weights

_STEPS_PER_NODE = 5  # of a rounded pass over a circuit
_STEPS_PER_CLAUSE = 300  # that an attempt at one takes to get going


def compile_or_defer(cnf: Cnf, options: Options, *, assumed: bool) -> Compiled | Deferred:
    """As `compile_cnf`, unless that is a network whose tables fit and are not tiny."""
    if tables := Tables.of(cnf, options):
        nodes = range(len(tables.sizes))
        job = Sum(tables, tables.evidence, tables.weights, nodes, options, rounded=True)
        if settings(options.switches)["deferred_steps"] <= job.steps < inf:
            steps = job.steps + options.stats["steps"] + tables.overhead
            return Deferred(tables, assumed=assumed, steps=steps)
    return compile_cnf(cnf, options, assumed=assumed)


class Deferred:
    """It stands in for a `Compiled`, and makes one if that is needed or would pay.

    All posteriors take the tables so many `steps`. If only the marginals of some variables will be
    `asked`, so may the circuit be good for those alone. Threads need no lock, as for a `Compiled`.
    """

    def __init__(
        self, tables: Tables, *, assumed: bool, steps: float = inf, asked: Sequence[int] = ()
    ) -> None:
        self.tables, self.cnf, self.has_assumptions = tables, tables.cnf, assumed
        self.shown: Sequence[int] = shown_variables(self.cnf)
        self.made: Compiled | None = None
        self.spent_steps = 0  # by the tables, on all questions
        self._steps, self._asked, self._failed_steps = steps, asked, 0

    @cached_property
    def resolver(self) -> Resolver:
        return Resolver(self.cnf)

    def compiled(self, options: Options) -> Compiled:
        """The circuit, whatever it takes."""
        if self.made is None:
            self.made = compile_cnf(self._needed(options), options, assumed=self.has_assumptions)
        return self.made

    def quicker(self, options: Options, steps: int = 0) -> Compiled | None:
        """The circuit, if it answers sooner than the tables.

        An attempt at it gets a share of what the tables have cost, or so many `steps`.
        """
        earned = self.spent_steps // settings(options.switches)["completion_part"]
        steps = max(steps, earned if earned > _STEPS_PER_CLAUSE * self.cnf.num_clauses else 0)
        if self.made is None and steps > self._failed_steps:
            cnf = self._needed(options)
            if circuit := compiling.complete(cnf, options, steps):
                self.made = Compiled(cnf, circuit, options, assumed=self.has_assumptions)
            self._failed_steps = 2 * max(steps, int(options.stats["steps"]))
        made = self.made
        if (
            made
            and not made.eliminated
            and _STEPS_PER_NODE * made.circuit.num_nodes() < self._steps
        ):
            return made
        return None

    def _needed(self, options: Options) -> Cnf:
        return without_barren(self.cnf, options, self._asked) if self._asked else self.cnf


class _NotByTables(Exception):
    """The question is one for the circuit."""


class TableQuestion:
    """The counts and the marginals of a `Question`."""

    def __init__(
        self,
        compiled: Deferred,
        options: Options,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
    ) -> None:
        self.compiled, self.options, self.cnf = compiled, options, compiled.cnf
        self._assumed = [] if assume is None else compiled.resolver.literals(assume)
        self._given = None if weights is None else compiled.resolver.weights(weights)
        self._literals = compiled.tables.evidence + self._assumed
        self._weights = {**compiled.tables.weights, **(self._given or {})}

    def count(self) -> Count:
        try:
            rounded = self.options.precision == digits.USUAL
            found, scale = (rounded and self._sum((), rounded=True)) or self._exact_sum(())
        except _NotByTables:
            return self._on_circuit.count()
        return problem.unscaled(problem.part(found.total()), scale)

    def stand_in(self, places: int) -> Count:
        return digits.stand_in(self.count, places, self.cnf.weights, self.options)

    def marginals(self, variables: Sequence[int] | None = None) -> list[Fraction]:
        return self.shares(Fractions(), variables)

    def shares(
        self, rounding: Rounding[Share], variables: Sequence[int] | None = None
    ) -> list[Share]:
        """Rounded arithmetic first. Only the nodes that it leaves open need an exact sum."""
        wanted = self.compiled.shown if variables is None else variables
        try:
            known = self._rounded_shares(rounding, wanted)
            if (rest := [v for v in wanted if v not in known]) or not known:
                known |= self._exact_shares(rounding, rest)
        except _NotByTables:
            return self._on_circuit.shares(rounding, variables)
        return [known[variable] for variable in wanted]

    def _rounded_shares(self, rounding: Rounding[Share], wanted: Sequence[int]) -> dict[int, Share]:
        if not rounding.digits or digits.first_precision(rounding.digits) != digits.USUAL:
            return {}
        nodes, states = self._nodes_of(wanted)
        if not (done := self._sum(nodes, rounded=True)) or not done[1]:
            return {}
        cancels = any(weight < 0 for weight in self._weights.values())
        parts = RoundedParts(done[0], len(states), digits.USUAL, self.options, cancels=cancels)
        if parts.total.has_zero():
            return {}
        pairs = zip(states, parts.shares(rounding), strict=True)
        return {state: share for state, share in pairs if share is not None}

    def _exact_shares(self, rounding: Rounding[Share], wanted: Sequence[int]) -> dict[int, Share]:
        nodes, states = self._nodes_of(wanted)
        found, scale = self._exact_sum(nodes)
        if not (total := int(found.total(), 16)) or not scale:
            cause = cause_of_zero(
                lambda: self._has_model([]),
                lambda: self._has_model(self._assumed),
                assumed=self.compiled.has_assumptions,
            )
            raise InputError(f"there are no marginals: {cause}")

        @cache  # many states have equal shares
        def share(text: str) -> Share:
            return rounding.of(fraction(int(text, 16) * (1 if total > 0 else -1), abs(total)))

        places = {state: at for at, state in enumerate(states)}
        return {v: share(found.part(places[v])[0]) for v in self.options.deadline.watch(wanted)}

    def _nodes_of(self, variables: Sequence[int]) -> tuple[list[int], list[int]]:
        """The nodes of these states, and all their states."""
        tables = self.compiled.tables
        nodes = sorted({tables.owners[variable] for variable in variables})
        return nodes, [v for at in nodes for v in range(tables.firsts[at], tables.firsts[at + 1])]

    def _has_model(self, assumed: list[int]) -> bool:
        tables = self.compiled.tables
        job = Sum(tables, tables.evidence + assumed, {}, (), self.options, rounded=False)
        if job.steps == inf or (found := job.run()) is None:
            raise _NotByTables
        return found.total() != "0" and job.scale != 0

    def _sum(
        self, nodes: Sequence[int], *, rounded: bool
    ) -> tuple[_kernel.RoundedShares, Count] | None:
        """The total and the parts, and their scale."""
        source, options = self.compiled, self.options
        if source.quicker(options):
            raise _NotByTables
        job = Sum(source.tables, self._literals, self._weights, nodes, options, rounded=rounded)
        if job.steps == inf:
            return None
        if source.quicker(options, job.steps_for_clauses):
            raise _NotByTables
        found = job.run()
        source.spent_steps += int(options.stats["steps"]) + source.tables.overhead
        return (found, times(job.scale, self.cnf.multiplier)) if found else None

    def _exact_sum(self, nodes: Sequence[int]) -> tuple[_kernel.RoundedShares, Count]:
        if (done := self._sum(nodes, rounded=False)) is None:
            raise _NotByTables
        return done

    @cached_property
    def _on_circuit(self) -> Question:
        compiled = self.compiled.compiled(self.options)
        return Question(compiled, self.options, self._assumed, self._given)
