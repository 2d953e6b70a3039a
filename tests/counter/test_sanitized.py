"""The kernel under the sanitizers, where it also checks its own invariants.

The two builds stay in build/, so that only what has changed is compiled again.
"""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.counter import threaded
from tests.support import ROOT, need

pytestmark = pytest.mark.slow

PRELUDE = """
import sys, loenda.counter._kernel as kernel
assert kernel.__file__.startswith(sys.argv[1]), kernel.__file__
"""
CAMPAIGN = """
import pathlib, warnings, loenda
folder = pathlib.Path(sys.argv[1]).parent
for size, cases in (("small", 300), ("large", 150)):
    report = loenda.fuzz(["native"], size=size, cases=cases, kinds=["mc", "wmc", "pmc", "pwmc"])
    # Under the sanitizers, the fuzzer's worst settings may take any time.
    assert all(finding.kind == "timeout" for finding in report.findings), str(report)

from tests.counter import test_answers, test_joins
test_answers.test_circuit_has_exactly_the_models()
test_answers.test_parts_of_cubes_add_up_whoever_counts_them()
test_answers.test_eviction_loses_no_model()
for threads in 1, 3:
    test_joins.test_random_projections_match_the_truth_table(threads)
test_joins.test_a_cardinality_constraint()

from tests.counter import test_domains, test_techniques, test_xors
test_xors.test_the_count_is_kept(0)
test_xors.test_a_dense_system_vanishes()
test_techniques.test_the_lookahead_compiles()
test_techniques.test_large_tables_match_a_truth_table_of_the_whole(0)
test_techniques.test_looking_ahead_matches_the_truth_table()
test_techniques.test_a_table_with_more_loose_variables_than_it_can_tally(22)
test_techniques.test_joins_carry_from_word_to_word((-(10**25), 10**25 + 1))
test_techniques.test_joins_in_slices_match_the_truth_table(3)
test_domains.test_random_networks_match_the_truth_table("at least one")
test_domains.test_random_colourings_match_the_truth_table_whole_and_in_pieces("any")
for nodes, colours in (256, 3), (4, 64):
    test_domains.test_the_colourings_of_a_cycle("exactly one", nodes, colours, 2)

from tests.counter import threaded
threaded.the_cache()
threaded.the_exchange_of_clauses()

from tests.circuit import reference, test_files, test_marginals
for signs in (1,), (1, -1):
    test_marginals.test_weights_at_the_edges_of_words(reference.kernel_circuit, signs)
warnings.simplefilter("ignore", loenda.FormatWarning)
test_files.test_mutated_files_are_refused_or_answer_consistently(folder)
test_files.test_a_circuit_is_read_just_when_it_is_decomposable_and_deterministic()

from tests.circuit import test_batches, test_importance, test_smoothing
test_batches.test_every_result_is_within_its_bound_of_the_truth_table(reference.kernel_circuit)
test_batches.test_lanes_threads_and_instruction_sets_agree(test_batches.SHARES + [1e-300])
test_importance.test_the_measures_are_those_of_the_definitions(reference.kernel_circuit)
test_smoothing.test_every_question_sees_the_shared_free_variables(300, folder)

import loenda.proofs._checker as checker
from tests.counter import test_proving
from tests.proofs import support, test_endings, test_forgeries, test_forgeries_2
from tests.proofs import test_mutants, test_sizes
assert checker.__file__.startswith(sys.argv[1]), checker.__file__
test_proving.test_large_formulas_need_every_rule(folder / "proof")
for format in "loenda", "scpog":
    test_proving.test_small_formulas_match_the_truth_table(format, folder / "proof")
    test_mutants.test_the_fast_checker_on_mutants(format, folder)
test_mutants.test_the_fast_checker_on_garbled_text(folder)
test_mutants.test_the_fast_checker_on_reckless_proofs()
for cnf, *_, proof in [*test_forgeries.FORGED.values(), *test_forgeries.MALFORMED.values()]:
    support.assert_refused(support.by_native, cnf, proof)
for cnf, *_, proof in [*test_forgeries_2.FORGED.values(), *test_forgeries_2.MALFORMED.values()]:
    support.assert_refused(support.by_native, cnf, f"loenda proof 2; {proof}")
test_endings.test_any_order_gives_the_count(support.by_native, 150)
test_endings.test_any_numbers_give_the_count(support.by_native, 150)
test_endings.test_any_outputs_give_the_count(support.by_native, 300)
test_endings.test_the_colourings_of_a_long_cycle(250)
for name in test_proving.TECHNIQUES:
    test_proving.test_each_technique_writes_its_proof(name, folder / "proof")
test_proving.test_the_lookahead_writes_its_proof("loenda", folder / "proof")
test_sizes.test_one_fault_among_many_variables(support.by_native, 600)
test_sizes.test_ids_at_the_edges_of_pages(support.by_native)
test_sizes.test_weights_of_a_long_path(support.by_native, folder)
test_sizes.test_the_reverse_check_takes_several_passes_in_little_memory()
"""


def run(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout.strip()


def sanitized(sanitizers, runtime, site, modules, link_flags=""):
    """Copy the package to `site` with `modules` built anew. Gives a way to run code on that."""
    cmake = shutil.which("cmake", path=Path(sys.executable).parent) or shutil.which("cmake")
    need(cmake and importlib.util.find_spec("nanobind"), "the build needs cmake and nanobind")
    need(sys.platform == "linux" and shutil.which("g++"), "the sanitizers need g++ on Linux")
    runtimes = [run("g++", f"-print-file-name={name}.so") for name in (runtime, "libstdc++")]
    need(all(map(os.path.isabs, runtimes)), f"{runtime} is not installed")

    build = ROOT / "build" / runtime
    settings = {
        "CMAKE_CXX_COMPILER": "g++",
        "CMAKE_CXX_COMPILER_LAUNCHER": shutil.which("ccache") or "",
        "CMAKE_MODULE_LINKER_FLAGS": link_flags,
        "LOENDA_SANITIZERS": sanitizers,
        "Python_EXECUTABLE": sys.executable,
        "nanobind_DIR": run(sys.executable, "-m", "nanobind", "--cmake_dir"),
    }
    run(cmake, "-S", ROOT / "cpp", "-B", build, *(f"-D{k}={v}" for k, v in settings.items()))
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or os.cpu_count()
    run(cmake, "--build", build, "--parallel", jobs, "--target", *modules.values())
    shutil.copytree(ROOT / "python", site)
    for package, name in modules.items():
        for ordinary in site.glob(f"loenda/{package}/{name}*.so"):
            ordinary.unlink()
        shutil.copy(next(build.glob(f"{name}*.so")), site / "loenda" / package)
    for module in {"formula": "_scan", "proofs": "_checker"}.items() - modules.items():
        ordinary = Path(importlib.util.find_spec("loenda.{}.{}".format(*module)).origin)
        shutil.copy(ordinary, site / "loenda" / module[0])

    def execute(code, **variables):
        variables |= {
            "PYTHONPATH": os.pathsep.join(map(str, [site, ROOT, *sys.path])),
            "LD_PRELOAD": " ".join(runtimes),
            "ASAN_OPTIONS": "detect_leaks=0",  # the interpreter never frees everything
            "TSAN_OPTIONS": "halt_on_error=1",
        }
        # -S keeps an editable install from redirecting the import to the ordinary build.
        command = [*fixed_addresses(), sys.executable, "-S", "-c", PRELUDE + code, site]
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)

    return execute


def fixed_addresses():
    """Older sanitizers cannot start where Linux randomises addresses over more than 28 bits."""
    words = ["setarch", "--addr-no-randomize"]
    allowed = shutil.which(words[0]) and not subprocess.run([*words, "true"]).returncode
    return words if allowed else []


def test_no_fault_of_memory_or_undefined_behaviour(tmp_path):
    modules = {"counter": "_kernel", "proofs": "_checker", "formula": "_scan"}
    done = sanitized("address,undefined", "libasan", tmp_path / "site", modules)(CAMPAIGN)
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def with_threads(tmp_path_factory):
    wrapper = Path(__file__).with_name("no_locks.cpp")
    flags = f'-fPIC "{wrapper}" -Wl,--wrap=pthread_mutex_lock,--wrap=pthread_mutex_unlock'
    site = tmp_path_factory.mktemp("threads") / "site"
    return sanitized("thread", "libtsan", site, {"counter": "_kernel"}, flags)


@pytest.mark.parametrize("work", [work.__name__ for work in threaded.WORK])
def test_threads_do_not_race(with_threads, work):
    done = with_threads(f"from tests.counter import threaded; threaded.{work}()")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("work", ["the_cache", "the_exchange_of_clauses"])
def test_without_their_locks_they_are_seen_to_race(with_threads, work):
    code = f"from tests.counter import threaded\nfor _ in range(20): threaded.{work}()"
    assert "ThreadSanitizer: data race" in with_threads(code, NO_LOCKS="1").stderr
