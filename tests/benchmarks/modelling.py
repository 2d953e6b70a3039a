"""Feature models, networks and puzzles, against the tools that people use for them.

    python -m tests.benchmarks.modelling [FOLDER] [--match REGEX]

Without FOLDER it takes the puzzles that are set aside from tuning, and with one the others.
FOLDER holds .uvl.xz and .bif.xz files, and an index.tsv whose `args` give each network's evidence.
flamapy counts products with its BDD plugin. pyAgrum gives the probability of the evidence, and all
posteriors, by lazy propagation in floating point. CPMpy's solveAll lists solutions with OR-Tools.

Each answer takes a process of its own. `work` is its processor time from the file or the model to
the answer, and `all` adds the start and the imports. A ratio above 1 is a loss for loenda.
The exit code is 1 if two answers differ.
"""

import argparse
import csv
import json
import lzma
import math
import re
import sys
import tempfile
import time
from pathlib import Path


def queens(cp, n):
    q = cp.intvar(0, n - 1, shape=n)
    return [cp.AllDifferent([q[i] + slope * i for i in range(n)]) for slope in (-1, 0, 1)]


def latin_squares(cp, n):
    x = cp.intvar(1, n, shape=(n, n))
    return [cp.AllDifferent(line) for line in [*x, *x.T]]


def magic_squares(cp, n):
    x = cp.intvar(1, n * n, shape=(n, n))
    lines = [*x, *x.T, x.diagonal(), x[::-1].diagonal()]
    return [cp.AllDifferent(x), *(cp.sum(line) == n * (n * n + 1) // 2 for line in lines)]


def change(cp, cents):
    coins = [1, 2, 5, 10, 20, 50, 100, 200]
    return cp.sum([coin * cp.intvar(0, cents // coin) for coin in coins]) == cents


def dice(cp, n):
    return cp.sum(cp.intvar(1, 6, shape=n)) == 7 * n // 2


def tours(cp, n):
    return cp.Circuit(cp.intvar(0, n - 1, shape=n))


def triples(cp, n):
    a, b, c = cp.intvar(1, n, shape=3)
    return [a * a + b * b == c * c, a < b]


def grid_colourings(cp, n):
    x = cp.intvar(1, 4, shape=(n, n))
    return [x[1:] != x[:-1], x[:, 1:] != x[:, :-1]]


def derangements(cp, n):
    x = cp.intvar(0, n - 1, shape=n)
    return [cp.AllDifferent(x), *(x[i] != i for i in range(n))]


def langford_pairs(cp, n):
    first = [cp.intvar(1, 2 * n - k - 1) for k in range(1, n + 1)]
    return cp.AllDifferent([*first, *(x + k + 1 for k, x in enumerate(first, 1))])


def costas_arrays(cp, n):
    x = cp.intvar(1, n, shape=n)
    return [cp.AllDifferent(x), *(cp.AllDifferent(x[d:] - x[:-d]) for d in range(1, n - 1))]


def tables_with_margins(cp, total):
    x = cp.intvar(0, total, shape=(4, 4))
    return [cp.sum(line) == total for line in [*x, *x.T]]


def even_splits(cp, n):
    return cp.sum([k * cp.boolvar() for k in range(1, n + 1)]) == n * (n + 1) // 4


PUZZLES = [(queens, 9), (queens, 12), (latin_squares, 5), (magic_squares, 4), (change, 200)]
PUZZLES += [(dice, 30), (tours, 9), (triples, 300)]
# These give the manual's figures, so nothing is to be tuned on them.
ASIDE = [(grid_colourings, 6), (derangements, 9), (langford_pairs, 8), (costas_arrays, 8)]
ASIDE += [(tables_with_margins, 5), (even_splits, 24)]


def with_loenda(task, subject, evidence):
    import loenda
    import loenda.queries

    model = yield
    if task == "posteriors":
        shares = loenda.compile(Path(subject), assume=evidence).marginals()
        yield {name: float(share) for name, share in shares.items()}
    count = loenda.count(Path(subject) if model is None else model, assume=evidence or None)
    yield float(count) if task == "evidence" else count


def with_flamapy(task, subject, evidence):
    from flamapy.metamodels.bdd_metamodel.operations import BDDConfigurationsNumber
    from flamapy.metamodels.bdd_metamodel.transformations import FmToBDD
    from flamapy.metamodels.fm_metamodel.transformations import UVLReader

    yield
    diagram = FmToBDD(UVLReader(subject).transform()).transform()
    yield BDDConfigurationsNumber().execute(diagram).get_result()


def with_pyagrum(task, subject, evidence):
    import pyagrum

    yield
    network = pyagrum.loadBN(subject)
    inference = pyagrum.LazyPropagation(network)
    inference.setEvidence(dict(item.split("=") for item in evidence))
    if task == "evidence":
        yield inference.evidenceProbability()
    yield {
        f"{node}={state}": chance
        for node in network.names()
        for state, chance in zip(
            network.variable(node).labels(), inference.posterior(node).tolist(), strict=True
        )
    }


def with_cpmpy(task, subject, evidence):
    model = yield
    yield model.solveAll()


def work(tool, task, subject, *evidence):
    """Print one answer and its processor time. A tool pauses once it has made its imports."""
    steps, model = globals()[f"with_{tool}"](task, subject, list(evidence)), None
    next(steps)
    if task == "solutions":
        import cpmpy

        name, size = subject.split()
        model = cpmpy.Model(globals()[name](cpmpy, int(size)))
    start = time.process_time()
    answer = steps.send(model)
    print(json.dumps([answer, time.process_time() - start]))


def problems(folder, scratch):
    """Each problem's name, its peer and the arguments of `work`."""
    index = (folder / "index.tsv").read_text().splitlines() if folder else []
    rows = [r for r in csv.DictReader(index, delimiter="\t") if re.search("uvl|bif", r["file"])]
    for row in rows:
        path = scratch / row["file"].removesuffix(".xz")
        path.write_bytes(lzma.decompress((folder / row["file"]).read_bytes()))
        if path.suffix == ".uvl":
            yield f"{path.name} products", "flamapy", ["products", str(path)]
        for task in ("evidence", "posteriors") if path.suffix == ".bif" else ():
            evidence = row["args"].partition("--assume ")[2].split(",")
            yield f"{path.name} {task}", "pyagrum", [task, str(path), *filter(None, evidence)]
    for puzzle, size in PUZZLES if folder else ASIDE:
        name = f"{puzzle.__name__} {size}"
        yield name, "cpmpy", ["solutions", name]


def agree(ours, theirs):
    """pyAgrum reads in single precision, and flamapy counts in double."""
    if isinstance(ours, dict):
        return ours.keys() == theirs.keys() and all(abs(ours[k] - theirs[k]) < 1e-6 for k in ours)
    return math.isclose(ours, theirs, rel_tol=1e-5 if isinstance(ours, float) else 1e-12)


def main():
    from tests.benchmarks.measure import machine, measure

    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--match", default="", help="take the problems whose names match")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for one answer")
    parser.add_argument("--memory", type=int, default=4000, help="megabytes for one answer")
    parser.add_argument("--peers", default=sys.executable, help="the Python that has the peers")
    args = parser.parse_args()
    print(machine(), end="\n\n")
    print("| problem | peer | loenda: work (all) | peer: work (all) | ratio | answers |")
    print("|---|---|--:|--:|--:|---|")
    failed = False
    with tempfile.TemporaryDirectory() as scratch:
        for name, peer, arguments in problems(args.folder, Path(scratch)):
            if not re.search(args.match, name):
                continue
            cells, results = [], []
            for python, tool in (sys.executable, "loenda"), (args.peers, peer):
                # -P, as this folder's modules would hide others of their names
                command = [python, "-P", __file__, "--work", tool, *arguments]
                run = measure(command, args.timeout, args.memory)
                if run["status"] == "answered":
                    results.append(json.loads(run["answer"]))
                    cells.append(f"{results[-1][1]:.3f} s ({run['cpu_seconds']:.2f} s)")
                else:
                    cells.append(run.get("message", run["status"]))
            ratio = verdict = ""
            if len(results) == 2:
                (ours, our_time), (theirs, their_time) = results
                ratio = f"{our_time / their_time:.3g}"
                verdict = "agree" if agree(ours, theirs) else "DIFFER"
            failed |= verdict == "DIFFER"
            print("|", " | ".join([name, peer, *cells, ratio, verdict]), "|", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(work(*sys.argv[2:]) if sys.argv[1:2] == ["--work"] else main())
