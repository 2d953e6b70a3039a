"""A worker's search pauses, gives work away, and goes on."""

import math
import random
from itertools import groupby

import pytest

from loenda.counter import problem, split
from loenda.counter.driver import Rounds
from loenda.counter.switches import settings
from loenda.formula.cnf import Cnf
from loenda.formula.families import random_ksat
from loenda.parallel import store
from loenda.parallel.counting import count
from loenda.runtime.child import pack
from loenda.runtime.options import Options
from tests.counter.test_domains import complete_graph
from tests.parallel.formulas import AIS9, AIS9_MODELS, ENDLESS, eager
from tests.support import brute_count

WHOLE = split.Piece(0, ())
BARE = {"table_vars": 0, "cache_bytes": 0}  # nothing but resuming can then save work


def searcher(cnf, method="search", **switches):
    factor = split.Factor(problem.weighted(cnf)[0])
    return split.Searcher(split.Prepared([factor], settings(switches), 1, 1, method), 0, None)


def in_turns(worker, steps, splits):
    """The count, the number of turns, and the number of decisions."""
    pieces, total, turns, options = [WHOLE], 0, 0, Options(timeout=60)
    while pieces:
        part, rest = worker.count(pieces.pop(), steps, options, splits=splits)
        pieces += rest
        total, turns = total + part, turns + 1
    return total, turns, options.stats["decisions"]


@pytest.mark.parametrize("splits", [False, True])
def test_a_pause_loses_no_work(splits):
    cnf = random_ksat(random.Random(2), 18, 30)
    _, _, decisions = in_turns(searcher(cnf, **BARE), 10**12, splits)
    total, turns, in_all = in_turns(searcher(cnf, **BARE), 600, splits)
    assert total == brute_count(cnf)
    assert turns > 10
    assert in_all < 1.2 * decisions


def beside(first, second):
    shift = first.num_vars
    return [
        *first.clauses,
        *([x + int(math.copysign(shift, x)) for x in c] for c in second.clauses),
    ]


def test_a_cube_is_not_split_while_a_larger_component_waits():
    small = random_ksat(random.Random(1), 200, 500)
    assert len(searcher(small).count(WHOLE, 200_000, Options())[1]) > 1
    _, rest = searcher(Cnf(beside(small, ENDLESS))).count(WHOLE, 200_000, Options())
    assert [piece.cube for piece in rest] == [()]


def test_a_waiting_component_of_hidden_variables_does_not_stop_a_split():
    small = random_ksat(random.Random(1), 200, 500)
    cnf = Cnf(beside(small, ENDLESS), projection=range(1, 201))
    _, rest = searcher(cnf, pure_literals=0).count(WHOLE, 200_000, Options())
    assert len(rest) > 4


@pytest.mark.parametrize(
    ("cnf", "method"), [(ENDLESS, "search"), (complete_graph(14, 16), "domains")]
)
def test_the_shares_of_the_cubes_add_up(cnf, method):
    worker, piece = searcher(cnf, method, colourings=0), WHOLE
    for _ in range(2):
        _, rest = worker.count(piece, 100_000, Options())
        assert len(rest) > 2
        assert piece.share / 2 < sum(other.share for other in rest) <= piece.share * (1 + 1e-9)
        piece = rest[0]


def test_workers_start_from_the_model_that_the_rounds_have_found():
    cnf = random_ksat(random.Random(3), 150, 450)
    prepared = split.prepare(Rounds(cnf, Options(switches={"effort": 20_000}), "executor"))
    (literals, *_), _, model = prepared.factors[0]
    clauses = [list(c) for kept, c in groupby(memoryview(literals).cast("i"), bool) if kept]
    assert len(clauses) > 300
    assert all(any(model[abs(x) - 1] == (x > 0) for x in clause) for clause in clauses)


def test_a_search_gets_on_even_in_turns_of_one_step(short_tasks):
    short_tasks(1)
    cnf = random_ksat(random.Random(4), 18, 74)
    options = eager(timeout=60)
    options.switches |= {"table_vars": 0, "joins": 0, "dense": 0, "growth": 0}
    assert count(cnf, options, jobs=2) == brute_count(cnf)
    assert options.stats["workers"] == 2


def test_threads_split_only_while_cubes_are_short(short_tasks, monkeypatch):
    wishes, real = [], split.Searcher.count

    def spy(self, *arguments, splits):
        wishes.append(splits)
        return real(self, *arguments, splits=splits)

    monkeypatch.setattr(split.Searcher, "count", spy)
    short_tasks(20_000)
    assert count(AIS9, eager(), jobs=2) == AIS9_MODELS
    assert wishes[0]
    assert not all(wishes)


class Named(store.Job):
    name = None

    def suits(self, task):
        return task == self.name

    def __call__(self, task, deadline):
        before, self.name = self.name, task
        if task == "outer" and before is None:  # while this copy is busy, a second is made
            store.run("named", "inner")
        return before


def test_a_task_goes_to_the_copy_that_suits_it():
    store.install("named", pack(Named()))
    store.run("named", "outer")
    tasks = ["inner", "inner", "outer", "inner"]
    assert [store.run("named", task) for task in tasks] == tasks
    store.release("named")
