"""A Lennard-Jones melt of as many atoms as the uniform cube has fish, in LAMMPS and GROMACS.

Both give atom steps per second from their own clocks, without set-up.
"""

import re
import shutil
import subprocess
import tempfile
from itertools import product
from pathlib import Path

from benchmarks.launch import ROOT, launch

ATOMS = 256_000
CELLS = 40  # of four atoms, along each side
# Argon, at the reduced density, temperature, cutoff and step of lj_melt.lmp.
SIGMA = 0.3405
TOPOLOGY = f"""[ defaults ]
1 2
[ atomtypes ]
Ar 39.948 0 A {SIGMA} 0.996
[ moleculetype ]
Ar 0
[ atoms ]
1 Ar 1 Ar Ar 1 0
[ system ]
melt
[ molecules ]
Ar {ATOMS}
"""
STEPS = 200  # of which the second half is timed
# GROMACS chooses its own skin, and how often it makes its lists.
PARAMETERS = f"""nsteps = {STEPS}
dt = 0.0108
rvdw = {2.5 * SIGMA}
rcoulomb = {2.5 * SIGMA}
gen-vel = yes
gen-temp = 172.5
gen-seed = 2024
"""


def lammps_rate(cores: int) -> float:
    """Its `opt` style has no threads."""
    script = ROOT / "benchmarks/fish/lj_melt.lmp"
    log = launch(["lmp", "-sf", "opt", "-log", "none", "-in", script], cores, 1)
    loop = re.search(r"Loop time of (\S+) on \d+ procs for (\d+) steps with (\d+) atoms", log)
    if not loop or int(loop[3]) != ATOMS:
        raise SystemExit(f"LAMMPS did not report a loop over {ATOMS} atoms:\n{log}")
    return int(loop[2]) * ATOMS / float(loop[1])


def has_gromacs() -> bool:
    """Whether one with vectors as wide as ours is on the path. Debian's has only SSE."""
    return shutil.which("gmx") is not None and bool(
        re.search(r"SIMD instructions: +AVX(2|_512)", launch(["gmx", "--version"], 1, 1)))


def lattice() -> str:
    side = SIGMA * (4 / 0.8442) ** (1 / 3)
    lines = ["melt", str(ATOMS)]
    for cell in product(range(CELLS), repeat=3):
        for corner in ((0, 0, 0), (0, 0.5, 0.5), (0.5, 0, 0.5), (0.5, 0.5, 0)):
            number = (len(lines) - 1) % 100_000
            place = "".join(f"{(whole + part) * side:8.3f}" for whole, part in zip(cell, corner))
            lines.append(f"{number:5}Ar      Ar{number:5}{place}")
    return "\n".join([*lines, f"{CELLS * side:10.5f}" * 3, ""])


def gromacs_rate(cores: int) -> float:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "conf.gro").write_text(lattice())
        (folder / "topol.top").write_text(TOPOLOGY)
        (folder / "grompp.mdp").write_text(PARAMETERS)
        subprocess.run(["gmx", "grompp"], cwd=folder, check=True, capture_output=True)
        launch(["env", "-C", folder, "gmx", "mdrun", "-ntmpi", "1", "-ntomp", str(cores), "-nb",
                "cpu", "-resethway", "-noconfout"], 1, cores)
        wall = re.findall(r"Time: +\S+ +(\S+)", (folder / "md.log").read_text())
    return ATOMS * (STEPS // 2 + 1) / float(wall[-1])
