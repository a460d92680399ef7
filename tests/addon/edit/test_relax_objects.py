"""Relax on every kind of object, whole or in Edit Mode."""

import bpy
import numpy as np
import pytest
from editing import asymmetry, leave, radii, rms, select, volume
from helpers import add_drawing, close, needs_drawings, points, set_attribute

from examples import shapes
from tools import parts, scene

X = 2.0 * np.arange(60)
STROKE = np.c_[X, 40 * np.sin(X / 50), 0 * X] + np.random.default_rng(0).normal(0, 0.7, (60, 3))
KINDS = {
    "poly": lambda: scene.add_curve(STROKE),
    "nurbs": lambda: scene.add_curve(STROKE, kind="NURBS"),
    "bezier": lambda: scene.add_curve(STROKE, kind="BEZIER"),
    "hair": lambda: scene.add_hair([STROKE]),
    "drawing": lambda: add_drawing([STROKE]),
    "edges": lambda: scene.add_mesh(STROKE, edges=[(i, i + 1) for i in range(59)]),
}
EVERY_KIND = [pytest.param(kind, marks=[needs_drawings] * (kind == "drawing")) for kind in KINDS]


def move(obj, places):
    obj.data.vertices.foreach_set("co", places.ravel())
    obj.data.update()
    return points(obj)


def roughened(obj, size=0.005):
    scales = np.random.default_rng(1).normal(1, size, (len(obj.data.vertices), 1))
    return move(obj, points(obj) * scales)


@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_whole_curve_of_any_kind(nucc, kind, even):
    obj = KINDS[kind]()
    bpy.ops.object.nucc_relax(passes=5, even=even)
    assert close(points(obj), nucc.relax_curve(STROKE, 5, even=even), 1e-3)


@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_only_the_selected_points_of_a_curve_move(kind, even):
    obj, chosen = KINDS[kind](), (X > 30) & (X < 90)
    before = points(obj)
    if kind == "edges":
        select(obj, "VERT", lambda place: chosen[radii(before - place).argmin()])
    elif obj.type == "CURVE":
        spline = obj.data.splines[0]
        spline.points.foreach_set("select", chosen[: len(spline.points)])
        spline.bezier_points.foreach_set(
            "select_control_point", chosen[: len(spline.bezier_points)]
        )
    else:
        owner = obj.data if kind == "hair" else obj.data.layers[0].frames[0].drawing
        set_attribute(owner, ".selection", "BOOLEAN", "POINT", chosen)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.object.nucc_relax(even=even)
    assert obj.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")
    assert np.array_equal(points(obj)[~chosen], before[~chosen])
    assert rms(points(obj)[chosen, 2]) < 0.6 * rms(before[chosen, 2])


@needs_drawings
def test_a_drawing_keeps_its_vertex_groups_and_is_relaxed_on_every_frame(nucc):
    obj = add_drawing([STROKE], frames=(1, 5))
    obj.vertex_groups.new(name="Arm")
    bpy.ops.object.nucc_relax()
    bpy.context.scene.frame_set(5)
    assert close(points(obj), nucc.relax_curve(STROKE + (0, 0, 1)), 1e-3)
    assert obj.vertex_groups.keys() == ["Arm"]


@pytest.mark.parametrize("handles", ["AUTO", "ALIGNED", "VECTOR"])
def test_handles_and_shape_keys_go_with_their_points(handles):
    obj = KINDS["bezier"]()
    for kind in ("AUTO", handles):
        for knot in obj.data.splines[0].bezier_points:
            knot.handle_left_type = knot.handle_right_type = kind
    obj.shape_key_add()
    for knot in obj.shape_key_add().data:
        for name in ("co", "handle_left", "handle_right"):
            getattr(knot, name).z += 5
    bpy.ops.object.nucc_relax()
    for lift, block in zip((0, 5), obj.data.shape_keys.key_blocks, strict=True):
        knots, right = (scene.read(block.data, name, 3) for name in ("co", "handle_right"))
        assert close(knots, points(obj) + (0, 0, lift), 1e-4)
        thirds = np.diff(knots, axis=0) / 3
        assert radii(right[:-1] - knots[:-1] - thirds).max() < (
            1e-3 if handles == "VECTOR" else 0.7
        )
    assert rms(points(obj)[:, 2]) < 0.6 * rms(STROKE[:, 2])


@pytest.mark.parametrize("even", [False, True])
def test_the_corners_of_a_drawn_bezier_hold(even):
    knots = (obj := KINDS["bezier"]()).data.splines[0].bezier_points
    for knot in knots:
        knot.handle_left_type = knot.handle_right_type = "AUTO"
    knots[30].handle_left_type = knots[30].handle_right_type = "FREE"
    knots[30].handle_right.y += 2
    before = points(obj)
    bpy.ops.object.nucc_relax(even=even)
    assert np.flatnonzero((points(obj) == before).all(axis=1)).tolist() == [0, 30, 59]


def test_a_nurbs_circle_stays_one():
    bpy.ops.curve.primitive_nurbs_circle_add()
    before = points(bpy.context.object)
    assert bpy.ops.object.nucc_relax() == {"CANCELLED"}
    assert np.array_equal(points(bpy.context.object), before)


def test_in_edit_mode_only_the_active_shape_key_of_a_curve_changes(nucc):
    obj = KINDS["poly"]()
    obj.shape_key_add(), obj.shape_key_add()
    obj.active_shape_key_index = 1
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.curve.select_all(action="SELECT")
    bpy.ops.object.nucc_relax()
    bpy.ops.object.mode_set(mode="OBJECT")
    basis, key = (scene.read(block.data, "co", 3) for block in obj.data.shape_keys.key_blocks)
    assert close(basis, STROKE, 1e-4)
    assert close(key, nucc.relax_curve(STROKE), 1e-3)
    assert obj.active_shape_key_index == 1


@pytest.mark.parametrize("size", [0.005, 0.04])
@pytest.mark.parametrize("kind", ["ico_sphere", "uv_sphere"])
def test_a_rough_ball(kind, size):
    options = {"subdivisions": 5} if kind == "ico_sphere" else {"segments": 64, "ring_count": 32}
    before = roughened(obj := scene.add_primitive(kind, **options), size)
    bpy.ops.object.nucc_relax()
    assert rms(radii(points(obj)) - 1) < 0.35 * rms(radii(before) - 1)
    assert radii(points(obj)).mean() == pytest.approx(radii(before).mean(), abs=0.001 + size / 20)


def test_a_coarse_ball_is_not_pulled_toward_its_poles():
    before = roughened(obj := scene.add_primitive("uv_sphere", segments=16, ring_count=8), 0.01)
    bpy.ops.object.nucc_relax()
    assert radii(points(obj)).std() < 0.6 * radii(before).std()


@pytest.mark.parametrize("heights_only", [False, True])
def test_a_terraced_hill(heights_only):
    obj = scene.add_primitive("grid", x_subdivisions=64, y_subdivisions=64, size=64)
    ground = points(obj)[:, :2]
    true = 20 * np.exp(-(radii(ground) ** 2) / 200)
    move(obj, np.c_[ground, true.round()])
    bpy.ops.object.nucc_relax(heights_only=heights_only)
    assert rms(points(obj)[:, 2] - true) < 0.5 * rms(true.round() - true)
    assert abs(points(obj)[:, 2].max() - 20) < 0.3
    assert np.array_equal(points(obj)[:, :2], ground) == heights_only


@pytest.mark.parametrize("even", [False, True])
@pytest.mark.parametrize(
    ("kind", "options"),
    [("cube", {}), ("monkey", {}), ("torus", {"major_segments": 12, "minor_segments": 6})],
)
def test_a_coarse_model_keeps_its_size_and_its_symmetry(kind, options, even):
    obj = scene.add_primitive(kind, **options)
    size, extent = volume(obj), np.ptp(points(obj), axis=0)
    bpy.ops.object.nucc_relax(passes=30, even=even)
    assert volume(obj) == pytest.approx(size, rel=0.02)
    assert np.ptp(points(obj), axis=0) == pytest.approx(extent, rel=0.08)
    assert asymmetry(points(obj)) < 1e-4


def test_a_ball_of_voxels_gets_round():
    obj = scene.add_primitive("uv_sphere")
    blocks = obj.modifiers.new("Blocks", "REMESH")
    blocks.mode = "BLOCKS"
    bpy.ops.object.modifier_apply(modifier=blocks.name)
    before = radii(points(obj)).std()
    bpy.ops.object.nucc_relax()
    assert radii(points(obj)).std() < 0.4 * before


@pytest.mark.parametrize("thickness", [0.01, 0.04])
def test_a_thin_shell_keeps_its_thickness_up_to_the_rim(thickness):
    arc = np.radians(np.linspace(0, 90, 9))
    wall = np.c_[np.sin(arc), -np.cos(arc)]
    obj = scene.add_mesh(*shapes.lathe([*wall, *((1 - thickness) * wall[::-1])], 32))
    true = radii(points(obj))
    before = radii(roughened(obj, 0.001))
    bpy.ops.object.nucc_relax()
    assert rms(radii(points(obj)) - true) < 0.8 * rms(before - true)


@pytest.mark.parametrize(
    "solid", [parts.tube, parts.cam, lambda: parts.cut(parts.box(9, 7, 2), parts.rod(2, 5, 12))]
)
def test_a_flat_side_of_several_n_gons_stays_flat(solid):
    before = points(obj := scene.add_mesh(*solid()))
    bpy.ops.object.nucc_relax()
    assert close(points(obj)[:, 2], before[:, 2])
    assert abs(points(obj) - before).max() < 0.02 * np.ptp(before)


def test_heights_only_leaves_walls_standing():
    before = points(obj := scene.add_primitive("cube"))
    bpy.ops.object.nucc_relax(heights_only=True)
    assert np.array_equal(points(obj), before)


def test_even_spreads_the_vertices_over_the_surface():
    obj = scene.add_primitive("ico_sphere", subdivisions=4)
    places = points(obj) + np.random.default_rng(0).normal(0, 0.03, (642, 3))
    before, edges = move(obj, places / radii(places)[:, None]), np.array(obj.data.edge_keys).T
    bpy.ops.object.nucc_relax(passes=0, even=True)
    spreads = [radii(np.subtract(*each[edges])).std() for each in (before, points(obj))]
    assert spreads[1] < 0.4 * spreads[0]
    assert abs(radii(points(obj)) - 1).max() < 0.002


@pytest.mark.parametrize("how", ["sharp_edge", "crease_edge", "angle"])
def test_boundaries_and_sharp_edges_hold(how):
    obj = scene.add_primitive("grid", x_subdivisions=30, y_subdivisions=30)
    x, y, _ = points(obj).T
    on_ridge = abs(x) < 1e-6
    held = on_ridge | (np.maximum(abs(x), abs(y)) > 0.999)
    bumps = np.random.default_rng(0).normal(0, 0.003, len(x)) * ~held
    before = move(obj, np.c_[x, y, bumps - abs(x)])
    if how != "angle":
        marks = [on_ridge[list(edge.vertices)].all() for edge in obj.data.edges]
        set_attribute(obj.data, how, "BOOLEAN" if "sharp" in how else "FLOAT", "EDGE", marks)
    bpy.ops.object.nucc_relax(corner_angle=1 if how == "angle" else np.pi)
    assert np.array_equal(points(obj)[held], before[held])
    assert rms(points(obj)[:, 2] + abs(points(obj)[:, 0])) < 0.35 * rms(bumps)


def test_a_selected_spike_sinks_and_nothing_else_moves():
    obj = scene.add_primitive("grid")
    flat = points(obj)
    move(obj, flat + (radii(flat) < 1e-6)[:, None] * (0, 0, 0.3))
    select(obj, "VERT", lambda place: place[0, 2] > 0)
    bpy.ops.object.nucc_relax()
    assert close(leave(obj), flat, 0.03)
    assert np.count_nonzero(points(obj)[:, 2]) <= 1


@pytest.mark.parametrize("height", [0, 1])
def test_an_edge_loop_or_a_boundary_alone_is_relaxed_as_a_curve(height):
    obj = scene.add_primitive("cylinder", vertices=64, end_fill_type="NOTHING")
    select(obj, "EDGE", lambda ends: np.ptp(ends[:, 2]) > 1)
    bpy.ops.mesh.subdivide()
    leave(obj)
    before = roughened(obj, 0.02)
    on_loop = abs(before[:, 2] - height) < 0.2
    select(obj, "EDGE", lambda ends: abs(ends[:, 2] - height) < 0.2)
    bpy.ops.object.nucc_relax()
    after = leave(obj)
    assert np.array_equal(after[~on_loop], before[~on_loop])
    assert radii(after[on_loop, :2]).std() < 0.5 * radii(before[on_loop, :2]).std()
    assert radii(after[on_loop, :2]).mean() == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("mode", ["OBJECT", "EDIT"])
def test_shape_keys_keep_their_offsets(mode):
    before = roughened(obj := scene.add_primitive("ico_sphere", subdivisions=3))
    obj.shape_key_add()
    obj.shape_key_add().data[5].co.z += 1
    bpy.ops.object.mode_set(mode=mode)
    bpy.ops.object.nucc_relax()
    after = leave(obj)
    basis, key = (scene.read(block.data, "co", 3) for block in obj.data.shape_keys.key_blocks)
    assert radii(after).std() < 0.5 * radii(before).std()
    assert close(basis, after)
    assert close(key - basis, (np.arange(len(key)) == 5)[:, None] * (0, 0, 1))


def test_shared_data_is_relaxed_once_and_other_objects_are_named(nucc, warnings_shown):
    obj = KINDS["poly"]()
    scene.add_object(obj.data, "Twin")
    scene.add_object(None, "Empty")
    bpy.ops.object.nucc_relax()
    assert close(points(obj), nucc.relax_curve(STROKE), 1e-3)
    assert "Empty is unchanged" in warnings_shown()[0]


def test_an_object_in_which_all_holds_says_so(warnings_shown):
    scene.add_primitive("plane")
    assert bpy.ops.object.nucc_relax() == {"CANCELLED"}
    assert "boundaries" in warnings_shown()[0]


def test_even_and_heights_only_are_refused_together():
    scene.add_primitive("monkey")
    with pytest.raises(RuntimeError, match=r"Space Evenly.*Heights Only"):
        bpy.ops.object.nucc_relax(even=True, heights_only=True)
