"""Files of tracks for the tests, and the importer in the test's own process."""

import io

import h5py
import numpy as np
import pytest

from support.python_helpers import baitball
from baitball import importers

UNITS = dict(fps=25, scale=0.01)


def wandering(frames=40, animals=6, dimensions=2, seed=1):
    """In centimetres, with gaps, an animal that is lost, and a frame in which none is seen."""
    random = np.random.default_rng(seed)
    start = random.uniform(-40, -10, (animals, dimensions))
    turns = random.normal(0, 0.05, (frames, animals, dimensions)).cumsum(0)
    places = start + (turns + 0.2 * np.sin(start / 8)).cumsum(0)
    places[..., 2:] -= 200
    places[1:][random.random((frames - 1, animals)) < 0.08] = np.nan
    places[frames // 2:, 1] = places[7] = np.nan
    return places.round(3)


def cruising(frames=30, animals=3):
    """Side by side and 40 apart, at 2 in a frame along x."""
    return np.stack(np.broadcast_arrays(100. + 2 * np.arange(frames)[:, None],
                                        200. + 40 * np.arange(animals)), 2)


def table(header, rows, separator=","):
    header = header.split(",") if isinstance(header, str) else header
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *rows])


def long_rows(places):
    return [(frame, animal, *place) for frame, row in enumerate(places.tolist())
            for animal, place in enumerate(row) if not np.isnan(place).any()]


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def hdf5(attributes=None, finish=lambda file: None, **datasets):
    file = io.BytesIO()
    with h5py.File(file, "w") as content:
        content.attrs.update(attributes or {})
        content.update(datasets)
        finish(content)
    return file.getvalue()


def deeplabcut(points):
    """`points` has an array (frames, x y likelihood) for each (animal, part)."""
    columns = [("net", *key, axis) for key in points for axis in ("x", "y", "likelihood")]
    header = [[title, *cells] for title, cells in zip(
        ("scorer", "individuals", "bodyparts", "coords"), zip(*columns)) if any(cells)]
    rows = np.hstack(list(points.values())).tolist()
    return table(header[0], header[1:] + [[frame, *row] for frame, row in enumerate(rows)])


def read(workspace, files, *columns, **options):
    """`files` is one file's content, or that of several by name."""
    files = files if isinstance(files, dict) else {"tracks": files}
    paths = [str(workspace.write(name, content)) for name, content in files.items()]
    return importers.read(paths, importers.options_from(dict(options, columns=columns)))


def refusal(workspace, files, *columns, **options):
    with pytest.raises(baitball.InputError) as caught:
        read(workspace, files, *columns, **options)
    assert str(workspace.folder) in str(caught.value) or str(caught.value).startswith("--")
    return str(caught.value)


def places_in(tracks):
    """Of shape (frames, animals, 3), with the animals in order of id."""
    fixes = tracks.fixes
    animals = np.unique(fixes["id"], return_inverse=True)[1]
    places = np.full((tracks.summary["frames"], animals.max() + 1, 3), np.nan)
    places[fixes["frame"] - tracks.summary["first_frame"], animals] = fixes["position"]
    return places


def speeds_in(tracks):
    """Of each step that the measures may use."""
    counts = [it["positions"] for it in tracks.summary["species"].values()]
    fixes = tracks.fixes.copy()
    fixes["id"] += 1000 * np.arange(len(counts)).repeat(counts)
    fixes.sort(order=["id", "frame"])
    used = (np.diff(fixes["id"]) == 0) & (fixes["starts_anew"][1:] == 0)
    steps = np.linalg.norm(np.diff(fixes["position"], axis=0), axis=1)
    return steps[used] / np.diff(fixes["time"])[used]
