"""A finished kinetic run, and the measures of it that metrics.csv does not hold."""

import json
from pathlib import Path
from typing import Any

import h5py
import numpy as np

SIZE = 4


def nearest_image(offset: Any) -> Any:
    return offset - SIZE * np.round(offset / SIZE)


class KineticRun:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.metrics: Any = np.genfromtxt(folder / "metrics.csv", delimiter=",", names=True,
                                          deletechars="")
        self.warnings: list[str] = json.loads((folder / "summary.json").read_text())["warnings"]

    def __getitem__(self, name: str) -> Any:
        """A measure over time. Without a density's name it is the prey's."""
        return self.metrics[name if name in self.metrics.dtype.names else f"prey.{name}"]

    def at(self, name: str, time: float = np.inf) -> float:
        return float(np.interp(time, self["time"], self[name]))

    def snapshots(self) -> list[Path]:
        return sorted((self.folder / "snapshots").iterdir())

    def field(self, name: str, snapshot: Path | None = None) -> Any:
        """The prey's, by default in the last snapshot."""
        with h5py.File(snapshot or self.snapshots()[-1]) as file:
            return file["density/prey"][name][:]

    def offsets(self, x: float = 0, y: float = 0) -> Any:
        """From a place to each grid point, as complex numbers."""
        cells = len(self.field("rho"))
        axis = SIZE * (np.arange(cells) / cells - 0.5)
        return nearest_image(axis - x)[None] + 1j * nearest_image(axis - y)[:, None]

    def share(self, weights: Any) -> float:
        rho = self.field("rho")
        return float((rho * weights).sum() / rho.sum())

    def peak_distance(self, x: float, y: float) -> float:
        return float(np.abs(self.offsets(x, y)).flat[self.field("rho").argmax()])

    def bias(self) -> float:
        """The share of the prey above y = 0, less the share below."""
        y = self.offsets().imag
        return abs(self.share(np.sign(y) * (np.abs(y) < SIZE / 2)))

    def gap(self) -> float:
        """How deep the valley between two lobes along y is: 0 for one lump, 1 for a clean split."""
        profile = self.field("rho").sum(axis=1)
        rim = np.minimum(np.maximum.accumulate(profile), np.maximum.accumulate(profile[::-1])[::-1])
        return float(np.where(rim > 0.15 * profile.max(), 1 - profile / rim, 0).max())

    def quadrupole(self) -> float:
        """Near 0.8 if the group's flow is inwards on one axis and outwards on the other."""
        offsets = self.offsets(self.at("centre_x"), self.at("centre_y"))
        flux = self.field("flux")
        outward = np.exp(1j * np.angle(offsets))
        radial = flux[..., 0] * outward.real + flux[..., 1] * outward.imag
        return float(abs((radial * outward**2).sum()) / np.abs(radial).sum())

    def path(self, density: str) -> Any:
        """Its centre over time, unwrapped, as complex numbers."""
        x, y = (np.unwrap(self[f"{density}.centre_{axis}"], period=SIZE) for axis in "xy")
        return x + 1j * y

    def turn(self, time: float = np.inf) -> float:
        """Degrees that the prey's mean heading has turned since the start."""
        turned = np.unwrap(self["heading"]) - self["heading"][0]
        return abs(float(np.degrees(np.interp(time, self["time"], turned))))

    def time_to_turn(self, degrees: float) -> float:
        return next((time for time in self["time"] if self.turn(time) >= degrees), np.inf)

    def axis_swaps(self) -> int:
        """Times that the prey's flow has changed from mostly along x to mostly along y, or back."""
        energies = np.array([(self.field("flux", path) ** 2).sum(axis=(0, 1))
                             for path in self.snapshots()[1:]])
        along_x = energies[:, 0] / energies.sum(axis=1)
        return int(np.count_nonzero(np.diff(along_x[np.abs(along_x - 0.5) > 0.25] > 0.5)))

    def splits(self) -> int:
        """Times that a gathered prey has lost 40% of its peak, and lain in two or more groups.

        The count of groups alone would flicker as a bridge between two crosses the threshold.
        """
        count, crest, needed = 0, 0.0, 3 * self.at("mass") / SIZE**2
        for peak, groups in zip(self["peak"], self["groups"]):
            crest = max(crest, peak)
            if crest > needed and peak < 0.6 * crest and groups > 1:
                count, crest, needed = count + 1, peak, 1.3 * peak
        return count
