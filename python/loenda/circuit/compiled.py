"""A circuit together with what it was compiled from, and what is kept between questions."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

from loenda.circuit import compiling
from loenda.counter import _kernel
from loenda.counter.run import Run, kernel_memory
from loenda.counter.scaling import Pairs, scaled
from loenda.counter.switches import settings
from loenda.formula.assignments import own_variables, shown_variables
from loenda.formula.cnf import Cnf, with_units
from loenda.formula.resolve import Resolver
from loenda.runtime.memory import default_memory
from loenda.runtime.options import Options


def compile_cnf(
    cnf: Cnf,
    options: Options,
    *,
    assumed: bool = False,
    complete: bool = False,
    wanted: Iterable[int] | None = None,
) -> Compiled:
    """The circuit of `cnf`, with no variable eliminated if it must be `complete`.

    `assumed` says that some of the clauses are assumptions. If questions will be about the `wanted`
    variables and the weighted ones alone, it does not try to keep the others.
    """
    steps = None if complete else settings(options.switches)["compile_steps"]
    if steps and cnf.network:
        circuit = compiling.with_states(cnf, options, steps)
    else:  # joins take no part in an attempt, as their steps are several times slower if they fail
        kept = None if wanted is None else [*wanted, *map(abs, cnf.weights or ())]
        circuit = compiling.attempt(cnf, kept, options, steps, joins=complete)
    if circuit is None:
        weighted, _ = scaled(cnf.weights or {}, cnf.projection, options.deadline)
        circuit = compiling.reduced(cnf, weighted, options)
    return Compiled(cnf, circuit, options, assumed=assumed)


class Compiled:
    """`circuit` has one model for each projected model of `cnf`, and every weighted variable.

    `eliminated` are the variables of results that it lacks. Those that it has define them. If there
    are none, the clauses of `cnf` play no part, and a circuit that was loaded has none.

    What is kept between questions is only ever replaced whole, so threads need no lock.
    """

    def __init__(
        self, cnf: Cnf, circuit: _kernel.Circuit, options: Options, *, assumed: bool = False
    ) -> None:
        self.cnf, self.circuit, self.has_assumptions = cnf, circuit, assumed
        self.shown: Sequence[int] = shown_variables(cnf)
        lacking = frozenset(self.shown).difference(circuit.variables())
        self.eliminated = lacking if circuit.has_model() else frozenset()
        self.pairs, self.scale = scaled(cnf.weights or {}, cnf.projection, options.deadline)
        self.weighting = weighting(cnf, self.pairs)
        self.further_steps = 0  # that questions about eliminated variables have taken
        self.folded: _kernel.Folded | None = None  # for rounded passes, which make it
        self._default_memory = default_memory()
        self._has_counted = False  # in the formula's own weights
        self._values: _kernel.Values | None = None
        self._recounter: _kernel.Recounter | None = None
        self._complete: Compiled | None = None
        self._failed_steps = settings(options.switches)["compile_steps"]  # of the last attempt
        self._variant: tuple[object, Compiled] | None = None

    @cached_property
    def resolver(self) -> Resolver:
        return Resolver(self.cnf)

    def memory(self, options: Options) -> int:
        """The bytes that a pass over the circuit may take, with the circuit's own."""
        return kernel_memory(options.memory or self._default_memory, self.cnf.literals)

    def task(self, options: Options) -> _kernel.Task:
        return _kernel.Task({}, self.memory(options))

    def values(
        self, weights: _kernel.Weighting, assumed: list[int], options: Options
    ) -> _kernel.Values:
        """The upward pass. That for the formula's own weights is made only once."""
        plain = weights is self.weighting and not assumed
        if plain and self._values:
            return self._values
        with Run(task := self.task(options), options) as poll:
            values = task.evaluate(self.circuit, weights, assumed, poll)
        if plain:
            self._values = values
        return values

    def total(self, weights: _kernel.Weighting, assumed: list[int], options: Options) -> int:
        """The count in these integer weights. The pass is kept if it is likely to serve again."""
        if weights is not self.weighting or not (self._has_counted or self._values):
            self._has_counted |= weights is self.weighting
            with Run(task := self.task(options), options) as poll:
                return int(task.total(self.circuit, weights, assumed, poll), 16)
        if not assumed:
            return int(self.values(weights, assumed, options).total(), 16)
        with Run(task := self.task(options), options) as poll:
            if self._recounter is None:
                self._recounter = task.recounter(self.values(weights, [], options), poll)
            return int(task.recount(self._recounter, assumed, poll), 16)

    def complete_if_it_pays(self, options: Options, expected_steps: int = 0) -> Compiled | None:
        """The circuit with no variable eliminated, if an attempt at it is due and succeeds.

        Attempts get a share of the steps that its absence has cost, or is about to. So a series of
        questions takes at most a few times as long as it would by the better of the two ways.
        """
        part = settings(options.switches)["completion_part"]
        steps = (self.further_steps + expected_steps) // part
        if self._complete is None and steps > self._failed_steps:
            self._try_to_complete(options, steps)
        return self._complete

    def nnf(self, options: Options) -> bytes:
        """The text of a .nnf file. That has every variable, whatever it takes to compile them."""
        if self.eliminated and self._complete is None:
            self._try_to_complete(options, None)
        circuit = (self._complete or self).circuit
        with Run(task := self.task(options), options) as poll:
            return task.c2d_text(circuit, len(own_variables(self.cnf)), poll)

    def variant(self, assumed: list[int], weighted: Collection[int], options: Options) -> Compiled:
        """A circuit for these assumptions alone, which has their variables and `weighted`."""
        key, known = (assumed, frozenset(weighted)), self._variant
        if known is None or known[0] != key:
            cnf = with_units(self.cnf, assumed)
            circuit = compiling.reduced(cnf, {*self.pairs, *weighted}, options)
            self.further_steps += int(options.stats["steps"])
            known = self._variant = key, Compiled(cnf, circuit, options)
        return known[1]

    def _try_to_complete(self, options: Options, steps: int | None) -> None:
        if circuit := compiling.complete(self.cnf, options, steps):
            self._complete = Compiled(self.cnf, circuit, options)
        else:
            self._failed_steps = max(int(options.stats["steps"]), 2 * (steps or 0))


def weighting(cnf: Cnf, pairs: Pairs) -> _kernel.Weighting:
    """Integer weights in the kernel's terms."""
    return _kernel.weigh(cnf.num_vars, [(v, f"{x:x}", f"{y:x}") for v, (x, y) in pairs.items()])
