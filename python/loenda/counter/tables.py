"""Sums over a network's own tables, in which a node is one variable. Its clauses play no part."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import accumulate
from math import inf
from typing import TYPE_CHECKING

from loenda.counter import _kernel, driver, problem
from loenda.counter.arithmetic import product, times
from loenda.counter.digits import USUAL
from loenda.counter.run import Run
from loenda.counter.scaling import EVEN, scaled
from loenda.counter.switches import settings
from loenda.errors import LimitError, TimeLimitError
from loenda.formula.barren import additions, barren, without_barren
from loenda.formula.cnf import Cnf
from loenda.formula.network import Table, unit_of
from loenda.runtime.options import Options

if TYPE_CHECKING:
    from loenda.formula.cnf import Count

Weights = Mapping[int, Fraction]


class Tables:
    """A formula that is a network, with at most evidence and likelihoods on its states."""

    def __init__(self, cnf: Cnf, evidence: list[int], weights: Weights, options: Options) -> None:
        self.cnf, self.evidence, self.weights = cnf, evidence, weights
        self.sizes = [len(states) for _, states in cnf.network.nodes]
        self.firsts = list(accumulate(self.sizes, initial=1))  # each node's first variable
        self.owners = [-1, *(node for node, size in enumerate(self.sizes) for _ in range(size))]
        tables = options.deadline.watch(cnf.network.tables)
        self.kernel = _kernel.network(self.sizes, list(map(_for_kernel, tables)))
        # Roughly the steps of a sum that the kernel does not count.
        self.overhead = sum(1000 + 3 * len(table.numerators) for table in cnf.network.tables)

    @classmethod
    def of(cls, cnf: Cnf, options: Options) -> Tables | None:
        """None if the formula is more than that, or if tables are not to be had."""
        network = cnf.network
        if not (network and settings(options.switches)["dense"] and _kernel.has_dense_arithmetic()):
            return None
        beyond = additions(cnf, sum(len(states) for _, states in network.nodes))
        if beyond is None or cnf.num_vars != network.num_vars:
            return None
        added, weights = beyond
        are_units = len(added) % 2 == 0 and all(added[::2]) and not any(added[1::2])
        return cls(cnf, list(added[::2]), weights, options) if are_units else None

    def likelihoods(
        self, literals: Iterable[int], weights: Weights, options: Options
    ) -> tuple[dict[int, list[int]], Fraction]:
        """Integers for the states of the nodes that these say something of, and their scale."""
        pairs, scale = scaled(weights, None, options.deadline)
        for literal in literals:
            true, false = pairs.get(abs(literal), EVEN)
            pairs[abs(literal)] = (true, 0) if literal > 0 else (0, false)
        found = {}
        for node in options.deadline.watch({self.owners[variable] for variable in pairs}):
            own = [pairs.get(v, EVEN) for v in range(self.firsts[node], self.firsts[node + 1])]
            # A state weighs as its own variable does when true, and all the others when false.
            before = accumulate((false for _, false in own), int.__mul__, initial=1)
            after = [*accumulate((false for _, false in reversed(own)), int.__mul__, initial=1)]
            found[node] = [
                x * y * z for (x, _), y, z in zip(own, before, after[-2::-1], strict=False)
            ]
        return found, scale


class Sum:
    """One sum over the tables, with the parts of the states of the `wanted` nodes.

    Making it plans it, and `steps` is then what it will take: infinite, if it cannot be done. The
    count is its total times `scale`, and times the formula's multiplier.
    """

    def __init__(
        self,
        tables: Tables,
        literals: Iterable[int],
        weights: Weights,
        wanted: Sequence[int],
        options: Options,
        *,
        rounded: bool,
        cores: int = 1,
    ) -> None:
        network, self._options = tables.cnf.network, options
        likelihoods, scale = tables.likelihoods(literals, weights, options)
        dropped = barren(network, {*likelihoods, *wanted}, options)
        sums = []
        for at, total in dropped.items():
            table = network.tables[at]
            sums.append(int(total * table.denominator) // unit_of(table))
            likelihoods[table.scope[-1]] = [1] + [0] * (tables.sizes[table.scope[-1]] - 1)
        self.scale = times(scale, product(sums, options.deadline))
        kept = [at for at in range(len(network.tables)) if at not in dropped]
        texts = {node: [f"{x:x}" for x in own] for node, own in likelihoods.items()}
        parameters, memory = driver.limits(tables.cnf, options)
        threads = min(parameters["threads"] * cores, parameters["most_threads"])
        self._job = _kernel.NetworkSum(parameters | {"threads": threads}, memory)
        self.steps = inf
        with _unless_memory_lacks(), Run(self._job, options) as poll:
            self.steps = self._job.load(tables.kernel, kept, texts, list(wanted), rounded, poll)
        # Where many entries are 0 or equal, the clauses may be far easier than the tables.
        is_long = parameters["compile_steps"] < self.steps < inf
        self.steps_for_clauses = int(self.steps) // parameters["completion_part"] if is_long else 0

    def run(self) -> _kernel.RoundedShares | None:
        """None if memory runs out, or if the entries are too far apart for a rounded sum."""
        if self._options.log:
            self._options.log(f"the network's tables for {self.steps:,.0f} steps")
        with _unless_memory_lacks(), Run(self._job, self._options) as poll:
            return self._job.run(poll)
        return None


def count(cnf: Cnf, options: Options, cores: int) -> Count | None:
    """As `driver.count`, or None if the tables cannot give it."""
    if (tables := Tables.of(cnf, options)) is None:
        return None
    for rounded in (True, False) if options.precision == USUAL else (False,):
        job = Sum(
            tables, tables.evidence, tables.weights, (), options, rounded=rounded, cores=cores
        )
        if job.steps == inf:
            continue
        if (known := _by_clauses(cnf, job.steps_for_clauses, options, cores)) is not None:
            return known
        if found := job.run():
            return problem.unscaled(problem.part(found.total()), times(job.scale, cnf.multiplier))
    return None


def _by_clauses(cnf: Cnf, steps: int, options: Options, cores: int) -> Count | None:
    """An attempt of about so many steps."""
    if steps:
        with _unless_memory_lacks():
            rounds = driver.Rounds(without_barren(cnf, options), options, cores=cores)
            while (found := rounds.count()) is None and options.stats["steps"] < steps:
                rounds.advance()
            return found
    return None


@contextmanager
def _unless_memory_lacks() -> Iterator[None]:
    """Leaves a block that runs out of memory, as there is another way to go on."""
    try:
        yield
    except LimitError as error:
        if isinstance(error, TimeLimitError):
            raise


def _for_kernel(table: Table) -> tuple[list[int], list[str], bytes]:
    values, unit = list(dict.fromkeys(table.numerators)), unit_of(table)
    places = dict(zip(values, range(len(values)), strict=True))
    entries = array("I", list(map(places.__getitem__, table.numerators)))
    return list(table.scope), [f"{n // unit:x}" for n in values], entries.tobytes()
