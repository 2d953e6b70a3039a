"""The port and the Prolog take the same steps, on every SWI-Prolog."""

import io
import random

from loenda.thesis import dpll, dpll_loenda, dpllp, knk, silur, valem
from tests.prolog.swipls import MODULES, every_swipl, run

pytestmark = every_swipl
FILES = sorted(MODULES.glob("*.pl"))


def term(name, arguments):
    return f"{name}({','.join('_' if x is None else str(x) for x in arguments)})"


def sides(name, pairs):
    return [term(name, map(list, pair)).replace(" ", "") for pair in pairs]


def test_clause_lists(swipl):
    rng = random.Random(2)
    literals = [x for x in range(-7, 8) if x]
    formulas = [
        [rng.choices(literals, k=rng.choice([0, *[1, 2, 2, 3, 3, 4] * 9])) for _ in range(size)]
        for size in rng.choices(range(16), k=150)
    ]
    expected = io.StringIO()
    silur.sisse(file=expected)
    try:
        for clauses in formulas:
            n, m, vc, cv = valem.teisenda(clauses)
            parts = [n, m, term("vc", sides("c", vc)), term("cv", sides("v", cv))]
            print(term("valem", parts), file=expected)
            for answer in dpll(clauses):
                print(term("v", answer), file=expected)
            print(dpll_loenda(clauses), file=expected)
    finally:
        silur.valja()
    goal = (
        "sisse, read(Fs), forall(member(F, Fs), (teisenda(F, T), write_canonical(T), nl, "
        "forall(dpll(F, V), (write_canonical(V), nl)), dpll_loenda(F, C), print(C), nl))"
    )
    assert run(swipl, goal, files=FILES, input=f"{formulas}.\n") == expected.getvalue()


def text(rng, depth):
    """Formula text that is a Prolog term too. Most brackets are left to the priorities."""
    if depth == 0:
        return rng.choice("AABBCCDD1")
    if rng.random() < 0.25:
        return f"-({text(rng, depth - 1)})"
    left, right = text(rng, depth - 1), text(rng, rng.randrange(depth))
    return f"{left} {rng.choice(['&', 'v', '&', 'v', '=>', '<=>', 'xor'])} {right}"


def test_formula_terms(swipl):
    rng = random.Random(3)
    texts = [text(rng, rng.randint(0, 3)) for _ in range(300)]
    expected = []
    for formula in texts:
        expected.append(str(knk.konj_list(formula)).replace("'", "").replace(" ", ""))
        expected += [term("v", map(answer.get, "ABCD")) for answer in dpllp(formula)]
    goal = (
        "read(Vs-Fs), forall(member(F, Fs), (konj_list(F, L), "
        "\\+ \\+ (Vs = ['A', 'B', 'C', 'D'], writeln(L)), V =.. [v|Vs], "
        "forall(dpllp(F), (write_canonical(V), nl))))"
    )
    source = f"[A, B, C, D]-[{', '.join(texts)}].\n"
    assert run(swipl, goal, files=FILES, input=source).splitlines() == expected
