"""The plan of the downward pass: which flows add up to each marginal. It depends on no weight.

A model passes through exactly one branch that has a given variable: as true, as false or as free.
A tally is the flow of all the branches of one such case. Three things keep that work small:

- A variable's commonest case follows from the other two, and is not tallied.
- Cases that occur in the same branches share a tally.
- The factors of a root that decides nothing are independent, so the flow starts afresh in each.
  Its numbers are then only as long as that factor's count.
"""

from __future__ import annotations

from collections.abc import Iterable
from operator import itemgetter
from typing import TypeAlias

from loenda.circuit.graph import Graph

# The node at which a variable's flow starts, then its tallies for true, false and free.
Role: TypeAlias = tuple[int, int, int, int]
REST = -1  # in place of a tally: what the other two leave


class Tallies:
    """Flow starts at the nodes `starts`, and passes from a branch to the nodes `below[branch]`.

    The tally of a single branch has that branch's number. Then comes the empty tally, and then one
    for each of `getters`, which pick its branches' flows. `role_of[variable]` is an index into
    `roles`, which many variables may share.
    """

    def __init__(self, graph: Graph, variables: Iterable[int]) -> None:
        root = graph.root
        self.below = graph.children.copy()
        self.starts = [root]
        if len(graph.branches(root)) == 1:
            self.starts += graph.children[2 * root]
            self.below[2 * root] = ()
        start_of = list(range(root + 1))
        for branch in reversed(range(len(self.below))):
            for child in self.below[branch]:
                start_of[child] = start_of[branch >> 1]

        numbers: dict[tuple[int, ...], int] = {(): len(self.below)}

        def tally(branches: list[int]) -> int:
            if len(branches) == 1:
                return branches[0]
            return numbers.setdefault(tuple(branches), len(self.below) + len(numbers))

        roles: dict[Role, int] = {}
        self.role_of: dict[int, int] = {}
        for variable in variables:
            cases = (
                graph.holding.get(variable, []),
                graph.holding.get(-variable, []),
                graph.freeing.get(variable, []),
            )
            commonest = max(cases, key=len)
            true, false, free = (REST if case is commonest else tally(case) for case in cases)
            start = start_of[commonest[0] >> 1] if commonest else root
            self.role_of[variable] = roles.setdefault((start, true, false, free), len(roles))
        self.roles = list(roles)
        self.getters = [itemgetter(*branches) for branches in numbers if branches]
