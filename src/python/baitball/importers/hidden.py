"""Finds columns of an unknown table that tell animals apart, whatever their headings."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ..errors import InputError
from .recording import Array, Options, listed, option
from .table import Table

_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*(e.*)?")
_KIND = re.compile("kind|type|class|category|role", re.I)
_MOST_SPARE, _ENOUGH_ROWS = 20, 200_000
_SHORTER = 0.67  # the true animals' steps are at most this share as long as those of a mixture


def spare_columns(table: Table, taken: set[int]) -> list[int]:
    """Those of names or whole numbers that recur."""
    cells = {it: table.cells(it) for it in range(len(table.headings)) if it not in taken}
    return [column for column, own in cells.items() if 0 < 2 * len(set(own)) <= len(own)
            and not any(map(_FRACTION.fullmatch, own))][:_MOST_SPARE]


def _mean_step(rows: pd.DataFrame, *keys: Array) -> float:
    """If the keys told the animals apart. It is infinite if one would be in two places at once."""
    when = rows["time" if "time" in rows else "frame"].to_numpy()
    order = np.lexsort([when, *keys])
    own = np.all([np.diff(it[order]) == 0 for it in keys], axis=0)
    steps = np.hypot(*np.diff(rows[["x", "y"]].to_numpy()[order], axis=0).T)[own]
    clashes = (np.diff(when[order])[own] == 0) & (steps > 0)
    return np.inf if clashes.any() or 2 * len(steps) < len(rows) else float(steps.mean())


def check_spare(table: Table, rows: pd.DataFrame, spare: dict[str, Array],
                options: Options) -> None:
    """`spare` has a code for each row, by heading."""
    seen = np.flatnonzero(rows["x"].notna())[:_ENOUGH_ROWS]
    if len(seen) < 2:
        return
    rows = rows.iloc[seen]
    *groups, animals = (rows[it].cat.codes.to_numpy() for it in ("species", "arena", "animal")
                        if it in rows)
    step = _mean_step(rows, *groups, animals)
    cures = {}
    for heading, codes in spare.items():
        if step == np.inf and animals.any():
            is_telling = _mean_step(rows, *groups, animals, codes[seen]) < step
            roles = ["arena", "part", "id"]
        else:
            is_telling = "id" not in options.columns and (
                _mean_step(rows, *groups, codes[seen]) < _SHORTER * step)
            roles = ["id", "arena", "part"] if step == np.inf else ["id"]
        if _KIND.search(heading) and np.ptp(codes) and "species" not in {*rows, *options.columns}:
            if pd.Series(codes[seen]).groupby(animals).nunique().max() == 1:
                table.warnings.append(
                    f"{table.path}: animals that differ in {heading!r} are measured as one "
                    f"species; to measure them apart, give {option('species', heading)}")
        if is_telling:
            cures[heading] = " or ".join(option(role, heading) for role in roles)
    if cures:
        raise InputError(
            f"{table.path}: the rows are of several animals or points, which {listed(cures)} would "
            f"tell apart; give {' or '.join(cures.values())}"
            + ". If not, say so with --column id=HEADING, or an empty one" * (step < np.inf))
