"""The page, in headless Chromium."""

import gzip
import importlib.util
import shutil

import pytest

from loenda.cli.main import main
from loenda.engines import table
from tests.support import EXAMPLES, need

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
need(CHROMIUM and importlib.util.find_spec("playwright"), "Chromium or playwright is missing")

from playwright.sync_api import expect, sync_playwright  # noqa: E402

PATIENCE = 120_000  # milliseconds, for a loaded machine
expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def blank(browser, server):
    """A tab in which no script may fail and nothing may be fetched from elsewhere."""
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.set_default_timeout(PATIENCE)
    faults, fetched = [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "status of 400" in line.text or faults.append(line.text))
    page.on("request", lambda request: fetched.append(request.url))
    yield page
    page.close()
    assert faults == []
    assert all(url.startswith((server.url, "file:")) for url in fetched)


@pytest.fixture
def page(blank, server):
    blank.goto(server.url)
    settle(blank)
    return blank


def settle(page):
    expect(page.locator("#viewer")).to_have_attribute("aria-busy", "false")


def run(page, text):
    page.fill("#source", text)
    page.keyboard.press("Control+Enter")
    settle(page)


def press(page, key, times=1):
    for _ in range(times):
        page.keyboard.press(key)
    return page.inner_text("#text")


def titles(page, selector):
    return sorted(page.locator(f"{selector} > text:not(.small)").all_text_contents())


def test_one_conflict_from_decision_to_learned_clause_by_keyboard(page):
    assert press(page, "ArrowRight", 3) == "Decide c = 1"
    assert titles(page, "#graph .node") == ["a = 1", "b = 1", "c = 1"]
    assert page.inner_text("#remaining") == "4 clauses left"
    assert press(page, "c") == "Conflict: clause 5 (¬e ∨ ¬f) is false"
    assert titles(page, "#graph .in-cut") == ["e = 1", "f = 1"]
    at_conflict = page.locator("#graph .cut").bounding_box()["x"]
    assert "first unique implication point" in press(page, "ArrowRight", 3)
    assert titles(page, "#graph .in-cut") == ["a = 1", "b = 1", "d = 1"]
    assert titles(page, "#graph .beyond") == ["conflict", "e = 1", "f = 1"]
    assert page.locator("#graph .crossing").count() == 4
    assert page.locator("#graph .cut").bounding_box()["x"] < at_conflict
    assert press(page, "ArrowRight", 2) == "Learn clause 8 (¬a ∨ ¬d)"
    assert titles(page, "#graph .in-cut") == ["a = 1", "d = 1"]
    assert page.inner_text("#formula .learned .clause") == "¬a ∨ ¬d"
    assert press(page, "ArrowRight", 2) == "Clause 8 (¬a ∨ ¬d) forces d = 0"
    assert titles(page, "#tree .node") == ["a = 1", "c = 0", "c = 1", "start", "✗ conflict"]
    press(page, "ArrowLeft", 3)
    assert page.locator("#formula .learned").count() == 0
    assert press(page, "End").startswith("Satisfiable")
    assert press(page, "Home") == "Start with 7 clauses over 6 variables"


def test_the_formula_shrinks(page):
    page.check("#hide")
    press(page, "ArrowRight", 4)
    assert page.locator("#formula .clause").all_inner_texts() == ["e", "f", "¬e ∨ ¬f"]


def test_a_formula_built_with_buttons_is_answered_counted_and_checked(page):
    need(not table.get("prolog").missing(), "SWI-Prolog is not installed")
    for name in ("Clr", "(", "a", "or", "d", "Del", "b", ")", "implies", "c"):
        page.get_by_role("button", name=name, exact=True).click()
    assert page.input_value("#source") == "(a ∨ b) → c"
    page.click("#run")
    settle(page)
    assert page.locator("#summary .value").all_inner_texts()[:3] == ["Satisfiable", "5", "✓ Agree"]


def test_an_error_stands_beside_the_input_until_it_is_mended(page):
    wrong = "a & " * 20 + ") b"
    run(page, wrong)
    cause, excerpt, caret = page.inner_text("#editor #error").split("\n")
    assert "column 81" in cause
    assert excerpt.index(")") == caret.index("^") < 30
    assert page.input_value("#source") == wrong
    run(page, "a & -a")
    assert page.is_hidden("#error")
    assert page.inner_text("#answer .value") == "Unsatisfiable"


def test_a_file_a_method_and_a_heuristic(page, tmp_path):
    page.set_input_files("#file", EXAMPLES / "progressions.cnf")
    expect(page.locator("#count .value")).to_have_text("0")
    page.select_option("#engine", "dpll")
    page.select_option("#heuristic", "dlis")
    settle(page)
    assert page.locator("#log li").nth(1).inner_text().endswith("Decide x5 = 1")
    page.uncheck("#switches [value=unit]")
    settle(page)
    assert "forces" not in page.inner_text("#log")
    (tmp_path / "f.cnf.gz").write_bytes(gzip.compress(b"p cnf 0 0"))
    page.set_input_files("#file", tmp_path / "f.cnf.gz")
    expect(page.locator("#error")).to_contain_text("unpack it first")


def test_a_large_run_is_cut_with_a_notice(page):
    page.check("#all")
    run(page, (EXAMPLES / "ais6.cnf").read_text())
    assert "cut short" in page.inner_text("#notice")
    assert page.inner_text("#count .value") == "24"
    assert press(page, "End") == "Stopped before the end"


WALK = "() => viewer.run.steps.map((_, i) => (goTo(i), byId('why').textContent))"


def test_every_step_of_every_example_is_drawn_and_explained(page):
    wanted = ["Learn", "over A = 1", "Unsatisfiable", "3 models", "Eliminate p", "empty", "words"]
    for index, words in enumerate(wanted):
        page.select_option("#example", str(index))
        settle(page)
        assert words in page.inner_text("#log")
        assert all(page.evaluate(WALK))


@pytest.mark.parametrize("text", ["true", "false", "(a v -a) & (b v b) & b & (b <-> c xor -a)"])
def test_every_method_draws_degenerate_formulas(page, text):
    run(page, text)
    for engine in ("cdcl", "dpll", "python", "dp", "resolution", "cubes"):
        page.select_option("#engine", engine)
        settle(page)
        assert page.is_hidden("#error")
        assert all(page.evaluate(WALK))


def test_a_saved_page_works_alone_and_names_stay_text(blank, tmp_path):
    name = "</script><b>$title<!--"
    text = (EXAMPLES / "conflict.cnf").read_text().replace("c 1 a", f"c 1 {name}")
    (tmp_path / "<b>.cnf").write_text(text)
    saved = tmp_path / "run.html"
    assert main(["trace", str(tmp_path / "<b>.cnf"), "--engine", "cdcl", "--html", str(saved)]) == 0
    blank.context.set_offline(True)
    blank.goto(saved.as_uri())
    assert press(blank, "ArrowRight") == f"Decide {name} = 1"
    assert press(blank, "c").startswith("Conflict")
    assert blank.inner_text("#count .value") == "9"
    assert blank.locator("b").count() == 0
