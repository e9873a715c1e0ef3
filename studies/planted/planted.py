"""Whether a fit finds known values again, from simulated tracks with a tracker's noise and gaps."""

import argparse
import csv
import tempfile
from pathlib import Path

import h5py
import numpy as np

from benchmarks.launch import PROGRAM, launch, print_header, print_row

NOISE = 0.0005  # m
GAP_CHANCE, GAP_FRAMES = 0.012, 8  # which loses 9% of the positions

# The planted value of each key, and the range that is searched. Latency is the control: with no
# predator it does nothing, and must come out free.
KEYS = {"species.fish.cruise_speed": (0.03, "0.01 .. 0.2 log"),
        "species.fish.kick_speed": (0.09, "0.01 .. 0.3 log"),
        "species.fish.kick_rate": (1.5, "0.3 .. 8 log"),
        "species.fish.kick_turn": (0.5, "0.05 .. 2 log"),
        "species.fish.separation_radius": (0.05, "0.01 .. 0.1 log"),
        "species.fish.alignment_weight": (0.3, "0.03 .. 3 log"),
        "species.fish.latency": (0.1, "0.03 .. 1 log")}

TANK = f"""
[run]
duration = 45
dt = 0.04
[ocean]
size = 0.7 0.7
[tracking]
frame_rate = 25
from = 5
position_noise = {NOISE}
[species.fish]
count = 30
size = 0.03
like = none
start_radius = 0.15
sensing_radius = 0.2
cohesion_weight = 0.1
separation_weight = 0.3
containment_weight = 0.3
containment_radius = 0.05
speed_time = 0.4
"""

GOALS = ("median_speed", "speed_spread", "speed_deviation", "median_speed_change",
         "median_turning_rate", "turning_spread", "median_neighbour_distance", "mean_polarisation")


def record(folder: Path, seed: int) -> None:
    """The noise and the gaps are made here, and not by the code that the fit imitates them with."""
    settings = {"run.seed": seed, "run.duration": 100, "output.snapshot_every": 0.04,
                "output.metrics_every": 0, **{key: value for key, (value, _) in KEYS.items()}}
    launch([PROGRAM, "run", folder / "tank.ini", "-o", folder / "truth",
            *(f"--set={key}={value}" for key, value in settings.items())], 1, 1)
    frames = []
    for path in sorted((folder / "truth" / "snapshots").iterdir())[125:]:
        with h5py.File(path) as file:
            fish = file["species/fish"]
            frames.append(fish["position"][:][np.argsort(fish["id"][:]), :2])
    random = np.random.default_rng(seed)
    places = random.normal(frames, NOISE)
    for frame, animal in np.argwhere(random.random(places.shape[:2]) < GAP_CHANCE):
        places[frame:frame + GAP_FRAMES, animal] = np.nan
    np.save(folder / "tracks.npy", places)


def fit(folder: Path, seed: int) -> dict[str, dict[str, str]]:
    (folder / "fit.ini").write_text("\n".join([
        "[sweep]", "scenario = tank.ini", "design = optimise", "samples = 1280", "batch = 16",
        f"seed = {seed}", "[vary]", *(f"{key} = {span}" for key, (_, span) in KEYS.items()),
        "[goal]", "match = real", "judging_runs = 2", *(f"fish.{goal} = match" for goal in GOALS)]))
    launch([PROGRAM, "import", folder / "tracks.npy", "-o", folder / "real", "--fps", "25",
            "--scale", "1", "--smooth", "0.25", "--set", "output.snapshot_every=0"], 1, 1)
    launch([PROGRAM, "sweep", folder / "fit.ini", "-o", folder / "fit"], 1, 1)
    with open(folder / "fit" / "fit_keys.csv", newline="") as file:
        return {row["key"]: row for row in csv.DictReader(file)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recordings", type=int, default=4)
    fits = []
    for seed in range(100, 100 + parser.parse_args().recordings):
        with tempfile.TemporaryDirectory() as name:
            (Path(name) / "tank.ini").write_text(TANK)
            record(Path(name), seed)
            fits.append(fit(Path(name), seed))
    print_header("Key", "Planted", "Found", "Ranges that hold it", "Verdicts")
    for key, (value, _) in KEYS.items():
        rows = [found[key] for found in fits]
        held = sum(float(row["low"]) <= value <= float(row["high"]) for row in rows)
        print_row([key, value, ", ".join(f"{float(row['estimate']):.3g}" for row in rows),
                   f"{held} of {len(rows)}", ", ".join(row["verdict"] for row in rows)])


if __name__ == "__main__":
    main()
