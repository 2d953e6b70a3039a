"""For each condition of each rule of version 1, a proof that breaks that one alone.

The lines are separated by semicolons, and ! marks the one that must be named.
"""

import pytest

from loenda import Cnf
from tests.proofs.support import assert_refused, either_checker
from tests.support import brute_count

FREE = Cnf([], 1)
UNIT = Cnf([[1]])
OR = Cnf([[1, 2]])
HALF_SHOWN = Cnf([], 2, projection=[1])
EQUAL = Cnf([[-1, 2], [1, -2]], projection=[1])
HIDDEN_CONFLICT = Cnf([[2], [-2]], projection=[1])
NO_GATE = Cnf([[2, 1], [-2, 1], [2, -1]], projection=[1])
IMPLIES = Cnf([[1, -2]])

FIRST = "loenda proof 1; "
EITHER = "1 p 2 1 0; 3 p 3 -1 0; 5 s 4 2 3 2 4 0"  # x1 or not x1
OF_IMPLIES = "scpog; 2 p 3 1 0; 4 p 4 -1 -2 0; 7 s 5 3 4 3 5 0; r 5; 10 a 5 0 8 9 2 1 4 0"

# name: the formula, the wrong count that a checker without the condition would give, the proof
FORGED = {
    "hints without a conflict": (FREE, 0, "r 0; !1 a 0 0"),
    "a hint that is not unit": (Cnf([[1, 2], [-1]]), 0, "r 0; !3 a 0 1 2 0"),
    "a clause as its own hint": (FREE, 0, "r 0; !1 a 0 1 0"),
    "a sum without exclusion": (FREE, 4, "1 p 2 0; !2 s 3 2 2 0; r 3; 5 a 3 0 1 3 0"),
    "a literal twice in a product": (
        UNIT.replace(weights={1: 3}),
        9,
        "!2 p 2 1 1 0; r 2; 5 a 2 0 1 2 0",
    ),
    "a node twice in a product": (FREE, 4, f"{EITHER}; !8 p 5 4 4 0; r 5; 11 a 5 0 8 6 7 1 3 0"),
    "two Skolem nodes on one variable": (
        HIDDEN_CONFLICT,
        2,
        "3 t 3 2 0; 4 t 4 -2 0; !5 p 5 3 4 0; r 5; 8 a 5 0 3 4 5 0",
    ),
    "both literals in a Skolem node": (HIDDEN_CONFLICT, 2, "!3 t 3 2 -2 0; r 3"),
    "a shown literal in a Skolem node": (HALF_SHOWN, 1, "!1 t 3 1 0; r 3"),
    "a node in a Skolem node": (HALF_SHOWN, 1, "1 p 3 1 0; !3 t 4 3 0; r 4"),
    "a hidden literal in a product": (
        HALF_SHOWN,
        4,
        "!1 p 3 2 0; 3 p 4 -2 0; 5 s 5 3 4 2 4 0; r 5; 8 a 5 0 6 7 1 3 0",
    ),
    "a negated node": (OR, 4, "2 p 3 1 0; !4 s 4 3 -3 2 3 0; r 4; 7 a 4 0 5 6 0"),
    "a variable of the formula as a node": (Cnf([[-1]]), 0, "!2 p 1 0; 3 a 0 1 2 0; r 0"),
    "a node declared twice": (FREE, 0, "1 p 2 1 0; !3 p 2 -1 0; 5 a 2 0 1 3 0; 6 a 0 5 2 4 0; r 0"),
    "the same after a gap": (FREE, 0, "1 p 9 1 0; !3 p 9 -1 0; 5 a 9 0 1 3 0; 6 a 0 5 2 4 0; r 0"),
    "the id of a clause of the formula": (UNIT, 2, "!1 p 2 0; r 2"),
    "forgetting a clause of the formula": (UNIT, 2, "!D 1 0; 2 p 2 0; r 2"),
    "no unit clause of the root": (FREE, 1, "1 p 2 1 0; !r 2"),
    "no unit clause of a literal root": (FREE, 1, "!r 1"),
    "the unit clause of another node": (FREE, 1, "1 p 2 0; 2 p 3 1 0; !r 3"),
    "no empty clause": (FREE, 0, "!r 0"),
    "a root that implies too little": (UNIT, 2, "2 p 2 0; !r 2"),
    "a sum of which one child implies the clause": (
        UNIT,
        2,
        "2 p 2 1 0; 4 p 3 -1 0; 6 s 4 2 3 3 5 0; !r 4; 9 a 4 0 7 8 2 4 0",
    ),
    "an unproved lemma": (FREE, 0, FIRST + "!1 a 0 0; 2 k 0 1 0; scpog; r 0"),
    "an unproved kept clause": (FREE, 1, FIRST + "!1 k 1 0 0; scpog; r 1"),
    "a kept tautology": (
        Cnf([[2]], projection=[1]),
        0,
        FIRST + "!2 k 2 -2 0 1 0; 3 e 2 0; scpog; r 0",
    ),
    "resolving on a tautology of the input": (
        Cnf([[2, -2]], projection=[1]),
        0,
        FIRST + "2 e 2 0; scpog; !r 0",
    ),
    "D for d": (UNIT, 2, FIRST + "!D 1 0; scpog; 2 p 2 0; r 2"),
    "an unproved deletion": (UNIT, 2, FIRST + "!d 1 0; scpog; 2 p 2 0; r 2"),
    "a deletion that the clause itself proves": (UNIT, 2, FIRST + "!d 1 1 0; scpog; 2 p 2 0; r 2"),
    "a deletion that a lemma proves": (
        UNIT,
        2,
        FIRST + "2 a 1 0 1 0; !d 1 2 0; scpog; 3 p 2 0; r 2",
    ),
    "weights moved to a hidden variable": (
        EQUAL.replace(weights={1: 3}),
        2,
        FIRST + "!m 1 2 1 2; 3 e 2 0; scpog; 4 p 3 0; r 3",
    ),
    "weights moved from a hidden variable": (
        EQUAL.replace(weights={2: 3}),
        4,
        FIRST + "!m 2 1 2 1; 3 e 2 0; scpog; 4 p 3 0; r 3",
    ),
    "a move without its first clause": (
        IMPLIES.replace(weights={1: 3}),
        5,
        FIRST + "!m 1 2 1 1; " + OF_IMPLIES,
    ),
    "a move without its second clause": (
        IMPLIES.replace(weights={2: 3}),
        7,
        FIRST + "!m 2 1 1 1; " + OF_IMPLIES,
    ),
    "a move by a longer clause": (
        Cnf([[1, -2], [-1, 2, 3], [3]], weights={1: 3}),
        5,
        FIRST + "!m 1 2 2 1; d 2 3 0; scpog; 4 p 4 1 0; 6 p 5 -1 -2 0; 9 s 6 4 5 5 7 0; "
        "12 p 7 3 6 0; r 7; 15 a 7 0 3 12 10 11 4 1 6 0",
    ),
    "a shown variable without a gate": (FREE, 1, FIRST + "!1 e 1 0; scpog; 2 p 2 0; r 2"),
    "two weights of an eliminated variable": (
        Cnf([[-1]], weights={1: 3, -1: 5}),
        3,
        FIRST + "!2 e 1 1 0; 3 a 0 2 0; scpog; 4 p 2 0; r 2",
    ),
    "weights that differ in their sign": (
        Cnf([[-1]], weights={1: 3, -1: -3}),
        3,
        FIRST + "!2 e 1 1 0; 3 a 0 2 0; scpog; 4 p 2 0; r 2",
    ),
    "weights that differ only after a move": (
        Cnf([[-1, 2], [1, -2], [-2]], weights={1: 3}),
        3,
        FIRST + "m 1 2 1 2; !4 e 2 3 0; 6 a 0 4 0; scpog; r -1",
    ),
    "no refutation": (OR, 2, FIRST + "2 e 1 1 0; !scpog; 3 p 3 0; r 3"),
    "no refutation for a hidden variable": (NO_GATE, 2, FIRST + "4 e 2 3 0; !scpog; 5 p 3 0; r 3"),
    "half a refutation": (OR, 2, FIRST + "2 e 1 1 0; 3 a 2 0 2 0; !scpog; 4 p 3 0; r 3"),
    "one refutation for two variables": (
        Cnf([[1, 2], [3]]),
        2,
        FIRST + "3 e 1 1 0; !4 e 3 2 0; 5 a 0 4 0; scpog; 6 p 4 0; r 4",
    ),
    "a clause kept within a refutation": (
        UNIT,
        0,
        FIRST + "2 e 1 1 0; !3 k 0 2 0; 4 a 0 2 0; scpog; r 0",
    ),
    "the empty clause after its refutation": (
        UNIT,
        0,
        FIRST + "2 e 1 1 0; 3 a 0 2 0; !4 k 0 3 0; scpog; r 0",
    ),
    "a struck clause after its refutation": (
        UNIT,
        0,
        FIRST + "2 e 1 1 0; 3 a 0 2 0; !4 k 0 2 0; scpog; r 0",
    ),
    "an earlier lemma in a refutation": (
        NO_GATE,
        2,
        FIRST + "4 a 1 0 1 2 0; 5 e 2 3 0; !6 a 0 4 5 0; scpog; 7 p 3 0; r 3",
    ),
    "the deleted clauses in a refutation": (
        NO_GATE,
        2,
        FIRST + "4 e 2 3 0; !5 a 0 4 1 2 0; scpog; 6 p 3 0; r 3",
    ),
    "a lemma as the gate": (
        NO_GATE,
        2,
        FIRST + "4 a 2 0 1 3 0; !5 e 2 4 0; 6 a 0 5 0; scpog; 7 p 3 0; r 3",
    ),
    "a shown variable that a hidden one defines": (
        EQUAL,
        1,
        FIRST + "3 e 1 1 2 0; !5 a 0 3 4 0; scpog; 6 p 3 0; r 3",
    ),
    "an eliminated variable in the circuit": (
        UNIT,
        2,
        FIRST + "2 e 1 1 0; 3 a 0 2 0; scpog; !4 p 2 1 0; 6 p 3 -1 0; 8 s 4 2 3 5 7 0; r 4; "
        "11 a 4 0 9 10 4 6 0",
    ),
}

# These break the specification, but other conditions would keep the count right.
MALFORMED = {
    "nothing": (FREE, "!"),
    "no root": (FREE, "!1 p 2 0; c the end"),
    "two roots": (FREE, "1 p 2 0; r 2; !r 2"),
    "an undeclared root": (FREE, "!r 3; 1 p 2 0"),
    "a hidden root": (Cnf([[2]], projection=[1]), "!r 2"),
    "a node as its own child": (FREE, "!1 p 2 2 0; r 2"),
    "0 as a child of a sum": (FREE, "1 p 2 0; !2 s 3 0 2 1 0; r 2"),
    "a hidden literal in a sum": (HALF_SHOWN, "1 p 3 1 0; !3 s 4 2 -2 0; r 4"),
    "an undeclared node in a clause": (UNIT, "!2 a 1 2 0 1 0; r 1"),
    "a Skolem node without a projection": (FREE, "!1 t 2 0; r 2"),
    "exclusion by the formula": (Cnf([[-1, -2]]), "!2 s 3 1 2 1 0; r 3"),
    "a structural clause from the formula": (UNIT, "!2 as 1 0 1 0; r 1"),
    "a structural clause from a lemma": (UNIT, "2 a 1 0 1 0; !3 as 1 0 2 0; r 1"),
    "forgetting a defining clause": (FREE, "1 p 2 0; !D 1 0; r 2"),
    "forgetting a structural clause": (FREE, "1 p 2 0; 2 as 2 0 1 0; !D 2 0; r 2"),
    "forgetting twice": (UNIT, "2 a 1 0 1 0; !D 2 2 0; r 1"),
    "a forgotten hint": (UNIT, "2 a 1 0 1 0; D 2 0; !3 a 1 0 2 0; r 1"),
    "an id within a definition": (UNIT, "2 p 2 1 0; !3 a 1 0 1 0; r 1"),
    "a hint in a gap of ids": (UNIT, "2 p 2 1 0; 9 a 1 0 1 0; !10 a 1 0 4 1 0; r 1"),
    "a hint in a wide gap": (UNIT, "9000000 a 1 0 1 0; !9000001 a 1 0 500000 0; r 1"),
    "the id of a tautology": (Cnf([[1], [1, -1]]), "!2 a 1 0 1 0; r 1"),
    "a negative hint after the conflict": (UNIT, "!2 a 1 0 1 -1 0; r 1"),
    "a hint that wraps in 32 bits": (UNIT, f"!2 a 1 0 {2**32 + 1} 0; r 1"),
    "a literal that wraps in 32 bits": (UNIT, f"!r {2**32 + 1}"),
    "a literal that wraps in 64 bits": (UNIT, f"!r {2**64 + 1}"),
    "too high an id": (UNIT, f"!{2**36} a 1 0 1 0; r 1"),
    "another version": (UNIT, "!loenda proof 3; scpog; r 1"),
    "a second header": (UNIT, FIRST + "!loenda proof 1; scpog; r 1"),
    "a first stage without a header": (UNIT, "!2 k 1 0 1 0; r 1"),
    "the end of a first stage without a header": (UNIT, "!scpog; r 1"),
    "a node in the first stage": (UNIT, FIRST + "!2 p 2 0; scpog; r 1"),
    "a deletion in the second stage": (Cnf([[1], [1]]), FIRST + "scpog; !d 1 2 0; r 1"),
    "a lemma of the first stage in the second": (UNIT, FIRST + "2 a 1 0 1 0; scpog; !3 a 1 0 2 0"),
    "a lemma after a move": (
        EQUAL.replace(projection=None),
        FIRST + "3 a -1 2 0 1 0; m 1 2 1 2; !D 3 0",
    ),
    "a move to the same variable": (Cnf([[-1], [1]]), FIRST + "!m 1 -1 1 2; scpog"),
    "a move from a negative literal": (
        EQUAL.replace(projection=None),
        FIRST + "!m -1 -2 2 1; scpog",
    ),
    "eliminating a negative literal": (HALF_SHOWN, FIRST + "!1 e -2 0; scpog"),
    "eliminating twice": (HALF_SHOWN, FIRST + "1 e 2 0; !2 e 2 0; scpog"),
    "the id of an elimination": (HALF_SHOWN, FIRST + "1 e 2 0; scpog; !1 p 3 0; r 3"),
    "a gate without the variable": (Cnf([[1], [2]]), FIRST + "!3 e 1 1 2 0; 5 a 0 3 0"),
    "a clause twice in the gate": (UNIT, FIRST + "!2 e 1 1 1 0; 4 a 0 2 0"),
    "an eliminated variable in a clause": (
        Cnf([[1]], 2, projection=[1]),
        FIRST + "2 e 2 0; !3 k 1 2 0 1 0; scpog",
    ),
    **{
        f"the root {x}": (UNIT, f"!r {x}") for x in ("+1", "01", "-0", "1.0", "0x1", "1 0", "", "١")
    },
}


@either_checker
@pytest.mark.parametrize("name", FORGED)
def test_a_wrong_count_is_refused(check, name):
    cnf, claimed, proof = FORGED[name]
    assert claimed != brute_count(cnf)
    assert_refused(check, cnf, proof)


@either_checker
@pytest.mark.parametrize("name", MALFORMED)
def test_a_breach_of_the_format_is_refused(check, name):
    assert_refused(check, *MALFORMED[name])
