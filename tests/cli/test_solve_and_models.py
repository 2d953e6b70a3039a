import json

from tests.support import run_cli

FEATURES = (
    "c 1 Root\nc 2 Air con\nc 3 \x1b[2J\nc 4 twin\nc 5 twin\np cnf 5 5\n1 0 -2 0 3 0 4 0 -5 0\n"
)


def test_solve(cli):
    assert cli("solve", "-e", "a & (b xor a) & -(a & c v b)")[:2] == (0, "a -b -c\n")
    assert cli("solve", "empty_clause.cnf")[:2] == (0, "UNSATISFIABLE\n")
    assert cli("solve", "-e", "a v b", "--partial", "--engine", "python")[1] == "a\n"


def test_solve_as_the_sat_competition_asks(cli):
    assert cli("solve", "empty_clause.cnf", "--format", "dimacs")[:2] == (20, "s UNSATISFIABLE\n")
    code, output, _ = cli("solve", "count_over_4300_digits.cnf", "--format=dimacs", "--assume=-1")
    status, *lines = output.splitlines()
    assert (code, status) == (10, "s SATISFIABLE")
    assert all(line.startswith("v ") and len(line) <= 4096 for line in lines)
    literals = [int(word) for line in lines for word in line.split()[1:]]
    assert literals[:2] == [-1, 2]
    assert list(map(abs, literals)) == [*range(1, 15_001), 0]


def test_json(cli):
    assert json.loads(cli("solve", "-e", "0", "--format", "json")[1])["model"] is None
    lines = cli("models", "-e", "a & -b", "--format", "json")[1].splitlines()
    assert list(map(json.loads, lines)) == [{"version": 1, "model": {"a": True, "b": False}}]


def test_names_are_printed_safely():
    assert run_cli("models", "-", input=FEATURES).stdout == 'Root -"Air con" "\\u001b[2J" 4 -5\n'


def test_names_in_a_poor_locale():
    bare = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert run_cli("solve", "-e", "õ ∨ ж", "--assume", "¬õ", env=bare).stdout == "-õ ж\n"
    assert run_cli("solve", "-e", "ж", env={"PYTHONIOENCODING": "latin-1"}).stdout == "\\u0436\n"


def test_models_honour_projection(cli):
    assert sorted(cli("models", "c_ind.cnf")[1].splitlines()) == ["-1 -2", "1 -2", "1 2"]
    assert cli("models", "show_empty.cnf")[1] == "\n"
    words = ["-e", "a & (b v c)", "--project", "a", "--format", "dimacs"]
    assert cli("models", *words)[1] == "c 1 a\nc 2 b\nc 3 c\nv 1 0\n"


def test_models_limit_and_partial(cli):
    assert len(set(cli("models", "count_over_64_bits.cnf", "--limit", 7)[1].splitlines())) == 7
    assert cli("models", "-e", "a v b", "--partial", "--engine", "python")[1] == "a\n-a b\n"
    assert cli("models", "empty_clause.cnf") == (0, "", "")
