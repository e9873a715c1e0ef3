"""Each tracker's layout, and tables as people save them, give the same tracks or one message."""

import io
import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest

from support.python_helpers import baitball
from support.track_files import (UNITS, deeplabcut, hdf5, long_rows, places_in, read, refusal,
                                 saved, table, wandering)

PLACES = wandering()
FRAMES, ANIMALS = PLACES.shape[:2]
WIDE = PLACES.reshape(FRAMES, -1)
ROWS = long_rows(PLACES)
SHUFFLED = [ROWS[i] for i in np.random.default_rng(1).permutation(len(ROWS))]
LOST = np.isnan(PLACES[..., :1])
# A lost point is far off, and has a low score.
SCORED = np.concatenate([np.where(LOST, 5, PLACES), np.where(LOST, 0.1, 0.9)], 2)
EVERY_ROW = long_rows(SCORED)
POSES = np.stack([PLACES + 3, PLACES], 2)
PLAIN = table("frame,id,x,y", ROWS)
SCALE, RATE = dict(scale=0.01), dict(fps=25)


def numbered(*forms):
    return [form.format(animal + 1) for animal in range(ANIMALS) for form in forms]


def timed(rows, gap="nan"):
    return [[frame, round(frame / 25, 2), *(gap if np.isnan(it) else it for it in row)]
            for frame, row in enumerate(rows)]


def two_parts():
    """The tail is always there, but is less often likely than the head."""
    tail = SCORED + [1, 0, 0]
    tail[::2, :, 2] = 0
    return deeplabcut({(f"fish{i}", part): places[:, i] for i in range(ANIMALS)
                       for part, places in (("tail", tail), ("head", SCORED))}
                      | {("single", "corner"): np.ones((FRAMES, 3))})


def trex(animal, cm_per_pixel=0.02, **more):
    x, y = SCORED[:, animal, :2].T.astype(np.float32)
    return saved(np.savez_compressed, **{"X#wcentroid": x, "Y#wcentroid": y}, X=x + 1, Y=y,
                 missing=LOST[:, animal, 0].astype(np.float32), id=np.array([animal], np.uint64),
                 frame=np.arange(FRAMES, dtype=np.float32), frame_rate=[25.0],
                 cm_per_pixel=[cm_per_pixel], **more)


def trex_table(animal, places=PLACES):
    return table("frame,X (cm),X#wcentroid (cm),Y (cm),Y#wcentroid (cm),frame,time,timestamp", [
        (f"{n}.000", 0, x, 0, y, n, n / 25, 40000 * n)
        for n, (x, y) in enumerate(np.nan_to_num(places[:, animal], nan=np.inf))])


def sleap(order, dims=None, **attributes):
    poses = np.stack([SCORED + [3, 3, 0], SCORED], 2).transpose(order)
    return hdf5(attributes, lambda file: dims and file["tracks"].attrs.create("dims", dims),
                tracks=poses.take([0, 1], order.index(3)), node_names=["nose", "Centroid"],
                point_scores=poses.take(2, order.index(3)), track_names=list("abcdef"))


def movement(axes, times, **attributes):
    def finish(file):
        for axis, name in enumerate(axes):
            file[name].make_scale(name)
            file["position"].dims[axis].attach_scale(file[name])

    values = dict(time=times, individual=list("abcdef"), keypoint=["nose", "centre"],
                  space=["x", "y"])
    order = [list(values).index(it.removesuffix("s")) for it in axes]
    return hdf5(attributes, finish, position=POSES.transpose(order),
                **{it: values[it.removesuffix("s")] for it in axes})


def spreadsheet(engine, **sheets):
    file = io.BytesIO()
    with pd.ExcelWriter(file, engine=engine) as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(book, sheet_name=name, header=False, index=False)
    return file.getvalue()


SHEET = [["Tank 3"], [], ["frame", "id", "x", "y"], *ROWS]
DOWN, UP = -1, 1

# The files, the options that they need, the format's name and which way its y runs.
LAYOUTS = {
    "long": (table("Frame,ID,X (px),Y (px)", SHUFFLED), UNITS, "a table", DOWN),
    "long, with times and units": (table("time (ms),fish,x_cm,y_mm", [
        (40 * frame, animal, x, round(10 * y, 2)) for frame, animal, x, y in SHUFFLED],
        ";").replace(".", ","), {}, "a table", UP),
    "wide": (table(numbered("x{}", "y{}"), [row[2:] for row in timed(WIDE, "")]), UNITS,
             "a table", UP),
    "wide, with parts": (table(numbered("fish{}_tail_x", "fish{}_tail_y", "fish{}_head_x",
                                        "fish{}_head_y"), POSES.reshape(FRAMES, -1)),
                         dict(UNITS, point="head"), "a table", UP),
    "tidy": (table("time,individual,keypoint,x,y,confidence", [
        (frame / 25, animal, part, x + shift, y, score) for frame, animal, x, y, score in EVERY_ROW
        for part, shift in (("tail", 1), ("centre", 0))]), dict(SCALE, likelihood=0.5), "a table",
        UP),
    "a flag for lost rows": (table("frame,id,x,y,visible", [
        (*row[:4], row[4] > 0.5) for row in EVERY_ROW]), UNITS, "a table", UP),
    "idTracker": (table(numbered("X{}", "Y{}", "ProbId{}") + [""], np.concatenate(
        [PLACES, PLACES[..., :1] * np.nan], 2).reshape(FRAMES, -1), "\t"), UNITS, "idTracker",
        DOWN),
    "idtracker.ai's table": ({
        "trajectories.csv": table(["seconds", *numbered("x{}", "y{}")],
                                  [row[1:] for row in timed(WIDE)]),
        "attributes.json": '{"frames_per_second": 25, "estimated_accuracy": NaN}'}, SCALE,
        "idtracker.ai", DOWN),
    "idtracker.ai's tidy table": ({"trajectories_tidy.csv": table(
        "frame,time,individual,x,y", [(it[0], it[0] / 25, *it[1:]) for it in ROWS])}, SCALE,
        "idtracker.ai", DOWN),
    "idtracker.ai's HDF5": (hdf5({"frames_per_second": 25, "length_unit": -1},
                                 trajectories=PLACES), SCALE, "idtracker.ai", DOWN),
    "TRex's arrays": ({f"{i}.npz": trex(i) for i in reversed(range(ANIMALS))}, {}, "TRex", DOWN),
    "TRex's tables": ({f"a_id{i}.csv": trex_table(i) for i in reversed(range(ANIMALS))}, {},
                      "TRex", DOWN),
    "DeepLabCut": (two_parts(), UNITS, "DeepLabCut", DOWN),
    "SLEAP's HDF5": (sleap((1, 3, 2, 0)), dict(UNITS, likelihood=0.5), "SLEAP", DOWN),
    "SLEAP's HDF5 that names its axes": (sleap((2, 0, 3, 1), '["node", "frame", "xy", "track"]'),
                                         dict(UNITS, likelihood=0.5), "SLEAP", DOWN),
    "SLEAP's HDF5, not transposed": (sleap((0, 2, 3, 1), transpose=False),
                                     dict(UNITS, likelihood=0.5), "SLEAP", DOWN),
    "SLEAP's instances": (table("track,frame_idx,instance.score,nose.x,nose.y,back.x,back.y,"
                                "back.score", [(f"track_{animal}", frame, 1, 0, 0, *rest)
                                               for frame, animal, *rest in EVERY_ROW]),
                          dict(UNITS, point="back", likelihood=0.5), "SLEAP", DOWN),
    "SLEAP's points": (table("video_path,frame_idx,track,instance_idx,node,x,y,score", [
        ("a.mp4", frame, f"t{animal}", (animal + frame) % 6, "nose", x, y, 1)
        for frame, animal, x, y in ROWS]), UNITS, "SLEAP", DOWN),
    "Anipose": ({f"{i}.csv": table(
        [f"spine{n}_{it}" for n in (1, 2) for it in ("x", "y", "z", "ncams")] + ["fnum"],
        [(x + 1, y, 0, 2, x, y, 0, 2, frame) for frame, (x, y) in enumerate(PLACES[:, i])])
        for i in range(ANIMALS)}, dict(UNITS, point="spine2"), "Anipose", UP),
    "TrackMate": (table("LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME", [
        *["Label,Spot ID,Track ID,X,Y,Z,T,Frame".split(",")] * 2,
        ",,,(cm),(cm),(cm),(sec),".split(","), ("ID", 999, "", 1, 1, 0, 0, 0),
        *((f"ID{i}", i, animal, x, y, 0, frame / 25, frame)
          for i, (frame, animal, x, y) in enumerate(SHUFFLED))]), {}, "TrackMate", DOWN),
    "trackR": (table("frame,track,x,y,x_cm,y_cm,ignore,track_fixed", [
        (frame + 1, (animal + frame // 9) % 6, 9 * x, 9 * y, x, y, str(score < 0.5).upper(), animal)
        for frame, animal, x, y, score in EVERY_ROW]), RATE, "trackR", UP),
    "ToxTrac": (table("Time (sec),Arena,Track,Pos. X (cm),Pos. Y (cm),Label", [
        (frame / 25, 1, animal, x, y, int(score > 0.5))
        for frame, animal, x, y, score in EVERY_ROW], "\t"), {}, "ToxTrac", DOWN),
    "ToxTrac's pixels": ({"Tracking_0.txt": table([0, 0, 0, *ROWS[0][2:], 1], [
        (frame, 0, animal, x, y, 1) for frame, animal, x, y in ROWS[1:]], "\t")}, UNITS, "ToxTrac",
        DOWN),
    "AnimalTA's columns": (table(["Frame", "Time", *numbered("X_Arena0_Ind{}", "Y_Arena0_Ind{}")],
                                 timed(WIDE, "NA"), ";"), SCALE, "AnimalTA", DOWN),
    "AnimalTA's rows": (table("Frame,Time,Arena,Ind,X,Y", [
        (f"{frame:05.2f}", frame / 25, 0, *rest) for frame, *rest in ROWS], ";"), SCALE,
        "AnimalTA", DOWN),
    "movement": (movement(["time", "space", "keypoints", "individuals"], np.arange(FRAMES) / 25,
                          time_unit="seconds", fps=25.0), SCALE, "movement", DOWN),
    "movement in frames": (movement(["time", "individual", "keypoint", "space"], np.arange(FRAMES),
                                    time_unit="frames"), UNITS, "movement", DOWN),
    "movement's table": (table("time,space,keypoints,individuals,position", [
        (frame / 25, axis, "nose", f"id{animal}", value) for frame, animal, *place in ROWS
        for axis, value in zip("xy", place)]), SCALE, "movement", DOWN),
    "npy": (saved(np.save, np.asfortranarray(PLACES.astype(">f4"))), UNITS, "arrays", UP),
    "npy of records": (saved(np.save, np.rec.fromrecords(ROWS, names="frame,id,x,y")), UNITS,
                       "arrays", UP),
    "npz of one array": (saved(np.savez, PLACES), dict(UNITS, y_axis="down"), "arrays", DOWN),
    "npz of columns": (saved(np.savez_compressed, fps=25, **dict(zip(
        ("frame", "id", "x", "y"), map(np.array, zip(*SHUFFLED))))), SCALE, "arrays", UP),
    "HDF5 of x and y": (hdf5(x=PLACES[..., 0], y=PLACES[..., 1], time=np.arange(FRAMES) / 25),
                        SCALE, "arrays", UP),
    "HDF5 that names its axes": (hdf5(finish=lambda file: file["xy"].attrs.update(
        dims=["xy", "animal", "frame"], units="cm"), xy=PLACES.T), RATE, "arrays", UP),
    "xlsx": (lambda: spreadsheet("openpyxl", notes=[["by hand"]], tracks=SHEET), UNITS, "a table",
             UP),
    "ods": (lambda: spreadsheet("odf", a=[["x", "y"], [1, 2]], b=SHEET), dict(UNITS, sheet="b"),
            "a table", UP),
}


def check(tracks, way=UP):
    np.testing.assert_allclose(places_in(tracks)[..., :2], PLACES * [0.01, way * 0.01], atol=1e-7)
    facts = tracks.summary
    assert (facts["frame_rate"], facts["scale"], facts["jumps"]) == (25, 0.01, 0)
    assert facts["missing"] == LOST.sum() and facts["even"]
    assert f"{LOST.sum()} of {FRAMES * ANIMALS} positions" in str(tracks.warnings)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_tracks(workspace, layout):
    files, options, name, way = LAYOUTS[layout]
    tracks = read(workspace, files() if callable(files) else files, **options)
    assert tracks.summary["format"] == name
    check(tracks, way)


HEADER, BODY = PLAIN.split("\n", 1)
SAVED = {
    "a title": "Positions x, y of fish\nfps,25\n\n" + PLAIN,
    "a mark and CRLF": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "a comment as its header": "# version 2\n# " + PLAIN,
    "blank rows": PLAIN.replace("\n", "\n\n") + ",,,\n",
    "its header again": PLAIN.replace("\n9,", f"\n{HEADER}\n9,", 1),
    "a total and a note": PLAIN + "Mean,,-20,-20\nFilmed in May\n",
    "a row of units": f"{HEADER}\n,,cm,cm\n{BODY}",
    "spaces": PLAIN.replace(",", "   "),
    "padding": PLAIN.replace(",", " , "),
    "bars": PLAIN.replace(",", "|"),
    "tabs and decimal commas": PLAIN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": table(HEADER, [[f'"{it}"'.replace(".", ",") for it in row]
                                            for row in ROWS]),
    "a true minus": PLAIN.replace("-", "−"),
    "R's row names": table(HEADER, [(f'"r{i}"', *row) for i, row in enumerate(ROWS)], " "),
    "a note of two lines": table(HEADER + ",note", [(*row, '"a,\nb"') for row in ROWS]),
    "a row twice": PLAIN + BODY.split("\n")[3],
    "a last row cut off": PLAIN + "39,1,-2",
    "a row that numbers itself": table("id,frame,fish,x,y",
                                       [(i, *it) for i, it in enumerate(ROWS)]),
    "ids that agree": table(HEADER + ",name", [(*it, "abcdef"[it[1]]) for it in ROWS]),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_with(workspace, how):
    check(read(workspace, SAVED[how], **UNITS))


def test_the_options_settle_what_a_table_does_not_say(workspace):
    text = table("Bild,Tier,Länge,Breite", ROWS).encode("utf-16")
    assert "--encoding utf-16" in refusal(workspace, text, **UNITS)
    assert "'Länge'" in refusal(workspace, text, encoding="utf-16", **UNITS)
    check(read(workspace, text, "x=länge (cm)", "y=Breite (cm)", "frame=1", "id=Tier",
               encoding="utf-16", fps=25))
    check(read(workspace, BODY, "frame=1", "id=2", "x=3", "y=4", **UNITS))
    check(read(workspace, table("frame,track,x,y", ROWS), format="trackR", **UNITS))


def claiming(shape):
    return saved(np.lib.format.write_array_header_1_0,
                 dict(descr="<f4", fortran_order=False, shape=shape)) + bytes(64)


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(name, content)
    return file.getvalue()


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


NPZ = saved(np.savez, PLACES)
REFUSALS = {
    "--fps FRAMES_PER_SECOND, and the scale": (saved(np.save, PLACES), {}),
    "write --scale 0.0005": (hdf5({"frames_per_second": 25, "length_unit": 20.0},
                                  trajectories=PLACES), {}),
    "cm_per_pixel of 1 ": (trex(0, 1), {}),
    "cm_per_pixel of 0.03 ": (trex(0, 0.03, video_size=[1000, 800]), {}),
    "looks like pixels": (trex_table(0, PLACES + 500), {}),
    "trajectories.h5": (saved(np.save, np.array({"trajectories": Trap()})), UNITS),
    "pickled objects": (saved(np.savez, positions=np.array([Trap()])), UNITS),
    "could run code": (pickle.dumps(Trap()), UNITS),
    "DeepLabCut's CSV": (hdf5(finish=lambda file: file.create_group("df_with_missing")), UNITS),
    "SLEAP project": (hdf5(videos_json=["{}"]), UNITS),
    "damaged or cut off (mmap": (claiming((10 ** 6, 10, 2)), UNITS),
    "more than the limit": (claiming((2 ** 40, 2 ** 40, 2)), UNITS),
    "limit of 30000000 positions": (zipped("xy.npy", claiming((10 ** 6, 31, 2))), UNITS),
    "name one with --point": (hdf5(node_names=list("abcd"), finish=lambda file: file.create_dataset(
        "tracks", (8, 2, 4, 10 ** 6), "f4")), UNITS),
    "seen or lost": (table([f"{axis}{i}" for i in range(3000) for axis in "xy"],
                           [[1] * 6000] + [["", ""]] * 11000), UNITS),
    "damaged or cut off (Bad CRC": (NPZ[:300] + b"?" + NPZ[301:], UNITS),
    "no NumPy array in it": (zipped("sheet.xml", "1"), UNITS),
    "no whole spreadsheet": (zipped("xl/workbook.xml", "1"), UNITS),
    "damaged or cut off (Unable": (hdf5(trajectories=PLACES)[:900], UNITS),
    "shape (2, 6, 40)": (saved(np.save, PLACES.T), UNITS),
    "animals and then frames": (saved(np.save, PLACES.transpose(1, 0, 2)), UNITS),
    "position=raw or --column position=smooth": (hdf5(raw=PLACES, smooth=PLACES), UNITS),
    "order of axes": (sleap((0, 1, 2, 3)), UNITS),
    ":3: the animal '0' is in two places": ("frame,x,y\n0,1,1\n0,2,2\n", UNITS),
    "past the limit of 10000000": ("frame,x,y\n0,1,1\n1,1,1\n2,1,1\n1e9,2,2\n", UNITS),
    ":3: column 'x': 'one'": ("frame,x,y\n0,1,1\n1,one,2\n", UNITS),
    ":3: it has 5 cells": ("frame,x,y\n0,1,1\n1,1,5,2,5\n2,1,1\n", UNITS),
    "or one for thousands": ('frame,x,y\n0,998,1\n1,"1,002",2\n', UNITS),
    "no mark for thousands": ("frame;x;y\n0;998,5;1\n1;1.002,5;2\n", UNITS),
    "part of a time, with 'min'": ("min,sec,x,y\n0,58,1,1\n0,59,2,1\n1,0,3,1\n", UNITS),
    "--column 'x=*_head_x'": ("a_head_x,a_head_y,b_head_x,b_head_y\n1,2,3,4\n", dict(point="head")),
    "no animal is seen": ("x,y\nNaN,NaN\n", UNITS),
    "no rows": ("frame,x,y\n", UNITS),
    "no rows of numbers": ("", UNITS),
    "--point one of 'tail', 'head'": (two_parts(), dict(UNITS, point="fin")),
    "below the likelihood of 0.95, and the highest is 0.9": (two_parts(), dict(likelihood=0.95)),
    "have no likelihood": (PLAIN, dict(UNITS, likelihood=0.5)),
    "no body parts": (PLAIN, dict(UNITS, point="head")),
    "not laid out as --format sleap": (PLAIN, dict(UNITS, format="sleap")),
    "write one of deeplabcut": (PLAIN, dict(UNITS, format="ctrax")),
    "differ in their format": ({"a": PLAIN, "b": trex(0)}, UNITS),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause(workspace, words):
    files, options = REFUSALS[words]
    assert words in refusal(workspace, files, **options)


def damaged(content, random):
    """With a piece cut out, repeated or replaced."""
    content = content if isinstance(content, bytes) else content.encode()
    start = int(len(content) * random.random() ** 4)
    end = start + int(random.choice([0, 1, 1, 5, 50, len(content)]))
    pieces = [b"", b",", b"\n", b'"', b"1e300", b"-", b"x", b"\0", b":", content[start:end] * 2]
    return content[:start] + pieces[random.integers(len(pieces))] + content[end:]


def try_damaged(workspace, seed):
    random = np.random.default_rng(seed)
    outcomes = set()
    for files, options, *_ in LAYOUTS.values():
        if not callable(files):
            name, content = next(iter(files.items())) if isinstance(files, dict) else ("a", files)
            try:
                tracks = read(workspace, {name: damaged(content, random)}, **options)
                assert np.isfinite(tracks.fixes["position"]).all() and len(tracks.fixes)
                outcomes.add("read")
            except baitball.InputError:
                outcomes.add("refused")
    return outcomes


def test_a_damaged_file_is_read_or_refused(workspace):
    assert try_damaged(workspace, 1) == {"read", "refused"}
