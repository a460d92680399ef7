"""Every kind of polyline."""

import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    close,
    data_blocks,
    get_attribute,
    needs_drawings,
    points,
    refine,
    set_attribute,
)

from examples import shapes
from tools import scene


def add_curved(curve):
    spline = scene.add_spline(curve, LINE, kind="BEZIER")
    spline.bezier_points[1].handle_left_type = spline.bezier_points[1].handle_right_type = "AUTO"
    return spline


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("kind", ["POLY", "BEZIER", "NURBS"])
def test_straight_splines_of_any_type(nucc, kind, cyclic):
    obj = scene.add_curve(LINE, kind=kind, cyclic=cyclic)
    obj.data.splines[0].order_u = 2
    refine()
    assert (obj.data.splines[0].type, obj.data.splines[0].use_cyclic_u) == ("POLY", cyclic)
    assert close(points(obj), nucc.refine_curve(LINE, closed=cyclic))


def test_free_handles_that_lie_straight(nucc):
    obj = scene.add_curve(LINE, kind="BEZIER")
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "FREE"
    refine(levels=1)
    assert close(points(obj), nucc.refine_curve(LINE, 1))


def test_curved_splines_are_left_alone(warnings_shown):
    def curved():
        bezier, nurbs = obj.data.splines[1:]
        handles = [
            (p.handle_left[:], p.handle_right[:], p.handle_left_type) for p in bezier.bezier_points
        ]
        return handles, [p.co[:] for p in nurbs.points], nurbs.type, nurbs.order_u

    obj = scene.add_curve(LINE)
    add_curved(obj.data)
    nurbs = scene.add_spline(obj.data, LINE, kind="NURBS")
    nurbs.order_u, nurbs.points[1].weight = 3, 2
    before = curved()
    refine()
    assert curved() == before
    assert warnings_shown() == [
        "Curve: 2 splines are already curved (Bézier or NURBS) and left alone"
    ]
    obj.data.splines.remove(obj.data.splines[0])
    assert refine() == {"CANCELLED"}


@pytest.mark.parametrize("cyclic", [False, True])
def test_a_spline_that_repeats_its_first_point_is_a_ring(nucc, cyclic):
    obj = scene.add_curve(np.vstack([LINE, LINE[0]]), cyclic=cyclic)
    refine()
    ring = nucc.refine_curve(LINE, closed=True)
    assert close(points(obj), ring if cyclic else np.vstack([ring, ring[0]]))
    assert cyclic or np.array_equal(*points(obj)[[0, -1]])


def test_tiny_splines_among_good_ones(nucc):
    obj = scene.add_curve(LINE[:1], LINE[:2], LINE)
    obj.data.splines.new("BEZIER")
    refine()
    one, two, good, lone_bezier = map(scene.points_of, obj.data.splines)
    assert close(one, LINE[:1])
    assert close(two, np.linspace(*LINE[:2], 5))
    assert close(good, nucc.refine_curve(LINE))
    assert len(lone_bezier) == 1


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_what_points_splines_and_the_curve_carry(kind):
    obj, taper = scene.add_curve(LINE, kind=kind), scene.add_curve(LINE)
    spline = obj.data.splines[0]
    for name in ("radius", "tilt", "weight_softbody"):
        (spline.points or spline.bezier_points).foreach_set(name, [1, 0, 0, 1])
    for name in "AB":
        obj.data.materials.append(bpy.data.materials.new(name))
    spline.material_index, spline.use_smooth = 1, False
    look = {"bevel_depth": 0.5, "extrude": 0.25, "fill_mode": "HALF", "taper_object": taper}
    for name, value in look.items():
        setattr(obj.data, name, value)
    scene.select_only(obj)
    refine(levels=1)
    spline = obj.data.splines[0]
    for name in ("radius", "tilt", "weight_softbody"):
        assert scene.read(spline.points, name).tolist() == [1, 0.5, 0, 0, 0, 0.5, 1]
    assert scene.read(spline.points, "weight").tolist() == [1] * 7
    assert (spline.material_index, spline.use_smooth) == (1, False)
    assert {name: getattr(obj.data, name) for name in look} == look


def test_hair(nucc):
    lines = [LINE, LINE[:1], shapes.star(), LINE[:3]]
    obj, scalp = scene.add_hair(lines), scene.add_primitive("plane")
    hair = obj.data
    set_attribute(hair, "radius", "FLOAT", "POINT", np.arange(18.0))
    set_attribute(hair, "cyclic", "BOOLEAN", "CURVE", [False, False, True, False])
    set_attribute(hair, "surface_uv_coordinate", "FLOAT2", "CURVE", np.arange(8.0), "vector")
    hair.surface, hair.surface_uv_map, hair["wet"] = scalp, "UVMap", 0.5
    hair.materials.append(bpy.data.materials.new("Blond"))
    hair.keyframe_insert('["wet"]')
    scene.select_only(obj)
    blocks = data_blocks()
    refine()
    hair = obj.data
    assert close(
        points(obj), np.vstack(nucc.refine_curves(lines, closed=[False, False, True, False]))
    )
    assert get_attribute(hair, "radius")[:14].tolist() == [*np.arange(13) / 4, 4]
    assert get_attribute(hair, "surface_uv_coordinate", "vector").ravel().tolist() == list(range(8))
    assert (hair.surface, hair.surface_uv_map, hair["wet"]) == (scalp, "UVMap", 0.5)
    assert (hair.materials.keys(), data_blocks()) == (["Blond"], blocks)
    assert hair.animation_data.action


def test_hair_of_mixed_types_can_still_be_evaluated():
    obj = scene.add_curve(LINE, LINE + 1, kind="BEZIER")
    add_curved(obj.data)
    bpy.ops.object.convert(target="CURVES")
    refine()
    assert get_attribute(obj.data, "curve_type").tolist() == [1, 1, 2]
    bpy.ops.object.convert(target="MESH")
    assert len(obj.data.vertices) > 13 + 13 + 12


@needs_drawings
def test_every_drawing_of_a_grease_pencil(nucc):
    obj = add_drawing([LINE, LINE[:3]], frames=(1, 5))
    layer = obj.data.layers[0]
    set_attribute(layer.frames[1].drawing, "mine", "FLOAT", "POINT", np.arange(7.0))
    layer.frames.copy(5, 9, instance_drawing=True)
    obj.data.layers.new("Empty").frames.new(1)
    refine()
    frames, expected = obj.data.layers[0].frames, np.vstack(nucc.refine_curves([LINE, LINE[:3]]))
    for frame, height in zip(frames, (0, 1, 1), strict=True):
        assert close(scene.points_of(frame.drawing), expected + (0, 0, height))
    assert get_attribute(frames[2].drawing, "mine")[:5].tolist() == [0, 0.25, 0.5, 0.75, 1]


@needs_drawings
def test_a_locked_layer_is_left_alone():
    bpy.ops.object.grease_pencil_add(type="MONKEY")
    obj = bpy.context.object
    obj.data.layers[0].lock = True
    before = [len(scene.points_of(layer.frames[0].drawing)) for layer in obj.data.layers]
    refine(levels=1)
    after = [len(scene.points_of(layer.frames[0].drawing)) for layer in obj.data.layers]
    assert after[0] == before[0]
    assert after[1] > 1.9 * before[1]
