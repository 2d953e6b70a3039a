import itertools
import math
import random

import pytest

import loenda
from loenda.formula import families
from tests.support import EXAMPLES, brute_count


@pytest.mark.parametrize("n", range(1, 8))
def test_all_interval_series(n):
    def distances(order):
        return {abs(a - b) for a, b in itertools.pairwise(order)}

    series = {order for order in itertools.permutations(range(n)) if len(distances(order)) == n - 1}
    models = list(loenda.models(families.all_interval_series(n)))
    found = {tuple(v % n for v in range(n * n) if model[v + 1]) for model in models}
    assert (found, len(models)) == (series, len(series))


def test_the_example_is_the_generated_one():
    assert loenda.read(EXAMPLES / "ais6.cnf") == families.all_interval_series(6)


def test_closed_forms():
    for pigeons, holes in itertools.product(range(4), repeat=2):
        assert brute_count(families.pigeonhole(pigeons, holes)) == math.perm(holes, pigeons)
    for n in range(1, 6):
        assert brute_count(families.parity(n)) == 2 ** (n - 1)
    square = [(0, 1), (1, 2), (2, 3), (3, 0)]
    assert brute_count(families.colouring(4, square, 3)) == 2**4 + 2


def test_random_ksat():
    cnf = families.random_ksat(random.Random(1), 9, 30, 4)
    assert cnf == families.random_ksat(random.Random(1), 9, 30, 4)
    assert [len(set(map(abs, clause))) for clause in cnf.clauses] == [4] * 30
