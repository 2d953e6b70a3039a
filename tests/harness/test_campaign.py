import os
import runpy
import shlex
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from random import Random

import pytest

import loenda
from loenda import Cnf
from loenda.engines import table
from loenda.engines.protocol import Engine
from loenda.harness import runner
from loenda.harness.case import Case
from loenda.harness.entrants import Entrant, line_up
from loenda.harness.generate.plan import ROTAS, Plan
from loenda.harness.judge.oracles import arbitrate
from loenda.harness.reports import saving
from tests.support import EXAMPLES, need


def right(cnf):
    return arbitrate(cnf).value


def two_faults(cnf):
    if not all(cnf.clauses):
        return 1
    return right(cnf) + any(-x in clause for clause in cnf.clauses for x in clause)


@pytest.mark.slow
def test_our_three_engines_pass():
    need(table.get("prolog").missing() is None, "SWI-Prolog is missing")
    report = loenda.fuzz(cases=300, seed=7, timeout=120)
    assert report.verdicts == {name: {"agrees": 300} for name in ("python", "prolog", "native")}
    assert report.ok


@pytest.mark.parametrize(("size", "cases"), [("small", 460), ("large", 104)])
def test_the_compiled_counter_passes_in_all_kinds_under_random_switches(size, cases):
    report = loenda.fuzz("native", cases=cases, size=size, max_vars=80, timeout=120)
    assert report.verdicts == {"native": {"agrees": cases}}, report
    assert set(report.kinds) == {"mc", "wmc", "pmc", "pwmc"}


def test_clpb_and_a_users_predicate(tmp_path):
    need(table.get("prolog").missing() is None, "SWI-Prolog is missing")
    path = tmp_path / "mine.pl"
    path.write_text("all(_, N, Count) :- Count is 2^N.\n")
    report = loenda.fuzz("clpb", predicate=f"{path}:all", cases=46, max_vars=10, timeout=120)
    assert report.verdicts["clpb"] == {"agrees": 46}
    assert report.findings[0].engines == (f"{path}:all",)
    assert report.findings[0].cnf.num_clauses == 1


def test_distinct_failures_are_kept_apart_and_repeats_are_not():
    report = loenda.fuzz([two_faults], cases=300)
    assert {finding.cnf for finding in report.findings} == {Cnf([[]]), Cnf([[1, -1]])}
    assert len(report.findings) == 2
    assert sum(f.cases for f in report.findings) == report.verdicts["two_faults"]["wrong-count"]


def test_results_do_not_depend_on_the_workers():
    def run(**where):
        counter = "awk '/^p/ { print 2 ^ $3 }' {}"
        data = loenda.fuzz("cdcl", external=counter, cases=46, seed=3, **where).to_json()
        del data["seconds"]
        return data

    alone = run()
    assert alone["findings"] and alone["verdicts"]["cdcl"] == {"agrees": 46}
    assert run(jobs=2) == alone
    with ThreadPoolExecutor(3) as threads:
        assert run(executor=threads) == alone


def test_a_finding_records_the_settings_that_it_needs(tmp_path, monkeypatch):
    def count(self, cnf, options):
        broken = options.switches.get("learn") == 0 and options.heuristic == "mom"
        return right(cnf) + (broken and cnf.num_clauses > 1)

    monkeypatch.setattr(type(table.get("cdcl")), "count", count)
    finding = loenda.fuzz("cdcl", cases=150, out=tmp_path).findings[0]
    assert finding.cnf.num_clauses == 2
    assert " --engines cdcl:mom:learn=0 --seed " in finding.replay
    assert not loenda.crosscheck(finding.path, "cdcl:mom:learn=0").ok
    assert loenda.crosscheck(finding.path, "cdcl:mom").ok


def test_the_compiled_counters_switches_vary_and_replay():
    [native] = line_up("native:learning=0")
    varied = [native.varied(Random(seed)) for seed in range(40)]
    assert {each.switches["learning"] for each in varied} == {0}
    assert len({each.spec for each in varied}) > 25
    assert all(line_up(each.spec)[0].switches == each.switches for each in varied)


class Exits(Engine):
    """Ends the process that it is sent to."""

    compiled = True

    def __reduce__(self):
        return os._exit, (9,)


def test_compiled_code_may_crash_without_ending_the_campaign():
    [native] = line_up("native")
    terms = runner.Terms(60)
    assert runner.ask(native, Cnf([[1, 2]]), terms).count == 3
    answer = runner.ask(Entrant("exits", Exits()), Cnf([]), terms)
    assert (answer.trouble, answer.note) == ("crash", "its process ended with exit code 9")
    assert runner.ask(native, Cnf([[1, 2]]), terms).count == 3


def test_an_engines_own_limit_is_neither_agreement_nor_failure():
    report = loenda.fuzz("truth-table", cases=23)
    assert report.verdicts == {"truth-table": {"agrees": 21, "limit": 2}}
    assert report.ok and not report.findings

    def gives_up(cnf):
        raise loenda.LimitError("too large")

    assert not loenda.fuzz([gives_up], cases=5).ok


def test_a_hang_is_shrunk_but_is_no_failure():
    def hangs(cnf):
        if cnf.num_vars > 1:
            raise loenda.TimeLimitError("no answer")
        return right(cnf)

    report = loenda.fuzz([hangs], cases=23)
    assert (report.ok, report.outcome) == (False, "cut short")
    assert (report.findings[0].kind, report.findings[0].cnf) == ("timeout", Cnf([], 2))


class Stalls(Engine):
    """Never answers, under any of 12 settings."""

    name, abilities = "stalls", frozenset({"count"})

    def switches(self):
        return {"gear": 0}

    def random_switches(self, rng):
        return {"gear": rng.randrange(12)}

    def count(self, cnf, options):
        raise loenda.TimeLimitError("no answer")


def test_a_large_time_out_repeats_only_one_with_the_same_switches(tmp_path, monkeypatch):
    monkeypatch.setattr(Plan, "draw", lambda *_: ("free", "mc", Case(Cnf([], 30))))
    report = loenda.fuzz([Stalls()], cases=100, out=tmp_path)
    assert len(report.findings) == len(os.listdir(tmp_path)) == 12
    assert sum(finding.cases for finding in report.findings) == 100


def test_an_ok_says_what_was_not_exercised_and_how_to_try_that():
    search = "search on larger formulas, where learned clauses, components and caches matter"
    report = loenda.fuzz(cases=len(ROTAS["small"]), timeout=120)
    assert report.to_json()["not_exercised"] == {
        search: "loenda fuzz --engines native --size large",
        "weights": "loenda fuzz --engines native --kinds wmc",
        "projection": "loenda fuzz --engines native --kinds pmc",
        "a proof of every count": "loenda fuzz --engines native --prove",
    }
    assert f"not exercised: {search}\n  for that, run: loenda fuzz --engines native" in str(report)
    assert "loenda.fuzz(engines=[right], size='large')" in str(loenda.fuzz([right], cases=1))
    report = loenda.fuzz(external="sh -c 'echo 1' {}", cases=1)
    command = ["loenda", "fuzz", "--external", "sh -c 'echo 1' {}", "--size", "large"]
    assert shlex.split(report.not_exercised[search]) == command
    report = loenda.fuzz("native", cases=1, size="large", kinds="pwmc", max_vars=30, prove=True)
    assert [what.split()[0] for what in report.not_exercised] == ["edge", "some"]
    assert "not exercised" not in str(loenda.fuzz([lambda _: -1], cases=1))


def test_the_time_budget_ends_an_endless_campaign():
    report = loenda.fuzz("python", time=0.2)
    assert report.ok and report.cases > 0


def test_findings_never_replace_earlier_ones(tmp_path):
    first = loenda.fuzz([two_faults], cases=23, out=tmp_path).findings
    kept = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert set(kept) == {finding.path for finding in first}
    assert all(loenda.read(finding.path) == finding.cnf for finding in first)
    loenda.fuzz([two_faults], cases=23, seed=1, out=tmp_path)
    assert len(list(tmp_path.iterdir())) == 4
    assert not saving._create(first[0].path, "another writer was quicker")
    assert all(path.read_bytes() == data for path, data in kept.items())


def test_ctrl_c_while_shrinking_keeps_the_failure(tmp_path):
    failed = []

    def interrupted(cnf):
        if failed:
            raise KeyboardInterrupt
        if cnf.num_clauses > 3:
            failed.append(cnf)
        return right(cnf) + len(failed)

    with pytest.raises(KeyboardInterrupt):
        loenda.fuzz([interrupted], out=tmp_path)
    [path] = tmp_path.iterdir()
    assert loenda.read(path) == failed[0]
    assert "c not fully shrunk" in path.read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"cases": 0}, "cases must be at least 1"),
        ({"seed": "a"}, "seed must be an integer"),
        ({"time": -1}, "time must be"),
        ({"size": "huge"}, "no size 'huge'"),
        ({"size": "large", "max_vars": 9}, "max_vars must be at least 30"),
        ({"kinds": "mc,xmc"}, "kinds must be"),
        ({"kinds": "wmc"}, "'python' cannot count wmc"),
        ({"out": __file__ + "/below"}, "is not a folder"),
        ({"external": "no-such-counter {}"}, "'no-such-counter' was not found"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(loenda.LoendaError, match=words):
        loenda.fuzz("python", **arguments)


def test_the_example_finds_the_fault_of_a_third_party_counter(capsys):
    need(find_spec("pysat"), "python-sat is missing")
    runpy.run_path(str(EXAMPLES / "third_party.py"), run_name="__main__")
    lines = capsys.readouterr().out.splitlines()
    assert lines[0] == "obvious on Cnf([], num_vars=1): counts 1, but the truth table gives 2"
    assert lines[-1] == "mended was right on 300 of 300 formulas"
