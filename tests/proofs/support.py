"""Asking each checker about a proof that is given as text."""

import os
import subprocess

import pytest

from loenda.bridge.swipl import survey
from loenda.proofs import native, prolog
from loenda.proofs.verdict import Refusal
from loenda.runtime.options import Options
from tests.support import need


def by_native(cnf, proof):
    """The count, or a Refusal."""
    return native.check(cnf, [proof + b"\n"], Options())


def by_prolog(cnf, proof):
    need(survey()[0], "SWI-Prolog is not installed")
    return prolog.check(cnf, [proof + b"\n"], Options())


either_checker = pytest.mark.parametrize("check", [by_native, by_prolog], ids=["native", "prolog"])


def text_and_line(proof):
    lines = proof.split("; ")
    [marked] = [number for number, line in enumerate(lines, 1) if line.startswith("!")]
    return "\n".join(lines).replace("!", "").encode(), marked


def assert_refused(check, cnf, proof):
    text, line = text_and_line(proof)
    verdict = check(cnf, text)
    assert isinstance(verdict, Refusal)
    assert verdict.line == line, verdict.cause


def cake_accepts(cnf, proof, folder):
    """The verdict of the formally verified checker, which is no part of the project."""
    if not (program := os.environ.get("CAKE_SCPOG")):
        pytest.skip("CAKE_SCPOG does not name the program cake_scpog")
    lines = [f"p cnf {cnf.num_vars} {cnf.num_clauses}"]
    if cnf.projection is not None:
        lines.append(" ".join(map(str, ["c p show", *sorted(cnf.projection), 0])))
    lines += [" ".join(map(str, [*dict.fromkeys(clause), 0])) for clause in cnf.clauses]
    (folder / "cake.cnf").write_text("".join(f"{line}\n" for line in lines))
    (folder / "cake.scpog").write_bytes(proof)
    done = subprocess.run(
        [program, folder / "cake.cnf", folder / "cake.scpog"],
        capture_output=True,
        env={"CML_HEAP_SIZE": "20", "CML_STACK_SIZE": "10"},
        timeout=600,
    )
    return done.stdout.startswith(b"s VERIFIED")  # its exit code is 0 either way
