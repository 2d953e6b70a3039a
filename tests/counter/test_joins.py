"""Projected counts along a decomposition, where rows carry conditions on the hidden variables."""

import itertools
import math
from fractions import Fraction
from random import Random

import pytest

import loenda
from loenda.counter import driver
from loenda.counter.switches import DEFAULTS
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.runtime.options import Options
from tests.support import brute_count

PASSES = list(DEFAULTS)[list(DEFAULTS).index("xors") :]
# The search gives up at once, and no pass takes a hidden variable away.
JOINS_ALONE = {"effort": 1, "joins": 10**7, "dense": 0, "domains": 0} | dict.fromkeys(PASSES, 0)


def disconnection(edges, nodes):
    """The sets of edges that leave the first node cut off from the last.

    Edge i is the variable i. The hidden variables mark a side that holds the first node only.
    """
    side = range(len(edges) + 1, len(edges) + nodes + 1)
    clauses = [[side[0]], [-side[-1]]]
    for edge, (a, b) in enumerate(edges, 1):
        clauses += [[-edge, -side[a], side[b]], [-edge, side[a], -side[b]]]
    return Cnf(clauses, side[-1], projection=range(1, len(edges) + 1))


def at_most(k, n):
    """Sinz's sequential counter over the variables 1..n. Its registers are not determined."""
    registers = [range(n + i * k + 1, n + i * k + k + 1) for i in range(n + 1)]
    clauses = []
    for x, (before, after) in enumerate(itertools.pairwise(registers), 1):
        clauses += [[-x, after[0]], [-x, -before[-1]]]
        clauses += [[-old, new] for old, new in zip(before, after, strict=True)]
        clauses += [[-x, -old, new] for old, new in zip(before, after[1:], strict=False)]
    return Cnf(clauses, projection=range(1, n + 1))


@pytest.mark.parametrize("threads", [1, 3])
def test_random_projections_match_the_truth_table(threads):
    joined = sliced = 0
    for seed in range(400):
        rng = Random(seed)
        variables = range(1, rng.randint(5, 11))
        sizes = rng.choices((2, 3, 3, 4), k=rng.randint(4, 2 * len(variables)))
        shown = [v for v in variables if rng.random() < 0.5]
        weights = {x: Fraction(rng.randint(-2, 3), 2) for v in shown for x in (v, -v)}
        cnf = Cnf(
            [families.random_clause(rng, variables, size) for size in sizes],
            len(variables),
            projection=shown,
            weights=rng.choice((None, weights)),
        )
        options = Options(switches=JOINS_ALONE | {"threads": threads, "sliced_rows": 0})
        assert driver.count(cnf, options) == brute_count(cnf), seed
        joined += "joins_seconds" in options.stats
        sliced += "sliced_bags" in options.stats and len(shown) < len(variables)
    assert joined > 300
    assert threads == 1 or sliced > 100


@pytest.mark.parametrize("threads", [2, 5])
def test_threads_agree_on_the_conditions_that_they_make(threads):
    # Equal conditions that came out as different nodes would only cost time, so steps count too.
    def steps(threads):
        options = Options(switches=JOINS_ALONE | {"threads": threads, "sliced_rows": 0})
        assert driver.count(at_most(6, 40), options) == sum(math.comb(40, k) for k in range(7))
        assert threads == 1 or options.stats["sliced_bags"] > 10
        return options.stats["steps"]

    assert steps(threads) < 2 * threads * steps(1)


def test_the_reliability_of_a_chain_of_bridges():
    # Wheatstone's bridge connects its ends with probability 2p^2 + 2p^3 - 5p^4 + 2p^5.
    bridges, p = 40, Fraction(9, 10)
    bridge = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)]
    edges = [(3 * i + a, 3 * i + b) for i in range(bridges) for a, b in bridge]
    cnf = disconnection(edges, 3 * bridges + 1)
    failure = loenda.count(cnf, weights=dict.fromkeys(cnf.projection, p), timeout=60)
    assert 1 - failure == (2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5) ** bridges


def test_half_of_all_percolations_cross_a_self_dual_grid():
    # Between the outer columns of a grid of n by n + 1 nodes, by planar duality.
    n = 5

    def node(row, column):
        return 0 if column == 0 else 1 + (column - 1) * n + (row if column < n else 0)

    edges = [(node(r, c), node(r, c + 1)) for r in range(n) for c in range(n)]
    edges += [(node(r, c), node(r + 1, c)) for r in range(n - 1) for c in range(1, n)]
    assert loenda.count(disconnection(edges, node(0, n) + 1), timeout=60) == 2 ** (len(edges) - 1)


def test_a_cardinality_constraint():
    assert loenda.count(at_most(8, 50), timeout=60) == sum(math.comb(50, k) for k in range(9))


def test_elimination_does_not_spoil_the_decomposition_of_a_long_counter():
    options = Options(timeout=200)
    assert driver.count(at_most(15, 120), options) == sum(math.comb(120, k) for k in range(16))
    assert options.stats["width"] < 30


@pytest.mark.parametrize("memory", [None, 26 << 20])
def test_conditions_that_outgrow_their_share_leave_the_count_to_the_search(memory):
    # The shown variables are few, but random clauses make large conditions.
    rng = Random(1)
    clauses = [families.random_clause(rng, range(1, 51), 3) for _ in range(130)]
    cnf = Cnf(clauses, 50, projection=range(1, 7))
    options = Options(switches=JOINS_ALONE | {"joins": 10**4}, memory=memory)
    cubes = itertools.product(*((v, -v) for v in cnf.projection))
    solvable = [loenda.solve(clauses + [[x] for x in cube], engine="cdcl") for cube in cubes]
    assert driver.count(cnf, options) == 64 - solvable.count(None)
    assert "joins_seconds" in options.stats
