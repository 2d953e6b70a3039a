"""A smooth decision-DNNF, laid out for passes in plain loops.

A node is a disjunction of at most two branches that exclude each other. A branch is a conjunction
of literals, free variables and earlier nodes, over disjoint variables. Both branches of a node
cover the same variables, and the root, which comes last, covers them all.

Node n owns the branches 2n and 2n + 1. One that the compiler left out is there with the value 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

Branch: TypeAlias = tuple[Sequence[int], Sequence[int], Sequence[int]]  # literals, free, children


class Graph:
    """The nodes of a circuit.

    `literals`, `free`, `children` and `ways` are indexed by branch; `ways` is the number of
    assignments to a branch's own variables. `holding[literal]` and `freeing[variable]` list the
    branches in which it stands, so that a weight costs time only where it applies.
    """

    def __init__(self, nodes: Sequence[Sequence[Branch]]) -> None:
        self.root = len(nodes) - 1
        size = 2 * len(nodes)
        self.literals: list[tuple[int, ...]] = [()] * size
        self.free: list[tuple[int, ...]] = [()] * size
        self.children: list[tuple[int, ...]] = [()] * size
        self.ways = [0] * size
        holding: defaultdict[int, list[int]] = defaultdict(list)
        freeing: defaultdict[int, list[int]] = defaultdict(list)
        for node, branches in enumerate(nodes):
            for branch, (literals, free, children) in enumerate(branches, 2 * node):
                self.literals[branch] = tuple(literals)
                self.free[branch] = tuple(free)
                self.children[branch] = tuple(children)
                self.ways[branch] = 1 << len(free)
                for literal in literals:
                    holding[literal].append(branch)
                for variable in free:
                    freeing[variable].append(branch)
        self.holding = dict(holding)
        self.freeing = dict(freeing)

    def branches(self, node: int) -> list[int]:
        """The branches that `node` really has."""
        return [branch for branch in (2 * node, 2 * node + 1) if self.ways[branch]]
