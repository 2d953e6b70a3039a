"""Threads share their cache and their best learned clauses."""

import random
import subprocess
import sys

import pytest

import loenda
from loenda.counter import _kernel, problem, split
from loenda.counter.switches import settings
from loenda.formula.cnf import Cnf
from loenda.formula.families import pigeonhole, random_ksat
from loenda.parallel import cubes
from loenda.parallel.counting import count
from loenda.runtime.memory import INTERPRETER_BYTES
from loenda.runtime.options import Options
from tests.counter.test_answers import independent_sets_of_a_grid
from tests.counter.test_domains import encoded
from tests.counter.test_techniques import SEARCH_ALONE, dressed
from tests.parallel.formulas import AIS9, AIS9_MODELS, eager
from tests.support import ROOT, need

WHOLE = split.Piece(0, ())
GRID, GRID_MODELS = independent_sets_of_a_grid(8), 660_647_962_955  # OEIS A006506
SHARING = SEARCH_ALONE | {"table_vars": 0, "traded_glue": 1000}


def small_formulas():
    for rng in map(random.Random, range(25)):
        yield dressed(rng, random_ksat(rng, 19, rng.randint(35, 70)))


def pair(cnf, method="search", **switches):
    prepared = split.Prepared(
        [split.Factor(problem.weighted(cnf)[0])], settings(switches), 1, 1, method
    )
    commons = _kernel.Commons()
    return [split.Searcher(prepared, 0, None, commons) for _ in range(2)]


def whole(searcher):
    options = Options()
    part, rest = searcher.count(WHOLE, 10**12, options)
    assert not rest
    return part, options.stats


def cycle(nodes, colours):
    banned = [((v, c), ((v + 1) % nodes, c)) for v in range(nodes) for c in range(colours)]
    return encoded("exactly one", [colours] * nodes, banned)[0]


@pytest.mark.parametrize(
    ("cnf", "method", "models"),
    [(GRID, "search", GRID_MODELS), (cycle(40, 4), "domains", 3**40 + 3)],
)
def test_what_one_has_counted_the_other_finds(cnf, method, models):
    (first, own), (second, other) = map(whole, pair(cnf, method))
    assert first == second == models
    assert other["decisions"] < own["decisions"] / 10
    assert other["cache_hits"] > 0


def test_the_cache_outlasts_the_one_who_filled_it():
    first, second = pair(GRID)
    second.count(WHOLE, 20_000, Options(), splits=False)
    _, own = whole(first)
    del first
    models, other = whole(second)
    assert models == GRID_MODELS
    assert other["decisions"] < own["decisions"] / 2


@pytest.mark.parametrize("glue", [0, 1000])
def test_what_one_has_refuted_the_other_need_not(glue):
    first, second = pair(pigeonhole(7, 6), traded_glue=glue)
    models, own = whole(first)
    whole(first)  # clauses are posted when a turn begins
    again, other = whole(second)
    assert models == again == 0
    assert (other["conflicts"] < own["conflicts"] / 2) == ("traded_clauses" in other) == bool(glue)


def test_one_who_lags_far_behind_gets_only_recent_clauses():
    first, second = pair(pigeonhole(12, 11), traded_glue=1000)
    busy, late = Options(), Options()
    while busy.stats.get("conflicts", 0) < 30_000:
        first.count(WHOLE, 300_000, busy, splits=False)
    second.count(WHOLE, 1, late, splits=False)
    assert 1000 < late.stats["traded_clauses"] < 20_000


@pytest.mark.parametrize("cache_bytes", [4000, 1 << 60])
def test_threads_that_share_everything_match_the_truth_table(cache_bytes):
    for seed, cnf in enumerate(small_formulas()):
        switches = {"effort": 1, "later_plans": 0, "pause_steps": 100, "cache_bytes": cache_bytes}
        options = Options(switches=SHARING | switches)
        assert count(cnf, options, jobs=4) == loenda.count(cnf, engine="truth-table"), seed


@pytest.mark.parametrize("cache_bytes", [4000, 1 << 60])
def test_so_do_searchers_that_take_turns_in_one_thread(cache_bytes):
    # Unlike threads, these are sure to make use of what they share.
    traded = hits = 0
    for seed, cnf in enumerate(small_formulas()):
        rng, scale = random.Random(seed), problem.weighted(cnf)[1]
        searchers = pair(cnf, **SHARING, cache_bytes=cache_bytes)
        options, pieces, total = [Options(), Options()], [WHOLE], 0
        while pieces:
            at = rng.randrange(2)
            part, rest = searchers[at].count(pieces.pop(), rng.randint(100, 900), options[at])
            total, pieces = total + part, pieces + rest
        assert total * scale == loenda.count(cnf, engine="truth-table"), seed
        traded += sum(each.stats.get("traded_clauses", 0) for each in options)
        hits += sum(each.stats.get("cache_hits", 0) for each in options)
    assert traded > 50
    assert hits > 100


def test_factors_keep_apart_what_they_have_found(short_tasks):
    # The two factors have the same variables and clauses by number, so their keys are alike.
    size, rng = 16, random.Random(5)
    first = random_ksat(rng, size, 30)
    second = Cnf([[rng.choice((x, -x)) for x in clause] for clause in first.clauses])
    both = [*first.clauses, *([x + size if x > 0 else x - size for x in c] for c in second.clauses)]
    short_tasks(300)
    options = eager()
    options.switches |= SEARCH_ALONE | {"table_vars": 0, "decomposition": 0}
    own, other = (loenda.count(cnf, engine="truth-table") for cnf in (first, second))
    before = set(cubes._commons)
    assert count(Cnf(both), options, jobs=3) == own * other
    assert options.stats["cubes"] > 2
    assert set(cubes._commons) <= before


def test_the_switch_keeps_threads_apart(short_tasks, monkeypatch):
    def spy(prepared, factor, memory, shared):
        joined.extend([shared] if shared else [])
        return real(prepared, factor, memory, shared)

    real = split.Searcher
    monkeypatch.setattr(split, "Searcher", spy)
    short_tasks(50_000)
    for commons in 1, 0:
        joined = []
        options = eager()
        options.switches["commons"] = commons
        assert count(AIS9, options, jobs=2) == AIS9_MODELS
        assert bool(joined) == bool(commons)


FILL = """
import re, sys
from loenda.parallel.counting import count
from loenda.runtime.options import Options
from loenda.formula.cnf import Cnf
def resident(key):
    return 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
def stop(*_):
    if options.stats.get("cache_evictions", 0) >= 3:
        print(resident("VmHWM"))
        sys.exit()
n = 30
cnf = Cnf([-v, -v - d] for v in range(1, n * n) for d in (1, n) if v + d <= n * n)
cnf = cnf.replace(weights={v: 10**400 + v for v in range(1, n * n + 1)})
switches = {"later_plans": 0, "joins": 0, "dense": 0, "input_order": 0, "table_vars": 0}
options = Options(switches=switches, memory=int(sys.argv[1]), progress=stop, timeout=300)
count(cnf, options, jobs=2)
"""


def test_a_full_cache_stays_within_the_memory_limit():
    need(sys.platform == "linux", "the peak is read from /proc")
    limit = INTERPRETER_BYTES + (70 << 20)
    assert int(subprocess.check_output([sys.executable, "-c", FILL, str(limit)], cwd=ROOT)) < limit
