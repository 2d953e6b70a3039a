"""A kernel with a fault in it cannot prove a wrong count."""

import shutil
import subprocess
from pathlib import Path
from random import Random

import pytest

import loenda
from loenda.counter.switches import settings
from loenda.formula import families
from loenda.harness.generate import structures
from tests.support import ROOT, brute_count, need

pytestmark = pytest.mark.slow

SEARCH = {"table_vars": 0}
PREPROCESS = {"effort": 1}
INTACT = PREPROCESS | {"elimination": 0, "free_elimination": 0, "growth": 0}
JOINS = INTACT | {"joins": 10_000}
DOMAINS = {"domains": 10_000, "effort": 100}
LOOKAHEAD = INTACT | SEARCH | {"lookahead": 10_000, "joins": 0, "backbone": 0, "probing": 0}
GATES = INTACT | SEARCH | {"joins": 0}
DIAGRAMS = INTACT | {"diagrams": 10_000, "gate_percent": 0}
SYMMETRY = INTACT | SEARCH | {"symmetry": 10_000, "opening_steps": 0}
XORS = PREPROCESS | {"xors": 1, "xor_percent": 1000}
LONG_CLAUSES = INTACT | {"longest_clause": 2}
# A file, an expression in it, the wrong one that takes its place, and switches that lead there.
FAULTS = {
    "the key lacks the shortened clauses": ("search/key.cpp", "entry & 1", "0", SEARCH),
    "binary clauses link no variables": (
        "search/components.cpp",
        "parents_[pair.first.var()] != parents_[pair.second.var()]",
        "false",
        SEARCH,
    ),
    "a negative literal counts as true": (
        "search/components.cpp",
        "values[lit.code] > 0",
        "values[lit.code] > 0 || (values[lit.code] && !lit.positive())",
        SEARCH,
    ),
    "the second branch repeats the first": (
        "search/search.cpp",
        "~frame.decision;",
        "frame.decision",
        SEARCH,
    ),
    "learned clauses lose literals": ("sat/analyze.cpp", "redundant(lit, levels);", "true", SEARCH),
    "subsumption ignores signs": (
        "preprocess/clause_set.cpp",
        "*next == lit",
        "true",
        PREPROCESS,
    ),
    "a variable without a gate is eliminated": (
        "preprocess/eliminate.cpp",
        "counted && gate.empty()",
        "false",
        PREPROCESS,
    ),
    "resolvents are missing": (
        "preprocess/eliminate.cpp",
        "!first_in_gate && !in_gate(second)",
        "!first_in_gate",
        PREPROCESS,
    ),
    "what one value implies is a unit": (
        "preprocess/probe.cpp",
        "implied_by[other] == var",
        "true",
        PREPROCESS | {"elimination": 0, "free_elimination": 0},
    ),
    "the arithmetic is wrong": ("search/sheet.cpp", "few + 4 * many", "1", {}),
    "joins ignore a clause": ("join/operations.cpp", "differs != bit;", "true", JOINS),
    "joins lose a condition": (
        "join/operations.cpp",
        "bdds_.both(row.condition, other.condition)",
        "row.condition",
        JOINS,
    ),
    "all colours are twins": (
        "domain/planes.hpp",
        "!((node.planes[at] ^ plane) & node.open)",
        "true",
        DOMAINS,
    ),
    "a block lacks a value": ("domain/problem.cpp", "scope >> at > 1", "false", DOMAINS),
    "the lookahead fails too soon": ("search/lookahead.cpp", "one == other", "one < 0", LOOKAHEAD),
    "a diagram skips no level": (
        "diagram/harvest.cpp",
        "begin == end",
        "begin == end || begin + 1 == end",
        DIAGRAMS,
    ),
    "the symmetric search doubles": (
        "search/symmetry.cpp",
        "formula_.factor;",
        "Number(2)",
        SYMMETRY,
    ),
    "a gate that is needed is idle": (
        "search/components.cpp",
        "occurrences_[output] + occurrences_[~output] == 0",
        "occurrences_[output] == 0",
        GATES,
    ),
    "every variable is defined": (
        "preprocess/definability.cpp",
        "!solver_.assume_and_learn(lit)",
        "var % 2",
        GATES,
    ),
    "a sum of parities loses its constant": ("preprocess/xors.cpp", "piece.odd;", "false", XORS),
    "a long clause loses a literal": (
        "preprocess/long_clauses.cpp",
        "rest.subspan(inputs.size());",
        "rest.subspan(std::min(rest.size(), inputs.size() + 1))",
        LONG_CLAUSES,
    ),
    "one pigeon too few will do": (
        "preprocess/pigeonholes.cpp",
        "pigeons_.size() == holes_.size()",
        "pigeons_.size() + 1 == holes_.size()",
        PREPROCESS | {"domains": 0},
    ),
}


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """One build with all the faults, each of which acts only under its own number."""
    need(compiler := shutil.which("c++"), "there is no C++ compiler")
    cpp = shutil.copytree(ROOT / "cpp", tmp_path_factory.mktemp("faulty") / "cpp")
    for number, (name, right, wrong, _) in enumerate(FAULTS.values(), 1):
        source = (cpp / name).read_text()
        assert source.count(right) == 1, f"{name} has changed"
        bare = right.removesuffix(";")
        planted = right.replace(bare, f"(fault == {number} ? ({wrong}) : ({bare}))")
        (cpp / name).write_text(source.replace(right, planted))
    others = {*cpp.glob("bindings/**/*.cpp"), *cpp.glob("checker/**/*.cpp")}
    sources = [Path(__file__).with_name("prove_main.cpp"), *sorted({*cpp.rglob("*.cpp")} - others)]
    (cpp / "all.cpp").write_text("".join(f'#include "{path}"\n' for path in sources))
    command = [compiler, "-std=c++20", "-I.", "all.cpp", "-lgmp", "-o", "prove"]
    subprocess.run(command, cwd=cpp, check=True)
    return cpp / "prove"


@pytest.fixture(scope="module")
def formulas():
    rng = Random(13)
    cnfs = [families.random_ksat(rng, 11, rng.randint(15, 50)) for _ in range(20)]
    cnfs += [family(rng, 11).cnf for family in [structures.circuit, structures.mixed] * 15]
    cnfs += [family(rng, 11).cnf for family in [structures.parity, structures.colouring] * 8]
    cnfs += [cnf.replace(projection=range(1, 7)) for cnf in cnfs[10:50] if cnf.num_vars > 6]
    cnfs += [families.pigeonhole(3, 4), families.colouring(4, [(0, 1), (1, 2), (2, 3), (3, 0)], 3)]
    return [(cnf, brute_count(cnf)) for cnf in cnfs if cnf.num_vars <= 13]


def outcomes(program, number, switches, formulas, proof):
    """For each formula, whether its count comes with a proof that establishes that count."""
    switches = settings(switches)
    for cnf, truth in formulas:
        words = [number, len(switches), *(word for item in switches.items() for word in item)]
        words += [cnf.num_vars, len(cnf.projection or range(cnf.num_vars))]
        words += [*memoryview(cnf.literals).cast("i")]
        done = subprocess.run(
            program, input=" ".join(map(str, words)).encode(), capture_output=True, timeout=60
        )
        if done.returncode < 0:  # a fault may also crash the kernel, which shows nothing
            continue
        proof.write_bytes(done.stdout)
        try:
            proved = loenda.verify(cnf, proof)
        except loenda.ProofError:
            yield False
        else:
            assert proved == truth
            yield proved == int(done.stderr, 16)


@pytest.mark.parametrize(
    "switches",
    [SEARCH, PREPROCESS, JOINS, DOMAINS, LOOKAHEAD, GATES, DIAGRAMS, SYMMETRY, XORS, LONG_CLAUSES],
)
def test_without_a_fault_every_count_is_confirmed(program, formulas, switches, tmp_path):
    confirmed = outcomes(program, 0, switches, formulas, tmp_path / "proof")
    assert sum(confirmed) == len(formulas)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught(program, formulas, fault, tmp_path):
    number = list(FAULTS).index(fault) + 1
    assert False in list(outcomes(program, number, FAULTS[fault][3], formulas, tmp_path / "proof"))
