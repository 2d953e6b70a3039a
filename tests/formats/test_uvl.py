"""Feature models in UVL, against the products that their trees describe."""

import itertools
from random import Random
from types import SimpleNamespace

import pytest

import loenda
from loenda import FormatWarning, InputError
from loenda.formats import uvl_syntax
from loenda.formats.table import parse
from loenda.formula.tree import Node, fold
from loenda.runtime.options import Options

CAR = """\
features
    Car
        mandatory
            Engine
                alternative
                    Petrol
                    Electric
        optional
            Tow
constraints
    Tow => Petrol
"""
CARS = [{"Petrol"}, {"Petrol", "Tow"}, {"Electric"}]
CARS = {frozenset({"Car", "Engine"} | car) for car in CARS}
OPERATORS = {"<=>": bool.__eq__, "=>": bool.__le__, "|": bool.__or__, "&": bool.__and__}


def products(cnf):
    found = [frozenset(name for name in model if model[name]) for model in loenda.models(cnf)]
    assert len(set(found)) == len(found) == loenda.count(cnf)
    return set(found)


def random_feature(rng, names, depth):
    """The lines of a feature, and the sets of features that selecting it may bring."""
    names.append(name := f"F{len(names)}")
    lines, choices = ["\t" * depth + name], [frozenset([name])]
    for _ in range(rng.randint(depth == 1, 2) if depth < 6 and len(names) < 9 else 0):
        children = [random_feature(rng, names, depth + 2) for _ in range(rng.randint(1, 4))]
        n = len(children)
        low = rng.randint(0, n)
        high = rng.randint(low, n + 1)
        kind, sizes = rng.choice(
            [
                ("mandatory", [n]),
                ("optional", range(n + 1)),
                ("or", range(1, n + 1)),
                ("alternative", [1]),
                (f"[{low}]", [low]),
                (f"[{low}..*]", range(low, n + 1)),
                (f"[{low}..{high}]", range(low, high + 1)),
            ]
        )
        lines += ["\t" * (depth + 1) + kind, *(line for child, _ in children for line in child)]
        choices = [
            chosen.union(*parts)
            for size in sizes
            for some in itertools.combinations([sets for _, sets in children], size)
            for parts in itertools.product(*some)
            for chosen in choices
        ]
    return lines, choices


def random_constraint(rng, names, depth):
    """Text with only the parentheses that it needs, how tightly it binds, and its meaning."""
    if depth == 0:
        name = rng.choice(names)
        return name, 4, lambda product: name in product
    (a, left, f), (b, right, g) = (random_constraint(rng, names, depth - 1) for _ in "ab")
    if rng.random() < 0.2:
        return f"!({a})" if left < 4 else f"!{a}", 4, lambda product: not f(product)
    level, (sign, meaning) = rng.choice(list(enumerate(OPERATORS.items())))
    a, b = f"({a})" if left < level else a, f"({b})" if right <= level else b
    return f"{a} {sign} {b}", level, lambda product: meaning(f(product), g(product))


def test_random_models():
    for seed in range(150):
        rng, names = Random(seed), []
        lines, expected = random_feature(rng, names, 1)
        rules = [random_constraint(rng, names, rng.randint(1, 3)) for _ in range(seed % 3)]
        text = "\n".join(["features", *lines, "constraints", *(f"\t{rule[0]}" for rule in rules)])
        assert products(parse(text)) == {p for p in expected if all(r[2](p) for r in rules)}, text


@pytest.mark.parametrize(
    "text",
    [
        CAR.replace("    ", "\t"),
        CAR.replace("    ", " ").rstrip(),
        CAR.replace("            ", "\t\t\t"),
        CAR.replace("\n", " \r\n\r\n").encode("utf-16"),
        CAR.replace("\n", " // it's (\n"),
        "".join(f"  {line}\n" for line in CAR.splitlines()),
        "/* one\ntwo */\n" + CAR.replace("  Tow\n", "  Tow /* a */\n/* b\n*/\n"),
        "namespace cars.small\ninclude\n  Boolean.group-cardinality\n  Arithmetic.*\n" + CAR,
        CAR.replace("Tow\n", '"Tow"\n').replace("Car", "Boolean Car"),
        CAR.replace("Car", "Car {abstract, n -1.5,\n url 'a//b}', x {y [1, [true]]}, z \"<\"}"),
        CAR.replace("Tow => Petrol", "").replace("Tow", "Tow {constraint Tow => Petrol}"),
        CAR.replace("Tow => Petrol", "").replace("Car", "Car {constraints [Car, !Tow | Petrol]}"),
        CAR.replace("Tow => Petrol", "(Tow\n=> Petrol)"),
        CAR.replace("Tow => Petrol", "(" * 3000 + "!!" * 3000 + "Tow=>Petrol" + ")" * 3000),
    ],
    ids=itertools.count(),
)
def test_ways_to_write_one_model(text):
    assert products(parse(text)) == CARS


def test_names():
    names = ['"Tow bar (2 t)"', "Kütus", '"or"', "order", "Stringent", "constraints_", "a'", "sum_"]
    text = "features\n R\n  or\n" + "".join(f"   {n} {{x}}\n" for n in names) + "constraints\n "
    expected = frozenset(["R", *(name.strip('"') for name in names)])
    assert products(parse(text + " & ".join(names))) == {expected}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  Tow\n", "  Integer Tow\n", ":9: a feature of type Integer .* Type level"),
        ("  Tow\n", "  Tow cardinality [1..3]\n", ":9: a feature cardinality .* Arithmetic level"),
        ("Tow => Petrol", "sum(price) < 3", ":11: a constraint with 'sum' .* Arithmetic level"),
        ("Tow => Petrol", "Tow => Tow.price >= 3", ":11: .* '>=' .* Arithmetic level"),
        ("Tow => Petrol", "Tow.make == 'x'", ":11: .* Type level"),
        ("Tow => Petrol", "Tow => Diesel", ":11: there is no feature 'Diesel'"),
        ("Tow => Petrol", "Tow =>", ":11: expected .* a name, but found the end"),
        ("Tow => Petrol", "Tow Petrol", ":11: expected .* but found 'Petrol'"),
        ("Tow => Petrol", "(Tow", ":11: a bracket on this line is never closed"),
        ("Tow => Petrol", "(" * 10_001, ":11: .* limit of 10,000"),
        ("Tow => Petrol", "/* Tow", ":11: the comment .* no closing"),
        ("Electric", "Petrol", ":7: there is a second feature 'Petrol'"),
        ("alternative", "xor", ":5: expected mandatory, optional"),
        ("        optional", "      optional", ":8: the indentation matches no line above"),
        ("        optional", "    optional", ":8: a group must be indented under a feature"),
        ("        optional", "    Bike", ":8: a model has one root"),
        ("            Tow\n", "", ":8: the group 'optional' has no features"),
        ("        optional\n            Tow", "\t\toptional\n\t\t\tTow", ":8: .* width of a tab"),
        ("  Tow\n", "  parts.Tow\n", ":9: no model is imported as 'parts'"),
        ("features", "include\n Fuzzy\nfeatures", ":2: 'Fuzzy' is no language level"),
        ("constraints", "features", ":10: there is a second section"),
    ],
    ids=itertools.count(),
)
def test_refusals(old, new, message):
    with pytest.raises(InputError, match=message):
        parse(CAR.replace(old, new))


def test_a_group_that_cannot_be_met():
    with pytest.warns(FormatWarning, match=r":5: no product can satisfy the group \[3..4\]"):
        assert loenda.count(parse(CAR.replace("alternative", "[3..4]"))) == 0


def test_imports(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "car.uvl").write_text(CAR)
    text = (
        "imports\n parts.car as a\n parts.car\nfeatures\n Fleet\n  mandatory\n   a.Car\n"
        "  optional\n   parts.car.Car\nconstraints\n a.Tow => parts.car.Electric\n"
    )
    (fleet := tmp_path / "fleet.uvl").write_text(text)
    assert loenda.count(fleet) == 2 * (3 + 1) + 1
    assert loenda.count(fleet, assume=["a.Tow"]) == 1
    with pytest.raises(InputError, match=":2: a model with imports must be read from a file"):
        parse(text)
    for old, new, message in [
        ("a.Car", "a.Tow", ":7: the root of the imported model is 'a.Car'"),
        ("parts.car as", "fleet as", ":2: .* imports itself"),
        ("parts.car as", "bike as", ":2: the imported file .* does not exist"),
        ("parts.car as", '"../car" as', ":2: an import names its folders with dots"),
    ]:
        fleet.write_text(text.replace(old, new))
        with pytest.raises(InputError, match=message):
            loenda.read(fleet)


@pytest.mark.parametrize("comment", ["/**/", "/* a\nb */", "/* a */ /* \n\n */"])
def test_a_comment_is_a_space(comment):
    text = (
        "namespace%S\nfeatures\n  %R\n    optional%\n      %A%{a%1}\n      B\nconstraints\n  A%=>%B"
    )
    assert parse(text.replace("%", comment)) == parse(text.replace("  %", "  ").replace("%", " "))
    line = 8 + 7 * comment.count("\n")
    with pytest.raises(InputError, match=f":{line}: expected .* but found 'B'"):
        parse(text.replace("=>%", "").replace("%", comment))


@pytest.mark.parametrize(
    ("feature", "constraint", "message"),
    [
        ("dual-band", "R", "'.' or '{' or the end of the line, but found '-'; .* quotes"),
        ("Fast Charge", "R", "but found 'Charge'; .* quotes"),
        ("4G", "R", "expected a name, but found '4G'; .* quotes"),
        ("a<5", "R", "but found '<'; .* quotes"),
        ("A", "A-b => R", "'.' or an operator or the end of the line, but found '-'; .* quotes"),
        ("A", "A => | R", "expected '!' or '\\(' or a name, but found '\\|'$"),
        ("A", "!" * 5000 + "A A", "but found 'A'"),
    ],
    ids=range(7),
)
def test_a_syntax_error_lists_what_can_stand_there(feature, constraint, message):
    with pytest.raises(InputError, match=message):
        parse(f"features\n  R\n    optional\n      {feature}\nconstraints\n  {constraint}")


def test_the_quick_way_through_a_constraint_agrees_with_the_grammar():
    source = SimpleNamespace(options=Options())
    operands = ["a", "b_1", '"c & d"', 'a."b.c"', "as", "Boolean", "!a", "!(a", "b)", '""', "ä"]
    operators = ["&", "|", "=>", "<=>"]
    slips = ["(", ")", "!", "&", "a", ".", '"', "=", "1", "a#", "é", "\n"]
    taken = 0
    for seed in range(3000):
        rng = Random(seed)
        kinds = [operands, *[operators, operands] * rng.randrange(6)]
        words = [rng.choice(slips if rng.random() < 0.04 else kind) for kind in kinds]
        text = rng.choice(("", " ")).join(words)
        if tree := uvl_syntax.usual_constraint(text, source, lambda name: name):
            plain = fold(tree, lambda op, args: Node("var" if op == "literal" else op, args))
            assert plain == uvl_syntax._parser().parse(text, "iff"), text
            taken += 1
    assert taken > 1000
