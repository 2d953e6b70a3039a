"""Small formulas, proofs of them, and random damage to either."""

from fractions import Fraction

from loenda import Cnf
from loenda.counter.proving import prove
from loenda.runtime.options import Options
from tests.proofs.reckless import Reckless, parity_clauses

WEIGHTS = [0, 1, 1, 2, -1, -2, Fraction(1, 3), Fraction(-7, 10), 10**30]
RULES = b"a as k e p s t D d m r scpog c x f q g u join b search o diagram =".split()
# They lead even a small formula to each method, and to each pass.
AT_ONCE = {"effort": 1, "xors": 1, "xor_percent": 1000}
SWITCHES = [
    {},
    {"domains": 10_000, "effort": 100},
    AT_ONCE | {"joins": 10_000},
    AT_ONCE | {"diagrams": 10_000, "gate_percent": 0},
    AT_ONCE | {"longest_clause": 2, "elimination": 0, "free_elimination": 0, "growth": 0},
    AT_ONCE | {"lookahead": 20, "joins": 0, "table_vars": 0},
]
NOISE = [
    *(b"\0", b"\t", b"\n", b" ", b"-", b"0", b"+", b"_", b"e", b".", b"/", b"'", b"\xff", b"\x0c"),
    *(b"%d" % (2**bits + extra) for bits in (16, 30, 31, 32, 36, 63, 64) for extra in (-1, 0, 1)),
]


def formula(rng, most=7):
    """A few gates, equivalences and parities for the first stage to work on, and other clauses."""
    size = rng.randint(3, most)

    def literals(number):
        return [v * rng.choice([1, -1]) for v in rng.sample(range(1, size + 1), number)]

    clauses = [literals(rng.choice([1, 2, 2, 3, 3, 3])) for _ in range(rng.randrange(size + 2))]
    for _ in range(rng.randrange(3)):
        out, *inputs = literals(rng.choice([2, 3]))
        clauses += [[out, *(-x for x in inputs)], *([-out, x] for x in inputs)]
    for _ in range(rng.choice([0, 0, 1, 2])):
        clauses += parity_clauses(literals(3))
    if rng.random() < 0.1:
        clauses.append([*literals(2), *literals(2)])  # with a repeat or a tautology, often
    rng.shuffle(clauses)
    cnf = Cnf(clauses, size)
    if rng.random() < 0.5:
        cnf = cnf.replace(projection=[v for v in range(1, size + 1) if rng.random() < 0.6])
    for _ in range(rng.choice([0, 0, 2, 5])):
        cnf = reweighted(cnf, rng)
    return cnf


def reweighted(cnf, rng):
    v, weight = rng.randint(1, cnf.num_vars), rng.choice(WEIGHTS)
    other = rng.choice([weight, weight, -weight, rng.choice(WEIGHTS)])
    return cnf.replace(weights={**(cnf.weights or {}), v: weight, -v: other})


def proved(rng, format, folder):
    """A formula and the counter's proof, or a reckless one, which may be wrong."""
    if rng.random() < 0.4:
        cnf = formula(rng, 5)
        return cnf, Reckless(cnf, rng).proof(first_stage=format == "loenda")
    cnf = formula(rng)
    prove(cnf, Options(switches=rng.choice(SWITCHES)), folder / "valid", format)
    return cnf, (folder / "valid").read_bytes()


def mutant(cnf, proof, rng):
    """The two with one change, or now and then several."""
    if rng.random() < 0.3:
        cnf = other_formula(cnf, rng)
    else:
        proof = other_proof(proof, rng)
    return mutant(cnf, proof, rng) if rng.random() < 0.2 else (cnf, proof)


def other_formula(cnf, rng):
    clauses = [list(clause) for clause in cnf.clauses] or [[]]
    clause, v = rng.choice(clauses), rng.randint(1, cnf.num_vars)
    match rng.randrange(8):
        case 0:
            clause.append(v * rng.choice([1, -1]))
        case 1:
            clause[:1] = []
        case 2:
            clause[-1:] = [-x for x in clause[-1:]]
        case 3:
            clauses.remove(clause)
            clauses.insert(rng.randint(0, len(clauses)), rng.choice([clause, [v], [-v, v]]))
        case 4:
            clauses = rng.choice([clauses[:-1], [*clauses, [v]]])
        case 5:
            shown = range(1, cnf.num_vars + 1) if cnf.projection is None else cnf.projection
            return cnf.replace(projection=rng.choice([{*shown} ^ {v}] * 4 + [None]))
        case 6:
            return reweighted(cnf, rng)
        case 7:
            return rng.choice([reweighted(cnf, rng), cnf.replace(num_vars=cnf.num_vars + 1)])
    return cnf.replace(clauses=clauses)


def other_proof(proof, rng):
    lines = [line.split() for line in proof.splitlines() if line.strip()] or [[b"0"]]
    words = lines[row := rng.randrange(len(lines))]
    column = rng.randrange(len(words))
    match rng.randrange(10):
        case 0:
            return proof[: rng.randint(0, len(proof))]
        case 1:
            del lines[row]
        case 2:
            lines.insert(rng.randrange(len(lines)), lines.pop(row) if rng.random() < 0.7 else words)
        case 3:
            del words[column]
        case 4:
            words.insert(column, rng.choice(rng.choice(lines)))
        case 5:
            words.insert(rng.randrange(len(words)), words.pop(column))
        case 6:
            words[column] = rng.choice(rng.choice(lines))
        case _ if words[column].removeprefix(b"-").isdigit():
            number = int(words[column])
            words[column] = b"%d" % rng.choice([-number, number + 1, number - 1])
        case _:
            words[column] = rng.choice(RULES)
    return b"".join(b" ".join(line) + b"\n" for line in lines if line)


def garbled(proof, rng):
    """`proof` with a few bytes changed, for the readers."""
    for _ in range(rng.randint(1, 3)):
        at = rng.randint(0, len(proof))
        noise = rng.choice([*NOISE, b"", rng.randbytes(1).replace(b"\r", b"")])
        proof = proof[:at] + noise + proof[at + rng.randrange(3) :]
    return proof
