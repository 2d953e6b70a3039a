"""A system that has no more threads to give."""

import threading
from importlib.util import find_spec
from itertools import count

import pytest

import loenda
from loenda.errors import LimitError
from loenda.parallel import counting, store
from loenda.runtime.child import pack
from loenda.runtime.options import Options
from tests.parallel.formulas import AIS9, ENDLESS
from tests.parallel.support import threads
from tests.support import need


@pytest.fixture
def allow(monkeypatch):
    def only(number):
        real, calls = threading.Thread.start, count()

        def start(thread):
            if next(calls) >= number:
                raise RuntimeError("can't start new thread")
            real(thread)

        monkeypatch.setattr(threading.Thread, "start", start)

    return only


@pytest.mark.parametrize("number", range(3))
def test_a_count_names_the_cause_and_leaves_nothing_behind(number, allow):
    allow(number)
    with pytest.raises(LimitError, match="refused another thread"):
        counting.count(ENDLESS, Options(switches={"effort": 1}, timeout=60), jobs=2)
    assert not store._entries
    assert not threads()


def test_an_idle_worker_names_the_cause(allow):
    store.install("idle", pack(Echo()))
    allow(0)
    with pytest.raises(LimitError, match="refused another thread"):
        store.run("idle", 1)
    store.release("idle")


class Echo(store.Job):
    def __call__(self, task, deadline):
        return task


def test_an_estimate_names_the_cause(allow):
    need(find_spec("pycryptosat"), "pycryptosat is not installed")
    allow(0)
    with pytest.raises(LimitError, match="refused another thread"):
        loenda.estimate(AIS9)
