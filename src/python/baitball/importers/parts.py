"""Chooses the one body part by which all animals are followed.

A mean over the parts would jump whenever one of them is lost.
"""

from __future__ import annotations

import re
from typing import Iterable

import numpy as np
import pandas as pd

from ..errors import InputError
from .headings import parse
from .recording import Options, Recording, listed

_CENTRE = re.compile(r"(body|w)?(centroid|centre|center)")

# A part whose range is under this share of the widest part's is a landmark, such as a corner.
_STILL = 0.2
# The distance between two parts of one body varies by less than this share of itself.
_RIGID = 0.8
_ENOUGH = 1_000_000  # points, to judge both by


def centre_of(parts: Iterable[str]) -> str | None:
    centres = [it for it in parts if _CENTRE.fullmatch(parse(it).key)]
    return centres[0] if len(centres) == 1 else None


def parts_to_read(path: str, parts: Iterable[str], options: Options) -> list[str]:
    """The one that --point names, or else those that there is to choose from."""
    parts = list(dict.fromkeys(parts))
    if parts and options.point:
        named = ([it for it in parts if it == options.point]
                 or [it for it in parts if parse(it).key == parse(options.point).key])
        if not named:
            raise InputError(f"{path}: it has no body part {options.point!r}; give --point one of "
                             f"{listed(parts, 30)}")
        return named[:1]
    return parts


def _check_one_body(recording: Recording, seen: pd.DataFrame, chosen: str) -> None:
    keys = [it for it in ("file", "species", "arena", "animal", "frame", "time") if it in seen]
    pairs = seen[seen["part"] != chosen].merge(
        seen[seen["part"] == chosen].drop_duplicates(keys), on=keys, suffixes=("", "0"))
    gaps = np.hypot(pairs["x"] - pairs["x0"], pairs["y"] - pairs["y0"]).groupby(
        pairs["part"], observed=True)
    loose = gaps.quantile(0.9) - gaps.quantile(0.1) > _RIGID * gaps.median()
    if 2 * loose.sum() > len(loose):
        raise recording.fault(
            f"the body parts {listed(seen['part'].unique())} do not move as one body; follow one "
            "with --point PART, or if each is an animal give their columns, as in --column 'x=* x'")


def _choose(recording: Recording, seen: pd.DataFrame, parts: list[str]) -> str:
    """Of those that move, the centre, or else the one seen most. An arena has a centre too."""
    counts = seen.groupby("part", observed=True).size().sort_index()
    seen = seen.head(_ENOUGH)
    own = seen.groupby(["part", "animal"], observed=True)[["x", "y"]]
    spans = (own.quantile(0.9) - own.quantile(0.1)).sum(axis=1)
    ranges = spans.groupby("part", observed=True).max()
    still = list(ranges.index[ranges < _STILL * ranges.max()])
    if still:
        recording.notes.append(f"Taken as landmarks, since they hardly move: {listed(still)}.")
    centre = centre_of(it for it in parts if it not in still)
    if centre:
        return centre
    chosen = str(counts.drop(still).idxmax())
    _check_one_body(recording, seen[~seen["part"].isin(still)], chosen)
    return chosen


def follow_one_part(recording: Recording, options: Options) -> None:
    rows = recording.rows
    if "part" not in rows:
        if options.point and "x" not in options.columns:
            raise recording.fault("it has no body parts; leave out --point, or name their column "
                                  "with --column part=HEADING")
        return
    parts = parts_to_read(recording.path, rows["part"].dropna().unique(), options)
    least = recording.facts.likelihood if options.likelihood is None else options.likelihood
    is_sure = ~(rows["score"] < least) if least and "score" in rows else True
    seen = rows[rows["x"].notna() & is_sure] if len(parts) > 1 else rows[:0]
    chosen = (_choose(recording, seen, parts) if len(seen) else
              centre_of(parts) or next(iter(parts), None))
    others = f"; --point takes any of {listed(parts, 30)}" if len(parts) > 1 else ""
    recording.notes.append(f"The body part {chosen!r} is followed{others}.")
    recording.keep((rows["part"] == chosen).to_numpy())
