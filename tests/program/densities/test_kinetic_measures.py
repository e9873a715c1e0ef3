"""The measures that judge the thesis, on made-up fields whose answers are known."""

import numpy as np
import pytest

from studies.thesis.kinetic_measures import Frame, axis_swaps, first_time, longest_spell, splits
from studies.thesis.kinetic_run import Unresolved
from studies.thesis.verdicts import FAILS, HOLDS, UNCAUSED, UNRESOLVED, Claim, Condition, Control

EMPTY = Frame(np.zeros((32, 32)), np.zeros((32, 32), complex))
TIME = np.arange(0, 12, 0.2)


def blobs(*parts, radius=0.35):
    """Each part is a place, a height and a velocity."""
    shapes = [height * np.exp(-np.abs(EMPTY.offsets(place) / radius)**2)
              for place, height, _ in parts]
    return Frame(sum(shapes), sum(shape * part[2] for shape, part in zip(shapes, parts)))


def test_lumps_are_found_at_any_angle_and_across_the_faces():
    random = np.random.default_rng(1)
    for _ in range(20):
        middle, axis = random.uniform(-2, 2, 2) @ [1, 1j], np.exp(1j * random.uniform(0, 7))
        apart = blobs((middle + 0.7 * axis, 2, 0), (middle - 0.7 * axis, 1, 0))
        heavy, light = apart.lumps()
        assert (heavy.share, light.share) == pytest.approx((2 / 3, 1 / 3), abs=0.03)
        assert abs(apart.offsets(heavy.place - 0.7 * axis - middle)[16, 16]) < 0.1
        close = blobs((middle + 0.29 * axis, 1, 0), (middle - 0.29 * axis, 1, 0))
        assert len(close.lumps()) == 1


def test_ripples_and_stragglers_are_no_lumps():
    assert Frame(1 + 0.2 * np.cos(np.pi * EMPTY.offsets().real), 0).lumps() == []
    assert len(blobs((0, 1, 0), (1.5, 0.08, 0)).lumps()) == 1


def split_cycle(time, drift, axes):
    """Every 2 units of time, a group parts along the next axis and joins again."""
    axis, phase = axes[int(time / 2) % len(axes)], np.pi * (time / 2 % 1)
    return blobs(*((drift * time + side * axis * np.sin(phase), 1,
                    drift + side * axis * 0.4 * np.cos(phase)) for side in (-1, 1)))


@pytest.mark.parametrize("drift", [0, 0.9, 0.5 - 0.7j])
@pytest.mark.parametrize("axis", [1, np.exp(0.25j * np.pi)])
def test_a_split_cycle_is_counted_however_it_drifts_or_lies(drift, axis):
    frames = [split_cycle(time, drift, (axis, 1j * axis)) for time in TIME]
    assert axis_swaps(TIME, frames) == pytest.approx([2.2, 4.2, 6.2, 8.2, 10.2])
    assert splits(TIME, frames) // 2 == pytest.approx(range(6))


def test_other_motions_are_no_split_cycle():
    one_axis = [split_cycle(time, 0.5j, (1,)) for time in TIME]
    assert len(axis_swaps(TIME, one_axis)) == 0 and len(splits(TIME, one_axis)) == 6
    circling = [blobs((np.exp(1j * time), 1, 1j * np.exp(1j * time))) for time in TIME]
    assert len(axis_swaps(TIME, circling)) == len(splits(TIME, circling)) == 0
    wavering = [blobs(*((side * (0.37 + 0.04 * np.sin(3 * time)), 1, 0) for side in (-1, 1)))
                for time in TIME]
    assert {len(frame.lumps()) for frame in wavering} == {1, 2}
    assert len(splits(TIME, wavering)) == 0


@pytest.mark.parametrize("arms, other", [(2, 4), (4, 2)])
def test_streams_in_and_out_are_told_by_their_number(arms, other):
    centre = 1.6 - 0.3j
    z = EMPTY.offsets(centre)
    rho = np.exp(-np.abs(z / 0.5)**2)
    streams = Frame(rho, rho * (1j * z).conj()**(arms - 1))
    share, speed = streams.radial_flow(centre, arms)
    assert share > 0.99 and streams.radial_flow(centre, other)[0] < 0.01
    assert Frame(rho, streams.flux / 10).radial_flow(centre, arms)[1] == pytest.approx(speed / 10)
    for flux in (-rho * z, rho * (1 + 0j)):
        assert Frame(rho, flux).radial_flow(centre, arms)[0] < 0.01


def test_the_shape_of_a_group():
    group = blobs((0.4 + 1.9j, 1, 0), radius=0.6)
    assert group.flatness() == pytest.approx(0.2, abs=0.04)
    assert Frame(np.exp(-np.abs(EMPTY.offsets())**20), 0).flatness() > 0.85
    assert group.width() == pytest.approx(0.6 / np.sqrt(2), rel=1e-3)
    assert blobs((1j, 3, 0), (-1j, 1, 0)).bias() == pytest.approx(0.5, abs=1e-3)
    rays = blobs((1, 1, 0), (1j, 2, 0)).by_bearing(np.array([0, 45, 90]))
    assert rays / rays[0] == pytest.approx([1, 0, 2], abs=0.05)


def test_exposure_and_pursuit():
    prey = blobs((1.75, 5, 0), radius=0.6)
    for place, exposure in ((1.75, 1), (-1.75, np.exp(-(0.5 / 0.6)**2)), (0, 0)):
        assert prey.exposure(blobs((place, 1, 0), radius=0.08)) == pytest.approx(exposure, abs=0.02)
    for velocity, cosine in ((1j, 1), (-1j, -1), (1, 0)):
        predators = blobs((1.75 - 1j, 1, velocity), radius=0.15)
        assert predators.pursuit(prey) == pytest.approx(cosine, abs=0.02)


def test_spells():
    time, holds = np.arange(8.0), np.array([0, 1, 1, 0, 1, 1, 1, 1], bool)
    assert (longest_spell(time, holds), first_time(time, holds)) == (3, 1)
    assert (longest_spell(time, time < 0), first_time(time, time < 0)) == (0, np.inf)


@pytest.mark.parametrize("value, control, outcome", [
    (2, 0, HOLDS), (2, np.nan, HOLDS), (2, 2, UNCAUSED), (0, 0, FAILS), (np.nan, 0, FAILS),
    (None, 0, UNRESOLVED), (2, None, UNRESOLVED)])
def test_a_claim_holds_only_if_its_control_does_not(value, control, outcome):
    def measuring(found):
        def test(_):
            if found is None:
                raise Unresolved
            return [Condition("always met", 0, below=1), Condition("x", found, above=1)]
        return test

    claim = Claim("4", "", measuring(value), Control("", measuring(control)))
    assert claim.judge(None).outcome == outcome
