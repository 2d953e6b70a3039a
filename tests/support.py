"""Helpers that tests share."""

import itertools
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
EXAMPLES = ROOT / "examples"


def need(condition, reason):
    """Skip the test for want of a part. In CI, where every part is installed, fail it."""
    if condition:
        return
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(f"CI must have every part: {reason}", pytrace=False)
    pytest.skip(reason, allow_module_level=True)


def corpus():
    """The folder of third-party instances, which is not part of the repository."""
    folder = Path(os.environ.get("LOENDA_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not (folder / "index.tsv").is_file():
        pytest.skip("no instance corpus; set LOENDA_CORPUS to a folder with an index.tsv")
    return folder


def brute_models(cnf):
    """Every (projected) model as a tuple of literals by variable, true before false."""
    rows = itertools.product(*((v, -v) for v in range(1, cnf.num_vars + 1)))
    clauses = [set(clause) for clause in cnf.clauses]
    models = (row for row in rows if not any(clause.isdisjoint(row) for clause in clauses))
    if cnf.projection is None:
        return list(models)
    projected = {tuple(x for x in model if abs(x) in cnf.projection) for model in models}
    return sorted(projected, reverse=True)


def brute_count(cnf):
    """The count as Cnf defines it, by trying every assignment."""
    weights = cnf.weights or {}
    total = sum(math.prod(weights.get(x, 1) for x in model) for model in brute_models(cnf))
    return cnf.multiplier * total


def run_cli(*args, input=None, env=None, cwd=None, timeout=300):
    """Run `loenda ARGS` as a process. `input` is str or bytes; the captured output is str."""
    done = subprocess.run(
        [sys.executable, "-m", "loenda", *map(str, args)],
        input=input.encode() if isinstance(input, str) else input or b"",
        capture_output=True,
        env={**os.environ, **(env or {})},
        cwd=cwd,
        timeout=timeout,
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    return done
