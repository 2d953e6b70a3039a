"""A fuzz campaign: judges case after case, and shrinks each failure that looks new.

Workers only judge. Their results are taken in the order of the cases, and all that depends on
earlier cases happens here, so the number of workers changes nothing but the time.
"""

from __future__ import annotations

import itertools
import os
import time as clock
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from loenda.errors import InputError, MissingError, UnsupportedError
from loenda.formula.numbers import integer
from loenda.harness.case import Truth
from loenda.harness.entrants import Choices, Entrant, installed, invocation, line_up
from loenda.harness.generate.edges import edges_of
from loenda.harness.generate.gaps import not_exercised
from loenda.harness.generate.plan import KINDS, LEAST_LARGE, ROTAS, Plan, tiny_formulas
from loenda.harness.judge import encodings
from loenda.harness.judge.oracles import arbitrated
from loenda.harness.judge.trial import SLOW, judge
from loenda.harness.reports.crosscheck import Fault, Finding, Report, size_of
from loenda.harness.reports.fuzz import FuzzReport
from loenda.harness.reports.saving import save, writable
from loenda.harness.runner import Terms
from loenda.harness.shrink.constraints import ENCODER, WRONG_ENCODING, encoding_finding
from loenda.harness.shrink.same_fault import Reduction, leading_faults
from loenda.parallel.arguments import check_workers
from loenda.runtime.deadline import Deadline

if TYPE_CHECKING:
    from loenda.parallel.workers import Where

DEFAULT_CASES = 1000
DEFAULT_TIMEOUT = 10.0
_MEANING = "truth table of the constraints"
_MAX_SHRINKS = 8  # for one kind of fault in one engine


def fuzz(
    engines: Choices = None,
    *,
    external: str | Iterable[str] = (),
    predicate: str | Iterable[str] = (),
    cases: int | None = None,
    seed: int = 0,
    time: float | None = None,
    size: str = "small",
    kinds: str | Iterable[str] | None = None,
    max_vars: int | None = None,
    prove: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    executor: Where = None,
) -> FuzzReport:
    """Test engines on generated formulas, and shrink what fails.

    An engine is a name, or a function from a Cnf to its count. `external` holds commands with {}
    for the file, and `predicate` Prolog predicates as "FILE:NAME". The run ends after `cases`
    (1,000 by default) or after `time` seconds. `size` is "tiny", "small" or "large", and `kinds`
    holds some of "mc", "wmc", "pmc" and "pwmc". With `prove`, a proof is made and verified for
    every case. Each finding is saved in the folder `out` at once.
    """
    campaign = Campaign(
        line_up(engines, external, predicate),
        cases=cases,
        seed=seed,
        time=time,
        size=size,
        kinds=kinds,
        max_vars=max_vars,
        prove=prove,
        timeout=timeout,
        out=out,
    )
    try:
        campaign.run(jobs, executor)
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(str(campaign.report))
        raise
    return campaign.report


class _Result(NamedTuple):
    """What a worker sends back. Only a failure brings its whole report."""

    family: str
    kind: str
    edges: frozenset[str]
    oracle: str
    proofs: int
    verdicts: dict[str, str]
    failure: Report | None


@dataclass(frozen=True)
class _Examiner:
    """Judges the case of a given number. It goes to each worker once."""

    plan: Plan
    entrants: Sequence[Entrant]
    timeout: float | None
    prove: bool

    def settings(self, number: int) -> tuple[list[Entrant], Terms]:
        """The heuristics, switches and seed of a case. No engine's depend on the others."""
        key = f"{self.plan.seed} settings {number}"
        entrants = [entrant.varied(Random(f"{key} {entrant.label}")) for entrant in self.entrants]
        models = 30 if self.plan.size == "large" else 300
        # The thesis's exports cost more than all the rest, so they get every fifth round.
        lines = 0 if number // len(ROTAS[self.plan.size]) % 5 else 100
        seed = Random(key).randrange(10**6)
        return entrants, Terms(
            self.timeout, seed, models, lines, rulings=number == 0, prove=self.prove, digits=True
        )

    def __call__(self, number: int) -> _Result:
        family, kind, case = self.plan.draw(number)
        if case.problem and encodings.flaw(case.problem):
            return _Result(family, kind, frozenset(), _MEANING, 0, {ENCODER: WRONG_ENCODING}, None)
        if case.problem and kind == "mc":
            case = case._replace(truth=Truth(encodings.models(case.problem), _MEANING))
        report = judge(arbitrated(case), *self.settings(number))
        edges = edges_of(case.cnf, report.truth.value if report.truth else None)
        oracle = report.truth.oracle if report.truth else "relations or other engines"
        failure = report if report.faults else None
        return _Result(family, kind, edges, oracle, report.proofs, report.verdicts, failure)


class Campaign:
    """The arguments are those of `fuzz`. `report` is kept up to date while it runs."""

    def __init__(
        self,
        entrants: Sequence[Entrant],
        *,
        cases: int | None,
        seed: int,
        time: float | None,
        size: str,
        kinds: str | Iterable[str] | None,
        max_vars: int | None,
        timeout: float | None,
        out: str | os.PathLike[str] | None,
        prove: bool = False,
    ) -> None:
        if size not in ROTAS:
            raise InputError(f"there is no size {size!r}; choose from {', '.join(ROTAS)}")
        if max_vars is not None:
            _at_least(max_vars, "max_vars", LEAST_LARGE if size == "large" else 1)
        if time is not None and not (isinstance(time, int | float) and time > 0):
            raise InputError(f"time must be a positive number of seconds, not {time!r}")
        if size == "large":
            entrants = [each for each in entrants if each.scales or not each.optional]
        entrants, left_out = installed(entrants)
        plan = Plan(integer(seed, "seed"), size, _kinds(kinds, entrants), max_vars)
        if cases is None and size == "tiny":
            cases = len(tiny_formulas()) * len(plan.kinds)
        elif cases is None and time is None:
            cases = DEFAULT_CASES
        self.cases = None if cases is None else _at_least(cases, "cases", 1)
        self.time = time
        self._out = None if out is None else writable(out)
        self._examiner = _Examiner(plan, entrants, Deadline(timeout).seconds, prove)
        for entrant in entrants:
            if reason := entrant.engine.missing():
                raise MissingError(reason)
        routes = {each.label: route for each in entrants if (route := each.engine.route())}
        tallies = {each.label: Counter[str]() for each in entrants}
        self.report = FuzzReport(seed, size, tallies, routes, left_out)
        self._known: defaultdict[object, list[tuple[frozenset[str], Finding]]] = defaultdict(list)

    def run(
        self, jobs: int = 1, executor: Where = None, tell: Callable[[str], None] | None = None
    ) -> None:
        """`tell` hears what is being done, after each case and before each shrinking."""
        from loenda.parallel.mapping import ordered_map

        check_workers(jobs, executor)
        start = clock.monotonic()
        budget = Deadline(self.time)
        overtime = Deadline(self.time and 2 * self.time)  # for a shrinking that is under way
        numbers = itertools.count() if self.cases is None else range(self.cases)
        results = ordered_map(self._examiner, numbers, jobs=jobs, executor=executor)
        try:
            with closing(results):
                for number, result in enumerate(results):
                    self._tally(result)
                    if WRONG_ENCODING in result.verdicts.values():
                        self._pursue_encoding(number)
                    for fault in () if result.failure is None else leading_faults(result.failure):
                        if tell:
                            tell(f"shrinking a {fault.kind}")
                        self._pursue(number, result, fault, overtime)
                    if tell:
                        tell("fuzzing")
                    if budget.remaining() == 0:
                        break
            self.report.finished = True
            examiner = self._examiner
            self.report.not_exercised = not_exercised(
                examiner.plan, examiner.entrants, self.report.cases, examiner.prove
            )
        finally:
            self.report.seconds = clock.monotonic() - start

    def _tally(self, result: _Result) -> None:
        report = self.report
        report.cases += 1
        report.families[result.family] += 1
        report.kinds[result.kind] += 1
        report.oracles[result.oracle] += 1
        report.proofs += result.proofs
        report.edges.update(sorted(result.edges))
        for name, verdict in result.verdicts.items():
            report.verdicts.setdefault(name, Counter())[verdict] += 1

    def _pursue_encoding(self, number: int) -> None:
        """Shrink and keep the first constraints that were wrongly encoded, and count the others."""
        for earlier in self.report.findings:
            if earlier.kind == WRONG_ENCODING:
                earlier.cases += 1
                return
        plan, entrants = self._examiner.plan, self._examiner.entrants
        family, _, case = plan.draw(number)
        assert case.problem is not None
        finding = encoding_finding(case.problem, f"seed {plan.seed}, case {number} ({family})")
        self.report.findings.append(finding)
        if self._out is not None:
            settings = {"size": plan.size, "seed": plan.seed, "cases": number + 1}
            save(finding, self._out, lambda _: invocation("fuzz", entrants, settings))

    def _pursue(self, number: int, result: _Result, fault: Fault, deadline: Deadline) -> None:
        """Shrink and keep a failure, unless it has all the edges that an earlier finding needs."""
        assert result.failure is not None
        entrants, terms = self._examiner.settings(number)
        known = self._known[_sort_of(fault, entrants)]
        earlier = _explanation(known, result.edges)
        if earlier or len(known) >= _MAX_SHRINKS:
            (earlier or known[0][1]).cases += 1
            return
        plan = self._examiner.plan
        case = plan.draw(number)[2]
        reduction = Reduction(case, result.failure, fault, entrants, terms)
        try:
            reduction.run(deadline)
        finally:  # Ctrl-C keeps the smallest formula so far
            origin = f"seed {plan.seed}, case {number} ({result.family}: {size_of(case.cnf)})"
            finding = reduction.finding(origin)
            truth = finding.report.truth
            edges = edges_of(finding.cnf, truth.value if truth else None)
            if fault.signature == SLOW:
                edges = frozenset()  # one slow formula is example enough of these switches
            # A disagreement may have turned out to be a fault that is known under its own name.
            final = self._known[_sort_of(finding, entrants)]
            if earlier := _explanation(final, edges):
                earlier.cases += 1
                known.append((result.edges, earlier))
            else:
                final.append((edges, finding))
                self.report.findings.append(finding)
                if self._out is not None:
                    save(finding, self._out, reduction.replay)


def _at_least(value: object, name: str, least: int) -> int:
    if (number := integer(value, name)) < least:
        raise InputError(f"{name} must be at least {least}, not {number}")
    return number


def _sort_of(fault: Fault | Finding, entrants: Sequence[Entrant]) -> object:
    """What repeats have in common. Switches that are merely slow must not hide ones that hang."""
    slow = [each for each in entrants if each.label in fault.engines and fault.signature == SLOW]
    switches = tuple(frozenset(each.switches.items()) for each in slow)
    return fault.kind, fault.engines, fault.signature, switches


def _explanation(
    known: Sequence[tuple[frozenset[str], Finding]], edges: frozenset[str]
) -> Finding | None:
    return next((finding for needed, finding in known if needed <= edges), None)


def _kinds(asked: str | Iterable[str] | None, entrants: Sequence[Entrant]) -> list[str]:
    """The kinds of formula to draw. Unasked, those that every engine is known to take."""
    if asked is None:
        if any(entrant.flag != "--engines" for entrant in entrants):
            return ["mc"]
        return [k for k in KINDS if all(KINDS[k] <= each.engine.abilities for each in entrants)]
    names = [name.strip() for name in asked.split(",")] if isinstance(asked, str) else list(asked)
    names = list(KINDS) if names == ["all"] else names
    if not names or not set(names) <= set(KINDS):
        raise InputError(f"kinds must be some of {', '.join(KINDS)}, or all, not {asked!r}")
    for entrant in entrants:
        if not entrant.optional and not any(KINDS[k] <= entrant.engine.abilities for k in names):
            raise UnsupportedError(
                f"the engine {entrant.label!r} cannot count {' or '.join(names)} formulas;"
                " the engine 'native' can"
            )
    return [kind for kind in KINDS if kind in names]
