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


@pytest.fixture
def words(tmp_path):
    (tmp_path / "small.cnf").write_text("p cnf 2 1\n1 2 0\n")
    (tmp_path / "index.tsv").write_text("file\tcount\nsmall.cnf\t3\n")
    return [str(tmp_path), "--out", str(tmp_path / "out.json")]


def test_the_runs_are_saved_and_reported(words, tmp_path, capsys):
    endurance.main(words)
    runs = json.loads((tmp_path / "out.json").read_text())["runs"]
    assert [(run["jobs"], run["count"]) for run in runs] == [(1, "3"), (2, "3")]
    assert capsys.readouterr().out.count("(solved)") == 2


def test_a_run_above_its_limit_fails_and_is_reported(words, capsys):
    with pytest.raises(SystemExit, match="small, jobs 1: memout"):
        endurance.main([*words, "--memory", "1", "--jobs", "1"])
    assert "(memout)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("counts", "fault"),
    [
        (["3", "4"], "depends on the number of jobs"),
        (["4", "4"], "not the index's"),
        ([None, "0"], "not the index's"),
    ],
)
def test_a_wrong_count_fails(words, monkeypatch, counts, fault):
    run = {"status": "answered", "seconds": 1, "megabytes": 20, "samples": [(0, 0, 0), (1, 5, 5)]}
    monkeypatch.setattr(endurance, "apart", lambda _, jobs, *__: run | {"count": counts[jobs - 1]})
    with pytest.raises(SystemExit, match=fault):
        endurance.main(words)
