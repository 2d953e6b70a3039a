"""Random models, each with a probability exactly proportional to its weight."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from loenda.circuit.counting import Counts
from loenda.circuit.graph import Graph
from loenda.formula.scaling import Pairs


def samples(graph: Graph, weights: Pairs, counts: Counts, rng: Random) -> Iterator[list[int]]:
    """Independent models without end, as literals in no order.

    No weight may be negative, and the total must be positive. Each choice draws an integer below
    an exact count, so no probability is rounded, however small.
    """
    values, firsts, below, bits = counts.values, counts.firsts, rng.randrange, rng.getrandbits
    while True:
        model: list[int] = []
        pending = [graph.root]
        for node in pending:  # the list grows as it is read
            branch = 2 * node + (below(values[node]) >= firsts[node])
            model += graph.literals[branch]
            pending += graph.children[branch]
            for variable in graph.free[branch]:
                pair = weights.get(variable)
                true = below(pair[0] + pair[1]) < pair[0] if pair else bits(1)
                model.append(variable if true else -variable)
        yield model
