"""Running every SWI-Prolog at hand as a child process."""

import subprocess

import pytest

from loenda.bridge.swipl import dotted, environment, survey
from tests.support import ROOT, need

HERE = ROOT / "tests" / "prolog"
MODULES = ROOT / "prolog"
FOUND = survey()[0]

every_swipl = pytest.mark.parametrize(
    "swipl", FOUND or [None], ids=lambda found: dotted(found.version) if found else "none"
)


def command(swipl, goal, *, files=(), argv=(), libraries=(MODULES,)):
    """The words that run `goal`, apart from the user's settings and packs."""
    need(swipl, "SWI-Prolog is not installed")
    words = [swipl.program, "-q", "-f", "none", "--no-packs"]
    words += ["--on-error=status", "--on-warning=status"]
    for folder in libraries:
        words += ["-p", f"library={folder}"]
    return [*words, "-g", goal, "-t", "halt", *map(str, files), "--", *map(str, argv)]


def run(swipl, goal, *, env=None, cwd=None, input="", quiet=True, **parts):
    """The standard output of `goal`. A failure, an error or a warning fails the test."""
    done = subprocess.run(
        command(swipl, goal, **parts),
        input=input,
        capture_output=True,
        encoding="utf-8",
        env={**environment(), "LC_ALL": "C.UTF-8", **(env or {})},
        cwd=cwd,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert not (quiet and done.stderr), done.stderr
    return done.stdout
