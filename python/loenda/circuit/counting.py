"""The upward pass: the weighted count of every node."""

from __future__ import annotations

from loenda.circuit.graph import Graph
from loenda.formula.scaling import Pairs


class Counts:
    """The count of each node in `values`, and of its first branch alone in `firsts`."""

    def __init__(self, graph: Graph, weights: Pairs) -> None:
        values: list[int] = []
        firsts: list[int] = []
        own, children = iter(_own_weights(graph, weights)), iter(graph.children)
        for first, second, below_first, below_second in zip(
            own, own, children, children, strict=True
        ):
            for child in below_first:
                first *= values[child]
            for child in below_second:
                second *= values[child]
            firsts.append(first)
            values.append(first + second)
        self.values = values
        self.firsts = firsts
        self.total = values[-1]

    def live_branches(self, node: int) -> list[int]:
        """The branches of `node` whose count is not 0."""
        first = self.firsts[node]
        return [2 * node] * (first != 0) + [2 * node + 1] * (first != self.values[node])


def _own_weights(graph: Graph, weights: Pairs) -> list[int]:
    """For each branch, the weight of its literals and free variables."""
    if not weights:
        return graph.ways
    own = graph.ways.copy()
    for variable, (true, false) in weights.items():
        for literal, weight in (variable, true), (-variable, false):
            if weight != 1:
                for branch in graph.holding.get(literal, ()):
                    own[branch] *= weight
        either = true + false
        for branch in graph.freeing.get(variable, ()):
            own[branch] = (own[branch] >> 1) * either  # `ways` had counted the variable as 2
    return own
