"""Counts, maps and faults on a real Dask cluster."""

import asyncio
import contextlib
import logging
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import InvalidStateError
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec

import pytest

import loenda
from loenda.errors import EngineError, InputError, TimeLimitError
from loenda.formats.dimacs_writer import dimacs
from loenda.parallel import conquer
from loenda.parallel.counting import count
from loenda.parallel.mapping import ordered_map
from loenda.parallel.places import open_workers
from loenda.parallel.workers import Threads
from tests.estimates.formulas import dense
from tests.parallel.dask_cluster import DaskCluster
from tests.parallel.formulas import AIS9, AIS9_MODELS, ENDLESS, eager
from tests.parallel.support import Loads, eventually, expire_quickly, running_tasks, use_bridge
from tests.support import EXAMPLES, need, run_cli

need(find_spec("distributed"), "dask.distributed is not installed")


class Elsewhere:
    __module__ = "tests.parallel.support"


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with contextlib.closing(DaskCluster(tmp_path_factory.mktemp("dask"))) as dask:
        dask.start(workers=2)
        yield dask


@pytest.fixture
def client(dask):
    """A client of two idle workers, which the test must leave with nothing to hold or to do."""
    with import_module("distributed").Client(dask.address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        yield client
        eventually(lambda: not any(client.run(running_tasks).values()))
        eventually(lambda: not any(client.processing().values()))


def test_an_address_a_client_and_its_executor_all_count(dask, client, short_tasks):
    short_tasks(3_000_000)
    for where in dask.address, client, client.get_executor():
        options = eager()
        assert count(AIS9, options, executor=where) == AIS9_MODELS
        assert options.stats["workers"] == 2


def test_weights_and_projection(client):
    # The first 81 variables place the 9 numbers, and so settle the rest.
    placed = range(1, 82)
    cnf = AIS9.replace(weights=dict.fromkeys(placed, Fraction(1, 3)), projection=placed)
    options = eager()
    assert count(cnf, options, executor=client) == Fraction(AIS9_MODELS, 3**9)
    assert options.stats["cubes"] > 1


def test_the_rounds_take_none_of_a_workers_memory(client, monkeypatch):
    limits, real = [], conquer.Task

    def task(lane, pieces, steps, memory, *rest):
        limits.append(memory >> 20)
        return real(lane, pieces, steps, memory, *rest)

    monkeypatch.setattr(conquer, "Task", task)
    assert count(AIS9, eager(memory=300 << 20), executor=client) == AIS9_MODELS
    assert 290 <= min(limits) <= max(limits) <= 300


def test_an_estimate_is_the_same_as_on_one_job(dask, client):
    need(find_spec("pycryptosat"), "pycryptosat is not installed")
    cnf = dense()[0]
    shared = loenda.estimate(cnf, executor=dask.address)
    assert (shared, shared.exact) == (loenda.estimate(cnf), False)


def test_each_worker_loads_the_job_once(client, tmp_path):
    squares = ordered_map(Loads(tmp_path), range(300), executor=client)
    assert list(squares) == [n * n for n in range(300)]
    assert {file.read_text() for file in tmp_path.iterdir()} == {"loaded\n"}


def test_work_that_only_the_client_can_load(client, monkeypatch):
    monkeypatch.setattr("tests.parallel.support.Elsewhere", Elsewhere, raising=False)
    with pytest.raises(InputError, match="a worker cannot load the work"):
        list(ordered_map(Elsewhere(), [1], executor=client))


@pytest.mark.filterwarnings("ignore:waiting for a worker")
def test_a_late_worker_of_another_build_is_refused(tmp_path):
    def join(stats):
        if not dask.workers:
            dask.workers.append(dask.spawn_worker(dask.other_build()))

    with contextlib.closing(DaskCluster(tmp_path)) as dask:
        dask.start(workers=0)
        options = eager(join)
        with pytest.raises(EngineError, match=r"but tcp://127.0.0.1:\d+ .*: it has loenda"):
            count(AIS9, options, executor=dask.address)
    assert "cubes" not in options.stats


def test_a_worker_without_loenda_is_one_clear_error(dask, client):
    stranger = dask.spawn_worker(dask.without_loenda())
    try:
        client.wait_for_workers(3, timeout=120)
        done = run_cli("fuzz", "--time", 200, "--engines", "dpll", "--scheduler", dask.address)
    finally:
        stranger.kill()
        eventually(lambda: len(client.nthreads()) == 2)
    (line,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert "every worker needs this version of loenda" in line


def test_a_task_cancelled_as_it_ends_logs_no_traceback(dask, client, caplog):
    cancelled = import_module("distributed.client").FutureCancelledError("task", None)
    with open_workers(1, dask.address, Threads):
        for error in cancelled, InvalidStateError(), KeyError("news"):
            logging.getLogger("tornado.application").error("in a callback", exc_info=error)
    shown = [r.exc_info[0] for r in caplog.records if r.getMessage() == "in a callback"]
    assert shown == [KeyError]


def test_an_asynchronous_client_is_refused_until_it_is_used_from_a_thread(dask, client):
    async def main():
        async with import_module("distributed").Client(dask.address, asynchronous=True) as mine:
            for where in mine, mine.get_executor():
                with pytest.raises(InputError, match="to_thread"):
                    count(AIS9, eager(), executor=where)
            assert await asyncio.to_thread(count, AIS9, eager(), executor=mine) == AIS9_MODELS
        with pytest.raises(EngineError, match="client is closed"):
            await asyncio.to_thread(count, AIS9, eager(), executor=mine)

    asyncio.run(main())


@pytest.mark.parametrize("route", ["janus", "process"])
def test_prolog_runs_on_the_workers(route, client):
    need(find_spec("janus_swi") if route == "janus" else shutil.which("swipl"), f"no {route} route")
    assert set(client.run(use_bridge, route).values()) == {route}
    report = loenda.fuzz("prolog,dpll", cases=12, executor=client)
    assert report.verdicts["prolog"] == {"agrees": 12}


@pytest.mark.parametrize(
    "words",
    [
        ("fuzz", "--cases", 30, "--engines", "python,dpll"),
        ("crosscheck", *sorted(EXAMPLES.glob("*.cnf")), "--engines", "dpll,native"),
    ],
)
def test_commands_say_what_they_say_alone(words, dask, client, tmp_path):
    alone = run_cli(*words, cwd=tmp_path)
    shared = run_cli(*words, "--scheduler", dask.address, cwd=tmp_path)
    assert (shared.returncode, shared.stderr) == (0, "")
    assert shared.stdout.splitlines()[1:] == alone.stdout.splitlines()[1:] != []  # but the time


@pytest.mark.filterwarnings("ignore:waiting for a worker")
def test_killing_every_worker_in_mid_count_costs_only_time(dask, client, short_tasks):
    victims = list(dask.workers)

    def kill(stats):
        if victims and stats.get("cubes", 0) >= 4:
            victims.pop().kill()
            dask.workers.append(dask.spawn_worker())

    short_tasks(1_000_000)
    assert count(AIS9, eager(kill), executor=client) == AIS9_MODELS
    assert not victims
    client.wait_for_workers(2, timeout=120)


def test_a_time_out_cancels_the_running_tasks(client, short_tasks):
    def expire(stats):
        if [1] in client.run(running_tasks).values():
            options.deadline.cancel()

    short_tasks(10**15)
    options = eager(expire)
    with pytest.raises(TimeLimitError):
        count(ENDLESS, options, executor=client)


@contextlib.contextmanager
def endless_count(dask, client, folder):
    (folder / "endless.cnf").write_text(dimacs(ENDLESS))
    words = ["-m", "loenda", "count", folder / "endless.cnf", "--scheduler", dask.address]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *words], start_new_session=True, **pipes) as process:
        try:
            eventually(lambda: [1] in client.run(running_tasks).values())
            yield process
        finally:
            process.kill()
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_ctrl_c_prints_no_count(dask, client, tmp_path):
    with endless_count(dask, client, tmp_path) as process:
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (130, "")
    assert "Traceback" not in errors


def test_a_client_that_is_killed_leaves_nothing_behind(dask, client, tmp_path):
    def plugins(dask_scheduler):
        return {*dask_scheduler.plugins, *dask_scheduler.worker_plugins}

    before = client.run_on_scheduler(plugins)
    client.run(expire_quickly)
    with endless_count(dask, client, tmp_path) as process:
        process.terminate()
        process.wait()
    assert client.run_on_scheduler(plugins) == before


def test_a_frozen_scheduler_does_not_hold_up_the_time_limit(dask, client, monkeypatch):
    monkeypatch.setattr("loenda.parallel.cluster.GOODBYE_SECONDS", 0.1)
    dask.scheduler.send_signal(signal.SIGSTOP)
    try:
        with pytest.raises(TimeLimitError):
            count(ENDLESS, eager(timeout=1), executor=client)
    finally:
        dask.scheduler.send_signal(signal.SIGCONT)


def test_a_lost_scheduler_is_one_clear_error(tmp_path):
    with contextlib.closing(DaskCluster(tmp_path)) as dask:
        dask.start(workers=1)
        client = import_module("distributed").Client(dask.address, set_as_default=False)
        with client, endless_count(dask, client, tmp_path) as process:
            client.close()
            dask.scheduler.kill()
            output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (2, "")
    assert errors == f"loenda: lost the scheduler at {dask.address} before the work was done\n"


def test_addresses_that_lead_nowhere(monkeypatch):
    monkeypatch.setattr("loenda.parallel.cluster.CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(EngineError, match="no Dask scheduler answers"):
            count(AIS9, eager(), executor=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(EngineError, match="cannot connect"):
            count(AIS9, eager(), executor=f"tls://127.0.0.1:{deaf.getsockname()[1]}")
    with pytest.raises(InputError, match="is not an address"):
        count(AIS9, eager(), executor="nonsense://")
