"""Where a checker counts for itself, no order and no numbering of values changes the count."""

import itertools
from random import Random

import pytest

from loenda import Cnf
from loenda.formula import families
from loenda.proofs.verdict import Refusal
from tests.proofs import mutants
from tests.proofs.reckless import Reckless
from tests.proofs.support import by_native, by_prolog
from tests.proofs.test_mutants import SCALE
from tests.support import brute_count

each_checker = pytest.mark.parametrize(("check", "cases"), [(by_native, 250), (by_prolog, 25)])


def varied(cnf, rng):
    if rng.random() < 0.5:
        share = rng.random()
        shown = [v for v in range(1, cnf.num_vars + 1) if rng.random() < share]
        cnf = cnf.replace(projection=shown)
    for _ in range(rng.choice([0, 0, 1, 9])):
        cnf = mutants.reweighted(cnf, rng)
    return cnf


def colouring(rng):
    """Two bits for each vertex, or a variable for each colour. Some have a stray clause."""
    size, is_binary = rng.choice([(5, True), (4, False)])
    width = 2 if is_binary else rng.choice([2, 3])
    blocks = [[*range(at * width + 1, (at + 1) * width + 1)] for at in range(size)]

    def other_than(block, colour):
        if is_binary:
            return [-v if colour >> at & 1 else v for at, v in enumerate(block)]
        return [-block[colour]]

    colours = range(4 if is_binary else width)
    clauses = [] if is_binary else [*blocks]
    if not is_binary and rng.random() < 0.7:
        clauses += [[-a, -b] for block in blocks for a, b in itertools.combinations(block, 2)]
    for one, other in itertools.combinations(blocks, 2):
        if rng.random() < 0.5:
            clauses += [other_than(one, c) + other_than(other, c) for c in colours]
    for _ in range(rng.choice([0, 0, 1, 2])):
        some = rng.sample(blocks, rng.choice([1, 1, 2]))
        clauses.append([x for block in some for x in other_than(block, rng.choice(colours))])
    return Cnf(clauses, size * width), blocks


@each_checker
def test_any_order_gives_the_count(check, cases):
    rng = Random(cases)
    for _ in range(cases * SCALE):
        cnf = varied(families.random_ksat(rng, 9, rng.randint(3, 25)), rng)
        order = " ".join(map(str, rng.sample(range(1, 10), 9)))
        assert check(cnf, f"loenda proof 2\njoin {order} 0".encode()) == brute_count(cnf), cnf


@each_checker
def test_any_numbers_give_the_count(check, cases):
    rng = Random(cases)
    for _ in range(cases * SCALE):
        cnf, blocks = colouring(rng)
        cnf = varied(cnf, rng)
        prover = Reckless(cnf, rng)
        prover.say("loenda proof 2")
        for block in blocks:
            values = prover.values(block, [])
            numbers = [1 + sum((x > 0) << at for at, x in enumerate(value)) for value in values]
            if rng.random() < 0.1:
                rng.shuffle(numbers)
            prover.say("b", *block, 0, *numbers, 0)
        assert check(cnf, "".join([*prover.lines, "search"]).encode()) == brute_count(cnf), cnf


@each_checker
def test_any_outputs_give_the_count(check, cases):
    rng, accepted = Random(cases), 0
    for _ in range(cases * SCALE):
        cnf = varied(mutants.formula(rng, 9), rng)
        prover = Reckless(cnf, rng)
        prover.say("loenda proof 2")
        prover.diagram()
        if not isinstance(verdict := check(cnf, "".join(prover.lines).encode()), Refusal):
            assert verdict == brute_count(cnf), cnf
            accepted += 1
    assert accepted > cases * SCALE / 2


@pytest.mark.parametrize("length", [60, 120, 250])
def test_the_colourings_of_a_long_cycle(length):
    blocks = [[3 * at + 1, 3 * at + 2, 3 * at + 3] for at in range(length)]
    clauses = [*blocks, *([-a, -b] for each in blocks for a, b in itertools.combinations(each, 2))]
    clauses += [[-v, -((v + 2) % (3 * length) + 1)] for v in range(1, 3 * length + 1)]
    lines = ["loenda proof 2", *(f"b {a} {b} {c} 0 1 2 3 0" for a, b, c in blocks), "search"]
    assert by_native(Cnf(clauses), "\n".join(lines).encode()) == 2**length + 2
