"""The same instance with other numbers for its variables, and its clauses in another order."""

from pathlib import Path
from random import Random

from tests.benchmarks.run_peer import open_instance


def shuffled(text, seed):
    """DIMACS in the competition's format. Weights and shown variables follow their variables."""
    rng, lines = Random(seed), [line.split() for line in text.partition("\n%")[0].splitlines()]
    header = next(words for words in lines if words[:1] == ["p"])
    numbers = [0, *rng.sample(range(1, int(header[2]) + 1), int(header[2]))]

    def renamed(word):
        return str(numbers[abs(int(word))] * (-1 if int(word) < 0 else 1))

    comments, clauses = [], [[]]
    for words in filter(None, lines):
        if words[:3] == ["c", "p", "show"]:
            comments.append([*words[:3], *map(renamed, words[3:])])
        elif words[:3] == ["c", "p", "weight"]:
            comments.append([*words[:3], renamed(words[3]), *words[4:]])
        elif words[0].startswith("c"):
            comments.append(words)
        elif words is not header:
            for word in words:
                clauses[-1].append(renamed(word)) if int(word) else clauses.append([])
    clauses = [[*rng.sample(clause, len(clause)), "0"] for clause in clauses[:-1]]
    rng.shuffle(clauses)
    return "".join(" ".join(words) + "\n" for words in [header, *comments, *clauses])


def shuffled_copy(instance, seed, folder):
    """The instance, with its path leading to a shuffled copy in `folder`."""
    path = Path(folder, f"{instance.name}.cnf").absolute()
    path.parent.mkdir(parents=True, exist_ok=True)
    with open_instance(instance.path) as file:
        path.write_text(shuffled(file.read().decode("latin-1"), seed), "latin-1")
    return instance._replace(path=str(path))
