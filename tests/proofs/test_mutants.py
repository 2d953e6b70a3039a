"""Whatever is done to a proof or its formula, a checker names a line or gives the true count.

LOENDA_MUTANTS multiplies the number of cases.
"""

import os
import re
from collections import Counter
from random import Random

import pytest

from loenda.proofs.verdict import Refusal
from tests.proofs import mutants
from tests.proofs.reckless import Reckless, is_tautology
from tests.proofs.support import by_native, by_prolog, cake_accepts
from tests.support import brute_count

SCALE = int(os.environ.get("LOENDA_MUTANTS", "1"))
either_format = pytest.mark.parametrize("format", ["loenda", "scpog"])


def judge(cases, *checkers):
    """Asks each checker about each case. Both verdicts must be common, or the cases test little."""
    tally = Counter()
    for cnf, proof in cases:
        verdicts = [check(cnf, proof) for check in checkers]
        refused = isinstance(verdicts[0], Refusal)
        tally[refused] += 1
        if refused:
            lines = {getattr(verdict, "line", None) for verdict in verdicts}
            assert lines == {verdicts[0].line}, (cnf, proof, verdicts)
            assert 1 <= verdicts[0].line <= proof.count(b"\n") + 1
        else:
            assert set(verdicts) == {brute_count(cnf)}, (cnf, proof, verdicts)
    assert min(tally[True], tally[False]) > tally.total() / 500


def mutated(format, folder, proofs, each):
    rng = Random(f"{format} {proofs}")
    for _ in range(proofs * SCALE):
        cnf, proof = mutants.proved(rng, format, folder)
        yield from (mutants.mutant(cnf, proof, rng) for _ in range(each))


def garbled(folder, proofs):
    rng = Random(proofs)
    for _ in range(proofs * SCALE):
        cnf, proof = mutants.proved(rng, "loenda", folder)
        yield from ((cnf, mutants.garbled(proof, rng)) for _ in range(30))


def reckless(number):
    rng = Random(number)
    for _ in range(number * SCALE):
        cnf = mutants.formula(rng, 5)
        yield cnf, Reckless(cnf, rng).proof(first_stage=True)


@either_format
@pytest.mark.slow
def test_the_fast_checker_on_mutants(format, tmp_path):
    judge(mutated(format, tmp_path, 120, 40), by_native)


@pytest.mark.slow
def test_the_fast_checker_on_reckless_proofs():
    judge(reckless(2000), by_native)


@pytest.mark.slow
def test_the_fast_checker_on_garbled_text(tmp_path):
    judge(garbled(tmp_path, 200), by_native)


def test_accepted_proofs_use_every_rule(tmp_path):
    rng, words = Random(1), set()
    for _ in range(400):
        cnf, proof = mutants.proved(rng, "loenda", tmp_path)
        if not isinstance(by_native(cnf, proof), Refusal):
            words |= {*proof.split()}
    assert {*mutants.RULES} - words <= {b"c", b"D"}


def test_every_circuit_of_a_decision_tree_is_accepted():
    rng = Random(0)
    for _ in range(300 * SCALE):
        cnf = mutants.formula(rng, 5)
        assert by_native(cnf, Reckless(cnf, rng).proof(first_stage=False)) == brute_count(cnf)


@either_format
def test_the_checkers_agree_on_mutants(format, tmp_path):
    judge(mutated(format, tmp_path, 50, 15), by_native, by_prolog)


def test_the_checkers_agree_on_reckless_proofs():
    judge(reckless(400), by_native, by_prolog)


def test_the_checkers_agree_on_garbled_text(tmp_path):
    judge(garbled(tmp_path, 25), by_native, by_prolog)


def beyond_cake(cnf, proof):
    """Whether there is a tautology in the formula, or a literal twice in a clause of the proof."""
    added = [clause.split() for clause in re.findall(rb" as? ((?:-?[1-9]\d* )*)0", proof)]
    return any(map(is_tautology, cnf.clauses)) or any(len(set(c)) < len(c) for c in added)


def test_the_verified_checker_agrees_on_mutants(tmp_path):
    tally = Counter()
    for cnf, proof in mutated("scpog", tmp_path, 60, 15):
        verdict = by_native(cnf, proof)
        accepted = not isinstance(verdict, Refusal)
        if beyond_cake(cnf, proof) or (not accepted and "is too low" in verdict.cause):
            continue  # cake_scpog lets ids fall, which the format does not
        tally[accepted] += 1
        assert cake_accepts(cnf, proof, tmp_path) == accepted, (cnf, proof, verdict)
    assert min(tally[True], tally[False]) > tally.total() / 20
