"""Is a counter built on someone else's solver right? Here the solver is PySAT's Glucose.

Needs `pip install python-sat`. The obvious wrapper has a fault, which the fuzzer finds and shrinks.
"""

from pysat.solvers import Solver

import loenda


def obvious(cnf):
    with Solver(name="glucose4", bootstrap_with=cnf.clauses) as solver:
        return sum(1 for _ in solver.enum_models())


def mended(cnf):
    """The solver has never heard of the variables after the last one that a clause uses."""
    known = max((abs(literal) for clause in cnf.clauses for literal in clause), default=0)
    return obvious(cnf) * 2 ** (cnf.num_vars - known)


if __name__ == "__main__":
    # Listing models one by one cannot reach 2^64, so the formulas must stay small.
    report = loenda.fuzz([obvious, mended], cases=300, max_vars=12)
    for finding in report.findings:
        print(f"{finding.engines[0]} on {finding.cnf}: {finding.message}")
    for name, verdicts in report.verdicts.items():
        print(f"{name} was right on {verdicts['agrees']} of {report.cases} formulas")
