"""The turns beside the workers go by how those are getting on, and change their work."""

import math
from array import array
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count
from random import Random

import pytest

from loenda.counter import problem, split
from loenda.counter.driver import Rounds
from loenda.counter.switches import DEFAULTS
from loenda.formula.cnf import Cnf
from loenda.parallel import counting
from loenda.parallel.conquer import SharedCount
from loenda.parallel.places import open_workers
from loenda.parallel.workers import Threads
from loenda.runtime.options import Options
from tests.counter.test_domains import complete_graph
from tests.counter.test_techniques import SEARCH_ALONE
from tests.parallel.formulas import AIS9, AIS9_MODELS, ENDLESS, eager

MANY = 10**12


class Offer:
    """Local turns that have one plan, and offer it once: when they are asked for the nth time."""

    def __init__(self, plan, nth):
        self._plan, self._calls = plan, count(1 - nth)

    def cores(self):
        return 0

    def under_way(self):
        return []

    def news(self, shared):
        return None if next(self._calls) else self._plan


def run(shared, options, local=None):
    with open_workers(2, None, Threads, options.deadline) as workers:
        return shared.run(workers, options, local)


def prepare(cnf, options):
    return split.prepare(Rounds(cnf, options, "executor"))


@pytest.mark.parametrize("nth", [1, 10])
def test_workers_leave_their_work_for_another_formula(nth):
    options = eager(timeout=60)
    first, better = prepare(ENDLESS, options), prepare(AIS9, eager())
    assert run(SharedCount(first), options, Offer(better, nth)) is better


def test_several_jobs_get_the_decompositions_that_one_gets():
    rng = Random(1)  # a graph whose first decomposition can be bettered, as a grid's cannot
    cnf = Cnf([[-v for v in rng.sample(range(1, 301), 2)] for _ in range(600)])

    def priorities(workers):
        options = Options(switches=SEARCH_ALONE | {"effort": 300, "conflicts_per_hit": 1000})
        rounds, found = Rounds(cnf, options, workers), {}
        while len(found) < 2:
            if not rounds.counter.cores_due():
                rounds.counter.hear(1000, 0, 0, 0, 0, 0)
            rounds.advance()
            if rounds.counter.plan_number():
                (plan,), _ = rounds.counter.factors(lambda *_: None)
                found.setdefault(rounds.counter.plan_number(), plan[1])
        return found, options.stats["decisions"]

    (alone, own), (several, other) = priorities(None), priorities("threads")
    assert own != other
    assert alone == several


@pytest.mark.parametrize("threads", [True, False])
def test_another_decomposition_goes_to_the_same_searchers(threads, short_tasks, monkeypatch):
    made, real = [], split.Searcher
    monkeypatch.setattr(split, "Searcher", lambda *a: made.append(real(*a)) or made[-1])
    short_tasks(50_000)
    options = eager()
    first = prepare(AIS9, options)
    (factor,) = first.factors
    backwards = array("f", reversed(array("f", factor.priority))).tobytes()
    assert backwards != factor.priority
    better = replace(first, factors=[factor._replace(priority=backwards)])
    shared = SharedCount(first)
    with (
        ThreadPoolExecutor(2) as pool,
        open_workers(2, None if threads else pool, Threads) as workers,
    ):
        assert shared.run(workers, options, Offer(better, 10)) == AIS9_MODELS
    assert shared.prepared is better
    assert len(made) <= 2
    assert backwards in [searcher.priority for searcher in made]


def test_work_that_is_put_aside_is_taken_up_where_it_was(short_tasks):
    short_tasks(50_000)
    options = eager()
    first = prepare(AIS9, options)
    shared, other = SharedCount(first), replace(first, method="lookahead")
    for _ in range(3):
        assert run(shared, options, Offer(other, 20)) is other
    assert shared.stats["cubes"] > 0
    assert run(shared, options) == AIS9_MODELS


def test_news_that_comes_with_the_last_cube_is_ignored():
    prepared = split.Prepared(
        [split.Factor(problem.weighted(Cnf([[1, 2]]))[0])], DEFAULTS, 1, 1, "search"
    )
    shared = SharedCount(prepared)

    class Late(Offer):
        def news(self, shared):
            return self._plan if shared.outlook.done == 1 else None

    assert run(shared, eager(), Late(replace(prepared, method="lookahead"), 1)) == 3


def after_hearing(rounds, steps, *course):
    """The methods that are handed out in the next turns, once the workers have taken `steps`."""
    rounds.counter.hear(steps, steps, *course)
    methods = []
    for _ in range(8):
        if rounds.counter.cores_due() and (handed_out := rounds.advance()):
            methods.append(handed_out[0])
    return methods


@pytest.mark.parametrize(("conflicts", "hits", "decomposes"), [(MANY, 1, False), (1, MANY, True)])
def test_a_round_decomposes_if_the_workers_caches_help(conflicts, hits, decomposes):
    options = Options(switches={"effort": 10_000})
    rounds = Rounds(ENDLESS, options, "executor")
    split.prepare(rounds)
    before = options.stats["decomposition_seconds"]
    after_hearing(rounds, 200_000, MANY, conflicts, hits, 0)
    assert (options.stats["decomposition_seconds"] > before) == decomposes


def domains_in_the_lead():
    options = Options(
        switches={"effort": 10_000, "colourings": 0, "pigeonholes": 0, "horizon": 500}
    )
    rounds = Rounds(complete_graph(8, 10), options, "threads", 2)
    assert split.prepare(rounds).method == "domains"
    return rounds


def test_threads_start_earlier_than_an_executor():
    far, near = Options(), Options()
    split.prepare(Rounds(ENDLESS, far, "executor"))
    split.prepare(Rounds(ENDLESS, near, "threads", 2))
    assert near.stats["decisions"] < far.stats["decisions"] / 2


def test_finite_domains_are_handed_out_before_the_preprocessing():
    assert "variables_after_preprocessing" not in domains_in_the_lead().options.stats


@pytest.mark.parametrize(("done", "methods"), [(0.2, []), (1e-9, ["search"])])
def test_a_method_that_does_not_get_on_loses_the_workers(done, methods):
    assert after_hearing(domains_in_the_lead(), 50_000, 0, 0, 0, done)[:1] == methods


def test_it_regains_them_once_its_own_turns_have_seen_more_than_they_did():
    rounds = domains_in_the_lead()
    assert after_hearing(rounds, 20_000, 0, 0, 0, 0)[0] == "search"
    assert any("domains" in after_hearing(rounds, 300_000, 1, MANY, 0, 0) for _ in range(3))


@pytest.mark.parametrize("effort", [10, 30, 300])
def test_the_count_is_the_same_whichever_methods_take_turns(effort, short_tasks):
    short_tasks(20_000)
    options = Options(switches={"effort": effort, "colourings": 0}, timeout=200)
    assert counting.count(complete_graph(7, 9), options, jobs=2) == math.perm(9, 7)
    assert options.stats["workers"] == 2
