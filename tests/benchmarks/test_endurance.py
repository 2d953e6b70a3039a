"""The logic of the long runs. Nothing here depends on how fast anything is."""

import json
import sys

import pytest

from tests.benchmarks import endurance

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark needs Linux")


def test_steps_between_two_samples_are_spread_evenly():
    samples = [(0, 0, 0), (3, 300, 6), (8, 400, 6)]
    steps, decisions = endurance.paces(samples)
    assert list(steps) == [100, 60, 20, 20]
    assert list(decisions) == [2, 1, 0, 0]


def test_a_run_above_its_limit_fails_and_is_reported(tmp_path, capsys, monkeypatch):
    (tmp_path / "small.cnf").write_text("p cnf 2 1\n1 2 0\n")
    out = tmp_path / "out.json"
    words = [str(tmp_path), "--out", str(out)]
    endurance.main(words)
    runs = json.loads(out.read_text())["runs"]
    assert [(run["jobs"], run["count"]) for run in runs] == [(1, "3"), (2, "3")]
    assert capsys.readouterr().out.count("(solved)") == 2
    monkeypatch.setattr(endurance, "apart", lambda *_: runs[0] | {"megabytes": 8001})
    with pytest.raises(SystemExit, match="more memory"):
        endurance.main(words)
    assert "| 8001 |" in capsys.readouterr().out
