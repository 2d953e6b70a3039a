"""The .nnf format of Darwiche's compiler c2d.

After the header `nnf NODES EDGES VARIABLES`, each line is a node, numbered from 0, the root last:
`L LITERAL`, `A COUNT CHILD...`, or `O DECISION COUNT CHILD...`. The format has no comments.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from loenda.circuit.graph import Graph


def nnf(graph: Graph, last: int) -> str:
    """The text of a smooth d-DNNF over the variables up to `last`.

    Later variables are forgotten. They must be defined by the others: then branches that differed
    in one of them still exclude each other, though there is no decision variable to name.
    """
    out = _Lines()
    literal, either = cache(out.literal), cache(out.either)
    literals = graph.literals
    if any(abs(x) > last for x in graph.holding):
        literals = [tuple(x for x in some if abs(x) <= last) for some in literals]
    lines: list[str] = []  # by node of the graph
    for node in range(graph.root + 1):
        branches = graph.branches(node)
        decision = graph.literals[branches[0]][0] if len(branches) == 2 else 0
        if decision < 0:
            branches.reverse()  # as c2d does, put the true side first
        sides = [
            out.conjunction(
                *map(literal, literals[branch]),
                *map(either, graph.free[branch]),
                *map(lines.__getitem__, graph.children[branch]),
            )
            for branch in branches
        ]
        label = f"O {abs(decision) if abs(decision) <= last else 0}"
        lines.append(sides[0] if len(sides) == 1 else out.gate(label, sides))
    if int(lines[-1]) != len(out.rows) - 1:
        out.gate("A", [lines[-1]])
    return "\n".join([f"nnf {len(out.rows)} {out.edges} {last}", *out.rows, ""])


class _Lines:
    """The nodes written so far. Each method returns a node's number; equal nodes share one."""

    def __init__(self) -> None:
        self.rows: dict[str, str] = {}
        self.edges = 0

    def literal(self, literal: int) -> str:
        return self.rows.setdefault(f"L {literal}", str(len(self.rows)))

    def either(self, variable: int) -> str:
        return self.gate(f"O {variable}", [self.literal(variable), self.literal(-variable)])

    def conjunction(self, *children: str) -> str:
        return children[0] if len(children) == 1 else self.gate("A", children)

    def gate(self, label: str, children: Sequence[str]) -> str:
        row = " ".join([label, str(len(children)), *children])
        if row not in self.rows:
            self.rows[row] = str(len(self.rows))
            self.edges += len(children)
        return self.rows[row]
