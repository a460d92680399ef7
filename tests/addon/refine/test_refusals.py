"""What cannot be done gets a plain message, and changes nothing."""

import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    assert_refused,
    close,
    data_blocks,
    needs_drawings,
    points,
    refine,
)

from examples import shapes
from tools import extension, scene


def test_too_many_points(nucc):
    obj = scene.add_mesh(*shapes.grid_mesh(shapes.hills(101)))
    assert_refused(nucc, obj, "40,972,801 points.* 20,000,000; the highest level .* 5", levels=6)


def test_the_limit_is_a_preference(nucc, request):
    preferences = bpy.context.preferences.addons[extension.PACKAGE].preferences
    request.addfinalizer(lambda: preferences.property_unset("max_points"))
    preferences.max_points = 12
    obj = scene.add_curve(LINE)
    assert_refused(nucc, obj, "13 points, above the limit of 12")
    assert len(points(nucc.refine_object(obj, max_points=13))) == 13


def test_a_coordinate_that_is_not_finite(nucc):
    curve = scene.add_curve(LINE, np.where(LINE == 3, np.nan, LINE), name="Road")
    assert_refused(nucc, curve, "Road.*point 2 of curve 1 is not finite")
    mesh = scene.add_primitive("cube")
    mesh.shape_key_add()
    mesh.shape_key_add(name="Smile").data.foreach_set(
        "co", np.where(np.arange(24) == 16, np.inf, 0).astype("f")
    )
    assert_refused(nucc, mesh, "Cube.*vertex 5 of shape key 'Smile' is not finite")


def test_one_bad_object_does_not_stop_the_others(warnings_shown):
    bad, good = scene.add_curve(LINE * np.nan, name="Bad"), scene.add_curve(LINE)
    scene.add_object(bpy.data.cameras.new("Camera"), "Camera")
    assert refine() == {"FINISHED"}
    assert (len(points(bad)), len(points(good))) == (4, 13)
    assert sorted(text.split()[0] for text in warnings_shown()) == ["Bad", "Camera"]


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda: bpy.ops.object.empty_add(), "empty objects cannot be refined"),
        (lambda: bpy.ops.object.text_add(), "convert it"),
        (lambda: bpy.ops.surface.primitive_nurbs_surface_sphere_add(), "convert it"),
    ],
)
def test_other_types(nucc, add, message):
    add()
    assert_refused(nucc, bpy.context.object, message)


@pytest.mark.skipif(bpy.app.version >= (4, 3), reason="only Blender 4.2 lacks the API")
def test_old_grease_pencil(nucc):
    bpy.ops.object.gpencil_add(type="STROKE")
    assert_refused(nucc, bpy.context.object, "needs Blender 4.3")


@needs_drawings
def test_vertex_groups_of_a_drawing(nucc):
    obj = add_drawing([LINE])
    obj.vertex_groups.new()
    assert_refused(nucc, obj, "vertex groups of Grease Pencil")


def test_nothing_selected():
    with pytest.raises(RuntimeError, match="Select a mesh or a curve"):
        refine()


def test_no_edges(warnings_shown):
    scene.add_mesh([])
    scene.add_mesh(LINE, name="Dots")
    assert refine() == {"CANCELLED"}
    assert "Dots is unchanged: it has no edge to refine" in warnings_shown()


def test_linked_data(nucc, tmp_path):
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {scene.add_primitive("cube").data})
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.meshes = ["Cube"]
    assert_refused(nucc, scene.add_object(wanted.meshes[0], "Cube"), "linked from a library")


def test_multires(nucc):
    obj = scene.add_primitive("cube")
    bpy.ops.object.multires_subdivide(modifier=obj.modifiers.new("Multires", "MULTIRES").name)
    assert_refused(nucc, obj, "Multires data cannot be carried")


def test_a_bound_modifier_on_either_side(nucc):
    target, obj = scene.add_primitive("cube"), scene.add_primitive("cone")
    obj.modifiers.new("Wrap", "SURFACE_DEFORM").target = target
    bpy.ops.object.surfacedeform_bind(modifier="Wrap")
    assert_refused(nucc, obj, "modifier 'Wrap' is bound")
    scene.select_only(target)
    assert_refused(nucc, target, "modifier 'Wrap' of 'Cone' is bound")


def test_points_animated_one_by_one(nucc):
    obj = scene.add_curve(LINE)
    obj.data.splines[0].points[2].keyframe_insert("co")
    assert_refused(nucc, obj, "animated one by one")


def rigged_mesh():
    obj = scene.add_primitive("cube")
    obj.vertex_groups.new().add([0], 1, "REPLACE")
    obj.shape_key_add()
    obj.shape_key_add().driver_add("value")
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([2])
    return obj


def hooked_curve():
    obj = scene.add_curve(LINE)
    obj.shape_key_add()
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([2])
    child = scene.add_object(None, "Child")
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX", (1, 0, 0)
    return obj


MESH_STEPS = ("write_positions", "resize_shape_keys", "write_vertex_layers", "write_array")
MESH_STEPS += ("_write_topology", "write_attributes", "write_extras", "_write_details")
FAULTS = [
    *((rigged_mesh, "kinds.mesh", step) for step in MESH_STEPS),
    *((hooked_curve, "kinds.splines", step) for step in ("move", "resize_shape_keys", "write_key")),
    *(
        (hooked_curve, "refine.batch", step)
        for step in ("add_originals", "renumber_hooks", "renumber_parents")
    ),
    (lambda: scene.add_hair([LINE]), "kinds.hair", "write_curves"),
    pytest.param(
        lambda: add_drawing([LINE]), "kinds.grease_pencil", "write_curves", marks=needs_drawings
    ),
]


@pytest.mark.parametrize(("make", "where", "step"), FAULTS)
def test_a_failure_while_writing_leaves_all_as_it_was(make, where, step, module, monkeypatch):
    def state():
        holders = (
            [m.vertex_indices[:] for m in obj.modifiers],
            [c.parent_vertices[:] for c in obj.children],
        )
        return obj.data, obj.data.users, points(obj).tolist(), holders, data_blocks()

    def fail(*_, **__):
        raise MemoryError("injected")

    obj = make()
    scene.select_only(obj)
    before = state()
    monkeypatch.setattr(module(where), step, fail)
    with pytest.raises(RuntimeError, match="is unchanged: injected"):
        refine(keep_original=True)
    assert state() == before
    monkeypatch.undo()
    refine()
    assert not close(points(obj), before[2])


def test_a_failure_in_the_middle_spares_the_objects_before_and_after(module, monkeypatch):
    def fail_once(*arguments):
        if arguments[0][0] == curves[1]:
            raise MemoryError("injected")

    curves = [hooked_curve() for _ in range(3)]
    scene.select_only(*curves)
    blocks = data_blocks()
    monkeypatch.setattr(module("refine.batch"), "renumber_hooks", fail_once)
    refine()
    assert [len(points(obj)) for obj in curves] == [13, 4, 13]
    assert data_blocks() == blocks
