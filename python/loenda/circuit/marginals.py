"""The downward pass: every variable's share of the count at once.

This is Darwiche's differentiation of the circuit. The flow of a node or branch is the weight of
the models that pass through it, which is its count times the derivative of the total by that
count. Flows only add up along edges, so the pass needs one division a node, and that is exact.
"""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import prod

from loenda.circuit.counting import Counts
from loenda.circuit.graph import Graph
from loenda.circuit.tallies import REST, Tallies
from loenda.circuit.weights import EVEN, Pairs, negative_literal


def marginals(graph: Graph, tallies: Tallies, weights: Pairs, counts: Counts) -> list[Fraction]:
    """For each tallied variable, the share of the total, not 0, in which it is true."""
    values = counts.values
    flows, lost = _flows(graph, tallies, weights, counts)
    splits = []  # by role: the flow in which its variables are true, that where they are free, all
    for start, true, false, free in tallies.roles:
        whole = values[start]
        if true == REST:
            splits.append((whole - flows[false] - flows[free], flows[free], whole))
        elif free == REST:
            splits.append((flows[true], whole - flows[true] - flows[false], whole))
        else:
            splits.append((flows[true], flows[free], whole))

    share = _Shares()
    if not weights:
        even = [share[true + (free >> 1), whole] for true, free, whole in splits]
        return [even[role] for role in tallies.role_of.values()]
    result = []
    for variable, role in tallies.role_of.items():
        true, free, whole = splits[role]
        if free or lost:
            high, low = weights.get(variable, EVEN)
            true += high * (free // (high + low) if high + low else lost.get(variable, 0))
        result.append(share[true, whole])
    return result


class _Shares(dict[tuple[int, int], Fraction]):
    """Fractions by numerator and denominator. Equal ones are common, and making one is costly."""

    def __missing__(self, ratio: tuple[int, int]) -> Fraction:
        share = self[ratio] = Fraction(*ratio)
        return share


def _flows(
    graph: Graph, tallies: Tallies, weights: Pairs, counts: Counts
) -> tuple[list[int], dict[int, int]]:
    """The flow of each tally, and the derivative by each free variable whose weights cancel."""
    values, firsts, below = counts.values, counts.firsts, reversed(tallies.below)
    inflows = [0] * len(values)
    for start in tallies.starts:
        inflows[start] = values[start]
    zeros = _Zeros(graph, weights, counts) if negative_literal(graph, weights) else None
    flows = [0]  # built backward, from the empty tally down to the first branch
    for value, count, below_second, below_first in zip(
        reversed(values), reversed(firsts), below, below, strict=True
    ):
        flow = inflows.pop()
        derivative = flow // value if flow else 0
        if zeros:
            derivative = zeros.descend(len(inflows), derivative)
        first = derivative * count
        second = flow - first
        flows.append(second)
        flows.append(first)
        for child in below_first:
            inflows[child] += first
        for child in below_second:
            inflows[child] += second
    flows.reverse()
    flows += [sum(getter(flows)) for getter in tallies.getters]
    return flows, zeros.variables if zeros else {}


class _Zeros:
    """The derivatives by nodes and free variables that count 0, which their flow does not tell.

    They matter only with negative weights, where a sum of 0 may have parts that are not 0.
    """

    def __init__(self, graph: Graph, weights: Pairs, counts: Counts) -> None:
        self.graph, self.weights, self.counts = graph, weights, counts
        self.nodes: defaultdict[int, int] = defaultdict(int)
        self.variables: defaultdict[int, int] = defaultdict(int)

    def descend(self, node: int, derivative: int) -> int:
        """Complete the derivative by `node`, and pass it on to the only 0 of a branch, if any."""
        derivative = self.nodes.pop(node, derivative)
        graph, weights, live = self.graph, self.weights, self.counts.live_branches(node)
        for branch in graph.branches(node):
            if branch in live or not derivative:
                continue
            factors = [(self.counts.values[n], self.nodes, n) for n in graph.children[branch]]
            factors += [(sum(weights.get(v, EVEN)), self.variables, v) for v in graph.free[branch]]
            zeros = [(table, key) for value, table, key in factors if not value]
            if len(zeros) == 1:
                [(table, key)] = zeros
                fixed = prod(weights.get(abs(x), EVEN)[x < 0] for x in graph.literals[branch])
                table[key] += derivative * fixed * prod(value for value, _, _ in factors if value)
        return derivative
