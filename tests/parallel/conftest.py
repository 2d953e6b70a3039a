import pytest

from loenda.parallel import conquer


@pytest.fixture
def short_tasks(monkeypatch):
    """Cubes are split after a few steps, as those of a hard formula are after many."""

    def shorten(steps):
        monkeypatch.setattr(conquer, "SHORTEST", steps / conquer.STEPS_PER_SECOND)
        monkeypatch.setattr(conquer, "TASK_SHARE", 0)

    return shorten
