"""Builds janus into this Python environment, fetching an SWI-Prolog if the system's is too old."""

from __future__ import annotations

import importlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from loenda.bridge import in_process, swipl
from loenda.errors import MissingError
from loenda.runtime import process
from loenda.runtime.deadline import NEVER

JANUS = "janus-swi>=1.5"
PACKAGE = "swi-prolog==9.2.9"  # conda-forge's
RATTLER = "py-rattler>=0.30,<0.31"  # the conda project's library, which needs no conda
# The script ends without Python's shutdown, which the library's threads can crash.
_FETCH = """
import asyncio, os, sys, rattler
package, cache, draft, place = sys.argv[1:]
async def fetch():
    records = await rattler.solve(["conda-forge"], [package], rattler.Gateway(cache),
                                  virtual_packages=rattler.VirtualPackage.detect())
    await rattler.install(records, draft, cache, alternative_target_prefix=place,
                          execute_link_scripts=False, show_progress=False)
try:
    asyncio.run(fetch())
except Exception as error:
    print(error, file=sys.stderr, flush=True)
    os._exit(1)
os._exit(0)
"""
# The build's own library(janus) is linked to a Python that is not there, and would shadow ours.
_OWN_JANUS = ("lib/swipl/library/ext/swipy", "lib/swipl/lib/*/janus.*")
_EARLIER_FALLBACK = swipl.FALLBACK.with_name("swipl")  # where earlier releases put theirs


def install_janus(say: Callable[[str], None]) -> None:
    """Make janus work, unless it does already, and say with which SWI-Prolog."""
    home = in_process.probe()
    if isinstance(home, str):
        try:
            _build(say)
        except MissingError as error:
            raise MissingError(f"{error}\n{_without_janus()}") from None
        importlib.invalidate_caches()
        home = in_process.probe()
        if isinstance(home, str):
            raise MissingError(f"{home}\n{_without_janus()}")
        shutil.rmtree(_EARLIER_FALLBACK, ignore_errors=True)
    say(f"janus works with {home}")


def _without_janus() -> str:
    try:
        return f"The route `process` serves instead, with {swipl.best()}."
    except MissingError:
        return (
            "Everything but the Prolog engines works without SWI-Prolog. For those, install it "
            "with your system's package manager; from 9.0 on, the route `process` serves."
        )


def _build(say: Callable[[str], None]) -> None:
    if not _has_recent_swipl():
        needed = f"janus needs SWI-Prolog {swipl.dotted(swipl.OLDEST_FOR_JANUS)} or later"
        if os.environ.get("SWIPL"):
            raise MissingError(f"{needed}, and the variable SWIPL names no such program")
        say(f"{needed}; fetching {PACKAGE} from conda-forge")
        _fetch()
        swipl.survey.cache_clear()
        if not _has_recent_swipl():
            raise MissingError("; ".join(swipl.survey()[1]))
    chosen = swipl.best()
    say(f"building janus against {chosen}")
    # A cached or ready-made build could be linked to another SWI-Prolog.
    fresh = ("--force-reinstall", "--no-cache-dir", "--no-binary", "janus-swi")
    _pip(*fresh, JANUS, SWIPL=chosen.program)


def _fetch() -> None:
    """Put the fallback in its place, whole or not at all. The tool and its cache do not stay."""
    try:
        swipl.FALLBACK.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=swipl.FALLBACK.parent) as folder:
            tool, cache, draft = (Path(folder, name) for name in ("tool", "cache", "draft"))
            _pip("--only-binary", ":all:", "--target", str(tool), RATTLER)
            words = (sys.executable, "-P", "-c", _FETCH, PACKAGE, cache, draft, swipl.FALLBACK)
            _run(f"fetching {PACKAGE}", words, os.environ | {"PYTHONPATH": str(tool)})
            for pattern in _OWN_JANUS:
                for path in draft.glob(pattern):
                    path.rename(Path(folder, path.name))
            shutil.rmtree(swipl.FALLBACK, ignore_errors=True)
            draft.rename(swipl.FALLBACK)
    except OSError as error:
        raise MissingError(
            f"cannot write {swipl.FALLBACK} ({error.strerror}); use a virtual environment"
        ) from None


def _has_recent_swipl() -> bool:
    return any(found.version >= swipl.OLDEST_FOR_JANUS for found in swipl.survey()[0])


def _pip(*arguments: str, **variables: str) -> None:
    words = [sys.executable, "-m", "pip", "install", "--no-deps", *arguments]
    _run(f"pip install {arguments[-1]}", words, swipl.environment() | variables)


def _run(what: str, words: process.Words, variables: dict[str, str]) -> None:
    done = process.run(words, NEVER, variables)
    if done.code:
        raise MissingError(f"{what} failed:\n{(done.output + done.errors).strip() or done.how}")
