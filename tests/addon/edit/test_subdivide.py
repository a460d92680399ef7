"""Subdivide on a selection."""

from importlib import import_module
from itertools import compress

import bmesh
import bpy
import numpy as np
import pytest
from editing import asymmetry, folds, is_watertight, leave, radii, rms, select
from helpers import assert_valid, close, get_attribute, set_attribute
from mathutils.bvhtree import BVHTree

from examples import shapes
from tools import parts, scene


def everything(points):
    return True


def four_faces(points):
    return (abs(points[:, 2]) < 0.5) & (points[:, 1] < -0.8)


def ball():
    return scene.add_primitive("uv_sphere", segments=16, ring_count=8)


def subdivided(obj, test=everything, mode="FACE", levels=2, **settings):
    """The new points. The old ones must not have moved."""
    before = scene.points_of(obj.data)
    select(obj, mode, test)
    assert bpy.ops.mesh.nucc_subdivide(levels=levels, **settings) == {"FINISHED"}
    after = leave(obj)
    assert np.array_equal(after[: len(before)], before)
    assert_valid(obj.data)
    return after[len(before) :]


def selected_sizes(obj):
    return [len(face.vertices) for face in obj.data.polygons if face.select]


@pytest.mark.parametrize("mode", ["VERT", "EDGE", "FACE"])
def test_four_faces_of_a_sphere(mode):
    obj = ball()
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", 2 * scene.points_of(obj.data).ravel())
    assert abs(radii(subdivided(obj, four_faces, mode)) - 1).max() < 1e-5
    assert len(obj.data.polygons) == 188
    assert selected_sizes(obj) == [4] * 64
    assert is_watertight(obj)
    assert abs(radii(scene.read(obj.data.shape_keys.key_blocks[1].data, "co", 3)) - 2).max() < 1e-5


@pytest.mark.parametrize("active", [0, 1])
def test_each_shape_key_is_on_its_own_surface(active):
    obj, plain = ball(), ball()
    squashed = scene.points_of(obj.data) * (2, 1, 0.5)
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", squashed.ravel())
    obj.active_shape_key_index = active
    plain.data.vertices.foreach_set("co", squashed.ravel())
    for each in (obj, plain):
        scene.select_only(each)
        subdivided(each)
    basis, key = (scene.read(block.data, "co", 3) for block in obj.data.shape_keys.key_blocks)
    assert abs(radii(basis) - 1).max() < 1e-5
    assert close(key, scene.points_of(plain.data))


def off_cylinder(points):
    return np.minimum(abs(radii(points[:, :2]) - 1), abs(abs(points[:, 2]) - 1))


@pytest.mark.parametrize("levels", [1, 3])
@pytest.mark.parametrize(
    ("kind", "options", "distance", "limit"),
    [
        ("ico_sphere", {"subdivisions": 1}, lambda p: radii(p) - 1, 1e-4),
        ("uv_sphere", {"segments": 7, "ring_count": 5}, lambda p: radii(p) - 1, 1e-4),
        ("cylinder", {"vertices": 8}, off_cylinder, 1e-3),
        ("cylinder", {"vertices": 16, "end_fill_type": "TRIFAN"}, off_cylinder, 1e-3),
        ("cylinder", {"vertices": 8, "end_fill_type": "NOTHING"}, off_cylinder, 1e-3),
        ("circle", {"vertices": 8}, lambda p: radii(p) - 1, 1e-3),
        ("plane", {}, lambda p: np.maximum(abs(p).max(axis=1) - 1, abs(p[:, 2])), 1e-6),
        (
            "torus",
            {"major_segments": 12, "minor_segments": 8},
            lambda p: np.hypot(radii(p[:, :2]) - 1, p[:, 2]) - 0.25,
            0.003,
        ),
    ],
)
def test_new_points_lie_on_the_surface(kind, options, distance, limit, levels):
    new = subdivided(scene.add_primitive(kind, **options), mode="EDGE", levels=levels)
    assert abs(distance(new)).max() < limit


def test_a_ring_of_edges_gains_loops():
    obj = ball()
    new = subdivided(obj, lambda p: np.allclose(sorted(p[:, 2]), (0, 0.3827), atol=1e-3), "EDGE")
    assert abs(radii(new) - 1).max() < 1e-5
    assert (len(new), len(obj.data.polygons)) == (48, 128 + 48)
    assert max(len(face.vertices) for face in obj.data.polygons) == 4


def test_a_face_between_selected_ones_only_gains_points():
    obj = scene.add_primitive("grid", x_subdivisions=3, y_subdivisions=3, size=3)
    subdivided(obj, lambda p: round(abs(p.mean(axis=0)).sum()) == 1, levels=1)
    assert sorted(len(face.vertices) for face in obj.data.polygons) == [4] * 16 + [6] * 4 + [8]
    assert selected_sizes(obj) == [4] * 16


@pytest.mark.parametrize("how", ["sharp_edge", "crease_edge", "angle", "loops", "bevel"])
def test_a_box_keeps_its_flat_sides(how):
    obj = scene.add_primitive("cube")
    if how.endswith("edge"):
        set_attribute(obj.data, how, "BOOLEAN" if "sharp" in how else "FLOAT", "EDGE", [1] * 12)
    select(obj, "EDGE", everything)
    if how == "loops":
        bpy.ops.mesh.subdivide()
    elif how == "bevel":
        bpy.ops.mesh.bevel(offset=0.2, segments=3)
    leave(obj)
    new = subdivided(obj, corner_angle=1 if how == "angle" else np.pi)
    assert abs(new).max() < 1.001


def plate(sides=16):
    return parts.cut(parts.box(20, 26, 6), parts.rod(6, 10, sides))


def in_hole(points):
    return radii(points) < 7


STAIRS = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
FRAME = [(i, (i + 1) % 4, 4 + (i + 1) % 4, 4 + i) for i in range(4)]
BOXY = {
    "plank": lambda: scene.add_primitive("cube", scale=(2, 0.5, 0.1)),
    "slab": lambda: scene.add_primitive("cube", scale=(1, 1, 0.3)),
    "obelisk": lambda: scene.add_primitive("cone", vertices=4, radius2=0.4, depth=4),
    "stairs": lambda: scene.add_mesh(*shapes.prism(np.array(STAIRS, float), 2)),
    "plane": lambda: scene.add_primitive("plane"),
    "frame": lambda: scene.add_mesh(np.vstack([SQUARE, 0.7 * SQUARE]), FRAME),
}


@pytest.mark.parametrize("form", [tuple, parts.triangulated])
@pytest.mark.parametrize("name", BOXY)
def test_a_box_or_a_sheet_keeps_its_edges_unasked(name, form):
    data = BOXY[name]().data
    vertices, faces = form((scene.points_of(data), scene.faces_of(data)))
    facets = BVHTree.FromPolygons(vertices.tolist(), faces)
    new = subdivided(scene.add_mesh(vertices, faces))
    assert max(facets.find_nearest(point)[3] for point in new) < 1e-5


@pytest.mark.parametrize("fill", ["NGON", "TRIFAN"])
@pytest.mark.parametrize("top", [0, 1])
def test_a_cone_or_a_cylinder_of_few_sides_is_not_blown_up(top, fill):
    obj = scene.add_primitive("cone", vertices=8, radius2=top, end_fill_type=fill)
    new = subdivided(obj)
    assert abs(new[:, 2]).max() < 1.001
    on_wall = new[abs(new[:, 2]) < 0.99]
    assert close(radii(on_wall[:, :2]), np.interp(on_wall[:, 2], [-1, 1], [1, top]), 0.02)


@pytest.mark.parametrize("inner", [0.97, 0.88])
def test_a_bowl_does_not_swell_beside_its_thin_rim(inner):
    arc = np.radians([0, 22.5, 45, 67.5, 90])
    wall = np.c_[np.sin(arc), -np.cos(arc)]
    obj = scene.add_mesh(*shapes.lathe([*wall, *(inner * wall[::-1])], 16))
    new = subdivided(obj)
    distances = radii(new[new[:, 2] < -0.05])
    assert np.minimum(abs(distances - 1), abs(distances - inner)).max() < 0.002


def test_the_wall_of_a_stretched_ball_stays_straight():
    obj = ball()
    points = scene.points_of(obj.data)
    points[points[:, 2] > 0.1, 2] += 2
    obj.data.vertices.foreach_set("co", points.ravel())
    assert radii(subdivided(obj)[:, :2]).max() < 1.01


@pytest.mark.parametrize("corner_angle", [np.pi, 0.7])
@pytest.mark.parametrize("form", [tuple, parts.triangulated])
@pytest.mark.parametrize(("sides", "turn"), [(10, (0, 0, 0)), (16, (20, 35, 50))])
def test_a_hole_in_a_part_gets_rounder_and_its_flats_stay(sides, turn, form, corner_angle):
    axes = parts.placed((np.eye(3), []), turn=turn)[0].T
    obj = scene.add_mesh(*parts.placed(form(plate(sides)), turn=turn))
    new = subdivided(obj, in_hole, corner_angle=corner_angle) @ axes
    # The boolean leaves a few vertices inside the circle, and those stay.
    misses = radii(new[:, :2]) - 6
    assert misses.max() < 0.002
    assert np.median(abs(misses)) < 0.002
    assert abs(new[:, 2]).max() < 3.0001


def test_a_rim_is_lifted_once_beside_the_concave_corners_of_a_sheet():
    vertices, faces = plate()
    is_kept = [(vertices[face, 2] > 0).all() or in_hole(vertices[face]).all() for face in faces]
    obj = scene.add_mesh(vertices * (1, 1, 0.1), list(compress(faces, is_kept)))
    assert abs(radii(subdivided(obj, in_hole, corner_angle=0.7)[:, :2]) - 6).max() < 0.002


@pytest.mark.parametrize("name", sorted(parts.PARTS))
@pytest.mark.parametrize("form", [tuple, parts.triangulated])
def test_a_part_comes_closer_to_its_true_surface(name, form):
    solid, truth = form(parts.PARTS[name](1)), parts.PARTS[name](6)
    obj = scene.add_mesh(*solid)
    subdivided(obj)
    before, after = (rms(parts.distances(s, truth)) for s in (solid, parts.solid_of(obj.data)))
    assert after < before / 2


@pytest.mark.parametrize("scale", [(2, 2, 1), (1, 1, 0), (0, 0, 0)])
def test_a_shape_key_of_a_part_follows_even_if_it_is_squashed_flat(scale):
    obj = scene.add_mesh(*(solid := plate()))
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", (solid[0] * scale).ravel())
    new = subdivided(obj, in_hole)
    key = scene.read(obj.data.shape_keys.key_blocks[1].data, "co", 3)[-len(new) :]
    assert abs(key - new * scale).max() < (0.002 if all(scale) else 0.12)


def test_a_chamfer_beside_a_cap_stays_straight():
    radii_along, heights = (0.7, 1, 1, 0.7), (0, 0.3, 1.1, 1.4)
    obj = scene.add_mesh(*shapes.lathe(list(zip(radii_along, heights, strict=True)), 16))
    new = subdivided(obj, lambda points: np.ptp(points[:, 2]) > 0)
    assert abs(radii(new[:, :2]) - np.interp(new[:, 2], heights, radii_along)).max() < 0.002


def test_half_a_hole_gets_round_under_a_mirror():
    vertices, faces = parts.cut(plate(), parts.placed(parts.box(40, 40, 40), (-20, 0, 0)))
    obj = scene.add_mesh(vertices, [face for face in faces if vertices[face, 0].max() > 1e-3])
    obj.modifiers.new("Mirror", "MIRROR")
    new = subdivided(obj, in_hole)
    assert abs(radii(new[:, :2]) - 6).max() < 0.002
    assert new[:, 0].min() > -1e-6


def test_a_part_does_not_bulge_at_its_cracks():
    obj = scene.add_mesh(*plate())
    select(obj, "FACE", lambda points: points[:, 2] > 0)
    bpy.ops.mesh.split()
    leave(obj)
    assert (abs(subdivided(obj)).max(axis=0) < (10.001, 13.001, 3.001)).all()


def lift_nothing(surface):
    """For the same split, left flat. Blender's own cuts n-gons otherwise."""
    surface._face_shares[:], surface._edge_shares[:] = 0, 0


@pytest.mark.parametrize("levels", [1, 2])
@pytest.mark.parametrize("model", ["Suzanne", "triangles", "Spot"])
def test_a_character_does_not_fold_and_stays_symmetric(nucc, monkeypatch, request, model, levels):
    if model == "Spot":
        obj = scene.import_obj(request.getfixturevalue("real").path("spot_control_mesh.obj"))
    else:
        obj = scene.add_primitive("monkey")
    if model == "triangles":
        select(obj, "FACE", everything)
        bpy.ops.mesh.poke()
        leave(obj)
    flat = scene.add_object(obj.data.copy(), "Flat")
    scene.select_only(obj)
    new = subdivided(obj, levels=levels)
    surface = import_module(f"{nucc.__name__}.nucc_core.edit.surface").Surface
    monkeypatch.setattr(surface, "_unfold", lift_nothing)
    scene.select_only(flat)
    subdivided(flat, levels=levels)
    normals = [scene.read(each.data.polygons, "normal", 3) for each in (obj, flat)]
    assert np.sum(normals[0] * normals[1], axis=1).min() > 0.3
    assert (folds(obj) - np.maximum(folds(flat) + 20, 90)).max() < 0
    assert (folds(obj) > 90).sum() < (folds(flat) > 90).sum()
    assert folds(obj).max() < folds(flat).max() + 2
    assert model == "triangles" or np.mean(folds(obj) ** 2) < np.mean(folds(flat) ** 2)
    assert asymmetry(new) < 1e-5


def test_a_cone_stays_symmetric():
    assert asymmetry(subdivided(scene.add_primitive("cone"))) < 1e-5


def test_concave_faces_are_not_turned_over(warnings_shown):
    dart = [(0, 0, 0), (2, 3, 0), (0, 2.5, 0), (-2, 3, 0)]
    letter = [(5, 0, 0), (9, 0, 0), (9, 1, 0), (6, 1, 0), (6, 4, 0), (5, 4, 0)]
    obj = scene.add_mesh(dart + letter, [range(4), range(4, 10)])
    subdivided(obj, corner_angle=0.1)
    assert sorted(selected_sizes(obj)) == [4] * 16 + [24]
    assert all(face.normal.z > 0.99 for face in obj.data.polygons)
    assert "n-gon" in warnings_shown()[0]


@pytest.mark.parametrize("sides", [3, 4, 7])
def test_data_follows(sides):
    obj = scene.add_primitive("circle", vertices=sides, fill_type="NGON")
    mesh, x = obj.data, scene.points_of(obj.data)[:, 0]
    corners = scene.points_of(mesh)[scene.read(mesh.loops, "vertex_index", dtype=np.int32)]
    mesh.uv_layers[0].data.foreach_set("uv", corners[:, :2].ravel())
    set_attribute(mesh, "x", "FLOAT", "POINT", x)
    set_attribute(mesh, "label", "INT", "FACE", [7])
    set_attribute(mesh, "crease_vert", "FLOAT", "POINT", [1] * sides)
    mesh.edges.foreach_set("use_seam", [True] * sides)
    group = obj.vertex_groups.new()
    for index, value in enumerate(x):
        group.add([index], 0.5 + value / 2, "REPLACE")
    subdivided(obj)
    points = scene.points_of(mesh)
    corners = points[scene.read(mesh.loops, "vertex_index", dtype=np.int32)]
    assert close(scene.read(mesh.uv_layers[0].data, "uv", 2), corners[:, :2])
    assert close(get_attribute(mesh, "x"), points[:, 0])
    assert close([sum(g.weight for g in v.groups) for v in mesh.vertices], 0.5 + points[:, 0] / 2)
    assert set(get_attribute(mesh, "label")) == {7}
    assert get_attribute(mesh, "crease_vert").sum() == sides
    assert sum(edge.use_seam for edge in mesh.edges) == 4 * sides


def test_hidden_faces_stay_hidden_and_whole():
    obj = ball()
    select(obj, "FACE", four_faces)
    bpy.ops.mesh.hide()
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.nucc_subdivide()
    leave(obj)
    assert [len(face.vertices) for face in obj.data.polygons if face.hide] == [6] * 4
    assert is_watertight(obj)


def test_a_hook_keeps_its_vertex():
    obj = ball()
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([40])
    subdivided(obj)
    assert hook.vertex_indices[:] == (40,)


def test_too_many_levels_are_refused_at_once():
    mesh = select(obj := ball(), "FACE", four_faces)
    with pytest.raises(RuntimeError, match="the highest level that fits is 11"):
        bpy.ops.mesh.nucc_subdivide(levels=20)
    assert len(mesh.faces) == len(bmesh.from_edit_mesh(obj.data).faces) == 128
