"""`python run_peer.py PEER KIND FILE MEGABYTES` counts with a peer's package and prints the count.

This is what the benchmark times for a peer, so it does the least that it can: it loads nothing of
loenda, and hands the file to the peer's own reader where there is one.
"""

import os
import sys

DECOMPRESSORS = {".xz": "lzma", ".gz": "gzip", ".bz2": "bz2"}


def open_instance(path):
    module = DECOMPRESSORS.get(os.path.splitext(path)[1])
    return (__import__(module).open if module else open)(path, "rb")


def directives(lines):
    """The shown variables and the weights among lines in the competition's format."""
    shown, weights = set(), {}
    for words in (line.split() for line in lines if line.startswith(b"c")):
        if words[1:3] == [b"p", b"show"]:
            shown.update(filter(None, map(int, words[3:])))
        elif words[1:3] == [b"p", b"weight"]:
            top, _, bottom = words[4].partition(b"/")
            weights[int(words[3])] = float(top) / float(bottom or 1)
        elif words[1:2] == [b"ind"] or words[1:3] == [b"MUST", b"MULTIPLY"]:
            sys.exit(f"not in the competition's format: {b' '.join(words).decode()}")
    weights = {-literal: 1 - weight for literal, weight in weights.items()} | weights
    if shown:  # Ganak would multiply by some weights of hidden variables
        weights = {literal: w for literal, w in weights.items() if abs(literal) in shown}
    return sorted(shown), weights


def parse(data):
    """The number of variables, the clauses and the directives."""
    lines = data.splitlines()
    header, *body = (line for line in lines if line and not line.startswith(b"c"))
    literals = list(map(int, b" ".join(body).split()))
    clauses, start = [], 0
    while start < len(literals):
        end = literals.index(0, start)
        clauses.append(literals[start:end])
        start = end + 1
    return int(header.split()[2]), clauses, *directives(lines)


def ganak(data, kind, megabytes):
    import pyganak

    num_vars, clauses, shown, weights = parse(data)
    counter = pyganak.WeightedCounter() if "w" in kind else pyganak.Counter()
    counter.new_vars(num_vars)
    counter.add_clauses(clauses)
    del clauses
    if "p" in kind:
        counter.set_sampling_set(shown)
    for literal, weight in weights.items():
        counter.set_lit_weight(literal, weight)
    return counter.count()


def d4(data, kind, megabytes):
    import py_d4

    if "w" in kind:  # its reader takes only decimals, and needs both literals' weights
        lines = data.splitlines()
        weights = [b"c p weight %d %r 0" % pair for pair in directives(lines)[1].items()]
        others = [line for line in lines if not line.startswith(b"c p weight")]
        data = b"\n".join([*others, *weights, b""])
    path = f"formula-{os.getpid()}.cnf"  # the benchmark runs this in a scratch folder
    with open(path, "wb") as file:
        file.write(data)
    solver = py_d4.Solver(path)
    os.unlink(path)
    result = solver.count()
    return result.getResult() if "w" in kind else result.getIntResult()


def tididi(data, kind, megabytes):
    import tididi_cnf

    settings = {"mode": kind, "mem_limit_mb": megabytes}
    try:
        return tididi_cnf.count(data, **settings).count
    except tididi_cnf.InputError:  # it refuses a clause that names a variable twice
        num_vars, clauses, shown, weights = parse(data)
    sets = map(dict.fromkeys, clauses)
    return tididi_cnf.count(
        [list(each) for each in sets if not any(-literal in each for literal in each)],
        num_vars=num_vars,
        show=shown if "p" in kind else None,
        weights=weights or None,
        **settings,
    ).count


def main(peer, kind, path, megabytes):
    sys.set_int_max_str_digits(0)
    answer = os.dup(1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # d4 prints its statistics there
    with open_instance(path) as file:
        data = file.read()
    data = data[: data.find(b"\n%") + 1 or None]  # SATLIB's trailer
    count = {"ganak": ganak, "d4": d4, "tididi": tididi}[peer](data, kind, int(megabytes))
    with open(answer, "w") as output:
        print(count, file=output)
    os._exit(0)  # a peer is not charged for freeing its memory


if __name__ == "__main__":
    main(*sys.argv[1:])
