import math
import multiprocessing
import os
import pickle
import random
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec

import pytest

import loenda
from loenda.counter import driver, split
from loenda.counter.switches import random_switches
from loenda.errors import EngineError, InputError, TimeLimitError
from loenda.formula.cnf import Cnf
from loenda.formula.families import random_ksat
from loenda.parallel import conquer, envelope, store
from loenda.parallel.counting import count
from loenda.runtime.child import ChildDiedError
from loenda.runtime.memory import INTERPRETER_BYTES
from loenda.runtime.options import Options
from tests.counter.test_answers import independent_sets_of_a_grid
from tests.counter.test_joins import JOINS_ALONE, at_most
from tests.counter.test_techniques import SEARCH_ALONE, dressed
from tests.parallel.formulas import AIS9, AIS9_MODELS, ENDLESS, eager
from tests.parallel.support import threads
from tests.support import EXAMPLES, need, run_cli


@pytest.mark.parametrize("kind", ["mc", "wmc", "pmc", "pwmc"])
def test_all_kinds_match_the_truth_table_for_any_number_of_jobs(kind, short_tasks):
    # About one formula in three outlasts the first step and reaches the workers.
    rng, shared = random.Random(kind), 0
    for _ in range(100):
        short_tasks(rng.choice([1, 300, 3000]))
        cnf = random_ksat(rng, 16, rng.randint(20, 60))
        if "w" in kind:
            weights = {x: Fraction(rng.randint(-1, 5), 3) for x in range(-9, 10) if x}
            cnf = cnf.replace(weights=weights, multiplier=Fraction(2, 7))
        if "p" in kind:
            cnf = cnf.replace(projection=rng.sample(range(1, 17), 11))
        options = Options(
            switches=random_switches(rng) | {"effort": 1, "table_vars": 3, "growth": 0}
        )
        jobs = rng.choice([2, 3, 8])
        assert count(cnf, options, jobs=jobs) == loenda.count(cnf, engine="truth-table")
        shared += "workers" in options.stats
        if shared == 12:
            break
    assert shared == 12
    assert not threads()


def test_long_cubes_are_split_and_progress_only_grows(short_tasks):
    short_tasks(100_000)
    options, shares = eager(), []
    options.progress = lambda phase, share: "workers" in options.stats and shares.append(share)
    assert count(AIS9, options, jobs=2) == AIS9_MODELS
    assert options.stats["cubes"] > 8
    assert shares == pytest.approx(sorted(shares))
    assert shares[-1] == pytest.approx(1)


def test_disjoint_formulas_are_handed_out_as_factors():
    size = AIS9.num_vars
    clauses = [
        [x + k * size * (1 if x > 0 else -1) for x in c] for k in range(4) for c in AIS9.clauses
    ]
    alone, shared = eager(), eager()
    assert driver.count(Cnf(clauses), alone) == AIS9_MODELS**4
    assert count(Cnf(clauses), shared, jobs=4) == AIS9_MODELS**4
    assert shared.stats["workers"] == 4
    assert shared.stats["decisions"] < 2 * alone.stats["decisions"]


def test_the_other_methods_go_on_beside_the_workers(short_tasks):
    # Only joins can count this, and they are far from their end when the workers start.
    short_tasks(100_000)
    options = Options(switches={"effort": 100}, timeout=200)
    assert count(at_most(8, 50), options, jobs=2) == sum(math.comb(50, k) for k in range(9))
    assert options.stats["workers"] == 2
    assert not threads()


def test_workers_that_look_ahead_match_the_truth_table(short_tasks, monkeypatch):
    real = split.prepare

    def prepare(rounds):
        found = real(rounds)
        return replace(found, method="lookahead") if isinstance(found, split.Prepared) else found

    monkeypatch.setattr(split, "prepare", prepare)
    cubes = 0
    for seed in range(40):
        rng = random.Random(seed)
        short_tasks(rng.choice([1, 300, 3000]))
        cnf = dressed(rng, random_ksat(rng, 15, rng.randint(25, 60))).replace(projection=None)
        switches = {"effort": 1, "later_plans": 0, "table_vars": seed % 4}
        options = Options(switches=SEARCH_ALONE | switches)
        assert count(cnf, options, jobs=3) == loenda.count(cnf, engine="truth-table"), seed
        cubes += options.stats.get("cubes", 0)
    assert cubes > 200


def test_a_lookahead_that_leads_is_handed_to_the_workers():
    need(find_spec("py_d4"), "d4solver is not installed")
    cnf, switches = random_ksat(random.Random(1), 200, 900), {"effort": 3000, "executor_after": 100}
    prepared = split.prepare(driver.Rounds(cnf, Options(switches=switches), "executor"))
    assert prepared.method == "lookahead"
    assert count(cnf, Options(switches=switches), jobs=2) == loenda.count(cnf, engine="d4")


def test_joins_use_all_jobs():
    options = Options(switches={"effort": 10_000, "sliced_rows": 50}, timeout=200)
    expected = 162481813349792588536582997  # OEIS A006506
    assert count(independent_sets_of_a_grid(12), options, jobs=2) == expected
    assert options.stats["sliced_bags"] > 0


def test_joins_can_be_stopped_while_their_threads_run():
    def stop(*_):
        if len(os.listdir("/proc/self/task")) > before:
            raise KeyboardInterrupt

    need(os.path.isdir("/proc/self/task"), "threads cannot be listed")
    options = Options(switches=JOINS_ALONE | {"threads": 2, "effort": 10_000}, timeout=60)
    before, options.progress = len(os.listdir("/proc/self/task")), stop
    with pytest.raises(KeyboardInterrupt):
        driver.count(Cnf(range(v, v + 22) for v in range(1, 300)), options)


def test_a_process_pool(short_tasks):
    short_tasks(1_000_000)
    options = eager()
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert count(AIS9, options, executor=pool) == AIS9_MODELS
    assert options.stats["workers"] == 2


def test_any_executor_is_checked_for_another_build(monkeypatch):
    monkeypatch.setattr(envelope, "build", lambda: "0.0")
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    with pool, pytest.raises(EngineError, match=r"this version of loenda, 0\.0, .*it has loenda"):
        count(AIS9, eager(), executor=pool)


def test_results_that_are_lost_are_counted_once(short_tasks):
    class Lossy(ThreadPoolExecutor):
        calls = 0

        def submit(self, function, *arguments):
            self.calls += 1
            return super().submit(self.lose if self.calls % 7 == 0 else function, *arguments)

        def lose(self, *arguments):
            pickle.loads(*arguments)
            raise ChildDiedError

    short_tasks(100_000)
    with Lossy(3) as executor:
        assert count(AIS9, eager(), executor=executor) == AIS9_MODELS
    assert executor.calls > 14


@pytest.mark.parametrize(("megabytes", "workers", "share"), [(400, 4, 2), (200, 4, 4), (100, 2, 4)])
def test_the_memory_is_shared_out_among_kept_searchers(megabytes, workers, share, monkeypatch):
    limits, real = [], conquer.split.Searcher

    def searcher(prepared, factor, memory, commons):
        limits.append(memory - INTERPRETER_BYTES)
        return real(prepared, factor, memory, commons)

    monkeypatch.setattr(conquer.split, "Searcher", searcher)
    options = eager(memory=megabytes << 20)
    assert count(AIS9, options, jobs=4) == AIS9_MODELS
    assert 1 <= len(limits) <= options.stats["workers"] == workers
    beside = INTERPRETER_BYTES + ((megabytes << 20) - INTERPRETER_BYTES) // share
    assert megabytes - 10 < (limits[0] * workers + beside) / 2**20 <= megabytes


def interrupt(stats):
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("settings", "error"),
    [({"timeout": 1}, TimeLimitError), ({"progress": interrupt}, KeyboardInterrupt)],
)
def test_stopping_cancels_long_tasks_and_frees_the_workers(settings, error, short_tasks):
    short_tasks(10**15)
    with pytest.raises(error):
        count(ENDLESS, eager(**settings), jobs=2)
    assert not threads()
    assert not store._entries


def test_an_easy_formula_does_not_pay_for_workers():
    script = (
        "import loenda, sys\n"
        "print(loenda.count([[1, 2]], jobs=64), 'loenda.parallel.workers' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script]) == b"3 False\n"


def test_bad_arguments_are_refused_even_for_an_easy_formula():
    with pytest.raises(InputError, match="jobs must be"):
        loenda.count([[1]], jobs=-1)
    with pytest.raises(InputError, match="executor must be"):
        loenda.count([[1]], executor=object())
    refused = run_cli("count", EXAMPLES / "ais6.cnf", "--jobs", "0")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert "at least 1" in refused.stderr
