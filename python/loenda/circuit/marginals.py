"""The downward pass: every variable's share of the count at once.

This is Darwiche's differentiation of the circuit. The flow of a node or branch is the weight of
the models that pass through it, which is its count times the derivative of the total by that
count. Flows only add up along edges, so the pass needs one division a node, and that is exact.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import prod

from loenda.circuit.counting import Counts
from loenda.circuit.graph import Graph
from loenda.circuit.weights import EVEN, Pairs, negative_literal

_REST = -1  # in place of a tally: whatever the variable's other two tallies leave of the total


class Tallies:
    """Where the flow of each branch goes. It depends on no weight.

    A model passes through exactly one branch that has a given variable: as true, as false or as
    free. The commonest of those three cases follows from the others and is not tallied. Cases
    that occur in the same branches share a tally, and variables with the same tallies a role.
    """

    def __init__(self, graph: Graph, variables: Iterable[int]) -> None:
        numbers: dict[tuple[int, ...], int] = {}  # tallies are numbered on from the nodes
        roles: dict[tuple[int, ...], int] = {}
        self.role_of: dict[int, int] = {}
        for variable in variables:
            cases = [
                graph.holding.get(variable, ()),
                graph.holding.get(-variable, ()),
                graph.freeing.get(variable, ()),
            ]
            commonest = cases.index(max(cases, key=len))
            role = tuple(
                _REST
                if index == commonest
                else numbers.setdefault(tuple(case), graph.root + 1 + len(numbers))
                for index, case in enumerate(cases)
            )
            self.role_of[variable] = roles.setdefault(role, len(roles))
        self.roles = list(roles)
        self.size = graph.root + 1 + len(numbers)
        fed: defaultdict[int, list[int]] = defaultdict(list)
        for branches, number in numbers.items():
            for branch in branches:
                fed[branch].append(number)
        self.targets = graph.children.copy()
        for branch, tallies in fed.items():
            self.targets[branch] += tuple(tallies)


def marginals(graph: Graph, tallies: Tallies, weights: Pairs, counts: Counts) -> list[Fraction]:
    """For each tallied variable, the share of the total, not 0, in which it is true."""
    total = counts.total
    flows, lost = _flows(graph, tallies, weights, counts)
    splits = []  # by role: the flow in which its variables are true, and in which they are free
    for true, false, free in tallies.roles:
        if true == _REST:
            splits.append((total - flows[false] - flows[free], flows[free]))
        elif free == _REST:
            splits.append((flows[true], total - flows[true] - flows[false]))
        else:
            splits.append((flows[true], flows[free]))

    share = _Shares(total)
    even = [share[true + (free >> 1)] for true, free in splits]
    if not weights:
        return list(map(even.__getitem__, tallies.role_of.values()))
    result = []
    for variable, role in tallies.role_of.items():
        if variable in weights:
            (true, free), (high, low) = splits[role], weights[variable]
            derivative = free // (high + low) if high + low else lost.get(variable, 0)
            result.append(share[true + high * derivative])
        else:
            result.append(even[role])
    return result


class _Shares(dict[int, Fraction]):
    """Parts of a total as fractions. Equal parts are common, and reducing one is costly."""

    def __init__(self, total: int) -> None:
        self.total = total

    def __missing__(self, part: int) -> Fraction:
        share = self[part] = Fraction(part, self.total)
        return share


def _flows(
    graph: Graph, tallies: Tallies, weights: Pairs, counts: Counts
) -> tuple[list[int], dict[int, int]]:
    """The flow into each tally, and the derivative by each free variable whose weights cancel."""
    values, firsts, targets = counts.values, counts.firsts, tallies.targets
    flows = [0] * tallies.size
    flows[graph.root] = counts.total
    zeros = _Zeros(graph, weights, counts) if negative_literal(graph, weights) else None
    for node in range(graph.root, -1, -1):
        flow = flows[node]
        flows[node] = 0  # each flow is as long as the total: keep only those still needed
        if zeros:
            derivative = flow // values[node] if flow else zeros.nodes.pop(node, 0)
            zeros.descend(node, derivative)
        elif flow:
            derivative = flow // values[node]
        else:
            continue
        first = derivative * firsts[node]
        if first:
            for target in targets[2 * node]:
                flows[target] += first
        if second := flow - first:
            for target in targets[2 * node + 1]:
                flows[target] += second
    return flows, zeros.variables if zeros else {}


class _Zeros:
    """The derivatives by nodes and free variables that count 0, which their flow does not tell.

    They matter only with negative weights, where a sum of 0 may have parts that are not 0.
    """

    def __init__(self, graph: Graph, weights: Pairs, counts: Counts) -> None:
        self.graph, self.weights, self.counts = graph, weights, counts
        self.nodes: defaultdict[int, int] = defaultdict(int)
        self.variables: defaultdict[int, int] = defaultdict(int)

    def descend(self, node: int, derivative: int) -> None:
        """Pass the derivative by `node` on to any factor that is the only 0 of its branch."""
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
