"""The search whose cache knows components under all their names."""

import itertools
import math
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest

import loenda
from loenda.counter import driver
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.runtime.options import Options
from tests.counter.test_techniques import counted

ALONE = {"effort": 1, "symmetry": 10**10, "domains": 0, "diagrams": 0}


def renamed(rng, clauses):
    """With other numbers and signs, and in another order."""
    size = max(abs(x) for clause in clauses for x in clause)
    names = [0, *(rng.choice((v, -v)) for v in rng.sample(range(1, size + 1), size))]
    rows = [[names[x] if x > 0 else -names[-x] for x in clause] for clause in clauses]
    return Cnf(rng.sample(rows, len(rows)))


def matchings(size):
    edges = list(enumerate(itertools.combinations(range(size), 2), 1))
    stars = [[-x for x, ends in edges if vertex in ends] for vertex in range(size)]
    return [pair for star in stars for pair in itertools.combinations(star, 2)]


def test_matchings_of_a_complete_graph_however_they_are_named():
    count, stats = counted(renamed(Random(1), matchings(18)))
    assert count == sum(math.comb(18, 2 * k) * math.prod(range(1, 2 * k, 2)) for k in range(10))
    assert stats["steps"] < 30_000_000


def test_graphs_without_triangles():
    edge = {ends: x for x, ends in enumerate(itertools.combinations(range(10), 2), 1)}
    triangles = itertools.combinations(range(10), 3)
    clauses = [[-edge[a, b], -edge[a, c], -edge[b, c]] for a, b, c in triangles]
    count, stats = counted(renamed(Random(2), clauses), **ALONE)
    assert count == 19_213_627_145  # OEIS A213434
    assert stats["decisions"] < 2000


def nearly_symmetric(rng):
    """A few clauses on a matrix, under all exchanges of its rows.

    Weights, the projection and one more clause keep some of that symmetry, and spoil the rest.
    """
    rows, columns = rng.choice(((3, 4), (4, 3), (4, 4), (5, 2)))
    variables = range(1, rows * columns + 1)
    seeds = [families.random_clause(rng, variables, rng.randint(2, 4)) for _ in range(3)]

    def moved(x, order):
        row, column = divmod(abs(x) - 1, columns)
        return (1 + order[row] * columns + column) * (1 if x > 0 else -1)

    orders = itertools.permutations(range(rows))
    clauses = {tuple(sorted(moved(x, order) for x in seed)) for order in orders for seed in seeds}
    extra = [families.random_clause(rng, variables, 3)] * rng.randrange(2)
    shown = rng.choice((None, None, [v for v in variables if rng.random() < 0.8]))
    sizes = rng.sample((-2, 0, 2, 3, Fraction(1, 3), 2**70, 2**70 + 1), 2)
    weights = {x: rng.choice((1, *sizes)) for v in shown or variables for x in (v, -v)}
    cnf = Cnf([*sorted(clauses), *extra], len(variables))
    return cnf.replace(projection=shown, weights=rng.choice((None, weights)))


def test_weights_and_projections_tell_alike_components_apart():
    hits = 0
    for seed in range(300):
        cnf = nearly_symmetric(Random(seed))
        count, stats = counted(cnf, table_vars=0, **ALONE)
        assert count == loenda.count(cnf, engine="truth-table"), seed
        hits += stats["cache_hits"]
    assert hits > 1000


def test_graphs_that_look_alike_from_each_vertex_are_told_apart():
    # Independent sets of a prism and of K3,3, in both of which every vertex has three neighbours.
    prism = [(1, 2), (2, 3), (1, 3), (4, 5), (5, 6), (4, 6), (1, 4), (2, 5), (3, 6)]
    both = [*prism, *itertools.product((7, 8, 9), (10, 11, 12))]
    assert counted(Cnf([[-a, -b] for a, b in both]), table_vars=0, **ALONE)[0] == 13 * 15


def test_rounded_weights_that_are_equal():
    size, weight = 14, Fraction(1, 3)
    weights = {x: weight if x > 0 else 1 for v in range(1, 92) for x in (v, -v)}
    terms = (math.comb(size, 2 * k) * math.prod(range(1, 2 * k, 2)) * weight**k for k in range(8))
    exact = sum(terms)
    found = loenda.count(Cnf(matchings(size), weights=weights), digits=9)
    assert found == Decimal(f"{Decimal(exact.numerator) / exact.denominator:.8e}")


@pytest.mark.parametrize("symmetric", [False, True])
def test_it_stays_only_where_there_are_many_symmetries(symmetric):
    cnf = Cnf(matchings(12)) if symmetric else families.random_ksat(Random(1), 45, 100)
    lines, options = [], Options(switches={"effort": 12_000, "domains": 0, "diagrams": 0})
    options.log = lines.append
    driver.count(cnf, options)
    assert lines[1] == "symmetry for 12k steps: its opening"
    assert (lines[2] == "symmetry leaves: it does not suit the formula") != symmetric
