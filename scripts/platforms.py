"""`make platforms`: builds the C++ for other platforms, on Debian, and tests what can be run.

What it fetches and builds stays in build/platforms, so another run compiles only what has changed.
"""

from __future__ import annotations

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import nanobind
from system_packages import COMPILER, Part, program, provide, succeeds

ROOT = Path(__file__).resolve().parent.parent
KEPT = ROOT / "build" / "platforms"
JOBS = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count())
TESTS = ["tests/counter", "tests/circuit", "tests/proofs"]

CLANG = ["clang++-19", "-stdlib=libc++"]
FOR_CLANG = Part(
    "clang and libc++",
    lambda: succeeds([*CLANG, "-x", "c++", "-E", "-"], "#include <__cxxabi_config.h>"),
    ("clang-19 libc++-19-dev libc++abi-19-dev", "", ""),
    essential=True,
)

ARM = "aarch64-linux-gnu"
FOR_ARM = [
    Part("g++ for arm64", program(f"{ARM}-g++"), (f"g++-{ARM}", "", ""), essential=True),
    Part("qemu", program("qemu-aarch64"), ("qemu-user", "", ""), essential=True),
]
ARM_PACKAGES = ("python3-minimal", "libpython3-dev", "libgmp-dev", "libstdc++6")
ARM_LIBRARIES = ("lark", "rich", "pytest", "hypothesis", "numpy")
# qemu is slow, so it runs the tests in which processors could differ: those of long, rounded and
# floating-point numbers, of bits and vectors, of threads, and of reading bytes. Their names have:
ARM_WORDS = """edges edge_of arithmetic balls overflows carry large_tables cardinality cycle
eviction known_counts its_bound lanes far_outside threads_agree evicted weights_under compression
forgeries fast_checker_on_garbled any_damage test_dense test_endings technique_writes"""
NOT_ON_ARM = "not (prolog or reference or 20000 or every_method or command or signs1)"
ARM_TESTS = [*TESTS, "-k", f"({' or '.join(ARM_WORDS.split())}) and {NOT_ON_ARM}"]

ZIG = "ziglang==0.17.1"
# What zig tells its libc++, except that a use of what an old macOS lacks is to be an error.
LIBCPP = """ABI_VERSION=1 ABI_NAMESPACE=__1 HAS_THREADS HAS_MONOTONIC_CLOCK HAS_TERMINAL
HAS_MUSL_LIBC=0 HAS_FILESYSTEM HAS_RANDOM_DEVICE HAS_LOCALIZATION HAS_UNICODE HAS_WIDE_CHARACTERS
PSTL_BACKEND_SERIAL HARDENING_MODE=_LIBCPP_HARDENING_MODE_NONE HAS_VENDOR_AVAILABILITY_ANNOTATIONS
ASSERTION_SEMANTIC_DEFAULT=_LIBCPP_ASSERTION_SEMANTIC_IGNORE"""
ZIG_HEADERS = ("libcxx/include", "libcxxabi/include", "include", "libc/include/any-darwin-any")
# These are precompiled. cfloat comes first, since after Apple's math.h, zig's defines nothing.
USUAL_HEADERS = ("cfloat", "algorithm", "chrono", "functional", "map", "random", "ranges", "vector")
WARNINGS = ("-Wall", "-Wextra", "-Wshadow", "-Wpedantic", "-Werror")


def clang(tests: list[str]) -> None:
    provide([FOR_CLANG])
    folder = KEPT / "clang"
    build(folder, CLANG, Python_EXECUTABLE=sys.executable)
    real = os.path.realpath(sys.executable)
    python = interpreter(folder, f'-a "$0" "{real}"', sys.base_prefix, sys.path[1:])
    test(python, tests or TESTS)


def arm64(tests: list[str]) -> None:
    provide(FOR_ARM)
    folder = KEPT / "arm64"
    system = arm_system(folder / "system")
    usr = system / "usr"
    real = (usr / "bin" / "python3").resolve()
    wheels = [f"--platform=manylinux{glibc}_aarch64" for glibc in ("2014", "_2_28")]
    wheels.append(f"--python-version={real.name.removeprefix('python')}")
    libraries = fetched(folder / "libraries", *wheels, *ARM_LIBRARIES)
    python = interpreter(folder, f'qemu-aarch64 -L "{system}" -0 "$0" "{real}"', usr, [libraries])
    build(
        folder,
        [f"{ARM}-g++", f"-idirafter{usr / 'include'}", "-Wno-psabi"],
        Python_EXECUTABLE=python,
        Python_INCLUDE_DIR=usr / "include" / real.name,
        GMP_INCLUDE_DIR=usr / "include" / ARM,
        GMP_LIBRARY=usr / "lib" / ARM / "libgmp.so",
    )
    test(python, tests or ARM_TESTS)


def macos(_: list[str]) -> None:
    for processor, how in ("arm64", "-c"), ("x86_64", "-fsyntax-only"):
        if not compiles_for_macos(ROOT / "cpp", KEPT / f"macos-{processor}", processor, how):
            sys.exit(f"The sources do not compile for macOS on {processor}.")


def wheels(_: list[str]) -> None:
    """Has cibuildwheel read its settings. Building takes Docker, or a Mac."""
    tool = {"PYTHONPATH": str(fetched(KEPT / "cibuildwheel", "cibuildwheel>=3"))}
    for system, processor in ("linux", "x86_64"), ("linux", "aarch64"), ("macos", "arm64"):
        target = ["--platform", system, "--archs", processor]
        run(sys.executable, "-m", "cibuildwheel", "--print-build-identifiers", *target, **tool)


def build(folder: Path, compiler: list[str], **settings: object) -> None:
    """Put the package into the folder's site/, with modules that this compiler has built."""
    settings |= {
        "CMAKE_CXX_COMPILER": compiler[0],
        "CMAKE_CXX_FLAGS": shlex.join([*compiler[1:], "-O1"]),
        "CMAKE_CXX_COMPILER_LAUNCHER": shutil.which("ccache") or "",
        "CMAKE_CXX_SCAN_FOR_MODULES": "OFF",
        "LOENDA_WERROR": "ON",
        "nanobind_DIR": nanobind.cmake_dir(),
    }
    definitions = (f"-D{name}={value}" for name, value in settings.items())
    run("cmake", "-S", "cpp", "-B", folder / "build", "-G", "Ninja", *definitions)
    run("cmake", "--build", folder / "build", "--parallel", JOBS)
    package = folder / "site" / "loenda"
    shutil.rmtree(package, ignore_errors=True)
    shutil.copytree(ROOT / "python" / "loenda", package, ignore=shutil.ignore_patterns("*.so"))
    shutil.copytree(ROOT / "prolog", package / "prolog")
    run("cmake", "--install", folder / "build", "--prefix", package.parent)


def interpreter(folder: Path, command: str, home: Path | str, libraries: list[Path | str]) -> Path:
    """A script that runs Python on the folder's site/. It is sys.executable, so children do too."""
    path = os.pathsep.join(map(str, [folder / "site", *libraries]))
    script = folder / "python"
    script.write_text(f"""#!/bin/bash
export PYTHONHOME="{home}" PYTHONPATH="{path}${{PYTHONPATH:+:$PYTHONPATH}}"
unset PYTHONDONTWRITEBYTECODE
exec {command} -s "$@"
""")
    script.chmod(0o755)
    return script


def test(python: Path, tests: list[str]) -> None:
    """The janus of .venv serves only its own Python, so Prolog runs in a child."""
    check = "import sys, loenda.counter._kernel as k; assert k.__file__.startswith(sys.argv[1])"
    run(python, "-c", check, python.parent)
    run(python, "-m", "pytest", "-q", "-m", "not slow", *tests, LOENDA_BRIDGE="process")


def arm_system(system: Path) -> Path:
    """Debian's Python and GMP for arm64, unpacked into a folder. The machine's apt is untouched."""
    if system.exists():
        return system
    state = system.with_name("apt")
    for name in "lists", "archives":
        (state / name / "partial").mkdir(parents=True, exist_ok=True)
    (state / "status").touch()
    options = ["APT::Architecture=arm64", "APT::Architectures=arm64", "Debug::NoLocking=1"]
    options += [f"Dir::State={state}", f"Dir::State::status={state}/status", f"Dir::Cache={state}"]
    apt = ["apt-get", "-qq", *(f"-o{option}" for option in options)]
    run(*apt, "update")
    run(*apt, "install", "--download-only", "--no-install-recommends", *ARM_PACKAGES)
    draft = state / "unpacked"
    for package in state.glob("archives/*.deb"):
        if not package.name.startswith(("libc6-dev", "linux-libc-dev")):  # g++ brings its own
            run("dpkg-deb", "--extract", package, draft)
    if not (draft / "lib").exists():  # from Debian 13 on, packages hold only usr/lib
        (draft / "lib").symlink_to("usr/lib")
    draft.rename(system)
    shutil.rmtree(state)
    return system


def zig() -> Path:
    return fetched(KEPT / "zig", ZIG) / "ziglang"


def compiles_for_macos(cpp: Path, folder: Path, processor: str, how: str = "-fsyntax-only") -> bool:
    """Compiles each folder as one, as CMake does, with zig's clang and its copy of Apple's headers.

    `zig c++` would first spend minutes on building libc++, so this calls the clang inside it.
    """
    headers = [zig() / "lib" / name for name in ZIG_HEADERS]
    headers += [own_headers(folder / "include"), nanobind.include_dir()]
    words = [zig() / "zig", "clang", "-target", f"{processor}-apple-macos11", "-std=gnu++20"]
    words += ["-nostdinc", *(f"-isystem{x}" for x in headers), f"-I{cpp}", *WARNINGS]
    words += ['-DLOENDA_SOURCES=""', *(f"-D_LIBCPP_{x}" for x in LIBCPP.split())]
    update(folder / "usual.hpp", "".join(f"#include <{name}>\n" for name in USUAL_HEADERS))
    rules = f"""\
rule clang
  command = {shlex.join(map(str, words))} $how -MD -MT $out -MF $out.d $in -o $out && touch $out
  depfile = $out.d
  description = $out
build usual.pch: clang usual.hpp
  how = -fpch-instantiate-templates
how = {how} -include-pch usual.pch
"""
    for sources in sorted({file.parent for file in cpp.rglob("*.cpp")}):
        name = "_".join(sources.relative_to(cpp.parent).parts)
        files = sorted(sources.glob("*.cpp"))
        update(folder / f"{name}.cpp", "".join(f'#include "{file}"\n' for file in files))
        rules += f"build {name}.o: clang {name}.cpp | usual.pch\n"
    update(folder / "build.ninja", rules)
    return runs("ninja", "-C", folder, "-j", JOBS, "-k", "0")


def update(file: Path, text: str) -> None:
    if not file.exists() or file.read_text() != text:
        file.write_text(text)


def own_headers(folder: Path) -> Path:
    """This machine's headers of Python and GMP, apart from those of its C library."""
    include = sysconfig.get_path("include")
    shutil.copytree(include, folder, dirs_exist_ok=True)
    words = [*COMPILER, "-x", "c++", "-", "-M", f"-I{include}"]
    text = "#include <gmpxx.h>\n#include <pyconfig.h>"
    used = subprocess.run(words, input=text, capture_output=True, text=True, check=True).stdout
    for file in used.split():  # Debian's first pyconfig.h only includes the real one
        if Path(file).name in ("gmp.h", "gmpxx.h", "pyconfig.h"):
            shutil.copy2(file, folder)
    return folder


def fetched(folder: Path, *requirements: str) -> Path:
    """A folder with these packages from PyPI."""
    stamp = folder / "requirements"
    if not stamp.exists() or stamp.read_text() != repr(requirements):
        shutil.rmtree(folder, ignore_errors=True)
        options = ["-qq", "--disable-pip-version-check", "--only-binary=:all:", "--target", folder]
        run(sys.executable, "-m", "pip", "install", *options, *requirements)
        stamp.write_text(repr(requirements))
    return folder


def run(*words: object, **variables: str) -> None:
    if not runs(*words, **variables):
        sys.exit(f"This failed: {shlex.join(map(str, words))}")


def runs(*words: object, **variables: str) -> bool:
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ.get("PATH", "")])
    variables = os.environ | variables | {"PATH": path}
    return not subprocess.run(list(map(str, words)), cwd=ROOT, env=variables).returncode


def main() -> None:
    parts = {part.__name__: part for part in (clang, arm64, macos, wheels)}
    parser = argparse.ArgumentParser(description=__doc__, usage="%(prog)s [PART [PYTEST_ARGS]]")
    parser.add_argument("part", nargs="?", choices=parts, help="all, if none is named")
    parser.add_argument("tests", nargs=argparse.REMAINDER, help="in place of the usual tests")
    arguments = parser.parse_args()
    for name in [arguments.part] if arguments.part else parts:
        print(f"== {name}", flush=True)
        parts[name](arguments.tests)


if __name__ == "__main__":
    main()
