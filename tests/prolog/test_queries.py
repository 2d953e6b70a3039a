"""The Prolog queries in README.md and docs/ are tests.

A `prolog` block that starts with `?- ` holds queries, each followed by its answers as the top
level prints them. A page's queries run in order, with all modules loaded.
"""

import json
import re

import pytest

from tests.prolog.swipls import HERE, MODULES, every_swipl, run
from tests.support import ROOT

BLOCK = re.compile(r"^```prolog\n(\?- .*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if BLOCK.search(page.read_text(encoding="utf-8"))
]


def check(swipl, blocks):
    pairs = []
    for entry in re.split(r"^\?- ", "".join(blocks), flags=re.MULTILINE)[1:]:
        query, answers = re.split(r"\.\n", entry, maxsplit=1)
        answers = [answer.strip() for answer in re.split(r" ;\n", answers.rstrip()[:-1])]
        pairs.append("-".join(json.dumps(part, ensure_ascii=False) for part in (query, answers)))
    files = [*sorted(MODULES.glob("*.pl")), HERE / "queries.pl"]
    run(swipl, "check_queries", files=files, input=f"[{','.join(pairs)}].\n", cwd=ROOT)


@every_swipl
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(swipl, page):
    check(swipl, BLOCK.findall(page.read_text(encoding="utf-8")))


@every_swipl
@pytest.mark.parametrize(
    "block",
    [
        "?- dpll_loenda([[1]], C).\nC = 2.\n",
        "?- dpll_loenda([[1]], C).\ntrue.\n",
        "?- dpll([[1, 2]], V).\nV = v(1, _) ;\nfalse.\n",
        "?- writeln(a).\nb\ntrue.\n",
    ],
)
def test_a_wrong_answer_is_caught(swipl, block):
    with pytest.raises(AssertionError, match="gave"):
        check(swipl, [block])
