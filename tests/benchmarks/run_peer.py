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


def parse(data):
    """Variables, clauses, shown variables and weights of a file in the competition's format."""
    num_vars, shown, weights, body = 0, [], {}, []
    for line in data.splitlines():
        first = line.lstrip()[:1]
        if first == b"%":
            break
        if first == b"p":
            num_vars = int(line.split()[2])
        elif first != b"c":
            body.append(line)
        elif (words := line.split())[1:3] == [b"p", b"show"]:
            shown += filter(None, map(int, words[3:]))
        elif words[1:3] == [b"p", b"weight"]:
            top, _, bottom = words[4].partition(b"/")
            weights[int(words[3])] = float(top) / float(bottom or 1)
        elif words[1:2] == [b"ind"] or words[1:3] == [b"MUST", b"MULTIPLY"]:
            sys.exit(f"not in the competition's format: {line.decode()}")
    literals = list(map(int, b" ".join(body).split()))
    clauses, start = [], 0
    while start < len(literals):
        end = literals.index(0, start)
        clauses.append(literals[start:end])
        start = end + 1
    weights = {-literal: 1 - weight for literal, weight in weights.items()} | weights
    if shown:  # Ganak would multiply by some weights of hidden variables
        weights = {lit: weights[lit] for var in shown for lit in (var, -var) if lit in weights}
    return num_vars, clauses, sorted(set(shown)), weights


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
