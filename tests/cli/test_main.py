import io
import shutil
import signal
import subprocess
import sys
from importlib.util import find_spec

import pytest

import loenda
from loenda.cli.commands import COMMANDS
from loenda.cli.output import progress
from loenda.engines import dispatch
from tests.support import CASES, need, run_cli


def test_help_and_version(cli):
    code, output, _ = cli("--help")
    assert code == 0
    assert all(f"  {name} " in output for name in COMMANDS)
    assert cli() == (2, "", output)
    assert cli("--version") == (0, f"loenda {loenda.__version__}\n", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(name, cli):
    code, output, _ = cli(name, "--help")
    assert (code, output.split()[:3]) == (0, ["usage:", "loenda", name])
    assert cli("help", name)[1] == output


@pytest.mark.parametrize(("word", "advice"), [("cuont", "count"), ("crlf.cnf", "count crlf.cnf")])
def test_unknown_command(word, advice, cli):
    code, _, errors = cli(word)
    assert code == 2
    assert f"did you mean 'loenda {advice}'?" in errors


def test_running_out_of_memory_is_a_limit(cli, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(dispatch, "count", exhausted)
    assert cli("count", "crlf.cnf") == (3, "", "loenda: out of memory\n")


def endless_models(stdout=subprocess.PIPE):
    command = [sys.executable, "-m", "loenda", "models", CASES / "count_over_64_bits.cnf"]
    return subprocess.Popen(command, stdout=stdout, stderr=subprocess.PIPE)


def test_a_closed_pipe_ends_quietly():
    with endless_models() as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_is_exit_code_130():
    with endless_models() as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", 130)


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_an_error():
    with open("/dev/full", "w") as full, endless_models(full) as process:
        assert (process.stderr.read(), process.wait()) == (b"loenda: No space left on device\n", 2)


def test_progress_shows_on_a_terminal_and_only_after_a_while(monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    with progress.Progress() as callback:
        assert callback is None
    for quiet in (3600, 0):
        monkeypatch.setattr(sys, "stderr", Terminal())
        monkeypatch.setattr(progress, "QUIET_SECONDS", quiet)
        with progress.Progress() as callback:
            callback("searching", 0.25)
        shown = sys.stderr.getvalue()
        assert shown == "" if quiet else "searching" in shown and "25.0%" in shown


def test_help_lists_operators_and_heuristics_and_breaks_no_word():
    for command in COMMANDS:
        lines = run_cli(command, "--help").stdout.splitlines()
        assert not [line for line in lines if line[-2:-1].isalpha() and line.endswith("-")]
    text = run_cli("count", "--help", env={"FORCE_COLOR": "1"}).stdout  # as on a terminal, in 3.14
    assert all(word in text for word in ("<=>", "atmost", "vsids", "backjump"))


def test_bash_completes_commands_flags_and_engines():
    need(find_spec("shtab") and shutil.which("bash"), "completion needs shtab and bash")
    script = run_cli("completion", "bash").stdout

    def completed(*words):
        ask = f"COMP_WORDS=(loenda {' '.join(words)}); COMP_CWORD={len(words)}; _shtab_loenda"
        done = subprocess.run(
            ["bash"],
            input=f"{script}\n{ask}; echo ${{COMPREPLY[@]}}",
            text=True,
            capture_output=True,
        )
        return done.stdout.split()

    assert completed("marg") == ["marginals"]
    assert completed("count", "--ass") == ["--assume"]
    assert completed("count", "--engine", "tid") == ["tididi"]
