"""Set Flow."""

import bmesh
import bpy
import numpy as np
import pytest
from editing import leave, loop_cut, radii, select
from helpers import close

from examples import shapes
from tools import scene


def ball():
    return scene.add_primitive("uv_sphere", segments=12, ring_count=6)


def between(low, high, axis=2):
    return lambda points: np.allclose(sorted(points[:, axis]), (low, high), atol=1e-3)


def flowed(obj, **settings):
    """The points before and after. Only selected ones may have moved."""
    before = leave(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    assert bpy.ops.mesh.nucc_set_flow(**settings) == {"FINISHED"}
    after, selected = leave(obj), scene.read(obj.data.vertices, "select", dtype=bool)
    assert np.array_equal(after[~selected], before[~selected])
    return before, after


@pytest.mark.parametrize("mode", ["VERT", "EDGE"])
@pytest.mark.parametrize("places", [(0.5,), (0.15,), (0.25, 0.5, 0.75), (0.1, 0.3)])
@pytest.mark.parametrize("ring", [between(0, 0.5), between(0.5, 0.866), between(0.866, 1)])
def test_new_loops_on_a_sphere(ring, places, mode):
    loop_cut(obj := ball(), ring, places, mode)
    before, after = flowed(obj)
    assert radii(before).min() < 0.99
    assert abs(radii(after) - 1).max() < 1e-4
    assert radii(after - before).max() < 0.036
    assert close(flowed(obj)[1], after)


@pytest.mark.parametrize("mode", ["VERT", "EDGE"])
def test_an_open_loop_that_ends_at_triangles(mode):
    def one_gore(points):
        angles = np.degrees(np.arctan2(points[:, 1], points[:, 0]))
        return np.allclose(sorted(angles), (30, 60), atol=0.1) and np.ptp(points[:, 2]) < 1e-4

    loop_cut(obj := ball(), one_gore, mode=mode)
    before, after = flowed(obj)
    assert radii(before).min() < 0.97
    assert abs(radii(after) - 1).max() < 1e-4


@pytest.mark.parametrize("fill", ["NOTHING", "NGON"])
@pytest.mark.parametrize("sides", [6, 12])
def test_a_cut_in_every_side_of_a_cylinder(sides, fill):
    obj = scene.add_primitive("cylinder", vertices=sides, end_fill_type=fill)
    loop_cut(obj, lambda points: np.ptp(points[:, 2]) == 0)
    after = flowed(obj)[1]
    assert abs(radii(after[:, :2]) - 1).max() < 1e-3
    assert close(abs(after[:, 2]), np.ones(4 * sides))


@pytest.mark.parametrize("mode", ["VERT", "EDGE"])
@pytest.mark.parametrize("loops", ["one", "part", "crossing", "point"])
def test_loops_that_were_pushed_off_a_torus_go_back(loops, mode):
    obj = scene.add_primitive("torus", major_segments=24, minor_segments=12)
    true = scene.points_of(obj.data)
    major, minor = np.divmod(np.arange(len(true)), 12)
    chosen = {
        "one": minor == 2,
        "part": (minor == 2) & (major < 6),
        "crossing": (minor == 2) | (major == 5),
        "point": (minor == 2) & (major == 5),
    }[loops]
    core = true * (1, 1, 0) / radii(true[:, :2])[:, None]
    dented = true + 0.2 * chosen[:, None] * (core - true)
    obj.data.vertices.foreach_set("co", dented.ravel())
    test = lambda points: radii(points[:, None] - dented[chosen]).min(axis=1) < 1e-6  # noqa: E731
    select(obj, "VERT" if loops == "point" else mode, test)
    assert close(flowed(obj)[1], true, 1e-3)


@pytest.mark.parametrize("fault", ["ridge", "spike"])
def test_a_steep_ridge_or_a_spike_is_not_taken_for_sharp(fault):
    obj = scene.add_primitive("uv_sphere", segments=12, ring_count=6)
    first = loop_cut(obj, between(0, 0.5), (0.1,)) if fault == "ridge" else None
    points = leave(obj)
    if fault == "ridge":
        points[first:] *= 1.14
    else:
        points[points[:, 0].argmax()] *= 2.5
    obj.data.vertices.foreach_set("co", points.ravel())
    select(obj, "VERT", lambda place: radii(place) > 1.05)
    assert abs(radii(flowed(obj)[1]) - 1).max() < 0.002


@pytest.mark.parametrize("box", ["plain", "supported", "beside a support", "chamfer", "bevel"])
def test_a_loop_across_the_flat_sides_of_a_box_stays_flat(box):
    obj, span = scene.add_primitive("cube"), 1 if box == "plain" else 0.8
    if "support" in box:
        for axis in range(3):
            select(obj, "VERT", lambda points: True)
            for offset in (-0.8, 0.8):
                bpy.ops.mesh.select_all(action="SELECT")
                bpy.ops.mesh.bisect(plane_co=offset * np.eye(3)[axis], plane_no=np.eye(3)[axis])
    elif box != "plain":
        select(obj, "EDGE", lambda points: True)
        bpy.ops.mesh.bevel(offset=0.2, segments=1 if box == "chamfer" else 4)
    leave(obj)
    loop_cut(obj, between(0.8, 1) if "beside" in box else between(-span, span), (0.3,))
    assert close(*flowed(obj))


def test_a_wall_with_a_draft_stays_straight_below_a_step():
    obj = scene.add_mesh(*shapes.lathe([(1, 0), (0.9, 1), (0.5, 1), (0.45, 2)], 16))
    loop_cut(obj, between(0, 1))
    assert close(*flowed(obj))


@pytest.mark.parametrize("end", ["fan", "dome"])
def test_the_side_of_a_cylinder_stays_straight(end):
    if end == "fan":
        obj = scene.add_primitive("cylinder", vertices=16, end_fill_type="TRIFAN")
    else:
        dome = [(np.cos(angle), 1 + np.sin(angle)) for angle in np.radians([0, 22.5, 45, 67.5])]
        profile = [(radius, -height) for radius, height in dome[::-1]] + dome
        obj = scene.add_mesh(*shapes.lathe(profile, 12))
    loop_cut(obj, between(-1, 1))
    assert close(*flowed(obj))


def test_what_lies_beyond_a_sharp_loop_has_no_say():
    obj = scene.add_mesh(*shapes.lathe([(3, -1), (2, -1), (1, 0), (1, 1), (2, 2), (3, 2)], 8))
    select(obj, "EDGE", lambda points: np.ptp(points[:, 2]) == 0 and points[0, 2] in (0, 1))
    bpy.ops.mesh.mark_sharp()
    with pytest.raises(RuntimeError, match="not sharp"):
        bpy.ops.mesh.nucc_set_flow()
    leave(obj)
    loop_cut(obj, between(0, 1))
    assert close(*flowed(obj))


def test_no_face_of_a_character_is_turned_over(files):
    obj = scene.import_obj(files.path("spot_control_mesh.obj"))
    scene.select_only(obj)
    cage = obj.data
    for start in range(0, len(cage.edges), 23):
        obj.data = cage.copy()
        mesh = select(obj, "EDGE", lambda points: False)
        ring = [mesh.edges[:][start]]
        for edge in ring:
            quads = [corner for corner in edge.link_loops if len(corner.face.verts) == 4]
            ring += {corner.link_loop_next.link_loop_next.edge for corner in quads} - set(ring)
        for edge in bmesh.ops.subdivide_edges(mesh, edges=ring, cuts=1)["geom_inner"]:
            edge.select_set(True)
        leave(obj)
        before = scene.read(obj.data.polygons, "normal", 3)
        flowed(obj)
        assert np.sum(before * scene.read(obj.data.polygons, "normal", 3), axis=1).min() > 0


def test_all_selected_is_no_loop():
    select(ball(), "VERT", lambda points: True)
    with pytest.raises(RuntimeError, match="Select an edge loop"):
        bpy.ops.mesh.nucc_set_flow()
