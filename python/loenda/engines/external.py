"""Any counter that is a program: it gets a DIMACS file and prints the count."""

from __future__ import annotations

import contextlib
import glob
import os
import shlex
import shutil
import signal
import subprocess
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import IO, TYPE_CHECKING

from loenda.engines.output import Rounded, UnreadableError, excerpt, read_count
from loenda.engines.protocol import Engine
from loenda.errors import EngineError, InputError
from loenda.formula.write import dimacs

if TYPE_CHECKING:
    from loenda.formula.cnf import Cnf, Count
    from loenda.options import Deadline, Options

MAX_OUTPUT = 64 << 20
_SUCCESS = (0, 10, 20)  # many counters keep a SAT solver's exit codes


class CrashError(EngineError):
    """A program ended badly. `how` is its exit code or signal, in words."""

    how = ""


class ExternalEngine(Engine):
    """Runs `command`, split as a shell would but without one, with the file's path for `{}`."""

    abilities = frozenset({"count", "weights", "projection"})

    def __init__(self, command: str) -> None:
        try:
            self.words = shlex.split(command)
        except ValueError as error:
            raise InputError(f"cannot read the command {command!r}: {error}") from None
        if not any("{}" in word for word in self.words[1:]):
            raise InputError(f"the command {command!r} needs {{}} where the file's name goes")
        self.name = command

    def missing(self) -> str | None:
        if shutil.which(self.words[0]) is None:
            return f"the program {self.words[0]!r} was not found, or is not executable"
        return None

    def count(self, cnf: Cnf, options: Options) -> Count:
        with tempfile.TemporaryDirectory(prefix="loenda-") as folder:
            path = Path(folder, "formula.cnf")
            # Few counters know a multiplier line, and the others would take it for a comment.
            path.write_text(dimacs(cnf.replace(multiplier=1, names=None, num_inputs=None)))
            output = _run([word.replace("{}", str(path)) for word in self.words], options.deadline)
        count = read_count(output, weighted=cnf.weights is not None)
        total = count * cnf.multiplier
        return Rounded(total) if isinstance(count, Rounded) else total


def _run(words: list[str], deadline: Deadline) -> str:
    """The program's standard output. It and its children are gone on return."""
    # Files, not pipes: a child that outlives the program would hold a pipe open.
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        try:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=out, stderr=err, start_new_session=True
            )
        except OSError as error:
            raise EngineError(f"could not be started: {error.strerror}") from None
        try:
            start = time.monotonic()
            while process.poll() is None:
                deadline.check()
                if sum(os.fstat(file.fileno()).st_size for file in (out, err)) > MAX_OUTPUT:
                    raise UnreadableError(f"printed more than {MAX_OUTPUT >> 20} MB")
                time.sleep(min(0.05, 0.0005 + (time.monotonic() - start) / 20))
        finally:
            family = _descendants(process.pid) if process.returncode is None else []
            for pid in (-process.pid, *family):
                with contextlib.suppress(ProcessLookupError, PermissionError):
                    os.kill(pid, signal.SIGKILL)
            process.wait()
        if process.returncode not in _SUCCESS:
            raise _crash(process.returncode, _text(err).strip() or _text(out).strip())
        return _text(out)


def _descendants(pid: int) -> list[int]:
    """The processes below one, where the system tells. `timeout` and its like leave the group."""
    children: defaultdict[int, list[int]] = defaultdict(list)
    for path in glob.glob("/proc/[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError), open(path, "rb") as stat:
            parent = int(stat.read().rpartition(b")")[2].split()[1])
            children[parent].append(int(path.split("/")[2]))
    found = children.pop(pid, [])
    for child in found:  # the list grows meanwhile
        found += children.pop(child, [])
    return found


def _text(file: IO[bytes]) -> str:
    file.seek(0)
    return file.read().decode("utf-8-sig", errors="replace")


def _crash(code: int, said: str) -> CrashError:
    how = f"exit code {code}" if code > 0 else f"signal {-code} ({signal.strsignal(-code)})"
    error = CrashError(
        f"ended with {how}" + (f": {excerpt(said.splitlines()[-1])}" if said else "")
    )
    error.how = how
    return error
