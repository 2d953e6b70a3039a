"""`loenda doctor`: what is installed, and how to get the rest."""

from __future__ import annotations

import argparse
import platform
from collections.abc import Iterator
from importlib import metadata
from typing import NamedTuple

from loenda.bridge import in_process, swipl
from loenda.bridge.install import install_janus
from loenda.bridge.prolog import Prolog
from loenda.engines import table
from loenda.errors import LoendaError, MissingError
from loenda.formula.cnf import Cnf
from loenda.runtime import libraries
from loenda.runtime.options import Options

_SAMPLE, _SAMPLE_COUNT = [[-1, 2, -3], [-2, -4], [4]], 3  # section 3.1.1 of the thesis
_PACKAGES = {
    "pycryptosat": "estimate",
    "numpy": "Circuit.evaluate",
    "matplotlib": "--plot",
    "distributed": "--scheduler",
    "hypothesis": "loenda.testing",
}


class Finding(NamedTuple):
    part: str
    ok: bool
    text: str


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--install-janus",
        action="store_true",
        help="build janus into this Python environment; where the system's SWI-Prolog is too old, "
        "first fetch conda-forge's build of it (about 50 MB)",
    )


def run(args: argparse.Namespace) -> int:
    if args.install_janus:
        install_janus(lambda text: print(text, flush=True))
        return 0
    print(f"loenda {_version('loenda')}, Python {platform.python_version()}\n")
    main = [_show(_tried(name), "FAILED") for name in ("native", "python", "prolog")]
    print()
    for finding in _optional():
        _show(finding, "missing")
    return 0 if all(main) else 2


def _show(finding: Finding, otherwise: str) -> bool:
    print(f"{finding.part:<12} {'ok' if finding.ok else otherwise:<8} {finding.text}", flush=True)
    return finding.ok


def _tried(name: str) -> Finding:
    """Whether the engine really counts."""
    try:
        engine = table.get(name)
        if reason := engine.missing():
            return Finding(name, False, reason)
        count = engine.count(Cnf(_SAMPLE), Options(timeout=swipl.START_SECONDS))
    except LoendaError as error:
        return Finding(name, False, str(error))
    except ImportError as error:
        return Finding(name, False, f"{error}; reinstall loenda")
    if count != _SAMPLE_COUNT:
        return Finding(name, False, f"counts {count} for {_SAMPLE}, not {_SAMPLE_COUNT}")
    through = f" ({Prolog().describe()})" if name == "prolog" else ""
    return Finding(name, True, f"counts a test formula{through}")


def _optional() -> Iterator[Finding]:
    usable, faults = swipl.survey()
    for found in usable:
        age = "; too old for janus" if found.version < swipl.OLDEST_FOR_JANUS else ""
        yield Finding("swipl", True, f"{found}{age}")
    try:
        swipl.best()
        yield from (Finding("swipl", False, fault) for fault in faults)
    except MissingError as error:
        yield Finding("swipl", False, str(error))
    home = in_process.probe()
    if isinstance(home, str):
        meanwhile = ". Without it, the route `process` serves" if usable else ""
        yield Finding("janus", False, f"{home}{meanwhile}")
    else:
        yield Finding(
            "janus", True, f"Python calls Prolog: janus-swi {_version('janus-swi')}, {home}"
        )
    yield from map(_tried, ("ganak", "d4", "tididi"))
    for name, purpose in _PACKAGES.items():
        reason = libraries.lack(name, purpose)
        yield Finding(name, reason is None, reason or f"for {purpose}")


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "(from source)"
