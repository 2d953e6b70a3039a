"""For each condition of each rule that version 2 adds, a proof that breaks that one alone.

The notation is that of test_forgeries.py, and each proof begins with the header of version 2.
"""

import pytest

from loenda import Cnf
from tests.proofs.reckless import parity_clauses
from tests.proofs.support import assert_refused, either_checker
from tests.support import brute_count

FREE = Cnf([], 1)
UNIT = Cnf([[1]])
UNIT_AND_FREE = Cnf([[1]], 2)
OR = Cnf([[1, 2]])
XOR = Cnf([[1, 2], [-1, -2]])
EQUAL = Cnf([[-1, 2], [1, -2]])
HALF_SHOWN = Cnf([], 2, projection=[1])
HIDDEN_UNIT = Cnf([[2]], projection=[1])
HIDDEN_CONFLICT = Cnf([[2], [-2]], projection=[1])
UNEVEN = {1: 3, -1: 5}

TWO_DEFINED = "3 f 2 0; 5 q 2 2 3 0; "  # in EQUAL
SINGLE_BLOCKS = "b 1 0 1 2 0; b 2 0 1 2 0; "


def words(last):
    return " ".join(map(str, range(1, last + 1)))


# name: the formula, the wrong count that a checker without the condition would give, the proof
FORGED = {
    "an old variable as a new one": (FREE, 1, "!1 x 1 0; join 1 0"),
    "a new variable as its own input": (FREE, 0, "!1 x 2 -2 0; join 1 2 0"),
    "an eliminated variable as an input": (
        HALF_SHOWN,
        4,
        "1 e 2 0; !2 x 3 2 0; join 1 2 3 0",
    ),
    "a definition without a proof": (FREE, 1, "1 f 1 0; !join 1 0"),
    "twins that no hints equate": (FREE, 1, "1 f 1 0; !2 q 1 0; join 1 0"),
    "one of two twins equated": (UNIT_AND_FREE, 1, "2 f 1 2 0; 3 q 1 2 0; !join 1 2 0"),
    "one of two equated twice": (UNIT_AND_FREE, 1, "2 f 1 2 0; 3 q 1 2 0; !5 q 1 2 0; join 1 2 0"),
    "another variable equated": (HIDDEN_UNIT, 1, "2 f 1 0; !3 q 2 2 0; join 1 2 0"),
    "two variables that define each other": (
        EQUAL,
        1,
        "3 f 1 2 0; !5 q 1 1 4 0; 7 q 2 2 3 0; join 1 2 0",
    ),
    "the same in two steps": (EQUAL, 1, TWO_DEFINED + "7 f 1 0; !9 q 1 1 8 0; join 1 2 0"),
    "a definition by a hidden variable": (
        EQUAL.replace(projection=[1]),
        1,
        "3 f 1 0; !5 q 1 1 4 0; join 1 2 0",
    ),
    "two weights of a defined variable": (
        Cnf([[-1]], weights=UNEVEN),
        3,
        "!2 f 1 0; 3 q 1 1 0; join 1 0",
    ),
    "an elimination by a defined variable": (
        EQUAL,
        1,
        TWO_DEFINED + "7 e 1 1 2 0; !9 a 0 7 8 0; join 2 0",
    ),
    "weights moved to a defined variable": (
        EQUAL.replace(weights=UNEVEN),
        2,
        TWO_DEFINED + "!m 1 2 1 2; join 1 2 0",
    ),
    "a twin's clause for the variable that takes its number": (
        UNIT,
        0,
        "2 f 1 0; 3 q 1 2 0; 5 x 2 0; !6 k 0 2 5 0; join 1 2 0",
    ),
    "a twin in a kept clause": (UNIT, 0, "2 f 1 0; !3 k 2 0 2 0; 4 q 1 2 0; 6 x 2 0; join 1 2 0"),
    "a parity that the formula lacks": (OR, 2, "!2 g 1 0 1 2 0 =; join 0"),
    "a parity from a longer clause": (
        Cnf([[1, 2], [-1, -2, 3]]),
        4,
        "!3 g 1 0 1 2 0 =; join 0",
    ),
    "an empty old parity": (FREE, 0, "!1 g 0 0 = 0; join 0"),
    "another clause with a variable that goes": (
        Cnf([*XOR.clauses, [1]]),
        2,
        "!4 g 1 0 1 2 0 =; join 0",
    ),
    "new parities that say too little": (XOR, 4, "!3 g 0 1 2 0 =; join 0"),
    "new parities that say too much": (XOR, 1, "!3 g 0 1 2 0 = 1 0 -2 0; join 0"),
    "new parities that contradict each other": (XOR, 0, "!3 g 0 1 2 0 = 0; join 0"),
    "a new parity with the other constant": (
        Cnf([*XOR.clauses, [1], [2]]),
        1,
        "!5 g 0 1 2 0 = -1 2 0; join 1 2 0",
    ),
    "two weights of a variable that goes": (
        XOR.replace(weights=UNEVEN),
        6,
        "!3 g 1 0 1 2 0 =; join 0",
    ),
    "a hidden variable that stays": (XOR.replace(projection=[1]), 1, "!3 g 1 0 1 2 0 =; join 0"),
    "a defined variable that stays": (EQUAL, 1, TWO_DEFINED + "!7 g 1 0 -1 2 0 =; join 0"),
    "a variable that goes twice": (FREE, 4, "!1 g 1 1 0 =; join 0"),
    "a lemma about a variable that went": (
        Cnf([[1]], projection=[]),
        0,
        "2 a 1 0 1 0; 3 g 1 0 1 0 =; !4 k 0 2 0; join 0",
    ),
    "a gate with a resolvent": (
        Cnf([[2, 1], [-2, 1]], projection=[1]),
        2,
        "scpog; !3 u 3 2 1 2 0; r 3",
    ),
    "a gate's clause without its variable": (
        Cnf([[1]], 2, projection=[1]),
        2,
        "scpog; !2 u 3 2 1 0; r 3",
    ),
    "a gate for a shown variable": (OR, 2, "scpog; !2 u 3 1 1 0; r 3"),
    "gates in a circle": (
        Cnf([[-2, 3], [2, -3], [3, 2], [-3, -2]], projection=[1]),
        2,
        "scpog; 5 u 4 2 1 2 0; !6 u 5 3 3 4 0; 7 p 6 4 5 0; r 6; 10 a 6 0 5 6 7 0",
    ),
    "a gate and a Skolem node on one variable": (
        HIDDEN_CONFLICT,
        2,
        "scpog; 3 u 3 2 1 0; 4 t 4 -2 0; !5 p 5 3 4 0; r 5; 8 a 5 0 3 4 5 0",
    ),
    "a clause that the gate does not name": (HIDDEN_CONFLICT, 2, "scpog; 3 u 3 2 2 0; !r 3"),
    "an order that lacks a variable": (OR, 4, "!join 1 0"),
    "a variable twice in an order": (FREE, 4, "!join 1 1 0"),
    "an eliminated variable in an order": (UNIT, 2, "2 e 1 1 0; 3 a 0 2 0; !join 1 0"),
    "an order in a refutation": (OR, 2, "2 e 1 1 0; !join 2 0"),
    "a variable in two blocks": (FREE, 4, "b 1 0 1 2 0; !b 1 0 1 2 0; search"),
    "a variable twice in a block": (FREE, 4, "!b 1 1 0 1 2 3 4 0; search"),
    "a value without a number": (FREE, 1, "!b 1 0 1 0; search"),
    "two values with one number": (FREE, 1, "!b 1 0 1 1 0; search"),
    "a number that wraps in a word": (FREE, 1, "!b 1 0 1 65 0; search"),
    "a clause in three blocks": (Cnf([[1, 2, 3]]), 6, SINGLE_BLOCKS + "b 3 0 1 2 0; !search"),
    "a variable in no block": (OR, 4, "b 1 0 1 2 0; !search"),
    "a shown output": (OR, 2, "!o 1 1 0; diagram 2 0"),
    "an output's clause without it": (Cnf([[1]], 2, projection=[1]), 2, "!o 2 1 0; diagram 1 0"),
    "an output that an earlier one depends on": (
        Cnf([[-2, 3], [2, -3], [3], [2]], projection=[1]),
        0,
        "o 2 1 2 0; !o 3 3 0; diagram 1 0",
    ),
    "an output twice": (HIDDEN_CONFLICT, 2, "o 2 1 0; !o 2 2 0; diagram 1 0"),
    "an output as an input": (HIDDEN_CONFLICT, 2, "o 2 1 0; !diagram 1 2 0"),
    "an input twice": (FREE, 4, "!diagram 1 1 0"),
    "a diagram that lacks a variable": (OR, 4, "!diagram 1 0"),
    "an output's clause with a variable that is not listed": (
        OR.replace(projection=[1]),
        1,
        "o 2 1 0; !diagram 0",
    ),
    "a clause deleted after its block": (
        Cnf([[1], [1]]),
        2,
        "b 1 0 1 0; !d 1 2 0; search",
    ),
}

# These break the specification, but other conditions would keep the count right.
MALFORMED = {
    "a gap before a new variable": (FREE, "!1 x 3 1 0; join 0"),
    "a new variable that is a tautology": (FREE, "!1 x 2 1 -1 0; join 1 2 0"),
    "an id within a new variable's clauses": (FREE, "1 x 2 1 0; !2 x 3 0; join 1 2 3 0"),
    "a new variable as a node": (FREE, "1 x 2 0; scpog; !2 p 2 0; r 2"),
    "no variable to define": (FREE, "!1 f 0; join 0"),
    "a variable defined twice": (UNIT, "!2 f 1 1 0; 3 q 1 2 0; join 0"),
    "a negative variable to define": (UNIT, "!2 f -1 0; 3 q 1 2 0; join 0"),
    "a lemma from before the twins": (UNIT, "2 a 1 0 1 0; 3 f 1 0; !4 a 1 0 2 0"),
    "a twin's twin": (UNIT, "2 f 1 0; !3 a 1 3 0 1 0"),
    "a twin after its end": (UNIT, "2 f 1 0; 3 q 1 2 0; !5 a 1 2 0 1 0"),
    "the second id of an equation": (UNIT_AND_FREE, "2 f 1 2 0; 3 q 1 2 0; !4 a 1 0 1 0"),
    "an equation without twins": (UNIT, "!2 q 1 1 0; join 0"),
    "the end among twins": (UNIT, "!2 f 1 0"),
    "a variable that goes in a new parity": (XOR, "!3 g 1 0 1 2 0 = 1 2 0; join 0"),
    "a variable twice in a parity": (UNIT, "!2 g 0 1 1 1 0 = 1 0; join 0"),
    "an empty old parity that the formula has": (Cnf([[]], 1), "!2 g 0 0 = 0; join 0"),
    "a parity taken twice": (XOR, "!3 g 1 0 1 2 0 1 2 0 =; join 0"),
    "a long parity": (Cnf(parity_clauses([*range(1, 10)])), f"!300 g 1 0 {words(9)} 0 =; join 0"),
    "parities without their sign": (XOR, "!3 g 1 0 1 2 0; join 0"),
    "the id of the parities": (XOR, "3 g 1 0 1 2 0 =; !3 x 3 0; join 0"),
    "two gates for one variable": (HIDDEN_CONFLICT, "scpog; 3 u 3 2 1 0; !4 u 4 2 2 0"),
    "a gate for a literal": (HIDDEN_UNIT, "scpog; !2 u 3 -2 1 0; r 3"),
    "a gate for a node": (HIDDEN_UNIT, "scpog; 2 p 3 0; !3 u 4 3 0; r 4"),
    "a lemma in a gate": (HIDDEN_UNIT, "scpog; 2 a 2 0 1 0; !3 u 3 2 1 2 0; r 3"),
    "a gate's variable as a true literal": (HIDDEN_UNIT, "scpog; 2 u 3 2 0; !r 3"),
    "a gate in the first stage": (HIDDEN_UNIT, "!2 u 3 2 1 0; scpog; r 3"),
    "an order in the second stage": (FREE, "scpog; !join 0"),
    "an unknown variable in an order": (FREE, "!join 2 0"),
    "a step after an order": (FREE, "join 0; !D 0"),
    "a wide table": (Cnf([range(1, 66)]), f"!join {words(65)} 0"),
    "a number without a value": (UNIT, "!b 1 0 1 2 0; search"),
    "a negative number": (UNIT, "!b 1 0 -1 0; search"),
    "a number for a value that nothing needs": (HALF_SHOWN, "!b 2 0 1 2 0; search"),
    "a large block": (Cnf([[v] for v in range(1, 66)]), f"!b {words(65)} 0 1 0; search"),
    "too many blocks": (FREE, "b 0 1 0; " * 256 + "!b 0 1 0; search"),
    "a search without blocks": (FREE, "!search"),
    "blocks without a search": (FREE, "!b 1 0 1 2 0"),
    "outputs without a diagram": (HIDDEN_UNIT, "!o 2 1 0"),
    "a lemma among outputs": (HIDDEN_UNIT, "o 2 1 0; !2 a 2 0 1 0; diagram 0"),
    "a lemma as an output's clause": (HIDDEN_UNIT, "2 a 2 0 1 0; !o 2 2 0; diagram 0"),
    "a step after a search": (FREE, "b 1 0 1 2 0; search; !search"),
}

# In these a careless checker would accept the proof, and miscount.
VALID = {
    "a function of a hidden variable is not counted": (HALF_SHOWN, "1 x 3 2 0; join 1 2 3 0"),
    "a defined variable's weight counts once": (
        EQUAL.replace(weights={2: 3, -2: 3}),
        TWO_DEFINED + "7 e 2 0; join 0",
    ),
    "a hidden variable's weights do not count once it is defined": (
        EQUAL.replace(weights={2: 3, -2: 7}, projection=[1]),
        TWO_DEFINED + "join 2 1 0",
    ),
    "a sum may decide a defined variable": (
        EQUAL.replace(weights=UNEVEN, projection=[1]),
        TWO_DEFINED + "scpog; 7 p 3 2 1 0; 10 p 4 -2 -1 0; 13 s 5 3 4 8 11 0; r 5; "
        "16 a -1 5 0 1 7 14 0; 17 a 5 0 16 2 10 15 0",
    ),
    "a free variable of a parity doubles": (XOR, "3 g 1 2 0 1 2 0 =; join 0"),
    "a hidden variable leaves the shown one free": (
        XOR.replace(projection=[1]),
        "3 g 1 2 0 1 2 0 =; join 0",
    ),
    "contradictory parities": (Cnf([*XOR.clauses, [1], [2]]), "5 g 0 1 2 0 1 0 2 0 = 0; join 0"),
    "an output that may take both values": (
        Cnf([[2, 1], [-2, 1]], projection=[1]),
        "o 2 1 0; diagram 1 0",
    ),
    "an output that may take neither": (
        Cnf([[2, 1], [-2, 1]], projection=[1]),
        "o 2 1 2 0; diagram 1 0",
    ),
    "a diagram without a model": (Cnf([[1], [-1]]), "diagram 1 0"),
    "units outside an order": (Cnf([[1], [-2]], 3, weights=UNEVEN), "join 0"),
    "opposite units on a hidden variable": (HIDDEN_CONFLICT, "join 0"),
    "the empty clause beside blocks": (Cnf([[]], 1), "b 1 0 1 2 0; search"),
}


@either_checker
@pytest.mark.parametrize("name", FORGED)
def test_a_wrong_count_is_refused(check, name):
    cnf, claimed, proof = FORGED[name]
    assert claimed != brute_count(cnf)
    assert_refused(check, cnf, f"loenda proof 2; {proof}")


@either_checker
@pytest.mark.parametrize("name", MALFORMED)
def test_a_breach_of_the_format_is_refused(check, name):
    cnf, proof = MALFORMED[name]
    assert_refused(check, cnf, f"loenda proof 2; {proof}")


@either_checker
@pytest.mark.parametrize("name", VALID)
def test_a_valid_proof_gives_the_count(check, name):
    cnf, proof = VALID[name]
    assert check(cnf, f"loenda proof 2; {proof}".replace("; ", "\n").encode()) == brute_count(cnf)


@either_checker
@pytest.mark.parametrize(
    "steps",
    [
        "!2 x 3 0",
        "!2 f 2 0",
        "!2 g 0 =",
        "!join 0",
        "!b 0 1 0",
        "!diagram 0",
        "scpog; !2 u 3 2 1 0; r 3",
    ],
)
def test_version_1_has_none_of_the_steps(check, steps):
    assert_refused(check, HIDDEN_UNIT, f"loenda proof 1; {steps}; c")


@either_checker
def test_standard_scpog_has_no_gates(check):
    assert_refused(check, HIDDEN_UNIT, "!2 u 3 2 1 0; r 3")
