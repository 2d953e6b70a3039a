"""The proofs that the counter writes. tests/proofs/ tests the checkers themselves."""

import gzip
import io
import lzma
import os
import subprocess
from fractions import Fraction
from random import Random

import pytest

import loenda
from loenda.cli.main import main
from loenda.counter import proving
from loenda.counter.switches import random_switches
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.harness.generate.plan import KINDS, Plan
from loenda.runtime.options import Options
from tests.support import brute_count, run_cli

CAKE_CASES = int(os.environ.get("LOENDA_CAKE_CASES", "120"))
GATE = [[-3, 1], [-3, 2], [3, -1, -2], [3, 4], [-1, 5, 4]]  # x3 = x1 and x2
AT_ONCE = {"effort": 1}  # so that even a small formula is preprocessed
either_format = pytest.mark.parametrize("format", ["loenda", "scpog"])


def cases(size, number):
    """Formulas of all four kinds, each with random switches."""
    plan = Plan(13, size, list(KINDS))
    for index in range(number):
        switches = random_switches(Random(index))
        if size == "large":  # with hardly any cache, some proofs would take hundreds of megabytes
            switches["cache_bytes"] = max(switches["cache_bytes"], 400_000)
        yield plan.draw(index)[2].cnf, Options(switches=switches)


def grid(side):
    """The independent sets of a square grid."""
    cells = range(1, side * side + 1)
    across = [[-v, -v - 1] for v in cells if v % side]
    return Cnf(across + [[-v, -v - side] for v in cells[:-side]])


def rules(path):
    words = map(str.split, path.read_text().splitlines())
    return {line[1] if line[0].isdigit() else line[0] for line in words}


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "f.proof"


@either_format
def test_small_formulas_match_the_truth_table(format, proof):
    for cnf, options in cases("small", 400):
        count = proving.prove(cnf, options, proof, format)
        assert loenda.verify(cnf, proof) == count
        assert cnf.num_vars > 10 or count == brute_count(cnf)


@pytest.mark.slow
def test_large_formulas_need_every_rule(proof):
    seen = set()
    for cnf, options in cases("large", 110):
        assert proving.prove(cnf, options, proof) == loenda.verify(cnf, proof)
        seen |= rules(proof)
    assert seen == {"loenda", *"akDdmexfqg", "scpog", *"pstur", "join", "search", "diagram", *"bo"}


def reliability(length):
    """Whether a chain of doubled links can carry a signal, whose state at each joint is hidden."""
    joints = range(2 * length + 1, 3 * length + 2)
    links = [
        [-2 * at - side, -joints[at], joints[at + 1]] for at in range(length) for side in (1, 2)
    ]
    return Cnf([*links, [joints[0]], [-joints[-1]]], projection=range(1, 2 * length + 1))


def shuffled(cnf, rng):
    names = rng.sample(range(1, cnf.num_vars + 1), cnf.num_vars)
    clauses = [[names[abs(x) - 1] * (1 if x > 0 else -1) for x in row] for row in cnf.clauses]
    return Cnf(rng.sample(clauses, len(clauses)))


def without(*names):
    return dict.fromkeys(names, 0)


NO_ELIMINATION = AT_ONCE | without("elimination", "free_elimination", "growth")
WHEEL = [(0, v) for v in range(1, 22)] + [(v, v % 21 + 1) for v in range(1, 22)]
# name: a formula, its count by a closed form or a published number, switches, and a rule it needs
TECHNIQUES = {
    "joins": (grid(8), 660_647_962_955, AT_ONCE | {"joins": 10_000}, "join"),
    "dense tables": (grid(8), 660_647_962_955, AT_ONCE | {"dense": 10_000, "joins": 0}, "join"),
    "joins under a projection": (
        reliability(30),
        4**30 - 3**30,
        NO_ELIMINATION | {"joins": 10_000},
        "join",
    ),
    "finite domains": (
        families.colouring(22, WHEEL, 6),
        6 * (4**21 - 4),
        {"domains": 10_000, "effort": 1000},
        "search",
    ),
    "diagrams": (
        Cnf([*GATE[:3], [3, 4, 5]], weights={3: 7, -3: 7}),
        13 * 7,
        AT_ONCE | {"diagrams": 10_000, "gate_percent": 0},
        "o",
    ),
    "long clauses": (Cnf([range(1, 301), range(-300, 0)]), 2**300 - 2, AT_ONCE, "x"),
    "too many pigeons": (
        shuffled(families.pigeonhole(16, 15), Random(1)),
        0,
        without("domains"),
        "x",
    ),
    "as many pigeons as holes": (families.pigeonhole(6, 6), 720, AT_ONCE | without("domains"), "x"),
    "equal gates": (
        Cnf([*GATE[:3], [-4, 1], [-4, 2], [4, -1, -2], [3, 4, 5]]),
        5,
        NO_ELIMINATION | without("probing", "diagrams"),
        "m",
    ),
    "parities": (
        Cnf([c for v in range(40) for c in families.xor_clauses([v + 1, v + 2, v + 41], v % 2)]),
        2**40,
        AT_ONCE,
        "g",
    ),
    "defined variables under a projection": (
        Cnf([*GATE[:3], [3, 4], [-4, 5, 6]], projection=[1, 2, 3, 5]),
        8,
        NO_ELIMINATION | without("joins") | {"effort": 1000, "opening_steps": 1000},
        "f",
    ),
    "idle gates": (
        Cnf([*GATE[:3], [3, 4, 5]], projection=[1, 2, 4, 5]),
        13,
        NO_ELIMINATION | without("joins"),
        "u",
    ),
}


@pytest.mark.parametrize("name", TECHNIQUES)
def test_each_technique_writes_its_proof(name, proof):
    cnf, expected, switches, rule = TECHNIQUES[name]
    count = proving.prove(cnf, Options(switches=switches), proof)
    assert count == loenda.verify(cnf, proof) == expected
    assert rule in rules(proof)


@either_format
def test_the_lookahead_writes_its_proof(format, proof):
    switches = AT_ONCE | {"lookahead": 10_000, "table_vars": 0} | without("joins", "backbone")
    for seed in range(6):
        cnf, log = families.random_ksat(Random(seed), 40, 165), []
        (options := Options(switches=switches)).log = log.append
        count = proving.prove(cnf, options, proof, format)
        assert count == loenda.verify(cnf, proof) == loenda.count(cnf, engine="cdcl")
        assert log[-1].startswith("lookahead")


def test_a_diagram_leaves_out_the_gates_that_nothing_needs(proof):
    cnf = Cnf([*GATE[:3], [-4, 3], [-4, 5], [4, -3, -5], [1, 2, 5]])
    options = Options(switches=NO_ELIMINATION | {"diagrams": 10_000, "gate_percent": 0})
    assert proving.prove(cnf, options, proof) == loenda.verify(cnf, proof) == 7
    assert {"diagram", "e", "o"} & rules(proof) == {"diagram", "e"}


def test_the_others_go_on_if_the_winner_writes_no_proof(proof):
    cnf, log = families.pigeonhole(4, 6), []
    options = Options(
        switches=AT_ONCE | {"symmetry": 10_000, "opening_steps": 0} | without("domains")
    )
    options.log = log.append
    assert proving.prove(cnf, options, proof) == loenda.verify(cnf, proof) == 360
    assert any(line.startswith("symmetry has the count") for line in log)


def test_a_variable_that_only_padoas_method_finds_is_eliminated(proof):
    # x1's own clauses leave it free if x2 and x3 are true and x4 is false. The others forbid that.
    own = [[-1, 2], [-1, 3], [1, -2, -3, -4]]
    others = [[4, -2, 5], [-5, 6], [-6, 4]]
    cnf = Cnf(own + others, weights={v: Fraction(1, 3) for v in range(2, 7)})
    for definability in 0, 1:
        switches = AT_ONCE | {"vivification": 0, "definability": definability}
        count = proving.prove(cnf, Options(switches=switches), proof)
        assert loenda.verify(cnf, proof) == count == brute_count(cnf)
        assert ("e" in rules(proof)) == bool(definability)


REFUTED_EARLY = """p cnf 71 82
-31 34 0 11 -22 0 70 62 0 37 -26 0 37 13 0 55 51 0 -30 -18 -7 0 -28 -21 22 0 -44 49 0 -23 25 0
69 67 0 60 -54 0 21 -19 0 7 31 0 -54 64 0 -2 16 0 36 34 0 6 -9 0 30 -35 -37 0 31 -25 6 0 50 -51
0 -18 39 0 8 19 0 4 18 0 19 39 35 0 -4 -39 -37 0 10 5 0 59 -69 0 56 46 0 -32 24 0 37 16 0 -1 38
0 -24 21 0 42 -46 0 57 -52 65 0 41 -61 0 -44 53 0 63 42 0 -58 -61 0 -35 1 0 48 -53 0 71 52 65 0
-17 -16 28 0 -48 66 0 -7 25 27 0 43 67 0 -27 24 -4 0 -66 -57 0 -59 -63 67 0 44 -40 0 71 -45 0 45
-42 0 40 -57 0 3 -21 32 0 27 3 0 24 30 0 68 70 0 39 -6 0 -47 71 0 28 -4 -37 0 -21 37 -3 0 -25
-27 -21 0 27 -18 33 0 16 -29 0 -39 -31 0 30 17 0 -67 -45 0 -6 -25 26 0 -31 -38 0 34 -27 -11 0
-22 -28 3 0 -36 35 0 -20 22 0 -34 -3 -37 0 23 18 -30 0 71 -65 -67 0 -6 -15 0 14 -24 0 20 -31 0
-31 -12 0 -39 -37 29 0 -18 17 0
"""


@either_format
def test_the_search_for_hints_may_refute_what_preprocessing_did_not(format, proof, tmp_path):
    (tmp_path / "f.cnf").write_text(REFUTED_EARLY)
    cnf = loenda.read(tmp_path / "f.cnf")
    switches = {"effort": 300, "learned_clauses": 1, "equivalences": 0, "vivification": 0}
    assert loenda.solve(cnf, engine="cdcl") is None
    assert proving.prove(cnf, Options(switches=switches), proof, format) == 0
    assert loenda.verify(cnf, proof) == 0


def test_the_weights_under_which_a_proof_holds(proof):
    cnf = Cnf([*GATE, [-6, 1], [6, -1]])
    uneven = {v: Fraction(v, 7) for v in range(1, 7)}
    proving.prove(cnf, Options(switches=AT_ONCE), proof)
    with pytest.raises(loenda.ProofError, match="weig"):
        loenda.verify(cnf, proof, weights=uneven)

    weighted = cnf.replace(weights=uneven)
    assert proving.prove(weighted, Options(switches=AT_ONCE), proof) == brute_count(weighted)
    assert "m" in rules(proof)
    assert loenda.verify(cnf, proof) == brute_count(cnf)


@pytest.mark.parametrize("cache_bytes", [0, 20_000])
def test_evicted_lemmas_are_forgotten(cache_bytes, proof):
    side, expected = (8, 660_647_962_955) if cache_bytes else (6, 5_598_861)  # OEIS A006506
    options = Options(switches={"cache_bytes": cache_bytes} | without("joins", "dense", "diagrams"))
    assert proving.prove(grid(side), options, proof) == loenda.verify(grid(side), proof) == expected
    lines = [line.split() for line in proof.read_text().splitlines()]
    added = sum(line[1:2] == ["a"] for line in lines)
    assert added - sum(len(line) - 2 for line in lines if line[0] == "D") < 1000 < added


def test_cake_scpog_accepts_fuzz_cases(proof, tmp_path):
    if not (cake := os.environ.get("CAKE_SCPOG")):
        pytest.skip("CAKE_SCPOG does not name the program cake_scpog")
    cleaned = tmp_path / "f.cnf"
    for size, number in ("small", CAKE_CASES * 3 // 4), ("large", CAKE_CASES // 4):
        for index, (cnf, options) in enumerate(cases(size, number)):
            proving.prove(cnf, options, proof, "scpog", cleaned)
            heap = str(20 + proof.stat().st_size // 20_000)
            done = subprocess.run(
                [cake, cleaned, proof],
                capture_output=True,
                env={"CML_HEAP_SIZE": heap, "CML_STACK_SIZE": "50"},
            )
            assert done.stdout.startswith(b"s VERIFIED"), (size, index, done.stderr)


@pytest.mark.parametrize("clauses", [[[1, -1], [2, 2, 3], [-2, 3]], [[1, -1]]])
def test_the_cleaned_cnf_has_the_same_count_and_ids(clauses, proof, tmp_path):
    cleaned = tmp_path / "f.cnf"
    query = {"num_vars": 4, "project": [1, 2], "weights": {2: 0.25}}
    count = loenda.count(clauses, proof=proof, proof_format="scpog", proof_cnf=cleaned, **query)
    assert cleaned.read_text().startswith("c t pwmc\np cnf 4 ")
    assert all(len({*map(abs, clause)}) == len(clause) for clause in loenda.read(cleaned).clauses)
    assert count == loenda.verify(cleaned, proof) == 2


@pytest.mark.parametrize(("suffix", "module"), [(".gz", gzip), (".xz", lzma)])
def test_compression(suffix, module, tmp_path):
    path = tmp_path / f"f{suffix}"
    assert loenda.count(grid(5), proof=path) == loenda.verify(grid(5), path) == 55_447
    assert module.decompress(path.read_bytes()).startswith(b"loenda proof 2\n")


def test_a_failure_leaves_the_old_files(proof, tmp_path):
    proof.write_text("old")
    hopeless = families.random_ksat(Random(1), 600, 1800)
    with pytest.raises(loenda.TimeLimitError):
        loenda.count(hopeless, proof=proof, proof_cnf=tmp_path / "f.cnf", timeout=0.1)

    def interrupt(phase, share):
        if phase == "counted, now proving: proof":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        proving.prove(grid(17), Options(progress=interrupt), proof, "scpog")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_limit_that_ends_the_proof_gives_the_count_as_unproved(proof, monkeypatch, capsys):
    class Stream(io.BytesIO):
        def write(self, data):
            raise loenda.TimeLimitError("no answer within the time limit")

    monkeypatch.setattr(proving, "_output", lambda path: Stream())
    with pytest.raises(loenda.TimeLimitError) as caught:
        loenda.count(grid(5), proof=proof)
    assert caught.value.__notes__ == ["unproved count: 55447"]
    assert main(["count", "-e", "a v b", "--proof", str(proof)]) == 3
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[0]) == ("", "loenda: unproved count: 3")


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"jobs": 2}, "one job only"),
        ({"engine": "cdcl"}, "write a proof"),
        ({"proof_format": "drat"}, "'loenda' or 'scpog'"),
        ({"proof": None, "proof_format": "scpog"}, "no file for the proof"),
        ({"proof": 3}, "path of a file"),
        ({"proof": "no/such/folder/f"}, "cannot write"),
        ({"proof": "f", "proof_cnf": "./f"}, "different files"),
    ],
)
def test_refusals(keywords, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(loenda.InputError, match=cause):
        loenda.count(GATE, **{"proof": "f.proof"} | keywords)
    assert not list(tmp_path.iterdir())


def test_the_command(proof, tmp_path):
    source = tmp_path / "f.cnf"
    source.write_text(text := "p cnf 3 2\n1 2 0\n-1 3 0\n")
    assert run_cli("count", source, "--assume", "3", "--proof", proof).stdout == "3\n"
    assert loenda.verify(source, proof, assume=[3]) == 3
    assert "different files" in run_cli("count", source, "--proof", source).stderr
    assert source.read_text() == text
