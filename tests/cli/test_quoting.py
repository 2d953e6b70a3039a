"""Names in quotes, in --assume, --project and --weight."""

import random

import pytest

NAMES = ["x", "-x", "~x", "y", "x,y", "x,2", "p(1,2)", "Wood Stove", "a, b", "x = 1", "x=0", "y="]
NAMES += [
    "=y",
    '"q"',
    '5" disk',
    "back\\ slash",
    "tab\there",
    "\xf5un",
    "o\u0303un",
    "twin",
    "twin",
]


def test_a_printed_model_can_be_assumed(cli, tmp_path):
    path = tmp_path / "named.cnf"
    for seed in range(150):
        rng = random.Random(seed)
        names = rng.sample(NAMES, rng.randint(1, len(NAMES)))
        size = len(names) + 1
        lines = "".join(f"c {v} {name}\n" for v, name in enumerate(names, 1))
        units = "".join(f"{rng.choice((v, -v))} 0\n" for v in range(1, size + 1))
        path.write_text(f"{lines}p cnf {size} {size}\n{units}", encoding="utf-8")
        line = cli("sample", path)[1].rstrip("\n")
        assert cli("count", path, "--assume", line) == (0, "1\n", ""), line  # no wrong sign
        path.write_text(f"{lines}p cnf {size} 0\n", encoding="utf-8")
        assert cli("count", path, "--assume", line) == (0, "1\n", ""), line  # none left out


@pytest.mark.parametrize(
    ("formula", "flag", "value", "count"),
    [
        ('"heavy rain" => wet', "--assume", '"heavy rain"', "1"),
        ('"heavy rain" => wet', "--assume", '¬"heavy rain"', "2"),
        ('"heavy rain" => wet', "--assume", '"heavy rain" = 0, "wet"=true', "1"),
        ('"heavy rain" => wet', "--assume", 'heavy rain,"wet"', "1"),
        ('"heavy rain" => wet', "--weight", '"heavy rain"=0.2', "9/5"),
        ('"a = b, c" => d', "--weight", '"a = b, c"=2 -"a = b, c" = 3', "8"),
        ('"a, b" v c v "1..2"', "--project", '"a, b","1..2"', "4"),
        ('"2" => b', "--assume", '-"2"', "2"),
        ('"a\\b c" => d', "--assume", '"a\\b c"', "1"),
        ('"a\\b c" => d', "--assume", '"a\\\\b c"', "1"),
        ('x => "-x"', "--assume", "-x", "2"),
        ('x & "-x"', "--assume", '-"x"', "0"),
    ],
)
def test_spellings(formula, flag, value, count, cli):
    assert cli("count", "-e", formula, flag, value) == (0, count + "\n", "")


def test_quotes_may_be_part_of_a_name(cli, tmp_path):
    (tmp_path / "q.cnf").write_text('c 1 q\nc 2 "q"\nc 3 5" disk\np cnf 3 1\n-1 0\n')
    assert cli("count", tmp_path / "q.cnf", "--assume", '"q",5" disk')[:2] == (0, "1\n")


def test_a_comma_is_quoted_only_where_it_could_be_misread(cli):
    assert cli("solve", "-e", 'a & b & "a,b" & "p(1,2)"')[1] == 'a b "a,b" p(1,2)\n'


@pytest.mark.parametrize(
    ("flag", "value", "error"),
    [
        ("--assume", '"heavy rain', "a double quote is not closed"),
        ("--assume", '"heavy rian"', "no variable 'heavy rian'; did you mean 'heavy rain'"),
        ("--assume", '"1"', "no variable '1'"),
        ("--assume", '"a=b"', "no variable 'a=b'"),
        ("--project", '-"heavy rain"', "not the negative literal"),
        ("--weight", '"a=b"', "LITERAL=WEIGHT"),
        ("--weight", '"heavy rain"=x', "'x' is not a number"),
    ],
)
def test_errors_name_the_cause(flag, value, error, cli):
    code, output, errors = cli("count", "-e", '"heavy rain" => wet', flag, value)
    assert (code, output) == (2, "")
    assert error in errors
