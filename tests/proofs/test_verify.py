"""Checking a proof from Python, from the command line and from Prolog."""

import bz2
import gzip
import lzma
import re
from fractions import Fraction

import pytest

import loenda
from loenda import Cnf, InputError, ProofError
from tests.bridge.conftest import route  # noqa: F401
from tests.prolog import swipls
from tests.support import EXAMPLES, ROOT, need, run_cli

CLAUSES = [[-3, 1], [-3, 2], [3, -1, -2], [-4, 1], [4, -1], [3, 5]]
# The example of the specification, without its remarks.
PROOF = re.sub(
    rb" {3}.*",
    b"",
    re.search(rb"(?s)\n(loenda proof 2\n.*?)```", (ROOT / "docs/proof-format.md").read_bytes())[1],
)


@pytest.fixture
def proof(tmp_path):
    (tmp_path / "it's a.proof").write_bytes(PROOF)
    return tmp_path / "it's a.proof"


@pytest.fixture(params=["native", "prolog"])
def checker(request):
    need(request.param == "native" or swipls.FOUND, "SWI-Prolog is not installed")
    return request.param


def test_the_count_has_the_type_that_count_gives(proof, checker):
    def verified(formula=CLAUSES, **query):
        return repr(loenda.verify(formula, proof, checker=checker, **query))

    assert verified() == "5"
    assert verified(Cnf(CLAUSES, multiplier=3)) == "15"
    assert verified(Cnf(CLAUSES, multiplier=Fraction(1, 5))) == "Fraction(1, 1)"
    assert verified(weights={4: 0.3}) == "Fraction(23, 10)"
    assert verified(weights={3: -2, -3: -2}) == "Fraction(-10, 1)"
    assert verified(weights={3: 0, -3: 0}) == "Fraction(0, 1)"


@pytest.mark.parametrize(
    ("query", "line"),
    [({"weights": {3: 0.3}}, 5), ({"project": [1, 3, 4, 5]}, 6), ({"assume": [5]}, 3)],
)
def test_a_proof_answers_no_other_question(query, line, proof, checker):
    with pytest.raises(ProofError, match=f"^{proof}:{line}: "):
        loenda.verify(CLAUSES, proof, checker=checker, **query)


def test_a_query_on_formula_text(proof, checker):
    query = {"project": ["a", "b"], "assume": ["-c"], "weights": {"a": 0.25}}
    loenda.count("(a v b v c) & (d => a)", proof=proof, **query)
    assert loenda.verify("(a v b v c) & (d => a)", proof, checker=checker, **query) == 1.25


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compression_is_told_by_content(module, proof, checker):
    proof.write_bytes(module.compress(PROOF))
    assert loenda.verify(CLAUSES, proof, checker=checker) == 5
    proof.write_bytes(module.compress(PROOF)[:-3])
    with pytest.raises(ProofError, match="damaged or cut short"):
        loenda.verify(CLAUSES, proof, checker=checker)


def test_layout_does_not_matter(proof, checker):
    proof.write_bytes(b"c \xff\n\n " + PROOF.replace(b" ", b" \t").replace(b"\n", b" \r\n").strip())
    assert loenda.verify(CLAUSES, proof, checker=checker) == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"proof": "absent.proof"}, "cannot read absent.proof"),
        ({"proof": EXAMPLES}, "cannot read"),
        ({"proof": PROOF}, "expected the path of a proof file"),
        ({"checker": "cake"}, "choose from native, prolog"),
        ({"memory": 0}, "memory must be a positive number"),
    ],
)
def test_bad_arguments(arguments, cause, proof):
    with pytest.raises(InputError, match=cause):
        loenda.verify(CLAUSES, **{"proof": proof, **arguments})


def test_each_route_to_prolog(route, proof):  # noqa: F811
    weights = {4: -(7**6000), -4: Fraction(1, 2)}
    assert loenda.verify(CLAUSES, proof, checker="prolog", weights=weights) == 1 - 3 * 7**6000
    with pytest.raises(ProofError, match=":5: the variable 3 is eliminated, but its two weights"):
        loenda.verify(CLAUSES, proof, checker="prolog", weights={3: 0})


def test_the_command(proof, tmp_path):
    formula = tmp_path / "f.cnf"
    formula.write_text("p cnf 5 6\n" + "".join(f"{' '.join(map(str, c))} 0\n" for c in CLAUSES))

    def outcome(*words, **more):
        done = run_cli("verify", *words, **more)
        return done.returncode, done.stdout, done.stderr

    assert outcome(formula, "--weight", "4=0.3", proof, "--digits", 2) == (0, "2.3\n", "")
    assert outcome(formula, "/dev/stdin", input=PROOF) == (0, "5\n", "")
    refusal = f"loenda: {formula}:1: this is no step of SCPOG\n"
    assert outcome(formula, formula) == (1, "", refusal)
    assert outcome(formula)[:2] == outcome(formula, tmp_path / "absent")[:2] == (2, "")
    assert outcome(formula, proof, "--memory", "1M")[:2] == (3, "")


@swipls.every_swipl
def test_prolog_alone(swipl, proof, tmp_path):
    (tmp_path / "free.cnf").write_text("p cnf 3 1\n1 2 0\n")
    loenda.count(tmp_path / "free.cnf", proof=tmp_path / "free.gz", assume=[-1], project=[1, 3])
    (tmp_path / "cut.gz").write_bytes(gzip.compress(PROOF)[:-3])
    goal = f"""
        use_module(library(loenda_verify)),
        current_prolog_flag(argv, [Proof]),
        forall(member(Formula-File-Options,
                      [ {CLAUSES}-Proof-[],
                        {CLAUSES}-Proof-[weights([4-0.3])],
                        {CLAUSES}-Proof-[weights([3-0.3])],
                        {CLAUSES}-'cut.gz'-[],
                        {CLAUSES}-Proof-[projct([1])],
                        [[a]]-Proof-[],
                        file('free.cnf')-'free.gz'-[assume([-1]), project([1, 3])]
                      ]),
               (   catch(verified_count(Formula, File, Answer, Options), error(E, _), true),
                   ( var(E) -> true ; E = proof_error(_, L, _) -> Answer = line(L) ; Answer = E ),
                   print(Answer), nl
               ))
    """
    assert swipls.run(swipl, goal, argv=[proof], cwd=tmp_path).split() == [
        "5",
        "23r10",
        "line(5)",
        "line(0)",
        "domain_error(verified_count_option,projct([1]))",
        "type_error(integer,a)",
        "2",
    ]


def test_the_fast_checker_shares_no_code_with_the_counter():
    sources = "".join(path.read_text() for path in (ROOT / "cpp/checker").iterdir())
    assert set(re.findall(r'#include "(\w*)', sources)) == {"checker"}
    drivers = "".join(path.read_text() for path in (ROOT / "python/loenda/proofs").glob("*.py"))
    assert not re.search(r"loenda\.(counter|circuit|formula\.scaling)", drivers)
