"""Fault trees against SCRAM, and ProbLog programs against dsharp and PySDD.

    python -m tests.benchmarks.specialists [FOLDER] [--match REGEX]

FOLDER holds fault trees as .xml or .xml.xz files. Their time is that of the whole command. SCRAM
builds a BDD, and is spared all cut sets but those of one event. The programs are generated. Their
time runs from the ground program to the answers, as grounding is the same for every back end.

Times are by the clock, and the ratio is to the best peer: above 1 is a loss for loenda. The exit
code is 1 if two answers differ.
"""

import argparse
import json
import lzma
import math
import re
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path
from random import Random

from tests.benchmarks.measure import calling, machine, measure

BACK_ENDS = {
    "loenda": ("loenda.problog", "Loenda"),
    "dsharp": ("problog.ddnnf_formula", "DDNNF"),
    "PySDD": ("problog.sdd_formula", "SDD"),
}
MEGABYTES = 4000


def grid(n, rng):
    """Whether there is a path across a grid, along edges that lead right or down."""
    for i in range(n):
        for j in range(n):
            for k, m in [(i + 1, j), (i, j + 1)]:
                if max(k, m) < n:
                    yield f"0.{rng.randint(30, 89)}::edge(n{i}_{j}, n{k}_{m})."
    yield "path(X, Y) :- edge(X, Y). path(X, Y) :- edge(X, Z), path(Z, Y)."
    yield f"query(path(n0_0, n{n - 1}_{n - 1}))."


def smokers(n, rng):
    """Friends who influence each other, which makes the rules cyclic."""
    for i in range(n):
        for j in rng.sample([x for x in range(n) if x != i], 2):
            yield f"0.2::influences({j}, {i})."
    yield f"0.3::stress(X) :- between(0, {n - 1}, X)."
    yield "smokes(X) :- stress(X). smokes(X) :- influences(Y, X), smokes(Y)."
    yield "0.4::asthma(X) :- smokes(X). evidence(smokes(0)). query(asthma(_))."


def weather(n, rng):
    """Every hidden state of a Markov chain, given all the observations."""
    yield "0.5::at(0, sun); 0.3::at(0, cloud); 0.2::at(0, rain)."
    for state, (a, b, c) in {"sun": "721", "cloud": "343", "rain": "235"}.items():
        heads = f"0.{a}::at(T, sun); 0.{b}::at(T, cloud); 0.{c}::at(T, rain)"
        yield f"{heads} :- T > 0, S is T - 1, at(S, {state})."
        yield f"0.{c}5::umbrella(T) :- at(T, {state})."
    for day in range(n):
        yield f"evidence(umbrella({day}), {rng.choice(['true', 'false'])}). query(at({day}, rain))."


def diagnosis(n, rng):
    """Diseases, given symptoms that each have four noisy causes."""
    for i in range(n):
        yield f"0.0{rng.randint(1, 9)}::ill({i}). query(ill({i}))."
        for cause in rng.sample(range(n), 4):
            yield f"0.{rng.randint(1, 9)}::shows({i}) :- ill({cause})."
        yield f"0.01::shows({i}). evidence(shows({i}), {str(i % 2 == 0).lower()})."


PROGRAMS = {
    f"{family.__name__} {n}": (family, n)
    for family, sizes in {
        grid: (5, 9),
        smokers: (6, 10),
        weather: (20, 100),
        diagnosis: (12, 36),
    }.items()
    for n in sizes
}


def answer_program(name, back_end):
    """Runs in a process of its own."""
    from problog.formula import LogicFormula
    from problog.program import PrologString

    module, kind = BACK_ENDS[back_end]
    compiler = getattr(import_module(module), kind)
    family, n = PROGRAMS[name]
    ground = LogicFormula.create_from(PrologString("\n".join(family(n, Random(n)))))
    start = time.monotonic()
    found = compiler.create_from(ground).evaluate()
    return time.monotonic() - start, [found[x] for x in sorted(found, key=str)]


def race_program(name, limit):
    for back_end in BACK_ENDS:
        run = measure(calling(__spec__.name, "answer_program", name, back_end), limit, MEGABYTES)
        yield json.loads(run["answer"]) if "answer" in run else run["status"]


def race_tree(text, limit):
    with tempfile.TemporaryDirectory() as folder:
        tree, report = Path(folder, "tree.xml"), Path(folder, "report.xml")
        tree.write_bytes(text)
        ours = [
            sys.executable,
            "-m",
            "loenda",
            "count",
            "--digits",
            "6",
            "--ccf",
            "--mission-time",
            "8760",
        ]
        run = measure([*ours, tree], limit, MEGABYTES)
        yield (run["seconds"], [float(run["answer"])]) if "answer" in run else run["status"]
        theirs = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1"]
        run = measure([*theirs, "-o", report, tree], limit, MEGABYTES)
        if "answer" in run:
            value = re.search(r'<sum-of-products [^>]*probability="(.*?)"', report.read_text())[1]
            yield run["seconds"], [float(value)]
        else:
            yield run["status"]


def table(headings, races):
    """Print it, and say whether all the answers agreed."""
    print(f"\n| {' | '.join(headings)} | ratio |\n|---|{'--:|' * len(headings)}")
    agreed = True
    for name, race in races:
        ours, *peers = results = list(race)
        cells = [x if isinstance(x, str) else f"{x[0]:.2f}" for x in results]
        times = [x[0] for x in peers if not isinstance(x, str)]
        ratio = f"{ours[0] / min(times):.2f}" if times and not isinstance(ours, str) else ""
        answers = [x[1] for x in results if not isinstance(x, str)]
        if not all(math.isclose(min(x), max(x), rel_tol=2e-5) for x in zip(*answers, strict=True)):
            agreed, ratio = False, "ANSWERS DIFFER"
        print(
            f"| {name} | {' | '.join(cells)} | {ratio} |".replace("timeout", "time-out"), flush=True
        )
    return agreed


def fault_trees(folder):
    for path in sorted([*folder.glob("*.xml"), *folder.glob("*.xml.xz")]):
        text = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        if b"<opsa-mef" in text:
            yield path.name.partition(".")[0], text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--match", default="", help="only the instances whose names match")
    parser.add_argument("--timeout", type=float, default=8, help="seconds for each process")
    args = parser.parse_args()
    print(machine())
    agreed = True
    if args.folder:
        trees = (x for x in fault_trees(args.folder) if re.search(args.match, x[0]))
        races = ((name, race_tree(text, args.timeout)) for name, text in trees)
        agreed = table(["fault tree", "loenda", "SCRAM"], races)
    races = ((x, race_program(x, args.timeout)) for x in PROGRAMS if re.search(args.match, x))
    return 0 if table(["program", *BACK_ENDS], races) and agreed else 1


if __name__ == "__main__":
    sys.exit(main())
