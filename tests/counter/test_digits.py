"""Answers to so many digits. Expected values come from truth tables and closed forms."""

import itertools
import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import partial
from random import Random

import pytest

import loenda
from loenda.circuit import rounding
from loenda.circuit.question import Question
from loenda.counter import _kernel, digits, driver
from loenda.counter.enclosure import Enclosed, Enclosure
from loenda.counter.switches import DEFAULTS
from loenda.engines import table
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.harness import runner
from loenda.harness.judge.digits import hard_weights
from loenda.parallel import counting
from loenda.runtime.options import Options
from tests.circuit.test_elimination import reduced
from tests.counter.rounding_cases import outcomes
from tests.parallel.formulas import AIS9, AIS9_MODELS, eager
from tests.support import brute_count, run_cli


def to_digits(exact, places):
    context = Context(places, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.divide(Decimal(exact.numerator), Decimal(exact.denominator))


def some_event(n, p):
    """At least one of n events of probability p, and how probable that is."""
    weights = {x: p if x > 0 else 1 - p for v in range(1, n + 1) for x in (v, -v)}
    return Cnf([range(1, n + 1)], weights=weights), 1 - (1 - p) ** n


def attempts(cnf, places):
    """The stand-in's digits, and the precisions that were tried, with 0 for exact arithmetic."""
    options, tried = Options(), []

    def count():
        tried.append(options.precision)
        return driver.count(cnf, options)

    return str(to_digits(digits.stand_in(count, places, cnf.weights, options), places)), tried


@pytest.mark.parametrize("precision", [1, 2, 3])
def test_the_enclosure_holds_the_truth_tables_count(precision):
    native, narrow = table.get("native"), 0
    for seed in range(60):
        rng = Random(seed)
        cnf = families.random_ksat(rng, 7, rng.randint(3, 16))
        cnf = cnf.replace(weights=hard_weights(cnf, seed))
        options = Options(switches=native.random_switches(rng), memory=1 << 30)
        turns = []
        options.log = turns.append
        found = digits.at_precision(partial(driver.count, cnf, options), precision, options)
        low, high = found.enclosure.ends() if isinstance(found, Enclosed) else (found, found)
        exact = brute_count(cnf)
        assert low <= exact <= high
        bits = 100 if turns[-1].startswith("dense") else 64 * precision  # as docs/digits.md says
        is_narrow = high - low <= abs(exact) / 2 ** (bits - 12)
        assert is_narrow or min(cnf.weights.values()) < 0
        narrow += is_narrow and low < high
    assert narrow > 25


def test_every_method_agrees_with_exact_arithmetic():
    flaws, stats = zip(*outcomes("small", 1, 400), strict=True)
    assert not any(flaws)
    assert sum("rounded_to_bits" in each for each in stats) > 60


def test_the_fuzzer_finds_a_fault_in_rounding(monkeypatch):
    monkeypatch.setattr(runner, "_ask_apart", runner._ask_here)
    monkeypatch.setattr(rounding.Fractions, "between", lambda self, low, high: high / 2)
    report = loenda.fuzz(["native"], kinds="wmc", cases=16, max_vars=4)
    assert "but exact arithmetic gives" in str(report)


@pytest.mark.parametrize("precision", [1, 2, 3])
def test_a_sum_or_product_of_balls_holds_those_of_their_ends(precision):
    rng, bits = Random(precision), 64 * precision
    compiled = loenda.compile([], num_vars=1)._source  # its count is the sum of two weights
    task, poll = compiled.task(Options()), lambda *_: None

    def ball():
        middle = rng.choice((2**bits - 1, 2 ** (bits - 1), rng.getrandbits(bits), 0, 3))
        radius = rng.choice((0, 0, 1, 2**28 - 1, 2**28, 2**40, rng.getrandbits(27)))
        exponent = rng.choice((0, 0, 1, 31, 33, 64, bits - 1, bits, bits + 1, 500))
        return f"{middle * rng.choice((1, 1, -1)):x}~{radius}~{exponent}~{precision}"

    for _ in range(2500):
        x, y = ball(), ball()
        weights = _kernel.weigh(1, [(1, x, y)])
        both = _kernel.rounded_shares(task, compiled.circuit, weights, [], [], precision, poll)
        first, second = Enclosure.read(x), Enclosure.read(y)
        for text, exact in (both.total(), first + second), (_kernel.multiply(x, y), first * second):
            (low, high), (least, most) = Enclosure.read(text).ends(), exact.ends()
            assert low <= least <= most <= high, (x, y)


def test_enclosures_hold_sums_products_and_quotients():
    rng = Random(2)
    for _ in range(300):
        ends = [
            sorted(rng.randint(-(9**30), 9**30) >> rng.randrange(99) for _ in "ab") for _ in "xy"
        ]
        x, y = (Enclosure(*pair, rng.randint(-80, 80)) for pair in ends)
        for a, b in itertools.product(x.ends(), y.ends()):
            cases = [(x + y, a + b), (x * y, a * b), (3 + x, 3 + a)]
            for found, exact in cases + ([] if y.has_zero() else [(x.over(y, 9), a / b)]):
                assert found.ends()[0] <= exact <= found.ends()[1]


@pytest.mark.parametrize("places", [1, 12, 24, 25, 100])
def test_digits_are_the_exact_counts(places):
    cnf, exact = some_event(200, Fraction(12345, 10**7))
    due = str(to_digits(exact, places))
    found = loenda.count(cnf, digits=places)
    assert (type(found), str(found)) == (Decimal, due)
    assert str(loenda.compile(cnf).count(digits=places)) == due
    assert attempts(cnf, places)[1] == [2 if places <= 24 else 3 if places == 25 else 6]


def test_small_and_unweighted_counts():
    assert repr(loenda.count([], num_vars=100, digits=5)) == "Decimal('1.2677E+30')"
    assert repr(loenda.count([[1], [-1]], digits=5)) == "Decimal('0')"
    assert repr(loenda.count("a", weights={"a": 0.125}, digits=2)) == "Decimal('0.12')"
    assert repr(loenda.count("a", weights={"a": 0.5}, digits=9)) == "Decimal('0.5')"
    each = [{"weights": {"a": Fraction(1, 3)}}, {"assume": ["-a"]}]
    assert loenda.compile("a | b").count(each=each, digits=2) == [Decimal("1.3"), 1]


def test_a_proof_comes_with_digits(tmp_path):
    cnf, exact = some_event(40, Fraction(12345, 10**7))
    assert loenda.count(cnf, digits=6, proof=tmp_path / "proof") == to_digits(exact, 6)
    assert loenda.verify(cnf, tmp_path / "proof") == exact


@pytest.mark.parametrize("bad", [0, -1, 10**8, 2.0, True, "3"])
def test_bad_digits_are_refused(bad):
    for count in (partial(loenda.count, "a"), loenda.compile("a").count):
        with pytest.raises(loenda.InputError, match="digits must be"):
            count(digits=bad)


@pytest.mark.parametrize("power", [-2000, 2000])
def test_nothing_overflows_or_underflows(power):
    weights = {
        x: Fraction(10) ** power * (2 if x > 0 else 5) for v in range(1, 61) for x in (v, -v)
    }
    weights[1] /= 3**400
    due = to_digits(Fraction(2 * 7**59, 3**400), 12).scaleb(60 * power, Context(12, Emin=MIN_EMIN))
    assert loenda.count(Cnf([[1]], 60, weights=weights), digits=12) == due


def test_cancelling_weights_take_more_precision():
    big, p = 3**200, Fraction(1, 7**1500)
    weights = {1: Fraction(big + 1), -1: Fraction(-big), 2: p, -2: 1 - p}
    cnf = Cnf([[2]], weights=weights)
    assert attempts(cnf, 12) == (str(to_digits(p, 12)), [2, 12])


@pytest.mark.parametrize(
    ("value", "due"),
    [("0.125", "0.12"), ("0.135", "0.14"), ("0.5", "0.5"), ("1", "1")],
)
def test_ties_and_short_counts_are_settled_exactly(value, due):
    p = Fraction(1, 7**300)
    weights = {1: p, -1: Fraction(value) - p}
    assert attempts(Cnf([], 1, weights=weights), 2) == (due, [2, 0])


def test_a_count_just_below_1_is_not_written_as_1():
    cnf, _ = some_event(300, Fraction(2, 3) + Fraction(1, 10**9))
    assert str(loenda.count(cnf, digits=4)) == "1.000"


def test_weights_that_round_alike_are_not_taken_for_equal():
    big = 3**400
    weights = {3: Fraction(big + 1), -3: Fraction(big), 1: Fraction(1), -1: Fraction(-1)}
    cnf = Cnf([[-3, 1], [-3, 2], [3, -1, -2]], weights=weights)  # 3 is defined, so it could go
    for effort in (1, 30):
        options = Options(switches={"effort": effort})
        found = digits.stand_in(partial(driver.count, cnf, options), 5, cnf.weights, options)
        assert to_digits(found, 5) == to_digits(brute_count(cnf), 5)


def test_workers_add_up_rounded_parts():
    p, true = Fraction(10**20 // 7, 10**20), 2 * 9 - 1  # a value for each place, and each interval
    weights = {x: p if x > 0 else 1 - p for v in range(1, AIS9.num_vars + 1) for x in (v, -v)}
    cnf, options = AIS9.replace(weights=weights), eager()
    found = digits.stand_in(partial(counting.count, cnf, options, jobs=2), 15, weights, options)
    exact = AIS9_MODELS * p**true * (1 - p) ** (AIS9.num_vars - true)
    assert to_digits(found, 15) == to_digits(exact, 15)
    assert options.stats["rounded_to_bits"] == 128
    assert options.stats["workers"] == 2


@pytest.mark.parametrize("steps", [1, 10**9], ids=["completing", "counting"])
def test_floats_are_the_nearest_with_eliminated_variables_too(steps, monkeypatch):
    monkeypatch.setitem(DEFAULTS, "compile_steps", steps)
    a, b = Fraction(10**200 // 7, 10**200), Fraction(1, 3)
    weights = {1: a, -1: 1 - a, 2: b, -2: 1 - b}
    clauses = [[-4, 1], [-4, 2], [4, -1, -2], [-5, 3, 4], [5, -3], [5, -4]]
    options = Options(switches={"effort": 1})
    compiled = reduced(Cnf(clauses, weights=weights), options)
    assert compiled.eliminated == {4, 5}
    due = [a, b, Fraction(1, 2), a * b, (1 + a * b) / 2]
    assert Question(compiled, options).shares(rounding.Floats()) == list(map(float, due))


def test_floats_at_the_edges():
    tie, tiny = Fraction(2**53 + 1, 2**54), Fraction(1, 10**400)
    shares = {1: tie, 2: tie + tiny, 3: 1 - tiny, 4: tiny, 5: 1 + tiny, 6: Fraction(1, 10**320)}
    due = [
        0.5,
        math.nextafter(0.5, 1),
        math.nextafter(1, 0),
        2.0**-1022,
        math.nextafter(1, 2),
        1e-320,
    ]
    for last in (4, 6):  # without a negative weight, and with one
        weights = {
            x: p if x > 0 else 1 - p for v, p in shares.items() for x in (v, -v) if v <= last
        }
        circuit = loenda.compile([], num_vars=last, weights=weights)
        assert list(circuit.marginals(floats=True).values()) == due[:last]


def test_the_command_writes_what_exact_arithmetic_does(tmp_path):
    cnf, exact = some_event(100, Fraction(12345, 10**7))
    cnf.write_dimacs(path := tmp_path / "some.cnf")
    said = run_cli("count", path, "--digits", 12, "--format", "mcc", "--stats")
    assert said.stdout.splitlines()[2:] == [
        f"c s log10-estimate {Context(15).log10(to_digits(exact, 60))}",
        f"c s approx arb float {to_digits(exact, 12)}",
    ]
    assert "rounded to bits" in said.stderr
    said = run_cli("marginals", path, "--digits", 7, "--variables", 1, "--format", "text")
    assert said.stdout == f"1 {to_digits(cnf.weights[1] / exact, 7)}\n"
