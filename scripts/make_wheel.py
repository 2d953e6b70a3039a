"""`make wheel`: puts into dist/ a wheel that needs no compiler and no GMP.

auditwheel, or on macOS delocate, copies the system's GMP into the wheel as a shared library, so its
licence goes in too. The arguments are another folder than dist/, and a wheel that is built already,
as cibuildwheel's are.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from system_packages import FOR_THE_BUILD, HOMEBREW, provide

ROOT = Path(__file__).resolve().parent.parent
if sys.platform == "darwin":
    TOOLS, REPAIR, PLACE = ["delocate>=0.12"], ["delocate-wheel"], "loenda/.dylibs"
else:
    TOOLS, REPAIR = ["auditwheel>=6", "patchelf>=0.17"], ["auditwheel", "repair"]
    PLACE = "loenda.libs"
COMMON = "/usr/share/common-licenses"
GMP_LICENCES = (  # the files of Debian, of Fedora and the manylinux images, and of Homebrew
    [Path("/usr/share/doc/libgmp10/copyright"), Path(COMMON, "LGPL-3"), Path(COMMON, "GPL-3")],
    sorted(Path("/usr/share/licenses/gmp").glob("*")),
    sorted(Path(HOMEBREW, "opt", "gmp").glob("COPYING*")),
)
NOTICE = f"""\
This wheel holds a copy of the GNU Multiple Precision Arithmetic Library (GMP), copyright the Free
Software Foundation, in the folder {PLACE}. It is used under the GNU Lesser General Public
License, version 3 or later, whose text is beside this notice. It is the build system's own copy,
changed only in the names by which it is loaded. It is a shared library, which you may replace with
another build under the same file name. Its source is at https://gmplib.org/.
"""


def main(out: Path = ROOT / "dist", built: Path | None = None) -> None:
    provide(FOR_THE_BUILD)
    licences = next((x for x in GMP_LICENCES if x and all(map(Path.is_file, x))), None)
    if licences is None:
        sys.exit("The wheel must carry GMP's licence, and this system has no copy of it.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        venv.create(folder / "tools", symlinks=True, with_pip=True)
        programs = folder / "tools" / "bin"

        def run(program: str, *words: str | Path) -> None:
            path = {"PATH": f"{programs}{os.pathsep}{os.environ.get('PATH', '')}"}
            if subprocess.run([programs / program, *words], env=os.environ | path).returncode:
                sys.exit(f"{program} failed.")

        quietly = ("-q", "--disable-pip-version-check")
        run("pip", "install", *quietly, *TOOLS, "wheel>=0.42")
        if built is None:
            run("pip", "wheel", *quietly, "--no-deps", "--wheel-dir", folder / "built", ROOT)
            [built] = folder.glob("built/*.whl")
        run(*REPAIR, "--wheel-dir", folder, built)
        run("wheel", "unpack", "--dest", folder / "open", *folder.glob("*.whl"))
        [about] = folder.glob("open/*/*.dist-info")
        gmp = about / "licenses" / "gmp"
        gmp.mkdir(parents=True)
        (gmp / "NOTICE").write_text(NOTICE)
        for file in licences:
            shutil.copyfile(file, gmp / file.name)
        out.mkdir(parents=True, exist_ok=True)
        run("wheel", "pack", "--dest-dir", out, about.parent)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
