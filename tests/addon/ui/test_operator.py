import inspect
import math

import bpy
import numpy as np
import pytest
from helpers import LINE, close, data_blocks, refine

from examples import shapes
from tools import scene


def test_all_selected_objects_are_refined_as_the_core_does_it(nucc):
    settings = {"levels": 3, "epsilon": 1.5, "roundness": 0.5, "corner_angle": 2.5}
    vertices, faces = shapes.pawn()
    curve, mesh, other = (
        scene.add_curve(LINE),
        scene.add_mesh(vertices, faces),
        scene.add_curve(LINE),
    )
    scene.select_only(curve, mesh)
    assert refine(spacing="CHORD", **settings) == {"FINISHED"}
    assert close(scene.points_of(curve.data), nucc.refine_curve(LINE, spacing="chord", **settings))
    expected = nucc.refine_mesh(vertices, faces, spacing="chord", **settings).vertices
    assert close(scene.points_of(mesh.data)[: len(vertices)], expected[: len(vertices)])
    assert close(scene.points_of(other.data), LINE)


def test_the_properties_and_signatures_have_the_core_s_defaults(nucc, module):
    defaults = type(sidebar := module("properties").core_settings(bpy.context.scene.nucc))()
    assert vars(sidebar) == pytest.approx(vars(defaults) | {"method": "auto", "keep_sharp": True})
    for operator in ("nucc_refine", "nucc_live_add", "nucc_modifier_add"):
        unset = bpy.context.window_manager.operator_properties_last(f"object.{operator}")
        assert vars(module("properties").core_settings(unset)) == pytest.approx(vars(defaults))
    for name in ("curve", "curves", "grid", "mesh", "object"):
        parameters = inspect.signature(getattr(nucc, f"refine_{name}")).parameters
        taken = (
            vars(defaults).keys() if name == "object" else vars(defaults).keys() & set(parameters)
        )
        for field in taken - {"max_points"}:
            assert parameters[field].default == getattr(defaults, field)


def test_the_object_stays_itself():
    parent, obj = scene.add_object(None, "Parent"), scene.add_primitive("cube", location=(1, 2, 3))
    collection = bpy.data.collections.new("More")
    collection.objects.link(obj)
    obj.parent, obj.data["note"], obj.data.use_fake_user = parent, "mine", True
    obj.data.asset_mark()
    obj.data.asset_data.description = "a cube"
    obj.modifiers.new("Bevel", "BEVEL")
    before = data_blocks()
    refine()
    assert len(obj.data.polygons) == 96
    assert (obj.name, obj.parent, obj.location[:]) == ("Cube", parent, (1, 2, 3))
    assert (obj.modifiers.keys(), len(obj.users_collection)) == (["Bevel"], 2)
    assert (obj.data["note"], obj.data.use_fake_user) == ("mine", True)
    assert obj.data.asset_data.description == "a cube"
    assert data_blocks() == before


def test_keep_original():
    obj = scene.add_curve(LINE)
    refine(keep_original=True)
    original = bpy.data.objects["Curve Original"]
    assert close(scene.points_of(original.data), LINE)
    assert (original.visible_get(), original.hide_render, obj.visible_get()) == (False, True, True)
    assert (obj.data.name, len(scene.points_of(obj.data))) == ("Curve", 13)
    assert bpy.context.selected_objects == [obj]


@pytest.mark.parametrize("both", [False, True])
def test_a_shared_mesh(both):
    first = scene.add_primitive("cube")
    second = scene.add_object(first.data, "Second")
    scene.select_only(*[first, second][: 1 + both])
    refine()
    assert (len(first.data.polygons), len(second.data.polygons)) == (96, 96 if both else 6)
    assert len(bpy.data.meshes) == (1 if both else 2)


def test_refine_undo_redo_refine():
    before = scene.points_of(scene.add_primitive("monkey").data)
    bpy.ops.ed.undo_push()
    bpy.ops.object.nucc_refine("EXEC_DEFAULT", True, levels=1, keep_original=True)
    after = scene.points_of(bpy.context.object.data)
    bpy.ops.ed.undo()
    assert np.array_equal(scene.points_of(bpy.context.object.data), before)
    assert len(bpy.data.objects) == len(bpy.data.meshes) == 1
    bpy.ops.ed.redo()
    assert np.array_equal(scene.points_of(bpy.context.object.data), after)
    bpy.ops.object.nucc_refine("EXEC_DEFAULT", True, levels=1)
    assert len(bpy.context.object.data.polygons) == 7872


def test_refine_object_needs_no_scene_or_selection(nucc):
    obj = scene.add_curve(shapes.leaf(), cyclic=True)
    bpy.context.scene.collection.objects.unlink(obj)
    assert nucc.refine_object(obj, 1, corner_angle=math.radians(90), keep_original=True) is obj
    expected = nucc.refine_curve(shapes.leaf(), 1, closed=True, corners=[0])
    assert close(scene.points_of(obj.data), expected)


def test_level_0_changes_nothing():
    mesh = scene.add_primitive("cone").data
    assert refine(levels=0) == {"FINISHED"}
    assert (bpy.context.object.data, len(mesh.polygons)) == (mesh, 33)


def test_long_work_shows_progress(module):
    objects, shown = [scene.add_primitive("cube"), scene.add_curve(LINE)], []
    settings = module("properties").core_settings(bpy.context.scene.nucc)
    module("refine.objects").refine_objects(objects, settings, progress=shown.append)
    assert (np.diff(shown) > 0).all()
    assert np.diff([0, *shown, 1]).max() < 0.15


def test_keep_size_says_where_it_does_not_apply(nucc, warnings_shown):
    obj = scene.add_curve(LINE)
    refine(keep_size=True)
    assert warnings_shown() == ["Curve: Keep Size does not apply to 1 curve: open or branched"]
    with pytest.warns(nucc.KeepSizeWarning, match="Curve: Keep Size"):
        nucc.refine_object(obj, keep_size=True)
