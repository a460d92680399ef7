"""A tolerance, Béziers and Weld on each kind of curve data."""

import bpy
import numpy as np
import pytest
from helpers import (
    add_drawing,
    add_live,
    assert_valid,
    close,
    data_blocks,
    get_attribute,
    needs_drawings,
    points,
    refine,
    set_attribute,
    shown,
)
from lines import (
    CONTOURS,
    apart,
    circuit,
    closing,
    crossings,
    distances,
    flattened,
    handle_angles,
    outlines,
    regions,
)

from tools import real_data, scene


def in_space(line):
    return np.pad(np.asarray(line, dtype=float), ((0, 0), (0, 1)))


WAVE = in_space([(0, 0), (1, 2), (3, 2), (4, 0), (6, -1), (9, 1)])
STRAIGHT = in_space([(x, 0) for x in range(9)])


def add_wire(line):
    return scene.add_mesh(line, edges=[(i, i + 1) for i in range(len(line) - 1)])


CURVES = [
    pytest.param(scene.add_curve, id="curve"),
    pytest.param(lambda *lines: scene.add_hair(lines), id="hair"),
    pytest.param(lambda *lines: add_drawing(lines), id="drawing", marks=needs_drawings),
]


def arrays_of(obj):
    return obj.data.layers[0].frames[0].drawing if obj.type == "GREASEPENCIL" else obj.data


def knots_of(obj, spline=0):
    if obj.type == "CURVE":
        items = obj.data.splines[spline].bezier_points
        return np.array([(p.handle_left, p.co, p.handle_right) for p in items])
    names = ("handle_left", "position", "handle_right")
    return np.stack([get_attribute(arrays_of(obj), name, "vector") for name in names], axis=1)


def lines_of(obj):
    return [np.array([point.co[:3] for point in spline.points]) for spline in obj.data.splines]


def drawn(obj):
    """The line that Blender itself makes of a curve."""
    return scene.points_of(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh())


@pytest.mark.parametrize("add", CURVES)
@pytest.mark.parametrize("levels", [0, 2])
def test_every_kind_gets_the_points_of_the_call(nucc, add, levels):
    obj = nucc.refine_object(add(WAVE), levels, tolerance=0.01)
    assert close(points(obj), nucc.refine_curve(WAVE, tolerance=0.01))
    if obj.type != "CURVE":
        assert get_attribute(arrays_of(obj), "curve_type") == 1


@pytest.mark.parametrize("add", CURVES)
def test_every_kind_gets_the_beziers_of_the_call(nucc, add):
    scene.select_only(obj := add(WAVE))
    refine(output="BEZIER", corner_angle=1.12)
    bpy.context.view_layer.update()
    assert close(knots_of(obj), nucc.fit_bezier(WAVE, corner_angle=1.12))


@pytest.mark.parametrize("add", CURVES)
def test_every_kind_is_welded(nucc, add):
    obj = nucc.refine_object(add(*map(in_space, CONTOURS)), 3, weld=True)
    assert crossings(np.split(points(obj), [25])) == 0
    assert close(points(obj)[:, :2], np.vstack(nucc.refine_curves(CONTOURS, 3, weld=True)))


@pytest.mark.parametrize("source", ["built", "monaco"])
def test_a_track_becomes_beziers_that_blender_draws_within_the_tolerance(nucc, source):
    if source == "monaco" and not real_data.FOLDER:
        pytest.skip("needs NUCC_TEST_DATA")
    track = in_space(circuit()) if source == "built" else real_data.circuit("monaco.geojson")
    obj = scene.add_curve(track, cyclic=True)
    swing = np.sin(np.linspace(0, 2 * np.pi, len(track), endpoint=False))
    obj.data.splines[0].points.foreach_set("radius", 2 + swing)
    obj.data.splines[0].points.foreach_set("tilt", swing / 2)
    (spline,) = nucc.refine_object(obj, output="bezier", tolerance=0.25).data.splines
    assert (spline.type, spline.use_cyclic_u) == ("BEZIER", True)
    knots = spline.bezier_points
    assert len(knots) <= 80
    assert {t for p in knots for t in (p.handle_left_type, p.handle_right_type)} == {"ALIGNED"}
    radii, tilts = (scene.read(knots, name).ravel() for name in ("radius", "tilt"))
    assert np.ptp(radii) > 1.95
    assert close(tilts, (radii - 2) / 2)
    spline.resolution_u = 48
    assert apart(closing(drawn(obj)), closing(nucc.refine_curve(track, 4, closed=True))) < 0.25


def test_corners_get_free_handles(nucc):
    obj = scene.add_curve(in_space([(0, 0), (2, 1), (4, 0), (4.5, 4), (4, 8)]))
    nucc.refine_object(obj, output="bezier", corner_angle=1.3)
    knots = obj.data.splines[0].bezier_points
    assert [tuple(p.co) for p in knots if p.handle_left_type == "FREE"] == [(4, 0, 0)]
    assert [p.handle_left_type for p in knots] == [p.handle_right_type for p in knots]


@pytest.mark.parametrize("output", ["poly", "bezier"])
@pytest.mark.parametrize(("name", "peak"), [("radius", 3), ("tilt", 2), ("weight_softbody", 5)])
def test_a_change_along_a_straight_keeps_its_points(nucc, output, name, peak):
    obj = scene.add_curve(STRAIGHT)
    values = np.where(np.arange(9) == 4, peak, 1.0)
    obj.data.splines[0].points.foreach_set(name, values)
    (spline,) = nucc.refine_object(obj, tolerance=0.01, output=output).data.splines
    kept = spline.points or spline.bezier_points
    assert [round(p.co.x, 1) for p in kept] == [0, 3, 4, 5, 8]
    assert close([getattr(p, name) for p in kept], [1, 1, peak, 1, 1], 0.05)


def test_an_even_taper_needs_no_points(nucc):
    obj = scene.add_curve(STRAIGHT)
    obj.data.splines[0].points.foreach_set("radius", np.linspace(1, 3, 9))
    assert len(points(nucc.refine_object(obj, tolerance=0.001))) == 2


def test_a_label_keeps_its_place_and_other_attributes_are_carried(nucc):
    obj = scene.add_hair([STRAIGHT, WAVE])
    set_attribute(obj.data, "zone", "INT", "POINT", [0] * 6 + [7] * 9)
    set_attribute(obj.data, "id", "INT", "POINT", range(15))
    set_attribute(obj.data, "strand", "FLOAT", "CURVE", [0.5, 2])
    set_attribute(obj.data, "odd", "FLOAT", "POINT", [0] * 14 + [np.inf])
    nucc.refine_object(obj, tolerance=0.01)
    assert points(obj)[:4, 0].tolist() == [0, 5, 6, 8]
    assert get_attribute(obj.data, "zone")[:4].tolist() == [0, 0, 7, 7]
    assert get_attribute(obj.data, "id")[:5].tolist() == [0, 5, 6, 8, 9]
    assert get_attribute(obj.data, "strand").tolist() == [0.5, 2]
    assert get_attribute(obj.data, "odd")[-1] == np.inf


@pytest.mark.parametrize("output", ["poly", "bezier"])
def test_a_shape_key_that_bends_a_straight_is_within_the_tolerance(nucc, output):
    obj, bent = scene.add_curve(STRAIGHT), STRAIGHT.copy()
    bent[:, 1] = np.sin(bent[:, 0])
    obj.shape_key_add()
    obj.shape_key_add(name="Bent").data.foreach_set("co", bent.ravel())
    nucc.refine_object(obj, tolerance=0.01, output=output)
    obj.data.splines[0].resolution_u = 48
    for value, cage in ((0, STRAIGHT), (1, bent)):
        obj.data.shape_keys.key_blocks["Bent"].value = value
        assert apart(drawn(obj), nucc.refine_curve(cage, 6)) < 0.01


@pytest.mark.parametrize(("output", "slots"), [("poly", [2, 3]), ("bezier", [*range(6, 12)])])
def test_hooks_and_children_keep_their_points(nucc, output, slots):
    obj, child = scene.add_curve(STRAIGHT), scene.add_object(None, "Child")
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.vertex_indices_set([2, 3, 4])
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX", (7, 0, 0)
    (spline,) = nucc.refine_object(obj, tolerance=0.01, output=output).data.splines
    assert [p.co.x for p in spline.points or spline.bezier_points] == [0, 1, 2, 4, 5, 7, 8]
    assert (hook.vertex_indices[:], child.parent_vertices[0]) == (tuple(slots), 5)


@pytest.mark.parametrize("output", ["POLY", "BEZIER"])
def test_in_edit_mode_only_the_selection_changes(nucc, output):
    obj = scene.add_curve(np.vstack([WAVE, STRAIGHT + (10, 0, 0)]), STRAIGHT + 5)
    for index, point in enumerate(p for spline in obj.data.splines for p in spline.points):
        point.select = index < 6
    scene.select_only(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    refine(tolerance=0.01, output=output)
    bpy.ops.object.mode_set(mode="OBJECT")
    line = lines_of(obj)[0] if output == "POLY" else flattened(knots_of(obj))
    assert apart(line, np.vstack([nucc.refine_curve(WAVE, 6), STRAIGHT + (10, 0, 0)])) < 0.01
    kept = lines_of(obj)[0] if output == "POLY" else knots_of(obj)[:, 1]
    assert close(kept[-9:], STRAIGHT + (10, 0, 0))
    assert close(lines_of(obj)[1], STRAIGHT + 5)


def test_a_border_that_is_selected_on_one_side_is_smoothed_on_both():
    obj = scene.add_curve(*map(in_space, regions(2)), cyclic=True)
    for index, spline in enumerate(obj.data.splines):
        spline.points.foreach_set("select", [index == 0] * len(spline.points))
    scene.select_only(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    refine(levels=2, weld=True)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert [len(line) for line in lines_of(obj)] == [48, 21, 21, 12]
    assert outlines(lines_of(obj)) == 1


def test_curved_splines_are_left_as_they_are(nucc):
    bpy.ops.curve.primitive_bezier_circle_add()
    obj = bpy.context.object
    scene.add_spline(obj.data, WAVE)
    scene.add_spline(obj.data, WAVE, kind="NURBS").order_u = 3
    circle = knots_of(obj)
    with pytest.warns(UserWarning, match="2 splines are already curved"):
        nucc.refine_object(obj, output="bezier")
    assert [spline.type for spline in obj.data.splines] == ["BEZIER", "BEZIER", "NURBS"]
    assert close(knots_of(obj), circle)
    assert close(lines_of(obj)[2], WAVE)
    assert obj.data.splines[2].order_u == 3


def test_welded_beziers_share_their_borders_and_do_not_cross(nucc):
    obj = scene.add_curve(*map(in_space, regions(3)), cyclic=True)
    nucc.refine_object(obj, output="bezier", weld=True, tolerance=0.05)
    rings = [flattened(knots_of(obj, i), True, 8)[:-1].round(4) for i in range(9)]
    assert outlines(rings) == 1
    obj = scene.add_curve(*map(in_space, CONTOURS))
    nucc.refine_object(obj, output="bezier", weld=True, tolerance=0.5)
    assert crossings([flattened(knots_of(obj, i)) for i in range(2)]) == 0
    assert handle_angles(knots_of(obj, 0)).max() < 1e-4


def test_hair_too_tangled_to_weld_is_left_as_it_was():
    strands = np.random.default_rng(0).normal(size=(5000, 8, 3)).astype("f")
    obj = scene.add_hair(list(strands))
    with pytest.raises(RuntimeError, match="too tangled for Weld"):
        bpy.ops.object.nucc_refine(weld=True)
    assert np.array_equal(points(obj), strands.reshape(-1, 3))


def test_a_border_keeps_the_radius_of_either_side(nucc):
    obj = scene.add_curve(STRAIGHT, STRAIGHT[::-1])
    obj.data.splines[1].points[2].radius = 2
    nucc.refine_object(obj, tolerance=0.01, weld=True)
    assert close(lines_of(obj)[0], lines_of(obj)[1][::-1])
    assert [(p.co.x, p.radius) for p in obj.data.splines[1].points if p.radius > 1.1] == [(6, 2)]


def test_loose_edges_keep_their_junctions_and_their_data(nucc):
    spur, ring = in_space([(4, -2), (4, -4), (4, -6)]), in_space(circuit(9) / 100 + 20)
    edges = [(1, 0), (2, 3), (1, 2), (4, 3), (4, 5), (3, 6), (6, 7), (7, 8)]
    edges += [(9 + i, 9 + (i + 1) % 9) for i in range(9)]
    obj = scene.add_mesh(np.vstack([WAVE, spur, ring, [(50, 50, 50)]]), edges=edges)
    obj.vertex_groups.new(name="Ring").add(range(9, 18), 1, "REPLACE")
    set_attribute(obj.data, "road", "INT", "EDGE", [0] * 7 + [3] + [0] * 9)
    child = scene.add_object(None, "Child")
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX", (18, 0, 0)
    mesh = nucc.refine_object(obj, tolerance=0.01).data
    assert_valid(mesh)
    result, ends = points(obj), np.array([edge.vertices[:] for edge in mesh.edges])
    assert result[np.bincount(ends.ravel(), minlength=len(result)) == 3].tolist() == [[4, 0, 0]]
    assert result[child.parent_vertices[0]].tolist() == [50, 50, 50]
    assert sorted(result[ends[get_attribute(mesh, "road") == 3]][0, :, 1]) == [-6, -4]
    on_ring = np.array([bool(vertex.groups) for vertex in mesh.vertices])
    assert distances(result[on_ring], closing(nucc.refine_curve(ring, 7, closed=True))).max() < 1e-3
    smooth = nucc.refine_curve(WAVE, 6, corners=[3])
    assert np.min([distances(smooth, result[edge]) for edge in ends], axis=0).max() < 0.01


def test_loose_edges_are_welded_as_curves_are(nucc):
    edges = [(i, i + 1) for i in range(10) if i != 3]
    obj = nucc.refine_object(scene.add_mesh(in_space(np.vstack(CONTOURS)), edges=edges), weld=True)
    expected = nucc.refine_curves(CONTOURS, weld=True)
    assert close(points(obj)[:11, :2], np.vstack([line[::4] for line in expected]))
    assert crossings([points(obj)[edge.vertices[:], :] for edge in obj.data.edges]) == 0


def test_mirrored_loose_edges_are_smoothed_across_the_plane_or_say_that_they_are_not(nucc):
    plain, welded, thinned = wires = [add_wire(WAVE) for _ in range(3)]
    for obj in wires:
        obj.modifiers.new("Mirror", "MIRROR")
    assert close(points(nucc.refine_object(welded, weld=True)), points(nucc.refine_object(plain)))
    with pytest.warns(UserWarning, match="across a Mirror"):
        nucc.refine_object(thinned, tolerance=0.01)


def test_selected_loose_edges_leave_the_faces_beside_them(nucc):
    square = in_space([(9, 1), (10, 1), (10, 2), (9, 2)])
    edges = [(i, i + 1) for i in range(5)]
    obj = scene.add_mesh(np.vstack([WAVE, square[1:]]), [(5, 6, 7, 8)], edges)
    scene.select_only(obj)
    for items in (obj.data.vertices, obj.data.edges, obj.data.polygons):
        items.foreach_set("select", [False] * len(items))
    obj.data.vertices.foreach_set("select", np.arange(9) < 5)
    bpy.ops.object.mode_set(mode="EDIT")
    refine(tolerance=0.01)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert_valid(obj.data)
    assert close(points(obj)[scene.faces_of(obj.data)[0]], square)
    assert len(points(obj)) == len(nucc.refine_curve(WAVE[:5], tolerance=0.01)) + 4


@pytest.mark.parametrize("add", [*CURVES, add_wire])
def test_a_live_result_gains_and_loses_points(nucc, add):
    result = add_live(add(WAVE), tolerance=0.001)
    for tolerance in (0.001, 0.1, 0.01):
        result.nucc.tolerance = tolerance
        assert len(shown(result)) == len(nucc.refine_curve(WAVE, tolerance=tolerance))


@pytest.mark.parametrize(
    ("add", "settings", "message"),
    [
        (add_wire, {"output": "bezier"}, "mesh cannot hold Béziers"),
        (scene.add_curve, {"tolerance": 1e-9, "max_points": 9_000}, "tolerance=1e-09.* above"),
        (scene.add_curve, {"method": "hard"}, "meshes with faces"),
    ],
)
def test_refusals_change_nothing(nucc, add, settings, message):
    obj = add(WAVE)
    blocks = data_blocks()
    with pytest.raises(nucc.InputError, match=message):
        nucc.refine_object(obj, **settings)
    assert data_blocks() == blocks
    assert close(points(obj), WAVE)
