"""The instances of a benchmark: the CNF files of some folders, and what is known about them."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

from tests.benchmarks.run_peer import open_instance

KINDS = ("mc", "wmc", "pmc", "pwmc")
CORPUS = Path(__file__).resolve().parents[2].parent / "shared" / "corpus"
_CNF = re.compile(r"\.(cnf|dimacs)(\.(xz|gz|bz2))?$")


class Instance(NamedTuple):
    path: str
    name: str
    kind: str
    family: str
    expected: str | None  # the count in the folder's index.tsv
    log10: str | None  # or its logarithm
    aside: bool  # as the index says, or else if its number ends in 5


def add_selection(parser):
    """The arguments that `select` reads."""
    parser.add_argument(
        "folders",
        nargs="*",
        type=Path,
        metavar="FOLDER",
        help="CNF files, or folders of them (not searched below), each with an optional index.tsv",
    )
    parser.add_argument("--kinds", type=some_of(KINDS), default=KINDS, help=",".join(KINDS))
    parser.add_argument("--match", type=re.compile, metavar="REGEX", help="only such file names")
    parser.add_argument(
        "--part", choices=("aside", "tuning", "all"), default="all", help="default: all"
    )


def some_of(choices):
    def comma_separated(text):
        if not set(words := text.split(",")) <= set(choices):
            raise ValueError(text)
        return list(dict.fromkeys(words))

    return comma_separated


def select(parser, args):
    """The instances that the command line asks for; a usage error if there are none."""
    if not args.folders and not CORPUS.is_dir():
        parser.error('name a folder of CNF files, as in: make bench ARGS="FOLDER"')
    found = {}
    for place in args.folders or [CORPUS]:
        if not place.exists():
            parser.error(f"{place} does not exist")
        found |= {each.path: each for each in find(place, args.match) if each.kind in args.kinds}
    chosen = [
        each
        for each in found.values()
        if args.part == "all" or each.aside == (args.part == "aside")
    ]
    if not chosen:
        parser.error("no instance was selected")
    return chosen


def find(place, pattern=None):
    """The instances at `place`, a folder or a file, in the order of their names."""
    place = place.absolute()
    if place.is_dir():
        folder, paths = place, sorted(path for path in place.iterdir() if _CNF.search(path.name))
    else:
        folder, paths = place.parent, [place]
    index = read_index(folder / "index.tsv")
    for path in paths:
        if pattern is None or pattern.search(path.name):
            row = index.get(path.name, {})
            prefix, marked, _ = path.name.partition("__")
            name, mark = _CNF.sub("", path.name), row.get("aside")
            yield Instance(
                str(path),
                name,
                row.get("kind") or _kind(path),
                row.get("family") or (prefix if marked else folder.name),
                row.get("count") or None,
                row.get("log10") or None,
                name.endswith("5") if mark is None else bool(mark),
            )


def read_index(path):
    if not path.exists():
        return {}
    csv.field_size_limit(2**30)
    with path.open(newline="") as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


def _kind(path):
    with open_instance(str(path)) as file:
        marks = {tuple(line.split()[1:3]) for line in file if line.startswith(b"c")}
    return "p" * ((b"p", b"show") in marks) + "w" * ((b"p", b"weight") in marks) + "mc"
