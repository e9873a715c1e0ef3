"""What an importer could misread in silence: who is who, false points, times and axes."""

import shlex
from datetime import datetime, timedelta

import numpy as np
import pyproj
import pytest

from support.track_files import (UNITS, cruising, deeplabcut, long_rows, places_in, read, refusal,
                                 saved, speeds_in, table)

PLACES = cruising()
ROWS = long_rows(PLACES)
WIDE = PLACES.reshape(len(PLACES), -1)
SPEED = 0.5


def is_steady(tracks, speed=SPEED, animals=3):
    return tracks.summary["animals"] == animals and np.allclose(speeds_in(tracks), speed, 1e-3)


def array(workspace, places, **options):
    return read(workspace, saved(np.save, places), **{**UNITS, **options})


@pytest.mark.parametrize("text, cure, animals", [
    (table("frame,id,x,y,track", [(f, (a + f) % 3, x, y, a) for f, a, x, y in ROWS]),
     "id=track", 3),
    (table("frame,id,x,y,id_corrected", [(f, (a + f // 9) % 3, x, y, a) for f, a, x, y in ROWS]),
     "id=id_corrected", 3),
    (table("frame,id,x,y,who", [(f, (a + f) % 3, x, y, a) for f, a, x, y in ROWS]), "id=who", 3),
    (table("frame,who,x,y", ROWS), "id=who", 3),
    (table("t,seal,x,y", [((f + a / 3) / 25, "abc"[a], x, y) for f, a, x, y in ROWS]),
     "id=seal", 3),
    (table("frame,id,x,y,box", [(f, a % 2, x, y, a // 2) for f, a, x, y in ROWS]), "arena=box", 3),
    (table("frame,id,x,y,x_smooth,y_smooth", [(f, a, 0, f, x, y) for f, a, x, y in ROWS]),
     "x=x_smooth", 3),
    (table("time,timestamp,id,x,y", [(f / 25, f * f, a, x, y) for f, a, x, y in ROWS]),
     "time=time", 3),
    (table("x1,y1,x2,y2,x3,y3,x,y", np.c_[WIDE, WIDE[:, 2:4]]), "'x=x*'", 3),
    (table("ann_x,ann_y,bob_x,bob_y,cy_x,cy_y", WIDE), "'x=*_x'", 3),
    (table("x1,y1,x2,y2,conf", np.c_[WIDE[:, :4], np.ones(30)]), "x=x1", 1),
    (table("spine1_x,spine1_y,spine2_x,spine2_y", WIDE[:, :4]), "x=spine2_x", 1),
    (table("pt1_cam1_X,pt1_cam1_Y,pt1_cam2_X,pt1_cam2_Y", WIDE[:, :4]), "x=pt1_cam1_X", 1),
    (table("frame,id,x1,y1,x2,y2", [(*it, it[2] + 9, it[3] + 9) for it in ROWS]), "x=x1", 3),
], ids=lambda it: it.split("\n")[0] if isinstance(it, str) else it)
def test_rival_columns_stop_it_and_the_option_that_it_prints_settles_them(workspace, text, cure,
                                                                          animals):
    assert f"--column {cure}" in refusal(workspace, text, **UNITS)
    tracks = read(workspace, text, *shlex.split(cure), **UNITS)
    assert tracks.summary["animals"] == animals
    assert np.median(speeds_in(tracks)) == pytest.approx(SPEED)


def test_a_column_of_behaviour_is_not_taken_for_animals(workspace):
    rows = [(f, "ab"[f % 2], x, y) for f, a, x, y in ROWS if a == 0]
    assert is_steady(read(workspace, table("frame,state,x,y", rows), **UNITS), animals=1)


def test_body_parts_in_a_column_of_names_are_no_animals(workspace):
    parts = ("head", "spine1", "tail")
    text = table("frame,name,x,y", [(f, parts[a], x, y) for f, a, x, y in ROWS])
    assert "--column part=" in refusal(workspace, text, **UNITS)
    assert is_steady(read(workspace, text, "part=name", **UNITS), animals=1)


def test_rows_of_the_groups_centre_are_no_animal(workspace):
    rows = ROWS + [(f, "centroid", x, y) for f, a, x, y in ROWS if a == 1]
    assert is_steady(read(workspace, table("frame,id,x,y", rows), **UNITS))


def test_the_part_that_is_followed_is_no_landmark_and_the_same_in_every_file(workspace):
    def poses(animal, **likelihoods):
        places = dict(head=PLACES[:, animal], tail=PLACES[:, animal] - [9, 0],
                      centre=np.random.default_rng(1).normal(5, 0.3, (30, 2)))
        return deeplabcut({("", part): np.c_[it, np.arange(30) >= likelihoods.get(part, 0)]
                           for part, it in places.items()})

    files = {"a": poses(0, head=1, tail=9), "b": poses(1, head=3, tail=2)}
    tracks = read(workspace, files, **UNITS)
    np.testing.assert_allclose(places_in(tracks)[3:, :, 0], PLACES[3:, :2, 0] / 100)
    assert "landmarks, since they hardly move: 'centre'" in str(tracks.notes)


def test_animals_that_were_labelled_as_parts_are_not_taken_for_one(workspace):
    text = deeplabcut({("", "ann"): np.c_[PLACES[:, 0], np.ones(30)],
                       ("", "bob"): np.c_[PLACES[::-1, 0], np.ones(30)]})
    assert "--column 'x=* x'" in refusal(workspace, text, **UNITS)
    assert is_steady(read(workspace, text, "x=* x", **UNITS), animals=2)


def test_species_and_arenas_are_never_pooled_in_silence(workspace):
    names = ("sheep1", "sheep2", "dog")
    text = table("frame,id,x,y", [(f, names[a], x, y) for f, a, x, y in ROWS])
    assert "--column species=" in str(read(workspace, text, **UNITS).warnings)
    apart = read(workspace, text, "species=id", **UNITS).summary["species"]
    assert {name: it["names"] for name, it in apart.items()} == dict(sheep=list(names[:2]),
                                                                     dog=["dog"])
    text = table("frame,species,id,x,y", [(f, "Ovis aries" if a else "dog", a % 2, x, y)
                                          for f, a, x, y in ROWS])
    assert "'dog', 'Ovis_aries'" in refusal(workspace, text, species="cod", **UNITS)
    dog = read(workspace, text, species="dog", origin="centre", **UNITS)
    assert dog.summary["animals"] == 1 and dog.summary["origin"] == [129, 240, 0]
    text = table("Frame,Time,X_Arena0_Ind0,Y_Arena0_Ind0,X_Arena0_Ind1,Y_Arena0_Ind1,X_Arena1_Ind0,"
                 "Y_Arena1_Ind0", np.c_[np.arange(30), np.arange(30) / 25, WIDE], ";")
    arenas = read(workspace, text, scale=0.01).summary["species"]
    assert {name: it["animals"] for name, it in arenas.items()} == dict(arena0=2, arena1=1)


@pytest.mark.parametrize("mark", [(0, 0), (-1, -1), (-9999, -9999), (65535, 65535), (130, -999),
                                  (640, 480)])
@pytest.mark.parametrize("frames", [slice(0, 3), slice(9, 11), slice(10, 30)])
def test_a_place_that_stands_for_lost_is_lost(workspace, mark, frames):
    places, expected = PLACES.copy(), PLACES.copy()
    places[frames, 2], expected[frames, 2] = mark, np.nan
    tracks = array(workspace, places)
    assert tracks.summary["positions"] == (~np.isnan(expected[..., 0])).sum()
    assert np.allclose(speeds_in(tracks), SPEED) and "stands for a lost" in str(tracks.warnings)


def test_an_animal_that_is_always_at_zero_is_never_seen(workspace):
    assert is_steady(array(workspace, PLACES * [[1], [0], [1]]), animals=2)


def test_ids_that_only_number_each_frames_blobs_are_refused(workspace):
    random = np.random.default_rng(1)
    shuffled = saved(np.save, [random.permutation(frame) for frame in PLACES])
    assert "do not follow the animals" in refusal(workspace, shuffled, **UNITS)
    assert array(workspace, random.random((40, 30, 2))).summary["animals"] == 30


@pytest.mark.parametrize("start", [100, 120])
def test_an_animal_may_start_at_zero_or_swim_through_it(workspace, start):
    assert array(workspace, PLACES - [start, 200]).summary["positions"] == 90


@pytest.mark.parametrize("seed", range(4))
def test_swaps_and_false_points_are_left_out_and_counted(workspace, seed):
    random = np.random.default_rng(seed)
    places = cruising(200, 5) + random.normal(0, 0.05, (200, 5, 2))
    for frame in 10 + 12 * random.choice(15, 6, replace=False):
        pair = random.choice(5, 2, replace=False)
        places[frame:, pair] = places[frame:, pair[::-1]]
        places[frame + 5, pair[0]] += random.uniform(30, 300, 2)
    tracks = array(workspace, places)
    assert tracks.summary["jumps"] == 24 and "24 jump(s)" in str(tracks.warnings)
    assert len(speeds_in(tracks)) == 199 * 5 - 24 and speeds_in(tracks).max() < 1.2 * SPEED
    assert array(workspace, places, max_speed=1e3).summary["jumps"] == 0


@pytest.mark.parametrize("burst", [[40, 24, 14, 8, 4], [30, 30], [5, 20, 60, 100, 100, 50, 9]])
@pytest.mark.parametrize("calm", [2, 0.01])
def test_a_kick_or_an_escape_is_kept(workspace, burst, calm):
    steps = np.random.default_rng(1).normal([calm, 0], 0.02, (100, 3, 2))
    steps[50:50 + len(burst), 0] = np.outer(burst, [-0.6, 0.8])
    assert array(workspace, PLACES[0] + steps.cumsum(0)).summary["jumps"] == 0


def test_between_sparse_fixes_a_journey_is_real_and_a_trip_there_and_back_is_not(workspace):
    places = np.random.default_rng(1).normal(0, 5, (60, 1, 2))
    places[20:] += 3000
    places[40] += 50000
    tracks = array(workspace, places, fps=1 / 3600, scale=1)
    assert list(np.flatnonzero(tracks.fixes["starts_anew"])) == [40, 41]


START = datetime(2024, 5, 31, 23, 59, 50)


@pytest.mark.parametrize("header, form", [
    ("time", "%Y-%m-%d %H:%M:%S"), ("timestamp", "%Y-%m-%dT%H:%M:%S.%f+02:00"),
    ("time", "%H:%M:%S"), ("time", "%I:%M:%S %p"), ("datetime", "%d/%m/%Y %H:%M:%S"),
    ("time", "%m/%d/%y %I:%M:%S %p"), ("time", "%d-%b-%Y %H:%M:%S UTC"),
    ("date,time", "%d.%m.%Y,%H:%M:%S")])
def test_dates_and_clock_times_are_read_through_midnight(workspace, header, form):
    rows = [((START + timedelta(seconds=f)).strftime(form), a, x, y)
            for f, a, x, y in sorted(ROWS, key=lambda it: it[1]) if a < 2 or f > 14]
    tracks = read(workspace, table(f"{header},id,x,y", rows), scale=1)
    assert is_steady(tracks, 2) and tracks.summary["frames"] == 30


@pytest.mark.parametrize("times, cure, seconds", [
    ([f"0{day}/02/2024" for day in (1, 2, 3)], "day first", 86400),
    (["10:58", "10:59", "11:00"], "min", 60),
    ([45413.25, 45413.5, 45413.75], "days", 21600),
    ([1.7e12 + 40 * i for i in range(3)], "ms", 0.04)])
def test_a_time_with_two_readings_is_refused(workspace, times, cure, seconds):
    text = table("time,x,y", zip(times, range(3), range(1, 4)))
    assert f"--column 'time=time ({cure})'" in refusal(workspace, text, scale=1)
    rate = read(workspace, text, f"time=time ({cure})", scale=1).summary["frame_rate"]
    assert rate == pytest.approx(1 / seconds)


RANDOM = np.random.default_rng(1)
TIMES = {"dropped frames": np.flatnonzero(np.arange(60) % 5 != 4) / 25,
         "many dropped": np.flatnonzero(np.arange(60) % 3 != 2) / 10,
         "jitter": (np.arange(60) + RANDOM.uniform(-0.3, 0.3, 60)) / 25,
         "a change of rate": np.r_[0:30, 30:120:3] / 25,
         "fixes at random": RANDOM.exponential(60, 60).cumsum()}


@pytest.mark.parametrize("has_frames", [False, True])
@pytest.mark.parametrize("name", TIMES)
def test_uneven_times_are_used_as_they_are(workspace, name, has_frames):
    rows = [(frame, time, a, 2 * time, a)[not has_frames:]
            for frame, time in enumerate(TIMES[name].round(4)) for a in (1, 2, 3)]
    tracks = read(workspace, table("frame," * has_frames + "time,id,x,y", rows), scale=1)
    assert is_steady(tracks, 2) and tracks.summary["positions"] == len(rows)


@pytest.mark.parametrize("rate, digits, has_frames", [
    (30, 2, False), (60, 2, False), (28, 3, False), (30000 / 1001, 3, False), (30, 2, True),
    (120, 2, True), (25, 0, True)])
def test_times_that_were_rounded_give_their_rate(workspace, rate, digits, has_frames):
    rows = [(f, round(f / rate, digits), x, y)[not has_frames:]
            for f, _, x, y in long_rows(cruising(300, 1))]
    tracks = read(workspace, table("frame," * has_frames + "time,x,y", rows), scale=1)
    assert tracks.summary["even"] and tracks.summary["frame_rate"] == pytest.approx(rate, 1e-9)


@pytest.mark.parametrize("frame, time, words", [
    (0, "", None), (29, "", None), (29, 99, None), (0, -5, None),
    (29, 0, ":89: the time does not")])
def test_no_rate_rests_on_one_row(workspace, frame, time, words):
    text = table("frame,time,id,x,y", [(f, time if f == frame else f / 25, *it) for f, *it in ROWS])
    if words:
        assert words in refusal(workspace, text, scale=0.01)
    assert is_steady(read(workspace, text, scale=0.01, fps=25 if words else None))


def test_rows_of_other_sensors_and_long_pauses_do_not_slow_the_fixes(workspace):
    times = np.r_[0:600:10, 90000:90600:10]
    rows = [(time, *(("", "") if time % 60 else (2 * (time % 1000), 1))) for time in times]
    tracks = read(workspace, table("time,x,y", rows), scale=1)
    assert is_steady(tracks, 2, 1) and tracks.summary["pauses"] == 1
    assert tracks.summary["frame_rate"] == pytest.approx(1 / 60)


def test_every_fifth_frame_is_a_fifth_of_the_rate(workspace):
    tracks = read(workspace, table("frame,id,x,y", [(5 * f, *it) for f, *it in ROWS]), **UNITS)
    assert is_steady(tracks, SPEED / 5) and tracks.summary["frame_rate"] == 5


@pytest.mark.parametrize("lon, lat", [(10, 60), (179.99, -17), (-70, 89.9)])
@pytest.mark.parametrize("header", [
    "time,id,Longitude (°E),lat_deg,visible",
    "timestamp,individual-local-identifier,location-long,location-lat,visible"])
def test_degrees_are_projected(workspace, header, lon, lat):
    rows = [(60 * i, "w", *pyproj.Geod(ellps="WGS84").fwd(lon, lat, 90, 120 * i)[:2], "true")
            for i in range(20)]
    rows[5], rows[9] = (300, "w", lon, lat - 1, "false"), (540, "w", 0, 0, "true")
    tracks = read(workspace, table(header, rows))
    assert is_steady(tracks, 2, 1) and tracks.summary["positions"] == 18
    assert (np.diff(tracks.fixes["position"][:, 0]) > 0).all()
    assert "leave out --scale" in refusal(workspace, table(header, rows), scale=0.01)


def test_tracks_that_no_flat_map_holds_are_refused(workspace):
    rows = [(i, a, 90 * a, i / 1e5) for i in range(9) for a in (1, 2)]
    assert "a region at a time" in refusal(workspace, table("time,id,lon,lat", rows))


def test_depth_runs_down_and_the_origin_is_in_the_files_own_axes(workspace):
    text = table("frame,id,x,y,depth", [(*it, it[0]) for it in ROWS])
    tracks = read(workspace, text, origin="100 200", y_axis="down", **UNITS)
    np.testing.assert_allclose(places_in(tracks)[9, 1], [0.18, -0.4, -0.09])


@pytest.mark.parametrize("text, words", [
    ("frame,id,x,y\n0,Ann,1,1\n1,ann,2,2\n2,Ann,3,3\n", "only once, such as 'ann'"),
    (table("frame,id,x,y,type", [(*it, "ab"[it[1] > 1]) for it in ROWS]), "--column species=type"),
    ("x1,y1,x2,y2,x3\n1,2,3,4,5\n2,3,4,5,6\n", "'x3' has no partner"),
    ("frame,id,x,y\n0,1,1,1\n1,1,2,2\n1,,3,3\n", "1 position(s) that have no id"),
    ("time,x,y\n0,1,1\n0.1,2,2\n0.2,3,3\n", "--fps 25 is used, though the file gives 10")],
    ids=lambda it: it[:20])
def test_a_likely_slip_gets_a_warning(workspace, text, words):
    assert words in str(read(workspace, text, **UNITS).warnings)
