"""Finds what no animal did: places that stand for "lost", and steps that are too abrupt.

The rows are in order of animal, and then of time.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from .recording import Array, Recording

# A body has inertia, so a real burst lasts: the step before or after goes the same way, at no less
# than this share of its speed. In zebrafish that kick or flee it is above a half.
_CARRIED_ON = 0.2
# A step with no such neighbour is a jump if it is this many times the upper quartile of the others.
_TOO_FAST = 6
# Over more seconds than this, as between GPS fixes, a whole journey may be a single step.
_LONG_STEP = 2
# In an uneven recording, no difference spans more than this many of the animal's usual intervals.
_LONGEST_GAP = 4


def _before(values: Array, fill: float = 0) -> Array:
    return np.concatenate([np.full_like(values[:1], fill), values[:-1]])


def _after(values: Array, fill: float = 0) -> Array:
    return np.concatenate([values[1:], np.full_like(values[:1], fill)])


def _steps(rows: pd.DataFrame, axes: list[str]) -> tuple[Array, Array]:
    """The velocity and the seconds of the step to each row. They are 0 for an animal's first."""
    place, time, animal = rows[axes].to_numpy(), rows["time"].to_numpy(), rows["number"].to_numpy()
    seconds = np.where(animal == _before(animal, -1), time - _before(time), 0)
    return (place - _before(place)) / np.where(seconds > 0, seconds, np.inf)[:, None], seconds


def _length(vectors: Array) -> Array:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def _marks(rows: pd.DataFrame, axes: list[str]) -> list[tuple[str, Array]]:
    """The places that a tracker might write for a lost animal, and the rows that have each."""
    same = rows["x"][(rows["x"] == rows["y"]) & (rows["x"] % 1 == 0)].value_counts()
    same = same[(same.index <= 0) | (same.index >= 999) & (same > 1) | (same.index >= 1e9)]
    found = [(f"{it:.15g}, {it:.15g}", ((rows["x"] == it) & (rows["y"] == it)).to_numpy())
             for it in same.index[:4]]
    values = rows[axes].to_numpy()
    nines = [it for digits in (3, 4, 5, 6) for it in (1 - 10 ** digits, 10 ** digits - 1)]
    return found + [(f"{it:.15g}", (values == it).any(axis=1))
                    for it in np.unique(values[np.isin(values, nines)]) if it != 999]


def lose_placeholders(recording: Recording) -> None:
    """Such a place is real only if the animals come and go there as they do elsewhere."""
    for name, is_marked in _marks(recording.rows, recording.axes):
        is_seen = recording.rows["x"].notna().to_numpy()
        marked = is_marked[is_seen]
        if marked.all() or not marked.any():
            continue
        velocity, seconds = _steps(recording.rows[is_seen], recording.axes)
        speed = _length(velocity)
        crossing = (marked != _before(marked)) & (seconds > 0)
        real = np.where(marked | _before(marked), 0, speed)
        usual = np.quantile(real[real > 0], 0.75) if real.any() else 0
        leaps = speed > 3 * np.maximum(usual, np.maximum(_before(real), _after(real)))
        if leaps[crossing].any() if crossing.any() else usual > 0 and marked.sum() > 1:
            recording.lose(is_marked, f"are at {name}, which stands for a lost animal")


def _jumps(velocity: Array, seconds: Array, animals: Array) -> Array:
    speed = _length(velocity)
    ahead = np.einsum("ij,ij->i", velocity, _before(velocity))
    carried = ((ahead > 0) & (_before(speed) >= _CARRIED_ON * speed)
               | (_after(ahead) > 0) & (_after(speed) >= _CARRIED_ON * speed))
    if not carried.any():
        return np.zeros(len(speed), bool)
    own = pd.Series(np.where(carried, speed, np.nan)).groupby(animals).quantile(0.75)
    usual = np.fmax(own.reindex(animals).to_numpy(), np.quantile(speed[carried], 0.75))
    fast = speed > _TOO_FAST * usual
    both = speed * _before(speed)
    if np.median(seconds[seconds > 0]) > _LONG_STEP and np.median(
            ahead[both > 0] / both[both > 0]) < 0.5:
        # The fixes do not resolve the path, so only a far trip there and straight back is false.
        fast &= speed > _TOO_FAST * speed[carried].max()
        back = fast & _before(fast) & (ahead < -0.9 * both)
        return np.asarray(back | _after(back))
    # Among scattered false points, a few steps follow each other by chance.
    run = np.cumsum(fast & ~_before(fast)) * fast
    is_scatter = 2 * np.bincount(run, ~carried) >= np.bincount(run)
    return np.asarray(fast & (~carried | is_scatter[run]))


def find_jumps(rows: pd.DataFrame, axes: list[str], max_speed: float | None) -> Array:
    """The rows that an animal cannot have reached from its last. Places are in metres."""
    velocity, seconds = _steps(rows, axes)
    if max_speed:
        return _length(velocity) > max_speed
    jumps = np.zeros(len(rows), bool)
    for which in rows.groupby("group").indices.values():
        jumps[which] = _jumps(velocity[which], seconds[which], rows["number"].to_numpy()[which])
    return jumps


def find_stuck(rows: pd.DataFrame, axes: list[str], jumps: Array) -> Array:
    """The rows where an animal that otherwise moves sits at one exact place, beside a jump."""
    velocity, seconds = _steps(rows, axes)
    moves = velocity.any(axis=1) & ~jumps
    stretch = np.cumsum(jumps | (seconds == 0))
    is_still = (np.bincount(stretch, moves) == 0) & (np.bincount(stretch) > 1)
    is_cut = np.bincount(stretch, jumps | _after(jumps)) > 0
    is_lively = np.bincount(rows["number"], moves & ~is_still[stretch]) >= 0.8 * np.bincount(
        rows["number"], (seconds > 0) & ~jumps & ~is_still[stretch]).clip(1)
    return np.asarray((is_still & is_cut)[stretch] & is_lively[rows["number"]])


def ids_are_shuffled(rows: pd.DataFrame) -> bool:
    """Whether many ids dart to and fro, though there is a position right by each one's last."""
    place, frame = rows[["x", "y"]].to_numpy(), rows["frame"].to_numpy()
    velocity, seconds = _steps(rows, ["x", "y"])
    turns_back = np.einsum("ij,ij->i", velocity, _before(velocity)) < 0
    if turns_back.sum() < 0.2 * (seconds > 0).sum() or turns_back.sum() < 10:
        return False
    darts = []
    followed = np.flatnonzero(_after(seconds) > 0)
    for row in followed[np.linspace(0, len(followed) - 1, 60).astype(int)]:
        now, then = (np.sort(_length(place[frame == frame[it]] - place[row]))
                     for it in (row, row + 1))
        step = np.hypot(*(place[row + 1] - place[row]))
        darts.append(len(now) > 1 and 4 * then[0] < min(step, now[1]))
    return bool(np.mean(darts) > 0.4)


def find_pauses(rows: pd.DataFrame) -> Array:
    """The rows that come long after the animal's last."""
    seconds = rows.groupby("number")["time"].diff()
    return np.asarray(seconds > _LONGEST_GAP * seconds.groupby(rows["number"]).transform("median"))
