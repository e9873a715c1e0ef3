"""A user's own body, as OBJ, STL or PLY."""

import re
import struct

import numpy as np
import pytest

from harness import ROOT

WHALE = ROOT / "inputs" / "right_whale.ini"
SETTINGS = {"body.length": "auto", "body.flipper_amplitude": 0, "body.wing_panels": 2,
            "output.snapshot_every": 0}


def fish(rings=40, around=12):
    """4 long, blunt at +x and ridged on its back. Quads, and a fan at each end."""
    along, angle = np.meshgrid(np.arange(1, rings) / rings, np.arange(around) * 2 * np.pi / around,
                               indexing="ij")
    radius = 0.4 * np.sin(np.pi * along ** 0.6) ** 0.8
    height = np.cos(angle) * np.where(np.cos(angle) > 0.9, 1.3, 1)
    nodes = np.stack([2 - 4 * along, radius * np.sin(angle), radius * height], -1).reshape(-1, 3)
    last = len(nodes) - around
    faces = [[i + k, i + (k + 1) % around, i + around + (k + 1) % around, i + around + k]
             for i in range(0, last, around) for k in range(around)]
    faces += [[len(nodes), (k + 1) % around, k] for k in range(around)]
    faces += [[len(nodes) + 1, last + k, last + (k + 1) % around] for k in range(around)]
    return np.vstack([nodes, [2, 0, 0], [-2, 0, 0]]), faces


NODES, FACES = fish()
TRIANGLES = [[face[0], face[k - 1], face[k]] for face in FACES for k in range(2, len(face))]


def words(values):
    return " ".join(map(str, values))


def obj(nodes=NODES, faces=FACES, index=lambda i: i + 1):
    return "".join([f"v {words(node)}\n" for node in nodes]
                   + [f"f {words(map(index, face))}\n" for face in faces])


def text_stl():
    facets = ["facet normal 0 0 0\nouter loop\n"
              + "".join(f"vertex {words(NODES[i])}\n" for i in face) + "endloop\nendfacet\n"
              for face in TRIANGLES]
    return "solid fish\n" + "".join(facets) + "endsolid fish\n"


def binary_stl():
    return b"solid".ljust(80) + struct.pack("<I", len(TRIANGLES)) + b"".join(
        struct.pack("<12fH", 0, 0, 0, *NODES[face].flat, 0) for face in TRIANGLES)


def ply(binary):
    header = (f"ply\nformat {'binary_little_endian' if binary else 'ascii'} 1.0\n"
              f"element vertex {len(NODES)}\n" + "".join(f"property float {a}\n" for a in "xyz")
              + f"element face {len(FACES)}\nproperty list uchar int vertex_indices\nend_header\n")
    if binary:
        return header.encode() + NODES.astype("<f4").tobytes() + b"".join(
            struct.pack(f"<B{len(face)}i", len(face), *face) for face in FACES)
    return header + "".join(f"{words(row)}\n" for row in [*NODES, *([len(f), *f] for f in FACES)])


SAVED = {
    "negative.obj": obj(index=lambda i: i - len(NODES)),
    "textured.OBJ": "mtllib lost.mtl\no fish\nusemtl skin\n" + obj(index=lambda i: f"{i + 1}/1/1"),
    "windows.obj": "\ufeff" + obj().replace("\n", "\r\n"),
    "indented.obj": obj().replace("\n", "\n  "),
    "on_a_map.obj": obj(NODES + [431000.3, 7345678.9, 12]),
    "capitals.stl": text_stl().upper(), "padded.stl": binary_stl() + bytes(28),
    "line_feed.ply": re.sub(b"(?s)(?<=end_header\n).", b"\n", ply(True), count=1),
    "inside_out.obj": obj(faces=[face[::-1] for face in FACES]),
    "listed_twice.obj": obj(faces=FACES * 2),
    "along_minus_y.obj": obj(NODES[:, [2, 0, 1]] * [1, -1, -1] + 50),
    "text.stl": text_stl(), "binary.stl": binary_stl(),
    "text.ply": ply(False), "binary.ply": ply(True)}


def swim(workspace, name, content, **settings):
    return workspace.run(WHALE, {**SETTINGS, "body.mesh": workspace.write(name, content),
                                 **{f"body.{key}": value for key, value in settings.items()}})


def test_every_way_of_saving_gives_the_same_body(workspace):
    for name, content in SAVED.items():
        run = swim(workspace, name, content)
        rest = run.read("body", 0)["position"]
        assert len(rest) == len(NODES), name
        assert rest[rest[:, 2].argmax(), 0] == pytest.approx(NODES[NODES[:, 2].argmax(), 0], 1e-3)
        assert np.ptp(rest, axis=0)[:2] == pytest.approx(np.ptp(NODES, axis=0)[:2], 5e-3), name
        assert run.results["volume"] == pytest.approx(1.06, abs=0.1), name
        assert run.results["fluke_tip.travel"] == pytest.approx(0.8, rel=0.05)


def test_units_length_and_axes_can_be_given(workspace):
    def extent(run):
        rest = run.read("body", 0)["position"]
        return np.ptp(rest[:, 0]), rest[np.abs(rest[:, 1]).argmax(), 0]

    millimetres = obj(NODES * 1000)
    assert extent(swim(workspace, "a.obj", millimetres, mesh_unit=0.001)) == pytest.approx(
        (4, 0.7), abs=0.11)
    assert extent(swim(workspace, "a.obj", millimetres, length=8, mesh_forward="-x")
                  ) == pytest.approx((8, -1.4), abs=0.21)
    assert "mesh_unit" in workspace.refusal("check", WHALE, "--set=body.mesh=a.obj",
                                            "--set=body.length=auto")


def test_an_open_mesh_gets_a_warning(workspace):
    workspace.write("open.obj", obj(faces=FACES[1:]))
    done = workspace.call("check", WHALE, "--set=body.mesh=open.obj")
    assert done.returncode == 0 and "is open: 4 edges" in done.stderr


def cut(content, share=0.8):
    return content[:int(share * len(content))]


BROKEN = {
    "empty.obj": ("", "is empty"), "blank.obj": ("# nothing\n", "no faces"),
    "points.obj": (obj(faces=[]), "no "), "cut.obj": (cut(obj()).rstrip(), "cut off"),
    "far_index.obj": (obj() + "f 1 2 9999\n", "damaged"),
    "nan.obj": (obj(np.vstack([[np.nan] * 3, NODES[1:]])), "not a finite number"),
    "flat.obj": (obj(NODES * [1, 1, 0]), "degenerate"), "dot.obj": (obj(NODES * 0), "degenerate"),
    "tetrahedron.obj": (obj(np.eye(4)[:, 1:], [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]),
                        "subdivide"),
    "cut_text.stl": (cut(text_stl()), "cut off"), "cut_binary.stl": (cut(binary_stl()), "cut off"),
    "cut_text.ply": (cut(ply(False)), "cut off"), "cut_binary.ply": (cut(ply(True)), "cut off"),
    "bad_header.ply": (ply(False).replace("element face", "elementface"), "bad_header.ply:7"),
    "wide.stl": (text_stl().encode("utf-16"), "it is in UTF-16; save it as UTF-8"),
    "cut_header.ply": (ply(False)[:60], "cut off"), "fish.fbx": (obj(), "export it as")}


@pytest.mark.parametrize("name", BROKEN)
def test_a_broken_mesh_is_refused_with_the_cause(workspace, name):
    content, cause = BROKEN[name]
    workspace.write(name, content)
    assert cause in workspace.refusal("run", WHALE, "-o", "out", f"--set=body.mesh={name}")
