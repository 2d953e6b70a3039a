"""Lazy enumeration. No dead end is entered, so the delay is linear in the number of variables."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TypeAlias

from loenda.circuit.counting import Counts
from loenda.circuit.graph import Graph
from loenda.circuit.weights import assuming

# The nodes still to visit, as a linked list: a choice point keeps its own without copying it.
_Agenda: TypeAlias = "tuple[int, _Agenda] | None"


def cubes(graph: Graph, assumed: Collection[int]) -> Iterator[list[int]]:
    """Disjoint cubes, as literals in no order, that cover the models in which `assumed` holds."""
    counts = Counts(graph, assuming({}, assumed))
    forced = {abs(literal): literal for literal in assumed}
    cube: list[int] = []
    choices: list[tuple[int, int, _Agenda]] = [  # a branch, the cube's length there, what is left
        (branch, 0, None) for branch in reversed(counts.live_branches(graph.root))
    ]
    while choices:
        branch, length, agenda = choices.pop()
        del cube[length:]
        cube += graph.literals[branch]
        cube += [forced[variable] for variable in graph.free[branch] if variable in forced]
        for child in graph.children[branch]:
            agenda = (child, agenda)
        if agenda is None:
            yield cube.copy()
        else:
            node, rest = agenda
            choices += [(b, len(cube), rest) for b in reversed(counts.live_branches(node))]
