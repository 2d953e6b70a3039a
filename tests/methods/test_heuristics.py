import pytest

from loenda.methods.assignment import Assignment
from loenda.methods.heuristics import HEURISTICS, Vsids

# Occurrences, as positive/negative: 1 has 1/1, 2 has 0/5, 3 has 3/4, 4 has 2/3.
# In the three shortest clauses, 4 has 2/1 and no other variable more than one.
CLAUSES = [
    (1, 4),
    (4, 5),
    (-4, 6),
    (-2, 3, -4),
    (-2, 3, 7),
    (-2, 3, 8),
    (-2, -3, -4),
    (-2, -3, 9),
    (-1, -3, 10),
    (-3, 11, 12),
]


def heuristic(name, clauses, true=(), seed=0):
    state = Assignment()
    for clause in clauses:
        state.add(clause)
    made = HEURISTICS[name](state, seed)
    for literal in true:
        state.assign(literal, 1)
    return made


@pytest.mark.parametrize(
    ("name", "choice"), [("static", 1), ("dlis", -2), ("dlcs", -3), ("mom", -4), ("vsids", -2)]
)
def test_first_choice(name, choice):
    assert heuristic(name, CLAUSES).choose(0) == choice


def test_only_vsids_counts_satisfied_clauses():
    clauses = [(1, 2), (1, 2, 3), (1, 2, 4), (-3, 4), (-3, -4)]
    assert heuristic("vsids", clauses, [1]).choose(0) == 2
    assert heuristic("dlis", clauses, [1]).choose(0) == -3
    assert heuristic("static", clauses, [1]).choose(0) == 3


def test_mom_prefers_an_even_split():
    assert heuristic("mom", [(1, 3), (1, 4), (2, 5), (-2, 6)]).choose(0) == 2


def test_vsids_follows_recent_clauses():
    vsids = heuristic("vsids", [(1, 2, 3)])
    for _ in range(Vsids.PERIOD):
        vsids.learned((-2,))
    assert vsids.choose(0) == -2
    for _ in range(Vsids.PERIOD // 2 + 1):
        vsids.learned((-3,))
    assert vsids.choose(0) == -3


def test_random_choices_are_seeded_and_stay_in_the_formula():
    def choices():
        return [heuristic("random", [(1, 2), (3, 4)], [1], seed).choose(0) for seed in range(40)]

    assert choices() == choices()
    assert set(choices()) == {3, -3, 4, -4}
