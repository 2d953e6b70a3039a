import pytest

from loenda.cli.main import main
from tests.support import CASES


@pytest.fixture
def cli(capsys, monkeypatch):
    """Runs the command in this process, among the cases: its exit code, output and errors."""
    monkeypatch.chdir(CASES)

    def run(*words):
        try:
            code = main(list(map(str, words)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run
