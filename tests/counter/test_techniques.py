"""Formulas that lead into one technique each, with counts that are known without the kernel."""

import itertools
import math
from fractions import Fraction
from importlib.util import find_spec
from random import Random

import pytest

import loenda
from loenda.circuit.compiled import compile_cnf
from loenda.counter import driver, proving
from loenda.counter.switches import DEFAULTS
from loenda.formats.dimacs_writer import dimacs
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.queries import _circuit
from loenda.runtime.options import Options
from tests.benchmarks.shuffle import shuffled
from tests.support import brute_models, need

NO_PASSES = dict.fromkeys(list(DEFAULTS)[list(DEFAULTS).index("xors") :], 0)
OTHER_METHODS = ["joins", "dense", "input_order", "domains", "lookahead", "diagrams", "symmetry"]
SEARCH_ALONE = NO_PASSES | dict.fromkeys(OTHER_METHODS, 0)


def counted(cnf, **switches):
    options = Options(switches=switches, timeout=120)
    return driver.count(cnf, options), options.stats


def dressed(rng, cnf):
    """Perhaps projected, and perhaps with weights of either sign and of several words."""
    variables = range(1, cnf.num_vars + 1)
    shown = rng.choice((None, [v for v in variables if rng.random() < 0.6]))
    sizes = (-2, 0, 1, 1, 3, 2**63, -(2**64) - 1, 10**30)
    heavy = [v for v in shown or variables if rng.random() < 0.7]
    weights = {x: Fraction(rng.choice(sizes), 3) for v in heavy for x in (v, -v)}
    return cnf.replace(projection=shown, weights=rng.choice((None, weights)))


@pytest.mark.parametrize("wide_from", [0, 99])
def test_large_tables_match_a_truth_table_of_the_whole(wide_from):
    decisions = 0
    for seed in range(150):
        rng = Random(seed)
        variables = range(1, rng.randint(9, 18))
        sizes = rng.choices((2, 3, 3, 5), k=rng.randint(8, 35))
        cnf = dressed(rng, Cnf([families.random_clause(rng, variables, k) for k in sizes]))
        count, stats = counted(cnf, table_vars=62, wide_tables=wide_from, **SEARCH_ALONE)
        assert count == loenda.count(cnf, engine="truth-table"), seed
        decisions += stats["decisions"]
    assert decisions < 150


@pytest.mark.parametrize("leaves", [14, 15, 16, 21, 22, 61])
def test_a_table_with_more_loose_variables_than_it_can_tally(leaves):
    star = Cnf([[1, leaf] for leaf in range(2, leaves + 2)])
    assert counted(star, table_vars=62, **SEARCH_ALONE)[0] == 2**leaves + 1


def test_tables_reach_further_where_that_pays():
    cnf = families.random_ksat(Random(1), 45, 100)
    fixed, grown = (counted(cnf, table_growth=on, **SEARCH_ALONE) for on in (0, 1))
    assert fixed[0] == grown[0] == counted(cnf, table_vars=0)[0]
    assert grown[1]["decisions"] < fixed[1]["decisions"] / 2


def random_circuit(rng, inputs, gates):
    """Some outputs are constrained. Now and then an input is hidden, or a gate is shown."""
    clauses = []
    for out in range(inputs + 1, inputs + gates + 1):
        a, b, c = families.random_clause(rng, range(1, out), 3)
        conjunction = [[-out, a], [-out, b], [out, -a, -b]]
        choice = [[-out, -a, b], [-out, a, c], [out, -a, -b], [out, a, -c]]
        clauses += rng.choice((conjunction, conjunction, choice, conjunction[:2]))
    variables = range(1, inputs + gates + 1)
    clauses += [families.random_clause(rng, variables[inputs:], 3) for _ in range(3)]
    shown = [v for v in variables if rng.random() < (0.9 if v <= inputs else 0.1)]
    return Cnf(clauses, projection=shown)


def test_gates_that_nothing_needs_are_left_out():
    decisions = [0, 0]
    for seed in range(150):
        rng = Random(seed)
        cnf = random_circuit(rng, 7, 10)
        expected = loenda.count(cnf, engine="truth-table")
        for on in 0, 1:
            count, stats = counted(cnf, idle_gates=on, table_vars=seed % 2 * 4, **SEARCH_ALONE)
            assert count == expected, seed
            decisions[on] += stats["decisions"]
        assert counted(cnf, effort=1, elimination=seed % 2)[0] == expected, seed
    assert decisions[1] < 0.8 * decisions[0]


def test_gates_with_the_same_inputs_are_merged():
    merged = 0
    for seed in range(200):
        rng, clauses, top = Random(seed), [], 5
        shapes = [families.random_clause(rng, range(1, 6 + at), 2 + at % 2) for at in range(4)]
        for _ in range(3):  # copies of one circuit, now and then with a clause missing
            for out, shape in enumerate(shapes, top + 1):
                inputs = [x if abs(x) <= 5 else x + (top - 5) * (x // abs(x)) for x in shape]
                gate = [[out, *(-x for x in inputs)], *([-out, x] for x in inputs)]
                clauses += [clause for clause in gate if rng.random() < 0.97]
            top += 4
        clauses += [families.random_clause(rng, range(1, top + 1), 3) for _ in range(2)]
        cnf = dressed(rng, Cnf(clauses, top))
        count, stats = counted(
            cnf, **SEARCH_ALONE | {"effort": 100, "opening_steps": 1000, "equal_gates": 1}
        )
        assert count == loenda.count(cnf, engine="truth-table"), seed
        merged += stats.get("equal_gates", 0)
    assert merged > 200 * 6


def test_pigeonholes_are_refuted_however_they_are_numbered(tmp_path):
    path = tmp_path / "pigeons.cnf"
    path.write_text(shuffled(dimacs(families.pigeonhole(16, 15)), 1))
    count, stats = counted(loenda.read(path), domains=0)
    assert (count, stats["variables_after_preprocessing"]) == (0, 0)


@pytest.mark.parametrize(("order", "squares"), [(3, 12), (4, 576), (5, 161_280)])  # OEIS A002860
def test_latin_squares_that_only_ask_for_each_symbol_to_occur(order, squares):
    def cell(row, column, symbol):
        return 1 + (row * order + column) * order + symbol

    span, clauses = range(order), []
    for i, j in itertools.product(span, span):
        clauses += [[cell(i, k, j) for k in span], [cell(k, i, j) for k in span]]
        clauses += itertools.combinations([-cell(i, j, k) for k in span], 2)
    assert counted(Cnf(clauses), effort=1, domains=0)[0] == squares


def test_pigeons_that_do_not_fill_their_holes_gain_no_clause():
    for seed in range(300):
        rng = Random(seed)
        pigeons, holes = rng.choice(((3, 3), (3, 4), (4, 3), (4, 4)))
        rows = [list(range(1 + holes * p, 1 + holes * p + holes)) for p in range(pigeons)]
        pairs = [p for hole in zip(*rows, strict=True) for p in itertools.combinations(hole, 2)]
        clauses = [[-a, -b] for a, b in pairs if rng.random() < 0.95]
        clauses += [row[rng.random() < 0.1 :] + [1] * (rng.random() < 0.1) for row in rows]
        cnf = Cnf(clauses, pigeons * holes)
        assert counted(cnf, effort=1, domains=0)[0] == loenda.count(cnf, engine="truth-table"), seed


def test_a_long_clause_is_split_where_the_formula_is_narrow():
    # Independent sets of a path of 80 nodes, but for the empty one.
    numbers = Random(1).sample(range(1, 81), 80)
    cnf = Cnf([numbers, *([-a, -b] for a, b in itertools.pairwise(numbers))])
    count, stats = counted(cnf, effort=1)
    assert count == sum(math.comb(81 - k, k) for k in range(1, 41))
    assert stats["width"] < 8


@pytest.mark.parametrize("weights", [(1, 1), (2**62, 2**62 + 1), (-3, 2), (-(10**25), 10**25 + 1)])
def test_joins_carry_from_word_to_word(weights):
    # A ladder's independent sets, rung by rung: none taken, or one of the two.
    true, false = weights
    none, one = 1, 0
    for rungs in range(1, 71):
        none, one = (none + one) * false**2, (2 * none + one) * true * false
        cells = range(1, 2 * rungs + 1)
        clauses = [[-v, -v - 1] for v in cells[::2]] + [[-v, -v - 2] for v in cells[:-2]]
        cnf = Cnf(clauses, weights={x: true if x > 0 else false for v in cells for x in (v, -v)})
        count, stats = counted(cnf, effort=1, joins=10**7, domains=0, table_vars=0, **NO_PASSES)
        assert count == none + one, rungs
    assert "joins_seconds" in stats


@pytest.mark.parametrize("threads", [2, 3, 7])
def test_joins_in_slices_match_the_truth_table(threads):
    sliced = 0
    for seed in range(150):
        rng = Random(seed)
        variables = range(1, rng.randint(9, 19))
        sizes = rng.choices((2, 3, 3, 4), k=rng.randint(8, 45))
        cnf = Cnf([families.random_clause(rng, variables, k) for k in sizes])
        cnf = dressed(rng, cnf).replace(projection=None)
        switches = {"threads": threads, "sliced_rows": rng.choice((0, 30, 300))} | NO_PASSES
        count, stats = counted(cnf, effort=1, joins=10**7, domains=0, table_vars=0, **switches)
        assert count == loenda.count(cnf, engine="truth-table"), seed
        sliced += "sliced_bags" in stats
    assert sliced > 75


@pytest.mark.parametrize("switches", [{"distillation": 5}, {"restart_turn": 3}])
def test_the_solver_changes_its_ways_in_the_middle_of_a_count(switches, tmp_path):
    for seed in range(8):
        cnf = families.random_ksat(Random(seed), 50, 205)
        count = loenda.count(cnf, engine="cdcl")
        assert counted(cnf, learned_clauses=30, table_vars=0, **switches)[0] == count
        options = Options(switches=switches | {"learned_clauses": 30})
        assert proving.prove(cnf, options, tmp_path / "proof") == count
        assert loenda.verify(cnf, tmp_path / "proof") == count


def steps_per_conflict(cnf, expected):
    """With the lowest ceiling on learned clauses, and with none."""
    switches = SEARCH_ALONE | {"learned_clauses": 30, "table_vars": 0, "effort": 10**9}
    for per_variable in 0, 10**6:
        count, stats = counted(cnf, learned_per_var=per_variable, **switches)
        assert count == expected
        yield stats["steps"] / stats["conflicts"]


def test_learned_clauses_do_not_pile_up_over_many_easy_calls():
    low, unbounded = steps_per_conflict(families.all_interval_series(10), 296)  # OEIS A006967
    assert low < 0.9 * unbounded


def test_one_hard_call_keeps_its_learned_clauses():
    low, unbounded = steps_per_conflict(families.pigeonhole(8, 7), 0)
    assert low == unbounded


def sparse_models(rng, bits, checks):
    """Parity checks leave models that are far apart, and a few clauses strike out some of them."""
    variables = range(1, bits + 1)
    clauses = [families.random_clause(rng, variables, 3) for _ in range(4)]
    for _ in range(checks):
        clauses += families.xor_clauses(rng.sample(variables, 6), rng.randrange(2))
    return Cnf(clauses, bits)


def test_a_search_that_only_lists_models_leaves_out_splits():
    saved = 0
    for seed in range(40):
        rng = Random(seed)
        cnf = dressed(rng, sparse_models(rng, 18, 9))
        eager, lazy = (counted(cnf, laziness=on, table_vars=0, **SEARCH_ALONE) for on in (0, 1))
        assert eager[0] == lazy[0] == loenda.count(cnf, engine="truth-table"), seed
        saved += lazy[1]["steps"] < eager[1]["steps"]
    assert saved > 10


def test_looking_ahead_matches_the_truth_table():
    looked = 0
    for seed in range(300):
        rng = Random(seed)
        variables = range(1, rng.randint(9, 19))
        sizes = rng.choices((2, 3, 3, 3, 3, 4), k=rng.randint(10, 60))
        cnf = Cnf([families.random_clause(rng, variables, k) for k in sizes])
        cnf = dressed(rng, cnf).replace(projection=None)
        switches = SEARCH_ALONE | {"effort": 1, "lookahead": 10**9, "table_vars": seed % 5}
        count, stats = counted(cnf, **switches)
        assert count == loenda.count(cnf, engine="truth-table"), seed
        looked += "lookahead_seconds" in stats
    assert looked > 250


def test_the_lookahead_compiles():
    looked = 0
    for seed in range(60):
        rng = Random(seed)
        cnf = families.random_ksat(rng, 13, rng.randint(25, 58))
        options = Options(switches=SEARCH_ALONE | {"effort": 1, "lookahead": 10**9})
        circuit = _circuit(compile_cnf(cnf, options, complete=True))
        models = [tuple(x if model[abs(x)] else -x for x in model) for model in circuit.models()]
        assert sorted(models) == sorted(brute_models(cnf)), seed
        looked += "lookahead_seconds" in options.stats
    assert looked > 45


@pytest.mark.slow
def test_looking_ahead_saves_conflicts_on_a_random_formula_with_few_models():
    need(find_spec("pyganak"), "pyganak is not installed")
    cnf = families.random_ksat(Random(1), 210, 940)
    (plain, without), (ahead, stats) = (counted(cnf, effort=100_000, lookahead=on) for on in (0, 1))
    assert plain == ahead == loenda.count(cnf, engine="ganak")
    assert 2 * stats["conflicts"] < without["conflicts"]
