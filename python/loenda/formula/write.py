"""Writing formulas, and files that are never left half written."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable
from contextlib import suppress

from loenda.errors import InputError
from loenda.formula.cnf import Cnf
from loenda.formula.directives import Directives
from loenda.formula.limits import MAX_EXPONENT
from loenda.formula.notes import Notes
from loenda.formula.numbers import decimal, format_count

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fractions import Fraction


def dimacs(cnf: Cnf, comments: Iterable[str] = ()) -> str:
    """`cnf` in the Model Counting Competition's dialect. Reading it gives the same count.

    A text formula's helpers become ordinary variables.
    """
    lines = [_comment(line) for comment in comments for line in comment.splitlines() or [""]]
    lines.append(f"p cnf {cnf.num_vars} {cnf.num_clauses}")
    if (kind := cnf.replace(multiplier=1).kind) != "mc":
        lines.append(f"c t {kind}")
    lines += (f"c {v} {' '.join(name.splitlines())}" for v, name in sorted(cnf.names.items()))
    if cnf.projection is not None:
        lines.append(" ".join(["c p show", *map(str, sorted(cnf.projection)), "0"]))
    lines += (f"c p weight {x} {_weight(w)} 0" for x, w in (cnf.weights or {}).items())
    if cnf.multiplier != 1:
        lines.append(f"c MUST MULTIPLY BY {format_count(cnf.multiplier)}")
    clauses = "".join(f"{x} " if x else "0\n" for x in memoryview(cnf.literals).cast("i"))
    return "\n".join(lines) + "\n" + clauses


def _comment(text: str) -> str:
    """A comment line that stays one, even if it starts like a name or a directive."""
    probe = Directives(Notes("", lenient=False))
    line = f"c {text}".rstrip()
    with suppress(InputError):
        probe.take(line.replace("\ufeff", " ").replace("\u200b", " ").replace("\x1a", " "), 1)
        if not (probe.last_line or probe.names or probe.notes.warnings):
            return line
    return f"c - {text}"


def _weight(weight: Fraction) -> str:
    """A decimal where one is exact, as more programs read those; otherwise a/b."""
    places = weight.denominator.bit_length()
    if weight.denominator == 1 or places > MAX_EXPONENT or pow(10, places, weight.denominator):
        return format_count(weight)
    return decimal(weight, places + weight.numerator.bit_length())


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` to `path`, which holds either its old contents or all the new at any time."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device: write into it
            with open(path, "w", encoding="utf-8", newline="") as stream:
                stream.write(text)
        else:
            _replace(os.path.realpath(path), text)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from error


def _replace(path: str, text: str) -> None:
    draft = os.path.join(os.path.dirname(path), f".loenda-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "x", encoding="utf-8", errors="replace", newline="") as stream:
            stream.write(text)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(draft)
