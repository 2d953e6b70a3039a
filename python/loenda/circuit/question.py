"""What a circuit answers under given assumptions and weights, in numbers and literals.

Passes over the circuit answer for the variables that it has. A question that assumes, weighs or
asks about an eliminated variable takes further counts, or a circuit that is compiled for it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial
from random import Random
from typing import TYPE_CHECKING

from loenda.circuit.compiled import Compiled, weighting
from loenda.circuit.rounding import Fractions, RoundedPass, Rounding, Share
from loenda.counter import _kernel, digits, driver, problem
from loenda.counter.arithmetic import fraction, times
from loenda.counter.run import Run
from loenda.counter.scaling import EVEN, scaled
from loenda.errors import InputError
from loenda.formats.notes import hidden_weights
from loenda.formula.assignments import expand, without_helpers
from loenda.formula.cnf import Cnf, Cube, with_units
from loenda.formula.numbers import integer
from loenda.runtime.options import Options
from loenda.runtime.warning import warn_caller
from loenda.runtime.wording import shown

if TYPE_CHECKING:
    from loenda.formula.cnf import Count
    from loenda.formula.resolve import Assumptions, Weights


def cause_of_zero(
    has_model: Callable[[], bool], has_one_that_agrees: Callable[[], bool], *, assumed: bool
) -> str:
    """Why a count is 0. `assumed` says that some of the formula's own clauses are assumptions."""
    if has_model():
        if not has_one_that_agrees():
            return "no model agrees with the assumptions"
        return "the weighted count is 0"
    if assumed:
        return "no model agrees with the assumptions (the formula was not searched without them)"
    return "the formula has no model"


class Question:
    """`weights` replace the formula's own, variable by variable. Models cover `compiled.shown`."""

    def __init__(
        self,
        compiled: Compiled,
        options: Options,
        assume: Assumptions | None = None,
        weights: Weights | None = None,
    ) -> None:
        self.compiled, self.options, self._cnf = compiled, options, compiled.cnf
        self.assumed = [] if assume is None else compiled.resolver.literals(assume)
        self._require_shown(self.assumed, "assume", ", or pass assume= to compile()")
        self._weights = self._cnf.weights
        self._weighting: _kernel.Weighting | None = None  # unless it is the formula's own
        self._pairs, self._scale = compiled.pairs, compiled.scale
        if weights is not None:
            given = compiled.resolver.weights(weights)
            if warning := hidden_weights(given, self._cnf.projection):
                warn_caller(warning)
            self._weights = {**(self._weights or {}), **given}
            self._pairs, self._scale = scaled(self._weights, self._cnf.projection, options.deadline)
            self._weighting = weighting(self._cnf, self._pairs)

    @cached_property
    def cnf(self) -> Cnf:
        """The circuit's formula with the question's weights. It may lack its clauses."""
        return self._cnf.replace(weights=self._weights) if self._weighting else self._cnf

    def count(self) -> Count:
        source: Compiled | None = self.compiled
        if self._needs_eliminated(self._pairs):
            source = self.compiled.complete_if_it_pays(self.options)
        return self._count_afresh([]) if source is None else self._total(source)

    def stand_in(self, places: int) -> Count:
        """A number that is written like the count, to so many significant digits or fewer."""
        return digits.stand_in(self.count, places, self._weights, self.options)

    def has_model(self) -> bool:
        """Whether some model agrees with the assumptions, whatever it weighs."""
        return self._unweighted(self._source(())).total() != "0"

    def marginals(self, variables: Sequence[int] | None = None) -> list[Fraction]:
        """The share of the count in which each of these variables is true, or each shown one."""
        return self.shares(Fractions(), variables)

    def shares(
        self, rounding: Rounding[Share], variables: Sequence[int] | None = None
    ) -> list[Share]:
        """The marginals in this form. Where it has few digits, the arithmetic is rounded too."""
        compiled, wanted = self.compiled, self.compiled.shown if variables is None else variables
        self._require_shown(variables or (), "give the marginal of", "")
        source = self._source(self._pairs)
        if source.eliminated.isdisjoint(wanted):
            return self._shares(source, rounding, wanted)

        held = [variable for variable in wanted if variable not in source.eliminated]
        shares = dict(zip(held, self._shares(source, rounding, held), strict=True))
        total = cache(lambda _precision: self._total(source))
        rest, steps_before = [v for v in wanted if v not in shares], compiled.further_steps
        for done, variable in enumerate(rest):
            expected = (compiled.further_steps - steps_before) * (len(rest) - done) // max(done, 1)
            if complete := compiled.complete_if_it_pays(self.options, expected):
                return self._shares(complete, rounding, wanted)
            shares[variable] = rounding.of_counts(
                partial(self._count_afresh, [variable]),
                lambda: total(self.options.precision),
                self._weights,
                self.options,
            )
        return [shares[variable] for variable in wanted]

    def derivatives(
        self, variables: Sequence[int]
    ) -> tuple[list[tuple[int, int]], list[tuple[int, int]], Count]:
        """These variables' weights as integers, the count's derivatives by those, and its unit."""
        self._require_shown(variables, "give the importance of", "")
        source = self._source({*self._pairs, *variables})
        with Run(task := source.task(self.options), self.options) as poll:
            found = task.derivatives(self._values(source), list(variables), poll)
        pairs = [self._pairs.get(variable, EVEN) for variable in variables]
        return pairs, [(int(x, 16), int(y, 16)) for x, y in found], self._unscaled(1)

    def samples(self, seed: int | None) -> Iterator[Cube]:
        """Independent models without end. Errors are raised before the first is drawn."""
        rng = Random(None if seed is None else str(integer(seed, "seed")))  # an int loses its sign
        source = self._source(self._pairs, repeatable=seed is not None)
        values = self._values(source)
        if literal := values.negative_literal():
            raise InputError(
                f"cannot sample: the weight of {self.spelled(literal)} is negative, "
                "so the weights are no probabilities"
            )
        sampler = _kernel.Sampler({}, source.memory(self.options))
        sampler.load(self._nonzero(source, "cannot sample", values), rng.randbytes)
        return self._completed(source, self._all_of(sampler))

    def models(self, *, partial: bool = False) -> Generator[Cube]:
        """Lazily, every model once, whatever its weight; or disjoint `partial` ones."""
        if partial and self.compiled.eliminated:  # a cube of the circuit leaves those undefined
            found = driver.models(with_units(self._cnf, self.assumed), self.options)
            return (without_helpers(self._cnf, cube) for cube in found)
        source = self._source(())
        lister = _kernel.Cubes({}, source.memory(self.options))
        lister.load(self._unweighted(source))
        cubes = self._all_of(lister)
        if partial:
            return (without_helpers(self._cnf, cube) for cube in cubes)
        held = source.circuit.variables()
        return self._completed(source, (model for cube in cubes for model in expand(cube, held)))

    def best(self) -> tuple[Cube, Count]:
        """A model of the greatest weight, and that weight, with the formula's multiplier."""
        source, least = self._source(self._pairs), self._cnf.multiplier < 0
        with Run(task := source.task(self.options), self.options) as poll:
            weights = self._weighting or source.weighting
            found = task.best(source.circuit, weights, self.assumed, least, poll)
        if found is None:
            raise InputError(f"there is no best model: {self._cause_of_zero(source)}")
        [model] = self._completed(source, [tuple(found[0])])
        return model, self._unscaled(int(found[1], 16))

    def _needs_eliminated(self, variables: Iterable[int]) -> bool:
        """Whether one of these variables, or an assumed one, is not in the circuit."""
        eliminated = self.compiled.eliminated
        return bool(eliminated) and not eliminated.isdisjoint([*variables, *map(abs, self.assumed)])

    def _source(self, weighted: Collection[int], *, repeatable: bool = False) -> Compiled:
        """A circuit that has the assumed variables and these.

        A `repeatable` choice does not depend on earlier questions, so that a seed always gives the
        same samples.
        """
        compiled = self.compiled
        if not self._needs_eliminated(weighted):
            return compiled
        complete = None if repeatable else compiled.complete_if_it_pays(self.options)
        return complete or compiled.variant(self.assumed, weighted, self.options)

    def _values(self, source: Compiled) -> _kernel.Values:
        return source.values(self._weighting or source.weighting, self.assumed, self.options)

    def _unweighted(self, source: Compiled) -> _kernel.Values:
        even = weighting(self._cnf, {}) if source.pairs else source.weighting
        return source.values(even, self.assumed, self.options)

    def _nonzero(
        self, source: Compiled, refusal: str, values: _kernel.Values | None = None
    ) -> _kernel.Values:
        """The upward pass of a question that divides by its total."""
        values = values or self._values(source)
        if values.total() == "0" or not self._cnf.multiplier:
            raise InputError(f"{refusal}: {self._cause_of_zero(source)}")
        return values

    def _cause_of_zero(self, source: Compiled) -> str:
        return cause_of_zero(
            self.compiled.circuit.has_model,
            lambda: self._unweighted(source).total() != "0",
            assumed=self.compiled.has_assumptions,
        )

    def _total(self, source: Compiled) -> Count:
        if precision := self.options.precision:
            return problem.unscaled(self._rounded(source, (), precision).total, self._unscaled(1))
        weights = self._weighting or source.weighting
        return self._unscaled(source.total(weights, self.assumed, self.options))

    def _rounded(self, source: Compiled, variables: Sequence[int], precision: int) -> RoundedPass:
        weights = self._weighting or source.weighting
        return RoundedPass(source, weights, self.assumed, variables, precision, self.options)

    def _unscaled(self, total: int) -> Count:
        count = times(total, self._cnf.multiplier)
        return count if self._weights is None else times(count, self._scale)

    def _count_afresh(self, literals: list[int]) -> Count:
        count = driver.count(with_units(self.cnf, self.assumed + literals), self.options)
        self.compiled.further_steps += int(self.options.stats["steps"])
        return count

    def _shares(
        self, source: Compiled, rounding: Rounding[Share], variables: Sequence[int]
    ) -> list[Share]:
        """Each precision in turn, and then exact arithmetic, takes those that are still open."""
        shares: dict[int, Share] = {}
        rest = variables
        if rounding.digits and self._cnf.multiplier:
            for precision in digits.precisions(rounding.digits, self._weights, cheap=True):
                if (found := self._rounded(source, rest, precision)).total.has_zero():
                    continue
                pairs = zip(rest, found.shares(rounding), strict=True)
                shares |= {variable: share for variable, share in pairs if share is not None}
                if not (rest := [variable for variable in rest if variable not in shares]):
                    return [shares[variable] for variable in variables]
        shares.update(zip(rest, map(rounding.of, self._exact_shares(source, rest)), strict=True))
        return [shares[variable] for variable in variables]

    def _exact_shares(self, source: Compiled, variables: Sequence[int]) -> list[Fraction]:
        values = self._nonzero(source, "there are no marginals")
        with Run(task := source.task(self.options), self.options) as poll:
            texts, parts, places = task.marginals(values, list(variables), poll)
        wholes = [int(text, 16) for text in texts]
        shares = [
            fraction(int(part, 16) * (1 if wholes[at] > 0 else -1), abs(wholes[at]))
            for part, at in self.options.deadline.watch(parts)
        ]
        return [shares[at] for at in places]

    def _all_of(self, job: _kernel.Sampler | _kernel.Cubes) -> Iterator[Cube]:
        with Run(job, self.options) as poll:
            while (cube := job.next(poll)) is not None:
                self.options.deadline.check()
                yield tuple(cube)

    def _completed(self, source: Compiled, models: Iterable[Cube]) -> Generator[Cube]:
        """Models of the circuit as those of the formula."""
        models = self.options.deadline.watch(models)
        if not source.eliminated:
            size = len(source.shown)
            yield from (model[:size] for model in models)  # helpers come last
            return
        restorer = _kernel.Restorer(*driver.limits(source.cnf, self.options))
        with Run(restorer, self.options) as poll:
            restorer.load(problem.unweighted(source.cnf, projected=False), list(source.shown), poll)
            for model in models:
                if (completed := restorer.complete(model, poll)) is None:
                    raise InputError("the circuit is damaged: it has a model that its clauses lack")
                yield tuple(completed)

    def _require_shown(self, literals: Iterable[int], action: str, remedy: str) -> None:
        projection = self._cnf.projection
        for literal in literals:
            if projection is not None and abs(literal) not in projection:
                raise InputError(
                    f"cannot {action} {self.spelled(literal)}: the circuit keeps only the "
                    f"projection; project on this variable too{remedy}"
                )

    def spelled(self, literal: int) -> str:
        name = self._cnf.names.get(abs(literal))
        return f"literal {literal}" if name is None else shown("-" * (literal < 0) + name)
