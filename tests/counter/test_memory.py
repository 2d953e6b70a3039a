"""The memory limit, held against the peak of a real process, and a system that has no more."""

import math
import subprocess
import sys
from random import Random

import pytest

from loenda.formats.dimacs_writer import dimacs
from loenda.formula import families
from loenda.formula.cnf import Cnf
from loenda.runtime.memory import cgroup_limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

# ru_maxrss would include the size of the process that started this one.
COMMAND = """
import re, sys
from loenda.cli.main import main
from loenda.counter.switches import DEFAULTS
DEFAULTS.update({switches})
code = main(["count", *sys.argv[1:]])
print(code, int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) >> 10)
"""
SQUEEZED = """
import resource, loenda
from loenda.counter import arithmetic
loenda.count([[1]], weights={{1: 0.5}})
{setup}
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + ({spare} << 20), resource.RLIM_INFINITY))
try:
    {work}
except (loenda.LimitError, MemoryError) as error:
    print(loenda.count([[1, 2]], memory=1 << 40), type(error).__name__, error)
"""


def python(script, *arguments):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done


def count_within(megabytes, cnf, folder, *flags, **switches):
    """The output and the exit code, once the peak is seen to be within the limit."""
    (folder / "f.cnf").write_text(dimacs(cnf))
    done = python(
        COMMAND.format(switches=switches), folder / "f.cnf", "--memory", megabytes, *flags
    )
    *output, code, peak = done.stdout.split()
    assert int(peak) <= megabytes
    return output, int(code), done.stderr


@pytest.mark.slow
def test_a_decomposition_that_does_not_fit_gives_way(tmp_path):
    n, rng = 30_000, Random(1)
    pairs = [(v, v + 1) for v in range(1, n)]
    pairs += (sorted(rng.sample(range(1, n + 1), 2)) for _ in range(4 * n))
    chain = Cnf([-a, b] for a, b in pairs)
    assert count_within(200, chain, tmp_path)[:2] == ([str(n + 1)], 0)


def test_a_full_cache_stays_within_the_limit(tmp_path):
    # The last clause is implied. It hides the pigeons' domains, with which the cache stays small.
    pigeons = Cnf([*families.pigeonhole(9, 12).clauses, range(1, 37)])
    output, code, stats = count_within(30, pigeons, tmp_path, "--stats", diagrams=0, symmetry=0)
    assert (output, code) == ([str(math.perm(12, 9))], 0)
    assert "cache evictions" in stats


def test_diagrams_that_explode_give_way(tmp_path):
    cnf = families.random_ksat(Random(1), 100, 400)
    switches = {"effort": 1, "diagrams": 10**9, "sifting": 0}
    output, code, turns = count_within(40, cnf, tmp_path, "--turns", **switches)
    assert (output, code) == (count_within(40, cnf, tmp_path, diagrams=0)[0], 0)
    assert "diagrams leaves: it lacks memory" in turns


def test_long_numbers_are_charged(tmp_path):
    n, rng = 3000, Random(1)
    weights = {x: rng.getrandbits(1000) for v in range(1, n + 1) for x in (v, -v)}
    chain = Cnf(([-v, v + 1] for v in range(1, n)), weights=weights)
    _, code, message = count_within(45, chain, tmp_path, "--digits", 3)
    assert code == 0 or "memory limit is too low" in message


def test_the_system_refusing_memory_is_a_clean_error():
    setup = (
        "from random import Random; from loenda.formula import families\n"
        "cnf = families.random_ksat(Random(1), 50_000, 150_000).replace()"
    )
    work = "loenda.count(cnf, memory=1 << 40)"
    said = python(SQUEEZED.format(setup=setup, spare=4, work=work)).stdout
    assert said.startswith("3 LimitError out of memory: the system has no more")


@pytest.mark.parametrize("spare", [1, 20, 45, 60])
def test_gmp_without_memory_does_not_abort(spare):
    setup = "from loenda.counter import _kernel; long = 'f' * 8_000_000"
    work = "_kernel.multiply(long, long); print(3)"
    assert python(SQUEEZED.format(setup=setup, spare=spare, work=work)).stdout.startswith("3")


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("0::/slurm/job/step", {"slurm/job/step/memory.max": "max", "slurm/job/memory.max": 77}),
        ("0::/user.slice/run.scope", {"user.slice/run.scope/memory.high": 77, "memory.max": 99}),
        ("4:cpu:/a\n3:memory:/slurm/job", {"memory/slurm/job/memory.limit_in_bytes": 77}),
        ("3:memory:/docker/unseen", {"memory/memory.limit_in_bytes": 77}),
    ],
)
def test_the_process_finds_its_own_cgroup(own, files, tmp_path):
    for name, content in {"own": own, "other/memory.max": 5, **files}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    assert min(cgroup_limits(str(tmp_path / "own"), str(tmp_path))) == 77
