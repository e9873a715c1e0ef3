"""Measures of densities in a square periodic box, beyond those of metrics.csv.

Places and vectors in the plane are complex numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

NEIGHBOURS = [(dy, dx) for dy in (-1, 0, 1) for dx in (-1, 0, 1) if dy or dx]


@dataclass
class Lump:
    place: complex  # of its summit
    share: float  # of the mass in all lumps


def basins(rho: Any) -> Any:
    """For each cell, the flat index of the summit that steepest ascent leads to."""
    cells = np.arange(rho.size).reshape(rho.shape)
    around = np.array([cells, *(np.roll(cells, shift, (0, 1)) for shift in NEIGHBOURS)])
    uphill = np.take_along_axis(around, rho.flat[around].argmax(0)[None], 0).ravel()
    while (uphill != uphill[uphill]).any():
        uphill = uphill[uphill]
    return uphill.reshape(rho.shape)


def saddles(rho: Any, summits: Any, floor: float) -> list[tuple[float, int, int]]:
    """Where two basins touch above the floor: the height and their summits, highest first."""
    found: list[tuple[float, int, int]] = []
    for shift in NEIGHBOURS[:4]:
        other = np.roll(summits, shift, (0, 1))
        height = np.minimum(rho, np.roll(rho, shift, (0, 1)))
        border = (other != summits) & (height > floor)
        found += zip(height[border].tolist(), summits[border].tolist(), other[border].tolist())
    return sorted(found, reverse=True)


@dataclass
class Frame:
    """One density at one time."""

    rho: Any
    flux: Any
    size: float = 4

    def offsets(self, origin: complex = 0) -> Any:
        """From a place to the nearest image of each grid point."""
        axis = self.size * np.arange(len(self.rho)) / len(self.rho)
        x, y = ((axis - part) % self.size - self.size / 2 for part in (origin.real, origin.imag))
        return x[None] + 1j * y[:, None]

    def sample(self, values: Any, places: Any) -> Any:
        """Values on the grid, Fourier-interpolated to any places."""
        waves = 2j * np.pi * np.fft.fftfreq(len(values), self.size / len(values))
        x, y = (np.exp(np.multiply.outer(part + self.size / 2, waves))
                for part in (places.real, places.imag))
        return ((y @ np.fft.fft2(values)) * x).sum(-1) / values.size

    def share(self, weights: Any) -> float:
        return float((self.rho * weights).sum() / self.rho.sum())

    def lumps(self, valley: float = 0.25) -> list[Lump]:
        """The groups, heaviest first, by a watershed that merges basins by their prominence.

        Two summits are apart if the best way between them falls by `valley` of the lower one. A
        lump rises to 1.5 times the mean, and has a tenth of the mass that lies above a twentieth of
        the peak.
        """
        rho, floor = self.rho, 0.05 * self.rho.max()
        summits = basins(rho)
        owner = {int(summit): int(summit) for summit in np.unique(summits[rho > floor])}
        for height, first, second in saddles(rho, summits, floor):
            low, high = sorted((owner[first], owner[second]), key=rho.item)
            if low != high and height > (1 - valley) * rho.flat[low]:
                owner = {summit: high if top == low else top for summit, top in owner.items()}
        masses = np.bincount(summits[rho > floor], rho[rho > floor])
        shares = dict.fromkeys(owner.values(), 0.0)
        for summit, top in owner.items():
            shares[top] += masses[summit] / masses.sum()
        return sorted((Lump(self.offsets().flat[top], share) for top, share in shares.items()
                       if share > 0.1 and rho.flat[top] > 1.5 * rho.mean()),
                      key=lambda lump: -lump.share)

    def bias(self) -> float:
        """The share above y = 0 less the share below, or the other way round."""
        y = self.offsets().imag
        return abs(self.share(np.sign(y.round(9)) * (y > -self.size / 2)))

    def width(self) -> float:
        """The root mean square distance along y from the centre."""
        centre = np.angle((self.rho * np.exp(2j * np.pi * self.offsets().imag / self.size)).sum())
        return float(np.sqrt(self.share(self.offsets(1j * centre * self.size / 2 / np.pi).imag**2)))

    def flatness(self) -> float:
        """The share that lives at over 0.8 of the peak: 0.2 in a Gaussian, 1 on a plateau."""
        return self.share(self.rho > 0.8 * self.rho.max())

    def exposure(self, predators: Frame) -> float:
        """This density where the predators are, over its peak: 1 if they sit on its summit."""
        return predators.share(self.rho) / float(self.rho.max())

    def pursuit(self, prey: Frame, blur: float = 0.5) -> float:
        """The mean cosine between this density's flow and the way uphill on the blurred prey."""
        waves = 2 * np.pi * np.fft.fftfreq(len(self.rho), self.size / len(self.rho))
        k = waves[None] + 1j * waves[:, None]
        uphill = np.fft.ifft2(1j * k * np.exp(-np.abs(k * blur / 2)**2) * np.fft.fft2(prey.rho))
        along = self.flux * np.exp(-1j * np.angle(uphill))
        return float(along.real.sum() / np.abs(along).sum())

    def radial_flow(self, centre: complex, arms: int) -> tuple[float, float]:
        """How much of the flow to and from a centre is `arms` streams in and as many out.

        Gives their share of the squared radial flux within a distance of 1.5, and their root mean
        square over that of rho, which is a speed.
        """
        radii, outward = np.linspace(0.1, 1.5, 8)[:, None], np.exp(2j * np.pi * np.arange(48) / 48)
        places = centre + radii * outward
        radial = (self.sample(self.flux, places) / outward).real
        power = (radii * np.abs(np.fft.fft(radial) / len(outward))**2).sum(0)
        density = (radii * self.sample(self.rho, places).real**2).mean(1).sum()
        return (float(2 * power[arms] / max(power.sum(), 1e-300)),
                float(np.sqrt(2 * power[arms] / density)))

    def by_bearing(self, degrees: Any) -> Any:
        """The mass along each ray from the middle of the box."""
        radii = np.linspace(0, self.size / 2, 24)[:, None]
        return (radii * self.sample(self.rho, radii * np.exp(1j * np.radians(degrees))).real).sum(0)

    def flow_axis(self) -> complex:
        """The axis along which the parts move relative to the whole, so that drift does not count.

        Its angle is twice the axis's, and its length is 1 if all such motion is along it, and 0 if
        there is next to none.
        """
        relative = self.flux - self.rho * self.flux.sum() / self.rho.sum()
        least = (0.1 * self.rho.astype(float))**2
        return complex((relative**2).sum() / max((np.abs(relative)**2).sum(), least.sum()))


def longest_spell(time: Any, holds: Any) -> float:
    """The longest time for which something holds without a break."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], np.asarray(holds, dtype=int), [0]])))
    return float((time[edges[1::2] - 1] - time[edges[::2]]).max(initial=0))


def first_time(time: Any, holds: Any) -> float:
    return float(time[np.asarray(holds)].min(initial=np.inf))


def axis_swaps(time: Any, frames: Sequence[Frame]) -> Any:
    """The times at which the flow changes from one axis to the one across it, at any angle.

    It is along an axis if it is a quarter faster there than across it.
    """
    axes = np.array([frame.flow_axis() for frame in frames])
    along = (axes * np.exp(-0.5j * np.angle((axes**2).sum()))).real
    clear = np.abs(along) > (1.25**2 - 1) / (1.25**2 + 1)
    return time[clear][1:][np.diff(along[clear] > 0)]


def splits(time: Any, frames: Sequence[Frame]) -> Any:
    """The times at which a gathered density comes to have more groups than before.

    A valley must open from under 10% to over 25%, so that a wavering one is not counted again.
    """
    found, fewest = [], np.inf
    for now, frame in zip(time, frames):
        if len(frame.lumps()) > fewest:
            found.append(now)
            fewest = np.inf
        if frame.rho.max() > 3 * frame.rho.mean():
            fewest = min(fewest, max(len(frame.lumps(0.1)), 1))
    return np.array(found)
