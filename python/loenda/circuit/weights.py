"""The integer weights of a query: assumptions as weights, and the signs that a circuit meets."""

from __future__ import annotations

from collections.abc import Iterable

from loenda.circuit.graph import Graph
from loenda.formula.scaling import EVEN, Pairs


def assuming(weights: Pairs, literals: Iterable[int]) -> Pairs:
    """A copy of `weights` in which the opposite of each literal weighs nothing."""
    result = dict(weights)
    for literal in literals:
        true, false = result.get(abs(literal), EVEN)
        result[abs(literal)] = (true, 0) if literal > 0 else (0, false)
    return result


def negative_literal(graph: Graph, weights: Pairs) -> int | None:
    """Some literal of the circuit whose weight is negative, if there is one."""
    for variable, (true, false) in weights.items():
        for literal, weight in (variable, true), (-variable, false):
            if weight < 0 and (literal in graph.holding or variable in graph.freeing):
                return literal
    return None
