"""Installs missing system packages where it may, and otherwise prints the exact command.

Run by itself, it sees to those that only the tests need.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

STRICT = os.environ.get("CI", "").lower() not in ("", "0", "false")
COMPILER = shlex.split(os.environ.get("CXX") or "c++")
HOMEBREW = os.environ.get("HOMEBREW_PREFIX", "/opt/homebrew")
MANAGERS = {
    "apt-get": [["apt-get", "update"], ["apt-get", "install", "-y", "--no-install-recommends"]],
    "dnf": [["dnf", "install", "-y"]],
    "brew": [["brew", "install"]],
}


class Part(NamedTuple):
    name: str
    present: Callable[[], object]
    packages: tuple[str, str, str]  # for each of MANAGERS; empty where it has none
    essential: bool = False


def succeeds(command: list[str], text: str = "") -> bool:
    try:
        return subprocess.run(command, input=text.encode(), capture_output=True).returncode == 0
    except OSError:
        return False


def compiles(text: str, *flags: str) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        return succeeds([*COMPILER, "-x", "c++", "-", "-o", f"{folder}/out", *flags], text)


def has_gmp() -> bool:
    return compiles("#include <gmpxx.h>", "-E", f"-I{HOMEBREW}/include")


def has_sanitizers() -> bool:
    return all(
        compiles("int main() {}", f"-fsanitize={x}") for x in ("address,undefined", "thread")
    )


def has_python_headers() -> bool:
    return Path(sysconfig.get_path("include"), "Python.h").exists()


def program(*names: str) -> Callable[[], object]:
    return lambda: any(map(shutil.which, names))


FOR_THE_BUILD = [
    Part("a C++ compiler", program(COMPILER[0]), ("g++", "gcc-c++", "gcc"), essential=True),
    Part("GMP's headers", has_gmp, ("libgmp-dev", "gmp-devel", "gmp"), essential=True),
    Part("Python's headers", has_python_headers, ("python3-dev", "python3-devel", ""), True),
    Part("Python's venv", lambda: find_spec("ensurepip"), ("python3-venv", "", ""), True),
]
SWI_PROLOG = Part("SWI-Prolog", program("swipl"), ("swi-prolog-nox", "pl", "swi-prolog"))
FOR_THE_TESTS = [
    Part("git", program("git"), ("git", "git", "git")),
    Part("CMake", program("cmake"), ("cmake", "cmake", "cmake")),
    Part("ps", program("ps"), ("procps", "procps-ng", "")),
    Part("Chromium", program("chromium", "chromium-browser"), ("chromium", "chromium", "")),
    Part("SCRAM", program("scram"), ("scram", "", "")),
    Part("Graphviz", program("dot"), ("graphviz", "graphviz", "graphviz")),
    Part(
        "the sanitizers",
        has_sanitizers,
        ("libasan8 libubsan1 libtsan2", "libasan libubsan libtsan", ""),
    ),
]


def provide(parts: list[Part]) -> None:
    """Exits if an essential part cannot be had, or in CI any part."""
    missing = [part for part in parts if not part.present()]
    if not missing:
        return
    commands = install_commands(missing)
    if commands and (commands[0][0] != "sudo" or succeeds(["sudo", "-n", "true"])):
        print(f"Installing {names(missing)}", flush=True)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for command in commands:  # an update that fails in part need not stop the install
            subprocess.run(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, env=quiet)
        missing = [part for part in missing if not part.present()]
    if missing:
        remedy = " && ".join(map(shlex.join, install_commands(missing)))
        advice = f"Run:\n    {remedy}" if remedy else "Use your system's package manager."
        lack(f"Missing: {names(missing)}. {advice}", any(part.essential for part in missing))


def install_commands(parts: list[Part]) -> list[list[str]]:
    for column, (manager, (*before, install)) in enumerate(MANAGERS.items()):
        packages = [name for part in parts for name in part.packages[column].split()]
        if shutil.which(manager) and packages:
            sudo = [] if manager == "brew" or os.geteuid() == 0 else ["sudo"]
            return [sudo + command for command in (*before, install + packages)]
    return []


def names(parts: list[Part]) -> str:
    return ", ".join(part.name for part in parts)


def lack(message: str, essential: bool = False) -> None:
    """Report a missing part. Only CI insists on the optional ones."""
    if essential or STRICT:
        sys.exit(message)
    print(f"{message}\nGoing on without it.", file=sys.stderr)


if __name__ == "__main__":
    provide(FOR_THE_TESTS)
