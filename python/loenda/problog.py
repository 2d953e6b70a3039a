"""A back end for ProbLog: `Loenda.create_from(program).evaluate()`.

ProbLog grounds the program and completes it to clauses, and loenda compiles those.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from loenda.circuit.compiled import Compiled, compile_cnf
from loenda.circuit.question import Question
from loenda.circuit.rounding import as_float
from loenda.formula.cnf import Cnf, with_units
from loenda.formula.numbers import exact
from loenda.runtime import libraries
from loenda.runtime.options import Options

libraries.imported("problog", "loenda.problog")

from problog.cnf_formula import CNF  # noqa: E402
from problog.core import transform  # noqa: E402
from problog.ddnnf_formula import SimpleDDNNFEvaluator  # noqa: E402
from problog.errors import InconsistentEvidenceError  # noqa: E402
from problog.evaluator import (  # noqa: E402
    EvaluatableDSP,
    Evaluator,
    SemiringLogProbability,
    SemiringProbability,
)
from problog.formula import BaseFormula  # noqa: E402

__all__ = ["Loenda"]

_NOISE = 1e-12  # what floats may leave over of 1, as three times 1/3 does


class Loenda(BaseFormula, EvaluatableDSP):  # type: ignore[misc]
    """A ground program, used as ProbLog's SDD and DDNNF are. Evaluating it compiles it."""

    def __init__(self, **_: object) -> None:
        BaseFormula.__init__(self)
        self._cnf = Cnf()
        self._compiled: tuple[set[int], dict[int, Fraction], Compiled] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_compiled": None}

    def get_name(self, key: int) -> Any:
        """The term of a node, or the node itself if it has none."""
        return self._terms.get(key, key)

    @cached_property
    def _terms(self) -> dict[int, Any]:
        return {node: name for name, node, _ in self.get_names_with_label()}

    def _create_evaluator(self, semiring: Any, weights: Any, **_: object) -> Any:
        if type(semiring) in (SemiringProbability, SemiringLogProbability):
            return _Probabilities(self, semiring, weights)
        return _AnySemiring(self, semiring, weights)

    def _question(self, evidence: set[int], weights: dict[int, Fraction]) -> Question:
        """The first evidence is built in, which is quicker. If that changes, none is."""
        options = Options()
        if self._compiled is None or not self._compiled[0] <= evidence:
            fixed = evidence if self._compiled is None else set()
            cnf = with_units(self._cnf.replace(weights=weights), sorted(fixed))
            wanted = {abs(x) for _, x, _ in self.labeled() if x} | {abs(x) for x in evidence}
            self._compiled = fixed, weights, compile_cnf(cnf, options, wanted=wanted)
        fixed, own, compiled = self._compiled
        changed = None if weights == own else dict.fromkeys(own, Fraction(1)) | weights
        return Question(compiled, options, sorted(evidence - fixed), changed)

    @cached_property
    def _nodes(self) -> list[tuple[bytes, list[int]]]:
        """A smooth circuit over all the variables, as in a .nnf file."""
        options = Options()
        text = compile_cnf(self._cnf, options, complete=True).nnf(options)
        rows = (line.split() for line in text.splitlines()[1:])
        return [(row[0], [int(x) for x in row[b"_LAO".index(row[0]) :]]) for row in rows]


def _from_clauses(source: Any, target: Loenda, **_: object) -> Loenda:
    # A clause starts with its head, which is a truth value if it has none, and c in a comment.
    rows = (row[isinstance(row[0], bool | None) :] for row in source.clauses if row[0] != "c")
    target._cnf = Cnf(rows, source.atomcount)
    target._atomcount = source.atomcount
    neutral = dict.fromkeys(range(1, source.atomcount + 1), Loenda.WEIGHT_NEUTRAL)
    target.set_weights(neutral | source.get_weights())
    for name, node, label in source.get_names_with_label():
        target.add_name(name, node, label)
    for constraint in source.constraints():
        target.add_constraint(constraint)
    return target


transform(CNF, Loenda, _from_clauses)


class _Fractions(SemiringProbability):  # type: ignore[misc]
    """ProbLog's checks on probabilities, with exact complements."""

    def one(self) -> int:
        return 1

    def zero(self) -> int:
        return 0

    def value(self, a: object) -> Fraction:
        return exact(min(max(super().value(a), 0.0), 1.0))

    def negate(self, a: Fraction) -> Fraction:
        return 1 - a

    def ad_complement(self, ws: Iterable[Fraction], key: object = None) -> Fraction | int:
        rest = 1 - sum(ws)
        return 0 if rest < _NOISE and self.in_domain(rest) else rest


class _Probabilities(Evaluator):  # type: ignore[misc]
    """All the queries from one pass over the circuit, in exact arithmetic."""

    def propagate(self) -> None:
        self.weights = self.formula.extract_weights(_Fractions(), self.given_weights)
        self._check()

    def _check(self) -> None:
        self._shares: dict[int, Fraction] = {}
        if not self._question().count():
            raise InconsistentEvidenceError(context=" during evidence evaluation")

    def evaluate(self, node: int | None) -> float:
        if not node:
            return float(node == self.formula.TRUE)
        if abs(node) not in self._shares:
            asked = {abs(x) for _, x, _ in self.formula.labeled() if x} | {abs(node)}
            wanted = sorted(asked - self._shares.keys())
            self._shares.update(zip(wanted, self._question().marginals(wanted), strict=True))
        share = self._shares[abs(node)]
        return as_float(share if node > 0 else 1 - share)

    evaluate_fact = evaluate

    def evaluate_evidence(self, recompute: bool = False) -> float:
        return float(self._question().count())

    def set_evidence(self, index: int, value: bool) -> None:
        self.add_evidence(index if value else -index)
        self._check()

    def set_weight(self, index: int, pos: float, neg: float) -> None:
        self.weights[index] = exact(self.semiring.result(pos)), exact(self.semiring.result(neg))
        self._check()

    def _question(self) -> Any:
        weights = {
            literal: weight
            for node, pair in self.weights.items()
            if node and pair != (1, 1)
            for literal, weight in zip((node, -node), pair, strict=True)
        }
        return self.formula._question(set(filter(None, self.evidence())), weights)


class _AnySemiring(SimpleDDNNFEvaluator):  # type: ignore[misc]
    """ProbLog's own evaluator, on our circuit. It takes a pass in Python for each query."""

    def get_root_weight(self) -> Any:
        ring = self.semiring
        values: list[Any] = []
        for kind, parts in self.formula._nodes:
            if kind == b"L":
                values.append(self.weights[abs(parts[0])][parts[0] < 0])
            else:
                join, empty = (ring.times, ring.one) if kind == b"A" else (ring.plus, ring.zero)
                values.append(reduce(join, (values[x] for x in parts), empty()))
        return ring.times(values[-1], self.weights[0][0]) if 0 in self.weights else values[-1]

    def _deref_node(self, index: int) -> Any:
        return self.formula.get_name(index)
