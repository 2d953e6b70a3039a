"""Annealing narrows decompositions, and leaves the count as it is."""

import math
from random import Random

import loenda
from loenda.formula import families
from loenda.formula.cnf import Cnf
from tests.counter.test_techniques import SEARCH_ALONE, counted, dressed


def test_a_grid_comes_near_its_least_width():
    """That is its side. Each cell implies its neighbours to the right and below, so a model is a
    path between the other two corners."""
    side, widths = 24, []
    cells = range(1, side * side + 1)
    grid = Cnf([[-v, v + 1] for v in cells if v % side] + [[-v, v + side] for v in cells[:-side]])
    switches = {"effort": 100, "literal_steps": 5000, "dissection": 0, "joins": 10_000}
    for percent in 0, 75:
        count, stats = counted(grid, **SEARCH_ALONE | switches | {"annealing": percent})
        assert count == math.comb(2 * side, side)
        widths.append(stats["width"])
    assert 0 <= widths[1] - side < (widths[0] - side) / 2, widths


def test_any_graph_can_be_annealed():
    """Also one in several parts, with lone vertices, or with a single clique."""
    switches = {"effort": 1, "opening_steps": 0, "literal_steps": 10_000, "joins": 10_000}
    annealed = 0
    for seed in range(100):
        rng, clauses = Random(seed), []
        for part in rng.choice(([range(1, 19)], [range(1, 15), range(15, 19)])):
            clauses += [families.random_clause(rng, part, 4) for _ in range(rng.randint(1, 40))]
            clauses += [list(part)] * (rng.random() < 0.3)
        cnf = dressed(rng, Cnf(clauses, 19))
        count, stats = counted(cnf, **SEARCH_ALONE | switches | {"table_vars": 0})
        assert count == loenda.count(cnf, engine="truth-table"), seed
        annealed += "annealings" in stats
    assert annealed > 20
