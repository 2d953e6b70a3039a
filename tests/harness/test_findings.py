"""What the fuzzer has found in our own engines. Each file names the settings that it takes."""

from pathlib import Path

import pytest

import loenda

FILES = sorted((Path(__file__).parent / "findings").glob("*.cnf"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_a_finding_stays_mended(path):
    engines = path.read_text().partition("c engines: ")[2].splitlines()[0]
    report = loenda.crosscheck(path, engines, timeout=10)
    assert report.ok, str(report)
