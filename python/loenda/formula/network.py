"""A product of tables over nodes with a few states each, as a weighted formula.

Each state of a node is a variable. A table becomes a decision tree, in which states that select
equal entries share a branch, and a zero is a clause. Any other leaf is a helper that weighs as
much as its entry, and is true just if the states lead to it (Darwiche, 2002). So each joint state
of nonzero weight is exactly one model, which sums, samples and maxima all rely on.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, prod
from operator import neg
from typing import Any, NamedTuple

from loenda.formula.builder import Builder
from loenda.formula.cnf import Cnf, changed
from loenda.formula.settings import SettledWeights
from loenda.runtime.options import Options

_FEW_STATES = 8
_LEAF_BYTES = 600


class Table(NamedTuple):
    """A number for each joint state of the nodes in `scope`, of which the last varies fastest."""

    scope: Sequence[int]
    numerators: Sequence[int]
    denominator: int


class Network(NamedTuple):
    """What a formula remembers of the network that it was made from. Pickles name this class.

    The states of the `nodes` are the formula's first variables, in order. The last four fields are
    the formula's own as it was made. A circuit's file keeps the nodes alone.
    """

    nodes: tuple[tuple[str, tuple[str, ...]], ...]
    tables: tuple[Table, ...] = ()
    literals: bytes = b""
    num_vars: int = 0
    weights: dict[int, Fraction] | None = None  # those that are not 1
    multiplier: int | Fraction = 1


def from_network(
    nodes: Iterable[tuple[str, Iterable[str]]], tables: Iterable[Table], options: Options
) -> Cnf:
    """The formula whose count is the sum, over all joint states, of the tables' product."""
    builder = Builder(options)
    listed, tables = tuple((node, tuple(names)) for node, names in nodes), tuple(tables)
    literals = []
    for node, names in listed:
        states = [builder.new_variable(f"{node}={name}") for name in names]
        builder.cardinality(states, 1, 1)
        literals.append([states[0], -states[0]] if len(states) == 2 else states)
    # Helpers get whole weights, and 1 when false. With fractions, the counter would multiply
    # every model by the denominators of all the entries that it does not select.
    trees = _Trees(builder)
    scales: Counter[Fraction] = Counter()  # few differ, and powers are quicker than a long product
    for table in tables:
        unit = unit_of(table)
        scales[Fraction(unit, table.denominator)] += 1
        scope = [literals[node] for node in table.scope if len(literals[node]) > 1]
        entries = table.numerators if unit == 1 else (n // unit for n in table.numerators)
        trees.add(scope, tuple(entries), [], [], [])
    factors = [scale**times for scale, times in options.deadline.watch(scales.items())]
    while len(factors) > 2:  # in rounds, because a running product takes quadratic time
        pairs = options.deadline.watch(range(0, len(factors), 2))
        factors = [prod(factors[i : i + 2], start=Fraction(1)) for i in pairs]
    cnf, one = builder.cnf(multiplier=prod(factors)), Fraction(1)
    fractions = {n: Fraction(n) for n in options.deadline.watch(set(trees.weights.values()))}
    weights, leaves = SettledWeights(), {}
    for helper, weight in options.deadline.watch(trees.weights.items()):
        weights[helper] = leaves[helper] = fractions[weight]
        weights[-helper] = one
    network = Network(listed, tables, cnf.literals, cnf.num_vars, leaves, cnf.multiplier)
    return changed(cnf, options, weights=weights, network=network)


def unit_of(table: Table) -> int:
    """What the numerators are divided by. The formula's multiplier makes up for it."""
    return gcd(*table.numerators) or 1


class _Trees:
    """Adds tables as decision trees, and gathers the weights of their leaves' helpers.

    With helpers for the branches, the counter sums a table out by itself. Leaves that mention their
    whole path would each be joined to the rest. Gates are most of the time of reading a network, so
    they go straight to the builder's literals, with their final numbers.
    """

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.weights: dict[int, int] = {}
        self._steps: dict[tuple[int, ...], list[int]] = {}

    def add(
        self,
        scope: list[list[int]],
        entries: tuple[int, ...],
        path: list[int],
        above: list[int],
        step: list[int],
    ) -> None:
        """Add a subtree over the nodes of `scope`.

        The states lead here if all of `path` and of the last `step` is true. `above` has the helper
        that stands for the path, if there is one.
        """
        if entries.count(entries[0]) == len(entries):
            self._leaf(entries[0], path, above, step)
            return
        self.builder.look(_LEAF_BYTES * len(self.weights))
        if step and max(entries) > 1:
            above = [self._gate(above + step)]
        states, size, path = scope[0], len(entries) // len(scope[0]), path + step
        parts = entries if size == 1 else zip(*[iter(entries)] * size, strict=True)
        branches: dict[Any, list[int]] = {}
        for part, state in zip(parts, states, strict=True):
            if part in branches:
                branches[part].append(state)
            else:
                branches[part] = [state]
        for part, selecting in branches.items():
            step = selecting if len(selecting) == 1 else self._step(states, selecting)
            if size == 1:
                self._leaf(part, path, above, step)
            else:
                self.add(scope[1:], part, path, above, step)

    def _leaf(self, entry: int, path: list[int], above: list[int], step: list[int]) -> None:
        if entry > 1:
            self.weights[self._gate(above + step)] = entry
        elif entry == 0:
            self.builder.clause(map(neg, path + step))

    def _step(self, states: list[int], selecting: list[int]) -> list[int]:
        """Literals that are all true just if the node is in one of several states."""
        if (key := tuple(selecting)) not in self._steps:
            few = len(states) <= _FEW_STATES  # naming the others in each branch is quadratic
            self._steps[key] = (
                [-state for state in states if state not in selecting]
                if few
                else [self.builder.any_of(selecting)]
            )
        return self._steps[key]

    def _gate(self, inputs: list[int]) -> int:
        """As `Builder.define_all` for a new helper."""
        builder, start = self.builder, self.builder.num_clauses
        builder.num_helpers += 1
        gate = builder.num_inputs + builder.num_helpers
        if len(inputs) == 2:
            x, y = inputs
            builder.flat.fromlist([-gate, x, 0, -gate, y, 0, gate, -x, -y, 0])
        else:
            for x in inputs:
                builder.flat.fromlist([-gate, x, 0])
            builder.flat.fromlist([gate, *map(neg, inputs), 0])
        builder.num_clauses += len(inputs) + 1
        if builder.options.traced:
            builder.definitions.extend((gate, start, builder.num_clauses))
        return gate
