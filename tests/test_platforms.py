"""The C++ still compiles for macOS. `make platforms` does the rest, which takes too long here."""

import importlib
import sys

import pytest

from tests.support import ROOT, need

pytestmark = pytest.mark.slow


@pytest.fixture
def platforms(monkeypatch):
    need(sys.platform == "linux", "this is for compiling on Linux")
    need(importlib.util.find_spec("nanobind"), "the bindings need nanobind")
    monkeypatch.syspath_prepend(ROOT / "scripts")
    module = importlib.import_module("platforms")
    try:
        module.zig()
    except SystemExit:
        need(False, "pip cannot fetch zig")
    return module


def test_the_sources_pass_with_the_headers_of_macos(platforms):
    assert platforms.compiles_for_macos(ROOT / "cpp", platforms.KEPT / "guard", "arm64")


def test_a_word_that_is_a_limb_only_on_linux_is_noticed(platforms, tmp_path):
    source = tmp_path / "cpp" / "base" / "word.cpp"
    source.parent.mkdir(parents=True)
    for word, passes in ("uint64_t", False), ("mp_limb_t", True):
        source.write_text(f"#include <gmp.h>\n#include <cstdint>\n{word} x;\nmp_limb_t* p = &x;\n")
        assert platforms.compiles_for_macos(tmp_path / "cpp", tmp_path / "out", "arm64") == passes
