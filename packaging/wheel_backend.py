"""Builds baitball for pip (PEP 517): CMake installs it aside, and the result goes into a wheel.

It needs only the standard library, so pip fetches nothing to build it. The wheel is for this
machine, since it links to the MPI and HDF5 that are here.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HEADER = ROOT / "include/baitball/baitball.h"
VERSION = re.findall(r'BAITBALL_VERSION "(.*)"', HEADER.read_text())[0]
NAME = f"baitball-{VERSION}"
TAG = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())

METADATA = f"""\
Metadata-Version: 2.1
Name: baitball
Version: {VERSION}
Summary: A simulator of predators and schooling prey at sea
License: GPL-3.0-or-later
Requires-Python: >=3.9
Provides-Extra: mpi
Requires-Dist: mpi4py; extra == "mpi"
"""
WHEEL = f"Wheel-Version: 1.0\nGenerator: baitball\nRoot-Is-Purelib: false\nTag: {TAG}\n"


def requirements() -> str:
    """Debian's h5py has another name in pip's eyes, so requiring it would send pip to an index."""
    lines = (ROOT / "packaging/python_packages.txt").read_text().splitlines()
    question = ("from importlib import metadata, util\n"
                "assert util.find_spec('h5py') and not any(\n"
                "    it.metadata['Name'] == 'h5py' for it in metadata.distributions())")
    # -E sets aside the path by which pip hides the environment's packages from a build.
    is_debians = subprocess.run([sys.executable, "-E", "-c", question],
                                stderr=subprocess.DEVNULL).returncode == 0
    return "".join(f"Requires-Dist: {line.split()[0]}\n" for line in lines
                   if line[0] != "#" and not (is_debians and line.startswith("h5py")))


def install_into(prefix: Path, build: Path) -> None:
    """CMAKE_ARGS gives more options, and CMAKE_BUILD_PARALLEL_LEVEL the jobs."""
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    options = ["-DBAITBALL_PYTHON_DIR=python", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    for words in (["-S", str(ROOT), "-B", str(build), *options],
                  ["--build", str(build), "-j", jobs, "--target", "baitball", "baitball_shared"],
                  ["--install", str(build), "--prefix", str(prefix)]):
        if not shutil.which("cmake") or subprocess.run(["cmake", *words]).returncode != 0:
            raise SystemExit("baitball could not be built. It needs CMake, a C compiler, MPI and "
                             "the libraries that docs/cluster.md lists.")


def files_in(folder: Path, place: str) -> dict[str, Path]:
    """By their names in the wheel, which can hold no links."""
    return {f"{place}/{Path(parent, name).relative_to(folder)}": Path(parent, name)
            for parent, _, names in os.walk(folder, followlinks=True) for name in sorted(names)}


def write_wheel(path: Path, files: dict[str, Path]) -> None:
    record = f"{NAME}.dist-info/RECORD"
    lines = []
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as wheel:
        for name, source in files.items():
            wheel.write(source, name)
            digest = base64.urlsafe_b64encode(hashlib.sha256(source.read_bytes()).digest())
            lines.append(f"{name},sha256={digest.decode().rstrip('=')},{source.stat().st_size}\n")
        wheel.writestr(record, "".join([*lines, f"{record},,\n"]))


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    name = f"{NAME}-{TAG}.whl"
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch, "prefix")
        install_into(prefix, Path(scratch, "build"))
        about = Path(scratch, "about")
        about.mkdir()
        (about / "METADATA").write_text(METADATA + requirements())
        (about / "WHEEL").write_text(WHEEL)
        shutil.copy(ROOT / "LICENSE", about)
        write_wheel(Path(wheel_directory, name), {
            **files_in(prefix / "python/baitball", "baitball"),
            **files_in(prefix / "bin", f"{NAME}.data/scripts"),
            f"{NAME}.data/scripts/baitball-python": ROOT / "packaging/baitball-python",
            **{name: path for part in ("include", "share/baitball/examples")
               for name, path in files_in(prefix / part, f"{NAME}.data/data/{part}").items()},
            **files_in(about, f"{NAME}.dist-info")})
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Of the last commit."""
    name = f"{NAME}.tar.gz"
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "PKG-INFO").write_text(METADATA + requirements())
        subprocess.run(["git", "archive", f"--prefix={NAME}/", f"--add-file={scratch}/PKG-INFO",
                        "-o", str(Path(sdist_directory, name).resolve()), "HEAD"],
                       cwd=ROOT, check=True)
    return name
