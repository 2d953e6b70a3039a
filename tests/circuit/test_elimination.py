"""Circuits that joins or the other search made, and circuits that lack their defined variables."""

import itertools
import math
import random
from collections import Counter
from fractions import Fraction

import pytest

import loenda
from loenda.circuit import compiling, loading, saving
from loenda.circuit.compiled import Compiled
from loenda.circuit.question import Question
from loenda.counter.scaling import scaled
from loenda.counter.switches import DEFAULTS, random_switches
from loenda.formats.notes import Notes
from loenda.runtime.options import Options
from tests.circuit.reference import random_literals, random_weights
from tests.support import brute_models, corpus


def gates(rng):
    """A small hardware circuit, with a few more clauses, of any of the four kinds."""
    inputs, size, clauses = rng.randint(3, 6), rng.randint(7, 10), []
    for out in range(inputs + 1, size + 1):
        a, b = (v * rng.choice((1, -1)) for v in rng.sample(range(1, out), 2))
        clauses += rng.choice(
            [
                [[-out, a], [-out, b], [out, -a, -b]],
                [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]],
                [[-out, a], [out, -a]],
            ]
        )
    variables = range(1, size + 1)
    for _ in range(rng.randint(0, 4)):
        clauses.append([v * rng.choice((1, -1)) for v in rng.sample(variables, rng.randint(2, 6))])
    projection = rng.sample(variables, size - 3) if rng.random() < 0.4 else None
    weighted = rng.sample(projection or variables, 3)
    weights = random_weights(rng, weighted) if rng.random() < 0.4 else None
    return loenda.Cnf(clauses, size, projection=projection, weights=weights)


def reduced(cnf, options):
    weighted, _ = scaled(cnf.weights or {}, cnf.projection)
    return Compiled(cnf, compiling.reduced(cnf, weighted, options), options)


def check_question(compiled, table, options, rng):
    variables = list(compiled.shown)
    assume = random_literals(rng, variables)
    given = random_weights(rng, rng.sample(variables, 2)) if rng.random() < 0.5 else None
    weights = {**(compiled.cnf.weights or {}), **(given or {})}
    agreeing = (model for model in table if set(assume) <= set(model))
    worth = {model: math.prod(weights.get(x, 1) for x in model) for model in agreeing}
    total, question = sum(worth.values()), Question(compiled, options, assume, given)
    assert question.count() == total
    assert question.has_model() == bool(worth)
    assert sorted(question.models()) == sorted(worth)
    cubes = list(question.models(partial=True))
    assert all(sum(set(cube) <= set(model) for cube in cubes) == 1 for model in worth)
    assert sum(2 ** (len(variables) - len(cube)) for cube in cubes) == len(worth)
    if worth:
        model, weight = question.best()
        assert weight == worth[model] == max(worth.values())
    if total:
        parts = [sum(w for model, w in worth.items() if v in model) for v in variables]
        assert question.marginals() == [Fraction(part, total) for part in parts]
    if total and min(weights.values(), default=0) >= 0:
        assert all(worth[model] for model in itertools.islice(question.samples(0), 5))


@pytest.mark.parametrize("first_steps", [1, 10**9], ids=["completing", "counting"])
def test_every_question_matches_the_truth_table(first_steps, monkeypatch):
    monkeypatch.setitem(DEFAULTS, "compile_steps", first_steps)
    seen = Counter()
    for seed in range(150):
        rng = random.Random(seed)
        cnf = gates(rng)
        options = Options(switches=random_switches(rng) | {"effort": 1})
        compiled, table = reduced(cnf, options), brute_models(cnf)
        seen.update(eliminated=bool(compiled.eliminated), joined="joins_seconds" in options.stats)
        data = b"".join(saving.saved(compiled, options))
        loaded = loading.from_saved(data, Notes("saved", False), options)
        for each in compiled, compiled, loaded:
            check_question(each, table, options, rng)
    assert min(seen["eliminated"], seen["joined"]) > 15, seen


def test_samples_are_uniform_and_do_not_depend_on_earlier_questions(monkeypatch):
    monkeypatch.setitem(DEFAULTS, "compile_steps", 1)
    cnf = loenda.Cnf([[-4, 1], [-4, 2], [4, -1, -2], [-5, 3, 4], [5, -3], [5, -4]])
    options = Options(switches={"effort": 1})
    compiled = reduced(cnf, options)
    assert compiled.eliminated == {4, 5}

    def draw():
        return list(itertools.islice(Question(compiled, options, [5]).samples(1), 2000))

    before = draw()
    compiled.nnf(options)
    assert draw() == before
    seen = Counter(before)
    assert sorted(seen) == sorted(model for model in brute_models(cnf) if 5 in model)
    assert all(abs(number - 400) < 80 for number in seen.values())


def test_a_nnf_file_has_the_eliminated_variables(tmp_path):
    cnf, options = gates(random.Random(3)).replace(projection=None), Options(switches={"effort": 1})
    compiled = reduced(cnf, options)
    assert compiled.eliminated
    (tmp_path / "out.nnf").write_bytes(compiled.nnf(options))
    found = Question(loenda.load(tmp_path / "out.nnf")._source, options).models()
    assert sorted(found) == sorted(brute_models(cnf))


def test_a_projected_counter():
    # At most 10 of 40, by a sequential counter: s(i, j) says that j of the first i are true.
    def s(i, j):
        return 40 + 11 * (i - 1) + j

    clauses = [[-i, s(i, 1)] for i in range(1, 41)] + [[-s(40, 11)]]
    for i, j in itertools.product(range(2, 41), range(1, 12)):
        clauses += [[-s(i - 1, j), s(i, j)]] + [[-i, -s(i - 1, j - 1), s(i, j)]] * (j > 1)
    circuit = loenda.compile(clauses, project=range(1, 41))
    total = sum(math.comb(40, k) for k in range(11))
    assert circuit.count() == total
    share = Fraction(sum(math.comb(39, k) for k in range(10)), total)
    assert set(circuit.marginals().values()) == {share}
    assert all(sum(model.values()) <= 10 for model in circuit.sample(20, seed=0))


def test_a_hardware_circuit(monkeypatch):
    monkeypatch.setitem(DEFAULTS, "compile_steps", 1)
    cnf = loenda.read(corpus() / "iscas__c880.isc.cnf.xz")
    circuit = loenda.compile(cnf)
    assert circuit.count() == 2**60  # one model for each assignment to its inputs
    for model in circuit.sample(3, seed=0):
        assert all(any(model[abs(x)] == (x > 0) for x in clause) for clause in cnf.clauses)
