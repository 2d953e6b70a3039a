"""The examples in README.md and docs/ are tests.

A page's blocks run in order, in one scratch folder that holds a copy of examples/. `pycon` blocks
are doctests that share their names. `console` blocks hold `$ command` lines, each followed by its
exact standard output. In both, `...` stands for any text. A command goes on after a backslash, in
a here-document, and on lines that start with `> `. A comment such as `<!-- needs: pyganak -->`
just above a block names optional modules that it uses.
"""

import doctest
import importlib.util
import io
import os
import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from loenda.engines import table
from tests.support import EXAMPLES, ROOT, need

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?:^<!-- needs: (?P<needs>[^\n]*?) -->\s*?)?"
    r"^(?P<indent> *)```(?P<kind>\w*)\n(?P<body>.*?)^(?P=indent)```$",
    re.MULTILINE | re.DOTALL,
)
MARK = "\x1e"  # parts the commands' outputs


def commands(body):
    """A console block as pairs of a command and its expected output."""
    pairs = []
    lines = body.splitlines()
    while lines:
        assert lines[0].startswith("$ "), f"a console block starts with a command: {lines[0]!r}"
        command = [lines.pop(0)[2:]]
        if document := re.search(r"(?<!<)<<\s*['\"]?(\w+)", command[0]):
            while command[-1] != document[1]:
                command.append(re.sub(r"^>( |$)", "", lines.pop(0)))
        while lines and (command[-1].endswith("\\") or lines[0].startswith("> ")):
            command.append(lines.pop(0).removeprefix("> "))
        output = []
        while lines and not lines[0].startswith("$ "):
            output.append(lines.pop(0))
        pairs.append(("\n".join(command), "\n".join(output)))
    return pairs


def matches(expected, actual):
    expected, actual = (
        "\n".join(map(str.rstrip, text.rstrip().splitlines())) + "\n" for text in (expected, actual)
    )
    return doctest.OutputChecker().check_output(expected, actual, doctest.ELLIPSIS)


def console_faults(body):
    """Run a block as one script, so that `cd`, variables and `$?` carry over."""
    pairs = commands(body)
    report = f"_code=$?; printf '{MARK}%s{MARK}' $_code; (exit $_code)"
    done = subprocess.run(
        ["bash", "-c", "".join(f"{command}\n{report}\n" for command, _ in pairs)],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    *parts, _ = done.stdout.split(MARK)
    if len(parts) != 2 * len(pairs):
        yield f"the script ended early:\n{done.stdout}\n{done.stderr}"
        return
    following = [command for command, _ in pairs[1:]] + [""]
    for (command, expected), actual, code, then in zip(
        pairs, parts[::2], parts[1::2], following, strict=True
    ):
        # A failure must show in the page: as output that is spelled out, or through `$?`.
        hidden = code != "0" and not expected.strip(". \n") and "$?" not in then
        if hidden or not matches(expected, actual):
            yield f"$ {command}\nexpected:\n{expected}\ngot, exit {code}:\n{actual}{done.stderr}"


def pycon_faults(body, names, page, line):
    test = doctest.DocTestParser().get_doctest(body, {}, page, page, line)
    assert test.examples, f"{page}:{line}: a pycon block without >>>"
    test.globs = names
    report = io.StringIO()
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    if runner.run(test, out=report.write, clear_globs=False).failed:
        yield report.getvalue()


def check_page(text, page):
    """Fail with every fault of the page. Blocks that lack a module are left out, and reported."""
    names = {"__name__": "__main__"}
    faults, missing = [], []
    for block in BLOCK.finditer(text):
        needs = (block["needs"] or "").replace(",", " ").split()
        body, line = textwrap.dedent(block["body"]), text.count("\n", 0, block.start("body"))
        if absent := [module for module in needs if importlib.util.find_spec(module) is None]:
            missing += absent
        elif block["kind"] == "pycon":
            faults += pycon_faults(body, names, page, line)
        elif block["kind"] == "console":
            faults += (f"{page}:{line}: {fault}" for fault in console_faults(body))
    if faults:
        pytest.fail("\n\n".join(faults), pytrace=False)
    need(not missing, f"some examples in {page} need {', '.join(missing)}")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable), prepend=os.pathsep)
    monkeypatch.delenv("COLUMNS", raising=False)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, scratch):
    check_page(page.read_text(encoding="utf-8"), page.name)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    def anchors(file):
        headings = re.findall(r"^#+ (.*)", BLOCK.sub("", file.read_text(encoding="utf-8")), re.M)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = re.findall(r"\]\((?!\w+:)([^)#\s]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [x for x in links if x[1] not in anchors(page.parent / (x[0] or page.name))] == []


def test_the_table_of_engines_is_true():
    columns = ("count", "solve", "models", "projection", "weights")
    documented = {}
    for row in re.findall(r"^\| `.*\| yes \|.*", (ROOT / "docs/cli.md").read_text("utf-8"), re.M):
        names, _, *cells = row.split("|")[1:-1]
        able = {column for column, cell in zip(columns, cells, strict=True) if cell.strip()}
        documented |= dict.fromkeys(re.findall(r"[\w-]+", names), able)
    assert documented == {name: table.get(name).abilities & set(columns) for name in table.ENGINES}


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ echo 1\n2",
        "console\n$ echo 1; echo 2\n1",
        "console\n$ false",
        "console\n$ no-such-command\n...",
        "console\n$ exit\n$ true",
        "console\n$ printf 'a\\nb\\n'\na\n...\nc",
        "pycon\n>>> 1 + 1\n3",
        "pycon\n>>> 1 / 0",
    ],
)
def test_a_wrong_example_fails(block, scratch):
    with pytest.raises(pytest.fail.Exception):
        check_page(f"Text.\n\n```{block}\n```\n", "page.md")


def test_state_carries_through_a_page(scratch):
    page = """
        ```console
        $ cat > seven.txt <<'END'
        $ 7
        END
        $ false
        $ echo $? \\
          more
        1 ...
        ```
        ```pycon
        >>> text = open("seven.txt").read()
        ```
        ```pycon
        >>> open("seen.txt", "w").write(text)
        4
        ```
    """
    check_page(textwrap.dedent(page), "page.md")
    with open("seen.txt") as file:
        assert file.read() == "$ 7\n"
