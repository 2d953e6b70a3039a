import pytest

from loenda.bridge import in_process, pool, swipl
from tests.support import need


@pytest.fixture(params=["janus", "process", "oldest process"])
def route(request, monkeypatch):
    """Force each route in turn, for this process and its children."""
    usable, _ = swipl.survey()
    need(usable, "SWI-Prolog is not installed")
    name = request.param.split()[-1]
    monkeypatch.setenv("LOENDA_BRIDGE", name)
    if name == "janus":
        need(in_process.missing() is None, in_process.missing())
    if request.param != "oldest process":
        yield name
        return
    if len(usable) == 1:
        pytest.skip("there is only one SWI-Prolog")
    monkeypatch.setenv("SWIPL", usable[-1].program)
    monkeypatch.setattr(swipl, "best", lambda: usable[-1])
    pool._trim(0)
    yield name
    pool._trim(0)
