"""The rounds beside the workers go by how those are getting on, and change their work."""

import math
import random
from array import array
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import pytest

from loenda.counter import problem, split
from loenda.counter.driver import Rounds
from loenda.counter.switches import DEFAULTS
from loenda.formula.cnf import Cnf
from loenda.formula.families import random_ksat
from loenda.parallel import counting
from loenda.parallel.conquer import Conquest
from loenda.parallel.places import open_workers
from loenda.parallel.workers import Threads
from loenda.runtime.options import Options
from tests.counter.test_answers import independent_sets_of_a_grid
from tests.counter.test_networks import complete_graph
from tests.counter.test_techniques import SEARCH_ALONE
from tests.parallel.formulas import AIS9, AIS9_MODELS, ENDLESS, eager

MANY = 10**12


class Offer:
    """A planner that has one plan, and offers it once: when it is asked for the nth time."""

    def __init__(self, plan, nth):
        self._plan, self._calls = plan, count(1 - nth)

    def cores(self):
        return 0

    def under_way(self):
        return []

    def news(self, conquest):
        return None if next(self._calls) else self._plan


def run(conquest, options, planner=None):
    with open_workers(2, None, Threads, options.deadline) as workers:
        return conquest.run(workers, options, planner)


@pytest.mark.parametrize("nth", [1, 3, 10])
def test_small_factors_do_not_make_workers_refuse_a_better_plan(nth):
    clauses, size = list(ENDLESS.clauses), ENDLESS.num_vars
    for seed in range(3):
        small = random_ksat(random.Random(seed), 20, 50).clauses
        clauses += [[x + size if x > 0 else x - size for x in clause] for clause in small]
        size += 20
    options = eager(timeout=60)
    first = split.prepare(Rounds(Cnf(clauses), options))
    assert len(first.factors) >= 4
    better = replace(first, factors=first.factors[:-1])
    assert run(Conquest(first), options, Offer(better, nth)) is better


def test_several_jobs_get_the_decompositions_that_one_gets():
    def priorities(threads):
        switches = SEARCH_ALONE | {"effort": 300}
        rounds = Rounds(independent_sets_of_a_grid(24), Options(switches=switches), threads)
        found, steps = {}, rounds.options.stats
        while len(found) < 2:
            assert not rounds.advance()
            if rounds.counter.plan_number():
                (plan,), _ = rounds.counter.plans(1, lambda *_: None)
                found.setdefault(rounds.counter.plan_number(), plan[1])
        return found, steps["decisions"]

    (alone, own), (several, other) = priorities(1), priorities(2)
    assert own != other
    assert alone == several


@pytest.mark.parametrize("threads", [True, False])
def test_another_decomposition_goes_to_the_same_searchers(threads, short_tasks, monkeypatch):
    made, real = [], split.Searcher
    monkeypatch.setattr(split, "Searcher", lambda *a: made.append(real(*a)) or made[-1])
    short_tasks(50_000)
    options = eager()
    first = split.prepare(Rounds(AIS9, options))
    (factor,) = first.factors
    backwards = array("f", reversed(array("f", factor.priority))).tobytes()
    assert backwards != factor.priority
    better = replace(first, factors=[factor._replace(priority=backwards)])
    conquest = Conquest(first)
    with (
        ThreadPoolExecutor(2) as pool,
        open_workers(2, None if threads else pool, Threads) as workers,
    ):
        assert conquest.run(workers, options, Offer(better, 10)) == AIS9_MODELS
    assert conquest.prepared is better
    assert len(made) <= 2
    assert backwards in [searcher.priority for searcher in made]


def test_work_that_is_put_aside_is_taken_up_where_it_was(short_tasks):
    short_tasks(50_000)
    options = eager()
    first = split.prepare(Rounds(AIS9, options))
    conquest, other = Conquest(first), replace(first, way="lookahead")
    for _ in range(3):
        assert run(conquest, options, Offer(other, 20)) is other
    assert conquest.stats["cubes"] > 0
    assert run(conquest, options) == AIS9_MODELS


def test_news_that_comes_with_the_last_cube_is_ignored():
    prepared = split.Prepared(
        [split.Factor(problem.weighted(Cnf([[1, 2]]))[0])], DEFAULTS, 1, 1, "search"
    )
    conquest = Conquest(prepared)

    class Late(Offer):
        def news(self, conquest):
            return self._plan if conquest.outlook.done == 1 else None

    assert run(conquest, eager(), Late(replace(prepared, way="lookahead"), 1)) == 3


def next_round(rounds, *course):
    """The ways that a round hands out, after it has heard this of the workers."""
    rounds.counter.hear(*course)
    ways = []
    while not rounds.advance() and rounds.counter.is_in_round():
        if rounds.counter.has_better_plan():
            ways.append(rounds.counter.hand_out())
    return ways


@pytest.mark.parametrize(("conflicts", "hits", "decomposes"), [(MANY, 1, False), (1, MANY, True)])
def test_the_rounds_decompose_if_the_workers_caches_help(conflicts, hits, decomposes):
    options = Options(switches={"effort": 10_000})
    rounds = Rounds(ENDLESS, options)
    split.prepare(rounds)
    before = options.stats["decomposition_seconds"]
    next_round(rounds, MANY, MANY, conflicts, hits, 0)
    assert (options.stats["decomposition_seconds"] > before) == decomposes


def network_in_the_lead(nodes=8):
    options = Options(switches={"effort": 3000, "colourings": 0, "pigeonholes": 0})
    rounds = Rounds(complete_graph(nodes, nodes + 2), options, threads=2)
    assert split.prepare(rounds).way == "backtracking"
    return rounds


def test_threads_start_before_the_turn_of_the_search():
    alone, threaded = Options(), Options()
    split.prepare(Rounds(ENDLESS, alone))
    split.prepare(Rounds(ENDLESS, threaded, threads=2))
    assert threaded.stats["decisions"] < alone.stats["decisions"] / 2


def test_backtracking_is_handed_out_before_the_preprocessing():
    assert "variables_after_preprocessing" not in network_in_the_lead().options.stats


@pytest.mark.parametrize(("done", "ways"), [(1 - 1e-9, []), (1e-9, ["search"])])
def test_backtracking_that_does_not_get_on_loses_the_workers(done, ways):
    rounds = network_in_the_lead()
    assert not rounds.advance()
    assert next_round(rounds, MANY, 0, 0, 0, done)[:1] == ways


def test_backtracking_regains_the_workers_after_a_start_without_any_forecast():
    rounds = network_in_the_lead(9)
    assert not rounds.advance()
    assert next_round(rounds, 20_000, 0, 0, 0, 0)[-1] == "search"
    assert "backtracking" in next_round(rounds, MANY, 1, MANY, 0, 0)


@pytest.mark.parametrize("effort", [10, 30, 300])
def test_the_count_is_the_same_whichever_ways_take_turns(effort, short_tasks):
    short_tasks(20_000)
    options = Options(switches={"effort": effort, "colourings": 0}, timeout=200)
    assert counting.count(complete_graph(7, 9), options, jobs=2) == math.perm(9, 7)
    assert options.stats["workers"] == 2
