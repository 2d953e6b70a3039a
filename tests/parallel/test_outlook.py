"""When workers give up their search for a better plan."""

import random
from itertools import accumulate, count

import pytest

from loenda.counter import split
from loenda.counter.driver import Rounds
from loenda.formula.cnf import Cnf
from loenda.formula.families import random_ksat
from loenda.parallel.conquer import Conquest
from loenda.parallel.outlook import Outlook
from loenda.parallel.places import open_workers
from loenda.parallel.workers import Threads
from tests.parallel.formulas import ENDLESS, eager


@pytest.mark.parametrize(
    ("shares", "is_far"),
    [
        ([], True),
        ([0.1] * 4, True),
        ([0.1] * 6, False),
        ([0.9] + [0.001] * 9, True),
        ([0.001] * 9 + [0.3], True),
        ([0.001] * 9 + [0.4], False),
    ],
)
def test_the_end_is_far_if_the_rest_takes_longer_at_the_recent_pace(shares, is_far):
    outlook = Outlook()
    for done in accumulate(shares):
        outlook.note(1 - done, seconds=1)
    assert outlook.end_is_far() == is_far
    assert outlook.done == pytest.approx(sum(shares))


class Offer:
    """A planner that has one plan, and offers it once: when it is asked for the nth time."""

    def __init__(self, plan, nth):
        self._plan, self._calls = plan, count(1 - nth)

    def cores(self):
        return 0

    def news(self, conquest, *, waits):
        return self._plan if next(self._calls) == 0 else None


@pytest.mark.parametrize("nth", [1, 3, 10])
def test_small_factors_do_not_make_workers_refuse_a_better_plan(nth):
    clauses, size = list(ENDLESS.clauses), ENDLESS.num_vars
    for seed in range(3):
        small = random_ksat(random.Random(seed), 20, 50).clauses
        clauses += [[x + size if x > 0 else x - size for x in clause] for clause in small]
        size += 20
    options = eager(timeout=60)
    rounds = Rounds(Cnf(clauses), options)
    first, better = split.prepare(rounds), split.shared_out(rounds)
    assert len(first.factors) >= 4
    with open_workers(2, None, Threads, options.deadline) as workers:
        assert Conquest(first).run(workers, options, Offer(better, nth)) is better
