"""The wing's thrust beside that of a method which does not take the amplitude to be small.

It is the unsteady vortex-ring method (Katz and Plotkin, Low-Speed Aerodynamics, section 13.12),
stepped in time on the flukes as the snapshots have them. The wake stays where it was shed. Forces
are Kutta and Joukowski's on each bound vortex, and the growth of each ring times its area.
"""

from __future__ import annotations

import argparse
from collections.abc import Mapping

import numpy as np

from benchmarks.launch import print_header, print_row
from studies.stroke.body_poses import (CRUISING, DENSITY, LENGTH, PERIOD, TAIL_BASE, Array, cut,
                                       straight, stroke)

NODES = 4000
STRIPS = 10
STEPS_PER_PANEL = 12  # in a stroke, so that the wake's rings are about as long as the wing's
BASE = (0.5 - TAIL_BASE) * LENGTH
STROKES: dict[str, dict[str, float]] = {
    "a hundredth as wide, at 2 m/s": {"swim_speed": 2, "fluke_amplitude": 0.002,
                                      "fluke_pitch": 0.005},
    "as shipped, at 2 m/s": {"swim_speed": 2},
    "as shipped": {}}


def lattice_at_rest(rest: Array, triangles: Array, panels: int) -> tuple[Array, Array]:
    """The corners of the left lobe's rings, and the points where the flow must follow them."""
    tail = rest[rest[:, 0] < BASE]
    places = np.sin(np.linspace(0, np.pi / 2, 2 * STRIPS + 1)) * tail[:, 1].max()
    edges = []
    for y in np.clip(places[::2], 1e-6, places[-1] - 1e-6):
        start, end, share = cut(rest, triangles, 1, y)
        x = rest[start, 0] + share * (rest[end, 0] - rest[start, 0])
        edges.append((min(x[x < BASE + 0.5].max(), BASE), x.min()))

    def grid(ys: Array, shares: Array) -> Array:
        front, back = (np.interp(ys, places[::2], edge) for edge in np.transpose(edges))
        x = front + shares[:, None] * (back - front)
        return np.stack([x, 0 * x + ys, 0 * x + np.median(tail[:, 2])], -1)

    return (grid(places[::2], (np.arange(panels + 1) + 0.25) / panels),
            grid(places[1::2], (np.arange(panels) + 0.75) / panels))


def carried(rest: Array, values: Array, points: Array) -> Array:
    """The nodes' values at other points of the flukes, by a polynomial fit, for every phase."""
    def terms(at: Array) -> Array:
        x, y, z = np.moveaxis(at - [BASE - 1, 0, 0], -1, 0)
        return np.stack([y, *(x ** i * other for i in range(4) for other in (1, y * y, z))], -1)

    flukes = rest[:, 0] < BASE
    weights = np.linalg.pinv(terms(rest[flukes])) @ values[:, flukes]
    return np.array(np.einsum("ijt,pta->pija", terms(points), weights))


def line_flow(points: Array, start: Array, end: Array) -> Array:
    """At each point, from each straight vortex of unit strength and its mirror image."""
    flow = np.zeros((len(points), *start.shape))
    for mirror in (np.ones(3), np.array([1, -1, 1])):
        a, b = ((points * mirror)[:, None, None] - corner for corner in (start, end))
        to_a, to_b = (np.sqrt(np.einsum("...a,...a", v, v)) for v in (a, b))
        apart = to_a * to_b * (to_a * to_b + np.einsum("...a,...a", a, b))
        off_line = apart > 1e-10 * (to_a * to_b) ** 2
        scale = np.divide(to_a + to_b, 4 * np.pi * apart, out=0 * apart, where=off_line)
        flow += np.cross(a, b) * scale[..., None] * mirror
    return flow


def ring_flow(points: Array, corners: Array) -> Array:
    across = line_flow(points, corners[:, :-1], corners[:, 1:])
    along = line_flow(points, corners[:-1], corners[1:])
    return np.array(across[:, :-1] - across[:, 1:] + along[:, :, 1:] - along[:, :, :-1])


def ring_areas(corners: Array) -> Array:
    return np.array(np.cross(corners[..., :-1, 1:, :] - corners[..., 1:, :-1, :],
                             corners[..., :-1, :-1, :] - corners[..., 1:, 1:, :]) / 2)


def bound_forces(corners: Array, moving: Array, sheet: Array, strengths: Array) -> Array:
    """The thrust and the power of one lobe's bound vortices, for unit density."""
    own = strengths[:len(corners) - 1]
    beside = np.pad(np.hstack([own[:, :1], own]), ((0, 0), (0, 1)))
    sums = np.zeros(2)
    for start, end, strength in (
            (np.s_[:-1, :-1], np.s_[:-1, 1:], np.diff(own, axis=0, prepend=0)),
            (np.s_[:-1, :], np.s_[1:, :], -np.diff(beside, axis=1))):
        middles, velocity = ((v[start] + v[end]).reshape(-1, 3) / 2 for v in (corners, moving))
        flow = np.einsum("pija,ij->pa", ring_flow(middles, sheet), strengths) - velocity
        vortices = strength[..., None] * (corners[end] - corners[start])
        force = np.cross(flow, vortices.reshape(-1, 3))
        sums += force[:, 0].sum(), -(force * velocity).sum()
    return sums


def means(corners: Array, moving: Array, points: Array, velocity: Array, speed: float) -> Array:
    """Thrust and power, from arrays for each phase in the body's frame. The wake is one stroke
    long. Its strengths repeat, so all the phases are solved for at once."""
    steps, panels, strips = points.shape[:3]
    moving, velocity = moving + [speed, 0, 0], velocity + [speed, 0, 0]
    areas = ring_areas(corners)
    ages = np.arange(1, steps + 1)
    travelled = ages[:, None, None] * [speed * PERIOD / steps, 0, 0]
    sheets = [np.vstack([corners[now], corners[now - ages, -1] - travelled])
              for now in range(steps)]
    free = np.zeros((steps, panels * strips))  # the strengths if there were no wake
    per_shed = np.zeros((steps, panels * strips, steps, strips))
    for now in range(steps):
        normals = areas[now].reshape(-1, 3)
        flow = ring_flow(points[now].reshape(-1, 3), sheets[now])
        wash = np.einsum("pija,pa->pij", flow, normals)
        inverse = np.linalg.inv(wash[:, :panels].reshape(len(normals), -1))
        free[now] = inverse @ (velocity[now].reshape(-1, 3) * normals).sum(1)
        per_shed[now][:, now - ages] = -np.einsum("pq,qij->pij", inverse, wash[:, panels:])
    size = steps * strips
    shed = np.linalg.solve(np.eye(size) - per_shed[:, -strips:].reshape(size, size),
                           free[:, -strips:].ravel()).reshape(steps, strips)
    rings = (free + np.tensordot(per_shed, shed)).reshape(steps, panels, strips)
    sums = sum(bound_forces(corners[now], moving[now], sheets[now],
                            np.vstack([rings[now], shed[now - ages]])) for now in range(steps))
    growth = (np.roll(rings, -1, 0) - np.roll(rings, 1, 0)) / (2 * PERIOD / steps)
    pressing = growth[..., None] * areas
    thrust, work = 2 * DENSITY / steps * (
        sums + np.array([pressing[..., 0].sum(), -(pressing * velocity).sum()]))
    return np.array([thrust, work + thrust * speed])


def compare(keys: Mapping[str, float], panels: int) -> tuple[Array, Array]:
    """The program's thrust and power, and the rings', extrapolated from two lattices."""
    rest = straight({"nodes": NODES})
    run = stroke(CRUISING, STEPS_PER_PANEL * panels, {"nodes": NODES, **keys})
    found = []
    for skip in (1, 2):
        grids = lattice_at_rest(rest, run.triangles, panels // skip)
        corners, moving, points, velocity = (
            carried(rest, values[::skip], grid)
            for grid in grids for values in (run.position, run.velocity))
        found.append(means(corners, moving, points, velocity, run.results["swim_speed"]))
    return np.array([run.results["thrust"], run.results["power"]]), 2 * found[0] - found[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--panels", type=int, default=6, help="along the chord; an even number")
    panels = parser.parse_args().panels
    print_header("Stroke", "Thrust, N", "By rings", "Power, W", "By rings")
    for name, keys in STROKES.items():
        print_row([name, *(f"{value:.4g}" for value in np.transpose(compare(keys, panels)).flat)])


if __name__ == "__main__":
    main()
