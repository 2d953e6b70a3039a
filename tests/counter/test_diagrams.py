"""Counting and compiling by decision diagrams, from the gates upwards."""

import itertools
import math
from fractions import Fraction
from random import Random

import pytest

from loenda.circuit import compiling
from loenda.circuit.compiled import Compiled
from loenda.circuit.question import Question
from loenda.counter import driver
from loenda.counter.switches import DEFAULTS
from loenda.formula import families
from loenda.formula.cnf import Cnf, with_units
from loenda.runtime.options import Options
from tests.support import brute_count

NO_PASSES = dict.fromkeys(list(DEFAULTS)[list(DEFAULTS).index("xors") :], 0)
# The search gives up at once.
DIAGRAMS_ALONE = {"effort": 1, "opening_steps": 0, "diagrams": 10**8, "domains": 0}


def conjunction(output, inputs):
    return [[output, *(-x for x in inputs)], *([-output, x] for x in inputs)]


def table(output, inputs, rng):
    """A gate of any kind."""
    rows = itertools.product(*((x, -x) for x in inputs))
    return [[*row, rng.choice((output, -output))] for row in rows]


def random_circuit(rng):
    """Gates in a shuffled numbering, some of them damaged, under a few constraints."""
    names = rng.sample(range(1, 13), rng.randint(8, 12))
    clauses = []
    for at in range(rng.randint(4, 7), len(names)):
        output = rng.choice((1, -1)) * names[at]
        if rng.random() < 0.7:
            inputs = families.random_clause(rng, names[:at], rng.randint(1, min(at, 6)))
            clauses += conjunction(output, inputs)
        else:
            clauses += table(output, rng.sample(names[:at], rng.randint(2, 3)), rng)
    if rng.random() < 0.3:
        clauses.pop(rng.randrange(len(clauses)))
    clauses += [families.random_clause(rng, names, rng.randint(2, 5)) for _ in range(3)]
    shown = rng.choice((None, [v for v in names if rng.random() < 0.7]))
    weights = {}
    for v in names if shown is None else shown:
        true, false = (Fraction(rng.randint(-2, 5), 3) for _ in range(2))
        weights |= rng.choice(({}, {}, {v: true, -v: true}, {v: true, -v: false}))
    return Cnf(clauses, 12, projection=shown, weights=rng.choice((None, weights)))


def random_settings(rng):
    sifting = {"sifted_nodes": rng.choice((0, 4000)), "sifting": 1000}
    source = {"gate_percent": rng.choice((0, 0, 101))}
    return DIAGRAMS_ALONE | NO_PASSES | sifting | source | {"equivalences": rng.randint(0, 1)}


def test_random_circuits_match_the_truth_table():
    finished = sifted = 0
    for seed in range(100):
        cnf = random_circuit(rng := Random(seed))
        options = Options(switches=random_settings(rng))
        assert driver.count(cnf, options) == brute_count(cnf), seed
        finished += "diagram_nodes" in options.stats
        sifted += "siftings" in options.stats
    assert finished > 90
    assert sifted > 25


@pytest.mark.parametrize("complete", [False, True])
def test_their_circuits_match_the_truth_table(complete):
    finished = 0
    for seed in range(60):
        cnf = random_circuit(rng := Random(seed))
        options = Options(switches=random_settings(rng))
        asked = rng.choice(sorted(cnf.projection or range(1, 13)))
        kept = None if complete else [asked, *map(abs, cnf.weights or ())]
        circuit = compiling.attempt(cnf, kept, options, None, joins=False)
        finished += "diagram_nodes" in options.stats
        question = Question(Compiled(cnf, circuit, options), Options(), [-asked])
        assert question.count() == brute_count(with_units(cnf, [-asked])), seed
    assert finished > 50


def test_gates_that_begin_alike():
    """Gate j says that j is the first true input, and that its own switch is on. One holds."""
    n = 12
    clauses = [[2 * n + j for j in range(1, n + 1)]]
    for j in range(1, n + 1):
        clauses += conjunction(2 * n + j, [*range(-j + 1, 0), j, n + j])
    options = Options(switches=DIAGRAMS_ALONE)
    assert driver.count(Cnf(clauses), options) == (2**n - 1) * 2 ** (n - 1)
    assert "diagram_nodes" in options.stats


def test_a_deep_chain_of_modules():
    """The gates are conjunctions and disjunctions in turn, each with one new input."""
    n, clauses, true = 3001, [], 1
    for at in range(2, n + 1):
        sign, before = (-1) ** at, 1 if at == 2 else n + at - 2
        clauses += conjunction(sign * (n + at - 1), [sign * before, sign * at])
        true += 2 ** (at - 1) * (sign < 0)
    options = Options(switches=DIAGRAMS_ALONE)
    assert driver.count(Cnf([*clauses, [2 * n - 1]]), options) == true
    assert "diagram_nodes" in options.stats


def test_the_default_schedule_finds_them_for_placements_without_gates():
    """Each of 7 pigeons takes just one of 11 holes, and no hole has two."""
    rows = [range(11 * i + 1, 11 * i + 12) for i in range(7)]
    lines = [*rows, *zip(*rows, strict=True)]
    pairs = ([-a, -b] for line in lines for a, b in itertools.combinations(line, 2))
    options = Options(
        switches={
            "input_order": 0,
            "domains": 0,
            "joins": 0,
            "dense": 0,
            "cache_bytes": 0,
            "table_vars": 0,
        }
    )
    assert driver.count(Cnf([*map(list, rows), *pairs]), options) == math.perm(11, 7)
    assert "diagram_nodes" in options.stats


def test_they_give_way_if_a_diagram_would_have_too_many_variables():
    cnf = Cnf([-v, -v - 1] for v in range(1, 20))
    options = Options(switches=DIAGRAMS_ALONE | NO_PASSES | {"diagram_inputs": 19})
    assert driver.count(cnf, options) == 17711  # a Fibonacci number
    assert "diagram_nodes" not in options.stats
