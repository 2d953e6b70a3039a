"""Dense tables: as a method of the counter, and over a network's own nodes."""

import io
import itertools
import math
import pickle
from fractions import Fraction
from random import Random

import pytest

import loenda
from loenda.circuit.deferred import Deferred, TableQuestion, compile_or_defer
from loenda.circuit.rounding import Floats, Fractions, as_float
from loenda.counter import _kernel, driver, tables
from loenda.counter.enclosure import enclosed
from loenda.formats.coerce import as_cnf
from loenda.formula.cnf import Cnf
from loenda.formula.network import Table, from_network
from loenda.formula.numbers import rounded
from loenda.queries import _circuit
from loenda.runtime.options import Options

pytestmark = pytest.mark.skipif(
    not _kernel.has_dense_arithmetic(), reason="the processor has no fused multiply-add"
)
ALONE = {"effort": 1, "opening_steps": 0, "dense": 10_000, "joins": 0, "input_order": 0}


def lattice(rows, columns, diagonals=False):
    cells = list(itertools.product(range(rows), range(columns)))
    moves = [(0, 1), (1, 0), (1, 1)][: 2 + diagonals]
    return [
        (i * columns + j, (i + x) * columns + j + y)
        for i, j in cells
        for x, y in moves
        if i + x < rows and j + y < columns
    ]


def ising(edges, couplings, seed=0):
    """A variable for each spin, and one for each edge, which says that its spins agree."""
    spins = 1 + max(map(max, edges))
    numbers = Random(seed).sample(range(1, spins + len(edges) + 1), spins + len(edges))
    clauses, weights = [], {}
    for (i, j), (same, other), edge in zip(edges, couplings, numbers[spins:], strict=True):
        a, b = numbers[i], numbers[j]
        clauses += [[a, b, edge], [-a, -b, edge], [a, -b, -edge], [-a, b, -edge]]
        weights[edge], weights[-edge] = same, other
    return Cnf(clauses, weights=weights)


def partition_function(edges, couplings, columns):
    """By a transfer matrix, a spin at a time. A state has the last spins, the newest first."""
    sums = {(): 1}
    for spin in range(1 + max(map(max, edges))):
        own = [(spin - i - 1, w) for (i, j), w in zip(edges, couplings, strict=True) if j == spin]
        following = {}
        for (state, total), value in itertools.product(sums.items(), (0, 1)):
            key, factor = (value, *state)[:columns], math.prod(w[state[k] != value] for k, w in own)
            following[key] = following.get(key, 0) + total * factor
        sums = following
    return sum(sums.values())


def counted(cnf, precision=0, **switches):
    lines, options = [], Options(switches=ALONE | switches)
    options.log, options.precision = lines.append, precision
    return driver.count(cnf, options), lines


WEIGHTS = {
    "small": lambda rng: rng.randint(1, 3),
    "long": lambda rng: rng.getrandbits(150),
    "signed": lambda rng: rng.randint(-(10**9), 10**9),
    "far apart": lambda rng: 3 ** rng.randrange(40),
}


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize(
    "switches",
    [{}, {"dense_row": 4, "rotation_steps": 300_000}, {"threads": 3, "sliced_rows": 20}],
    ids=["plain", "short rows", "threads"],
)
def test_a_lattice_has_the_sum_of_its_transfer_matrix(kind, switches):
    rng, edges = Random(kind), lattice(9, 8)
    couplings = [(WEIGHTS[kind](rng), WEIGHTS[kind](rng)) for _ in edges]
    cnf, expected = ising(edges, couplings), partition_function(edges, couplings, 8)
    found, lines = counted(cnf, **switches)
    assert found == expected
    assert lines[-1].startswith("dense for")
    found, lines = counted(cnf, 2, **switches)
    low, high = enclosed(found, 128).ends()
    assert low <= expected <= high
    assert (high - low) * 10 ** (5 if kind == "signed" else 24) < abs(expected)
    assert lines[-1].startswith("dense for")


def test_weights_beyond_the_range_of_doubles_are_left_to_others_or_to_residues():
    edges = lattice(5, 5)
    couplings = [(3 ** (700 * (at % 3)), 2) for at in range(len(edges))]
    cnf, expected = ising(edges, couplings), partition_function(edges, couplings, 5)
    found, lines = counted(cnf)
    assert found == expected
    assert lines[-1].startswith("dense for")
    found, lines = counted(cnf, 2)
    low, high = enclosed(found, 128).ends()
    assert low <= expected <= high
    assert "dense leaves: it does not suit the formula" in lines


@pytest.mark.parametrize("diagonals", [False, True])
def test_a_lattice_is_decomposed_at_its_treewidth(diagonals):
    edges, options = lattice(18, 18, diagonals), Options()
    rounds = driver.Rounds(ising(edges, [(2, 3)] * len(edges)), options)
    while "width" not in options.stats:
        rounds.advance()
    assert options.stats["width"] == 18


def random_network(rng):
    """Some tables have rows of equal sums, so that their nodes may be barren."""
    sizes = [rng.choice([1, 2, 2, 3, 3, 5]) for _ in range(rng.randint(1, 6))]
    found = []
    for node, size in enumerate(sizes):
        if rng.random() < 0.1:
            continue
        scope = [*rng.sample(range(node), rng.randint(0, min(node, 3))), node]
        top = rng.choice([2, 10, 10**30, 10 ** rng.choice([3, 400])])
        entries = []
        is_conditional = rng.random() < 0.7
        for _ in range(math.prod(sizes[parent] for parent in scope[:-1])):
            row = [rng.choice([0, 1, *(rng.randint(1, top) for _ in "123")]) for _ in range(size)]
            if is_conditional:
                row[-1] = size * top - sum(row[:-1])
            entries += row
        found.append(Table(scope, entries, rng.choice([1, size * top])))
    return sizes, found or [Table([], [3], 4)]


def joint_weights(sizes, found, assumed, weights):
    """Each joint state that agrees with the assumptions, as its true variables, and its weight."""
    firsts = list(itertools.accumulate(sizes, initial=1))
    for states in itertools.product(*map(range, sizes)):
        true = {first + state for first, state in zip(firsts, states, strict=False)}
        if any((abs(x) in true) != (x > 0) for x in assumed):
            continue
        weight = math.prod(w for x, w in weights.items() if (abs(x) in true) == (x > 0))
        for scope, numerators, denominator in found:
            index = 0
            for node in scope:
                index = index * sizes[node] + states[node]
            weight *= Fraction(numerators[index], denominator)
        yield true, weight


def check_network(seed):
    rng = Random(seed)
    sizes, found = random_network(rng)
    nodes = [(f"n{node}", map(str, range(size))) for node, size in enumerate(sizes)]
    cnf, variables = from_network(nodes, found, Options()), range(1, sum(sizes) + 1)
    assumed = [rng.choice(variables) * rng.choice([1, -1]) for _ in range(rng.randint(0, 2))]
    values = [0, 1, 2, Fraction(1, 3), Fraction(10**40 + 1, 7), rng.choice([5, -1])]
    weighted = [rng.choice(variables) for _ in range(rng.randint(0, 3))]
    weights = {x: Fraction(rng.choice(values)) for v in weighted for x in (v, -v)}
    joint = list(joint_weights(sizes, found, assumed, weights))
    total = sum(weight for _, weight in joint)
    switches = {
        "dense_row": rng.choice([1, 2, 4, 16, 512]),
        "rotation_steps": rng.choice([0, 20_000]),
        "threads": rng.choice([1, 1, 2]),
        "sliced_rows": 0,
        "compile_steps": rng.choice([1, 10**9, 10**9]),
    }
    options = Options(switches=switches)
    asked = as_cnf(cnf, assume=assumed, weights=weights)
    assert tables.count(asked, options, 1) == total
    options.precision = 2
    low, high = enclosed(tables.count(asked, options, 1), 128).ends()
    assert low <= total <= high
    options.precision = 0

    source = Deferred(tables.Tables.of(cnf, options), assumed=False)
    question = TableQuestion(source, options, assumed, weights)
    assert question.count() == total
    wanted = rng.choice([variables, [rng.choice(variables)]])
    if total == 0:
        with pytest.raises(loenda.InputError) as by_tables:
            question.shares(Floats(), wanted)
        with pytest.raises(loenda.InputError) as by_circuit:
            loenda.compile(cnf.replace(network=None)).marginals(assume=assumed, weights=weights)
        assert str(by_tables.value) == str(by_circuit.value)
        return
    shares = [sum(w for true, w in joint if v in true) / Fraction(total) for v in wanted]
    assert question.marginals(wanted) == shares
    assert question.shares(Floats(), wanted) == list(map(as_float, shares))
    written = [str(rounded(x, 6)) for x in question.shares(Fractions(6), wanted)]
    assert [Fraction(x) for x in written] == [Fraction(rounded(x, 6)) for x in shares]


def test_a_network_has_the_sums_of_its_joint_states():
    for seed in range(150):
        check_network(seed)


def test_a_clause_that_is_no_evidence_leaves_the_network_to_its_clauses():
    network = loenda.read(io.StringIO("MARKOV 2  2 2  1  2 0 1   4 1 2 3 4"))
    assert tables.Tables.of(network & [[1]], Options())
    assert tables.Tables.of(network & [[1, 3]], Options()) is None
    assert loenda.count(network & [[1, 3]]) == 1 + 2 + 3


def potts(rows, columns, states):
    """A Markov network on a lattice. Neighbours that agree weigh 2."""
    entries = [1 + (x == y) for x in range(states) for y in range(states)]
    nodes = [(str(node), map(str, range(states))) for node in range(rows * columns)]
    return from_network(nodes, [Table(e, entries, 1) for e in lattice(rows, columns)], Options())


def test_a_large_network_answers_without_a_search_and_pickles_so():
    circuit = loenda.compile(potts(6, 6, 7))
    assert repr(circuit) == "<Circuit of 252 variables, still as its network's tables>"
    assert set(circuit.marginals(floats=True).values()) == {1 / 7}  # by symmetry
    copy = pickle.loads(pickle.dumps(circuit))
    assert 7 * copy.count(assume={"0": "3"}) == circuit.count()
    assert repr(copy) == repr(circuit)


def test_a_question_that_needs_the_search_gets_it():
    options = Options(switches={"deferred_steps": 0})
    circuit = _circuit(compile_or_defer(potts(1, 3, 3), options, assumed=False))
    assert circuit.count() == 3 * 4 * 4
    assert "tables" in repr(circuit)
    assert circuit.best(assume={"1": "2"}, states=True) == (dict.fromkeys("012", "2"), 4)
    assert "nodes" in repr(circuit)


def test_tables_that_do_not_fit_give_way():
    assert tables.count(potts(7, 7, 9), Options(memory=60 << 20), 1) is None


def test_tables_keep_to_the_time_limit():
    with pytest.raises(loenda.TimeLimitError):
        loenda.count(potts(40, 7, 8), timeout=0.2)
