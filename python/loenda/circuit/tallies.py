"""The plan of the downward pass: where the flow of each branch goes. It depends on no weight.

A model passes through exactly one branch that has a given variable: as true, as false or as free.
A tally adds up the flow of one such case. Three things keep that work small:

- A variable's commonest case follows from the other two, and is not tallied.
- Cases that occur in the same branches share a tally.
- The factors of a root that decides nothing are independent, so the flow starts afresh in each.
  Its numbers are then only as long as that factor's count.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from loenda.circuit.graph import Graph

# The node at which a variable's flow starts, then its tallies for true, false and free.
Role: TypeAlias = tuple[int, int, int, int]
REST = -1  # in place of a tally: what the other two leave


class Tallies:
    """`targets[branch]` are the nodes and tallies that it feeds. Tallies are numbered after nodes.

    `role_of[variable]` is an index into `roles`, which many variables may share.
    """

    def __init__(self, graph: Graph, variables: Iterable[int]) -> None:
        root = graph.root
        self.targets = graph.children.copy()
        self.starts = [root]
        if len(graph.branches(root)) == 1:
            self.starts += graph.children[2 * root]
            self.targets[2 * root] = ()
        start_of = list(range(root + 1))
        for branch in reversed(range(len(self.targets))):
            for child in self.targets[branch]:
                start_of[child] = start_of[branch >> 1]

        numbers: dict[tuple[int, ...], int] = {}
        roles: dict[Role, int] = {}
        self.role_of: dict[int, int] = {}
        for variable in variables:
            cases = (
                graph.holding.get(variable, []),
                graph.holding.get(-variable, []),
                graph.freeing.get(variable, []),
            )
            commonest = max(cases, key=len)
            true, false, free = (
                REST
                if case is commonest
                else numbers.setdefault(tuple(case), root + 1 + len(numbers))
                for case in cases
            )
            start = start_of[commonest[0] >> 1] if commonest else root
            self.role_of[variable] = roles.setdefault((start, true, false, free), len(roles))
        self.roles = list(roles)
        self.size = root + 1 + len(numbers)

        fed: defaultdict[int, list[int]] = defaultdict(list)
        for branches, number in numbers.items():
            for branch in branches:
                fed[branch].append(number)
        for branch, tallies in fed.items():
            self.targets[branch] += tuple(tallies)
