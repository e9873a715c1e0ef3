"""Asks the program about a folder. This process then needs neither MPI nor the run's plug-ins."""

from __future__ import annotations

import os
import re
import subprocess
import sys

from ._files import PROGRAM
from .errors import InputError, RunError


def output_of(*arguments: object) -> str:
    """It runs alone, even if this process is one rank of a launcher's."""
    environment = {name: value for name, value in os.environ.items()
                   if not re.match("OMPI_|PMIX?_|SLURM_", name)}
    environment.setdefault("BAITBALL_PYTHON", sys.executable)
    try:
        done = subprocess.run([str(PROGRAM), *map(str, arguments)], env=environment,
                              stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    except OSError as cause:
        raise RunError(f"cannot run {PROGRAM}: {cause.strerror}") from None
    if done.returncode != 0:
        message = done.stderr.strip().removeprefix("baitball: ")
        raise (InputError if done.returncode == 2 else RunError)(message)
    return done.stdout
