"""`loenda count FILE` without flags. On a small file, loading argparse would double its time."""

from loenda.cli.progress import Progress
from loenda.engines import dispatch
from loenda.engines.table import DEFAULT
from loenda.formula.dimacs import read
from loenda.formula.numbers import format_count
from loenda.options import Options


def count_file(path: str) -> int:
    """Print the count, and return the exit code."""
    cnf, options = read(path), Options()
    with Progress() as options.progress:
        count = dispatch.count(cnf, DEFAULT, options)
    print(format_count(count))
    return 0
