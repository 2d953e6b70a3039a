"""Fetching SWI-Prolog, with stand-ins for pip and for conda's library."""

import functools
import os
from pathlib import Path

import pytest

from loenda.bridge import in_process, install, swipl
from loenda.cli.main import main
from tests.bridge.test_swipl import fake_swipl

RATTLER = """
import atexit, os, pathlib, shutil
atexit.register(os.abort)  # what the real one does now and then, when Python shuts down
class VirtualPackage:
    detect = list
Gateway = str
async def solve(channels, specs, *_, **__):
    assert channels == ["conda-forge"]
async def install(records, prefix, *_, **__):
    for name in "library/ext/swipy/janus.pl", "lib/arch/janus.so", "library/lists.pl":
        path = pathlib.Path(prefix, "lib/swipl", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    if "OFFLINE" in os.environ:
        raise OSError("the connection was lost")
    shutil.copytree(os.environ["BUILD"], pathlib.Path(prefix, "bin"))
"""


@pytest.fixture
def share(tmp_path, monkeypatch):
    """An environment without janus, which holds an earlier release's download."""
    share, built = tmp_path / "share", []
    (share / "swipl").mkdir(parents=True)
    monkeypatch.setattr(install, "_EARLIER_FALLBACK", share / "swipl")
    monkeypatch.setattr(swipl, "FALLBACK", share / "new")
    monkeypatch.setattr(swipl, "FALLBACK_PROGRAM", share / "new" / "bin" / "swipl")
    monkeypatch.setattr(swipl, "survey", functools.cache(swipl.survey.__wrapped__))
    monkeypatch.delenv("SWIPL", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path / "system"))
    monkeypatch.setenv("BUILD", str(fake_swipl(tmp_path / "build", 90209).parent))

    def pip(*arguments, SWIPL=None):
        if SWIPL:
            built.append(swipl.inspect(SWIPL).home)
        else:
            tool = Path(arguments[arguments.index("--target") + 1])
            tool.mkdir()
            (tool / "rattler.py").write_text(RATTLER)

    monkeypatch.setattr(install, "_pip", pip)
    monkeypatch.setattr(in_process, "probe", lambda: in_process.Home(*built) if built else "none")
    return share


def test_the_fallback_comes_without_its_janus_and_replaces_the_earlier(share, tmp_path, capsys):
    fake_swipl(tmp_path / "system", 90004)
    assert main(["doctor", "--install-janus"]) == 0
    assert "janus works with SWI-Prolog 9.2.9 (conda-forge's" in capsys.readouterr().out
    assert os.listdir(share) == ["new"]
    assert {path.name for path in share.rglob("*") if path.is_file()} == {"swipl", "lists.pl"}


def test_nothing_is_fetched_if_the_systems_will_do(share, tmp_path, capsys):
    fake_swipl(tmp_path / "system", 90112)
    assert main(["doctor", "--install-janus"]) == 0
    assert "janus works with SWI-Prolog 9.1.12 (the system's" in capsys.readouterr().out
    assert not swipl.FALLBACK.exists()


@pytest.mark.parametrize(
    ("system", "words"),
    [(90004, "`process` serves instead, with SWI-Prolog 9.0.4"), (None, "works without SWI")],
)
def test_a_failed_download_leaves_nothing_and_says_what_works(
    share, tmp_path, monkeypatch, capsys, system, words
):
    if system:
        fake_swipl(tmp_path / "system", system)
    monkeypatch.setenv("OFFLINE", "1")
    assert main(["doctor", "--install-janus"]) == 2
    errors = capsys.readouterr().err
    assert "the connection was lost" in errors
    assert words in errors
    assert os.listdir(share) == ["swipl"]
