"""Exact inference in a Bayesian network, by weighted counting.

Each row of a probability table becomes a biased coin, and a node takes the value of the coin that
its parents select (Sang, Beame and Kautz, 2005). The weights of the other coins sum to 1.

Run: python examples/bayes.py
"""

from itertools import product

import loenda

# A node's parents, and its chance of being true for each of their values, from all false upward.
NETWORK = {
    "snow": ([], ["0.2"]),
    "overslept": ([], ["0.1"]),
    "jam": (["snow"], ["0.15", "0.7"]),
    "no_bus": (["snow"], ["0.02", "0.3"]),
    "on_foot": (["no_bus", "overslept"], ["0.05", "0", "0.9", "0.4"]),
    "late": (
        ["jam", "on_foot", "overslept"],
        ["0.01", "0.6", "0.3", "1", "0.5", "0.9", "0.3", "1"],
    ),
}


def compile_network(network):
    """A circuit whose weighted models are the network's joint distribution."""
    rules, weights = [], {}
    for node, (parents, chances) in network.items():
        rows = product(*((f"-{parent}", parent) for parent in parents))
        for number, (row, chance) in enumerate(zip(rows, chances, strict=True)):
            coin = f"{node}_coin{number}"
            weights[coin] = chance
            rules.append(f"({' & '.join(row) or 'true'} => ({node} <=> {coin}))")
    return loenda.compile(" & ".join(rules), weights=weights)


if __name__ == "__main__":
    circuit = compile_network(NETWORK)
    print(f"P(late) = {circuit.count(assume=['late'])}")
    posterior = circuit.marginals(assume=["late", "-overslept"])
    for node in "snow", "jam", "no_bus", "on_foot":
        print(f"P({node} | late, not overslept) = {posterior[node]}")
