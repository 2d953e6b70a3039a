"""Which part may import which, and what a small count must not load."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.support import EXAMPLES, ROOT

PACKAGE = ROOT / "python" / "loenda"
# A part may import itself and the parts on earlier lines.
LAYERS = [
    {"errors"},
    {"runtime"},
    {"formula"},
    {"formats"},
    {"thesis", "methods", "counter", "bridge"},
    {"circuit", "proofs"},
    {"engines"},
    {"parallel"},
    {"estimates", "diagnosis"},
    {"harness", "api", "queries"},
    {"explain"},
    {"testing", "problog"},
    {"cli"},
    {"__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            package = ".".join(path.relative_to(PACKAGE.parent).parent.parts)
            module = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in node.names]
        else:
            continue
        yield from (name for name in names if name.startswith("loenda."))


def test_imports_point_down():
    faults = set()
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for other in {name.split(".")[1] for name in imported(path)} - {part, "__version__"}:
            if LEVEL.get(other, len(LAYERS)) >= LEVEL[part]:
                faults.add(f"{path.relative_to(PACKAGE)} imports {other}")
    assert faults == set()


def test_no_imports_go_in_a_circle():
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {
        module: {x for name in imported(path) for x in (name, name.rpartition(".")[0])} & set(paths)
        for module, path in paths.items()
    }
    assert "loenda.formula.numbers" in graph["loenda.formula.cnf"]
    TopologicalSorter(graph).prepare()  # raises CycleError


# A folder of the kernel may include itself and the folders on earlier lines.
KERNEL_LAYERS = [
    {"base", "checker"},
    {"schedule", "sat", "decompose", "bdd"},
    {"preprocess", "circuit"},
    {"method"},
    {"search", "join", "dense", "diagram"},
    {"domain", "proof"},
    {"counter"},
    {"bindings"},
]


def test_includes_point_down():
    level = {part: level for level, parts in enumerate(KERNEL_LAYERS) for part in parts}
    faults = set()
    for path in (ROOT / "cpp").rglob("*.?pp"):
        folder = path.relative_to(ROOT / "cpp").parts[0]
        for other in set(re.findall(r'#include "([^/"]*)', path.read_text())) - {folder}:
            if level[other] >= level[folder]:
                faults.add(f"{path.relative_to(ROOT)} includes {other}")
    assert faults == set()


def test_only_the_bindings_know_python_and_the_checker_stands_alone():
    for path in (ROOT / "cpp").rglob("*.?pp"):
        folder, text = path.relative_to(ROOT / "cpp").parts[0], path.read_text()
        if folder != "bindings":
            assert not re.search(r'#include [<"](nanobind|Python|bindings)', text), path
        if folder == "checker":
            assert set(re.findall(r'#include "([^/"]*)', text)) <= {"checker"}, path


HEAVY = {"lark", "rich", "janus_swi", "dataclasses", "typing", "fractions", "decimal", "pathlib"}
HEAVY |= {"json", "subprocess", "threading"}
HEAVY |= {f"loenda.{part}" for part in ("bridge", "thesis", "methods", "parallel", "harness")}


@pytest.mark.parametrize(
    ("code", "also_absent"),
    [
        ("main(['count', path])", set()),
        ("main(['count', path, '--jobs', '1', '--timeout', '600'])", set()),
        ("print(loenda.count(loenda.read(path)))", {"argparse"}),
    ],
)
def test_a_small_count_loads_little(code, also_absent):
    script = (
        "import sys; before = set(sys.modules); path = sys.argv[1]\n"
        "import loenda; from loenda.cli.main import main\n"
        f"{code}; print(*set(sys.modules) - before)"
    )
    command = [sys.executable, "-c", script, EXAMPLES / "ais6.cnf"]
    count, *loaded = subprocess.check_output(command, text=True).split()
    assert count == "24"
    assert "loenda.formats.dimacs" in loaded
    assert set(loaded) & (HEAVY | also_absent) == set()
