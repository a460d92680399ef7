"""A live result follows all that changes its cage."""

import bmesh
import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    add_live,
    assert_valid,
    close,
    follows,
    keyframe,
    needs_drawings,
    one_off,
    points,
    rigged_cage,
    set_attribute,
    shown,
)

from examples import shapes
from tools import scene

CAGES = [
    pytest.param(lambda: scene.add_mesh(*shapes.pawn()), id="mesh"),
    pytest.param(lambda: scene.add_mesh(*shapes.grid_mesh(shapes.hills())), id="grid"),
    pytest.param(lambda: scene.add_curve(LINE, shapes.star()), id="poly"),
    pytest.param(lambda: scene.add_curve(LINE, kind="BEZIER"), id="bezier"),
    pytest.param(lambda: scene.add_hair([LINE, shapes.star()]), id="hair"),
    pytest.param(lambda: add_drawing([LINE, shapes.star()]), id="drawing", marks=needs_drawings),
]


@pytest.mark.parametrize("make", CAGES)
def test_its_settings(make):
    result = add_live(make(), levels=1)
    assert follows(result)
    changes = {"epsilon": 3, "levels": 3, "spacing": "CHORD", "roundness": 1, "corner_angle": 1}
    for name, value in (changes | {"method": "AXES", "levels": 0}).items():
        setattr(result.nucc, name, value)
        assert follows(result)
    result.nucc.levels = 3
    assert follows(result)


def test_keyframed_settings():
    result = add_live(scene.add_primitive("cube"))
    keyframe(result.nucc, "levels", {1: 1, 3: 3})
    keyframe(result.nucc, "epsilon", {1: 0, 3: 4})
    for frame, count in ((1, 26), (2, 98), (3, 386)):
        bpy.context.scene.frame_set(frame)
        assert len(points(result)) == count
        assert follows(result)


@pytest.mark.parametrize("make", CAGES)
def test_dragging_in_edit_mode(make):
    cage = make()
    result = add_live(cage)
    before = shown(result)
    bpy.ops.object.mode_set(mode="EDIT")
    operators = {"MESH": "mesh", "CURVE": "curve", "CURVES": "curves"}.get(
        cage.type, "grease_pencil"
    )
    getattr(bpy.ops, operators).select_all(action="SELECT")
    for step in (1, 2):
        bpy.ops.transform.translate(value=(0, 0, 1))
        assert close(shown(result), before + (0, 0, step))
    assert cage.mode == "EDIT"


def test_a_dragged_vertex_that_makes_a_corner():
    cage = scene.add_mesh(*shapes.grid_mesh(shapes.hills(12)))
    result = add_live(cage, corner_angle=1.5)
    for height in (0.1, 3, 0):
        cage.data.vertices[30].co.z = height
        assert follows(result)


def test_topology_uvs_and_materials():
    cage = scene.add_primitive("cube")
    result = add_live(cage)
    bpy.ops.object.mode_set(mode="EDIT")
    editable = bmesh.from_edit_mesh(cage.data)
    bmesh.ops.poke(editable, faces=editable.faces[:1])
    bmesh.update_edit_mesh(cage.data)
    assert follows(result)
    assert len(result.data.polygons) == 4 * (20 + 12)
    bpy.ops.object.mode_set(mode="OBJECT")

    cage.data.uv_layers[0].uv.foreach_set("vector", [0.5] * 64)
    cage.data.update()
    shown(result)
    assert set(scene.read(result.data.uv_layers[0].uv, "vector", 2).ravel()) == {0.5}
    for name in "AB":
        cage.data.materials.append(bpy.data.materials.new(name))
    cage.data.polygons[0].material_index = 1
    shown(result)
    cage.material_slots[0].link = "OBJECT"
    cage.material_slots[0].material = bpy.data.materials.new("C")
    shown(result)
    assert result.data.materials.keys() == ["C", "B"]
    assert sum(face.material_index for face in result.data.polygons) == 4 * len(
        cage.data.polygons[0].vertices
    )
    assert_valid(result.data)


def test_smoothed_uvs_follow_the_settings(nucc):
    def uvs(obj):
        bpy.context.view_layer.update()
        return scene.read(obj.data.uv_layers[0].uv, "vector", 2)

    result = add_live(scene.add_primitive("monkey"), levels=1)
    for changes in ({"epsilon": 3}, {"smooth_uvs": False}, {"smooth_uvs": True}):
        for name, value in changes.items():
            setattr(result.nucc, name, value)
        fresh = scene.add_primitive("monkey")
        nucc.refine_object(fresh, 1, epsilon=3, smooth_uvs=result.nucc.smooth_uvs)
        assert close(uvs(result), uvs(fresh))


def test_curves_that_come_and_go():
    curve, hair = scene.add_curve(LINE, shapes.star()), scene.add_hair([LINE])
    results = add_live(curve), add_live(hair)
    curve.data.splines.remove(curve.data.splines[0])
    hair.data.add_curves([3])
    set_attribute(hair.data, "radius", "FLOAT", "POINT", [0.5] * 7)
    assert all(map(follows, results))
    curve.data.splines[0].points[0].radius = 5
    shown(results[0])
    assert results[0].data.splines[0].points[1].radius == 4


def test_the_transform():
    cage = scene.add_primitive("cube", location=(1, 2, 3), rotation=(1, 0, 0))
    result = add_live(cage)
    cage.scale.x = 3
    bpy.context.view_layer.update()
    assert close(result.matrix_world, cage.matrix_world)


def test_modifiers_are_applied_once():
    cage = scene.add_primitive("cube")
    array = cage.modifiers.new("Array", "ARRAY")
    result = add_live(cage)
    array.count = 3
    assert follows(result)
    assert len(scene.evaluated(result).polygons) == 3 * 96


def test_a_curve_s_bevel_and_both_halves_of_its_stack(nucc):
    cage, handle = scene.add_curve(LINE), scene.add_object(None, "Handle")
    hook = cage.modifiers.new("Hook", "HOOK")
    hook.object = handle
    hook.vertex_indices_set([1])
    result = add_live(cage)
    handle.location.z, cage.data.extrude, cage.modifiers.new("Array", "ARRAY").count = 2, 0.5, 3
    assert close(
        shown(result), nucc.refine_curve(LINE + [(0, 0, 0), (0, 0, 2), (0, 0, 0), (0, 0, 0)])
    )
    assert (
        len(result.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh().vertices)
        == 3 * 2 * 13
    )
    cage.modifiers.remove(cage.modifiers["Array"])
    shown(result)
    assert not result.modifiers


def test_a_curve_s_geometry_nodes_keep_their_inputs():
    def holder(obj):
        modifier = obj.modifiers[0]
        return (
            getattr(modifier.properties.inputs, socket) if hasattr(modifier, "properties") else None
        )

    cage = scene.add_curve(LINE)
    bpy.ops.node.new_geometry_nodes_modifier()
    group = cage.modifiers[0].node_group
    socket = group.interface.new_socket("Size", socket_type="NodeSocketFloat").identifier
    if holder(cage):
        holder(cage).value = 2.5
    else:
        cage.modifiers[0][socket] = 2.5
    result = add_live(cage)
    assert result.modifiers[0].node_group == group
    assert (holder(result).value if holder(result) else result.modifiers[0][socket]) == 2.5


def test_a_curve_s_shape_key(nucc):
    cage = scene.add_curve(LINE)
    cage.shape_key_add()
    key = cage.shape_key_add()
    key.data.foreach_set("co", 3 * LINE.ravel())
    result = add_live(cage)
    key.value = 0.5
    assert close(shown(result), nucc.refine_curve(2 * LINE))


@needs_drawings
def test_a_drawing_s_frames_and_layers():
    cage = add_drawing([LINE], frames=(1, 5))
    result = add_live(cage)
    first = shown(result)
    bpy.context.scene.frame_set(6)
    assert close(points(result), first + (0, 0, 1))
    cage.data.layers.new("Ink").frames.new(1).drawing.add_strokes([2])
    cage.data.layers["Ink"].opacity = 0.5
    assert follows(result)
    assert result.data.layers["Ink"].opacity == 0.5
    cage.data.layers[0].hide = True
    assert len(shown(result)) == 5


@pytest.mark.parametrize("is_disabled", [False, True])
def test_playback_of_shape_keys_and_an_armature(is_disabled):
    result, seen = add_live(rigged_cage()), []
    result.nucc.source.hide_viewport = is_disabled
    for frame in (1, 2, 3):
        bpy.context.scene.frame_set(frame)
        seen.append(points(result))
        assert close(seen[-1], one_off(result))
    assert not close(seen[0], seen[1], 0.1)


def test_a_rendered_animation_matches_a_one_off_refine_of_each_pose(nucc, tmp_path):
    def pixels(name):
        return np.array(bpy.data.images.load(str(tmp_path / name)).pixels[:])

    stage, cage = bpy.context.scene, rigged_cage()
    result = add_live(cage, levels=1)
    result.nucc.render_levels = 3
    keyframe(result.nucc, "epsilon", {1: 0, 3: 8})
    bpy.ops.object.camera_add(location=(0, -6, 0), rotation=(np.pi / 2, 0, 0))
    stage.camera, stage.frame_end, stage.render.engine = bpy.context.object, 3, "CYCLES"
    stage.render.resolution_x = stage.render.resolution_y = 96
    stage.cycles.samples, stage.cycles.use_denoising = 4, False
    stage.render.film_transparent, stage.render.filepath = True, str(tmp_path / "live#")
    bpy.ops.render.render(animation=True)
    assert len(shown(result)) == len(one_off(result, 1))

    result.hide_render = True
    for frame in (1, 2, 3):
        stage.frame_set(frame)
        pose = scene.add_object(scene.evaluated(cage).copy(), "Pose")
        nucc.refine_object(pose, 3, epsilon=result.nucc.epsilon)
        stage.render.filepath = str(tmp_path / f"pose{frame}")
        bpy.ops.render.render(write_still=True)
        bpy.data.objects.remove(pose)
        assert close(pixels(f"live{frame}.png"), pixels(f"pose{frame}.png"), 0.01)
    assert not close(pixels("live1.png"), pixels("live3.png"), 0.5)


def test_pause():
    cage = scene.add_primitive("cube")
    result = add_live(cage)
    before, result.nucc.paused = shown(result), True
    cage.data.vertices[0].co.x = 4
    assert close(shown(result), before)
    result.nucc.paused = False
    assert follows(result)


@pytest.mark.parametrize("cause", ["not finite", "limit"])
def test_a_cage_that_cannot_be_refined_keeps_the_last_good_result(cause):
    cage = scene.add_primitive("cube")
    result = add_live(cage)
    before = shown(result)
    if cause == "limit":
        result.nucc.levels = 12
    else:
        cage.data.vertices[0].co = (np.nan, 0, 0)
    assert close(shown(result), before)
    assert cause in result.nucc.message
    cage.data.vertices[0].co, result.nucc.levels = (-2, -1, -1), 2
    assert follows(result)
    assert not result.nucc.message


@pytest.fixture
def calls(module, monkeypatch):
    """The names of the costly steps that the add-on takes."""
    seen = []

    def watch(owner, name):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *args: (seen.append(name), real(*args))[1])

    for name in ("read_evaluated", "move", "write"):
        watch(module("kinds.mesh"), name)
    watch(module("jobs.meshes"), "plan_for_mesh")
    return seen


def test_playback_only_moves_points_and_a_still_cage_costs_nothing(calls):
    still = scene.add_primitive("cube")
    still.modifiers.new("Array", "ARRAY")
    for cage in (still, rigged_cage()):
        add_live(cage)
    calls.clear()
    for frame in (2, 3):
        bpy.context.scene.frame_set(frame)
    assert calls == 2 * ["read_evaluated", "move"]


def test_only_what_changed_is_worked_out_and_written(calls):
    cage, other = scene.add_primitive("monkey"), scene.add_primitive("cube")
    result = add_live(cage, smooth_uvs=False)  # Smoothed UVs change with Softness.

    def after(change):
        calls.clear()
        change()
        for _ in range(3):
            bpy.context.view_layer.update()
        return calls

    assert after(lambda: None) == []
    assert after(lambda: other.data.update()) == []
    assert after(lambda: bpy.context.scene.frame_set(9)) == []
    assert after(lambda: setattr(cage, "location", (1, 1, 1))) == []
    assert after(lambda: cage.data.update()) == ["read_evaluated"]
    assert after(lambda: setattr(cage.data.vertices[9], "co", (0, 0, 2))) == [
        "read_evaluated",
        "move",
    ]
    assert after(lambda: setattr(result.nucc, "epsilon", 2)) == ["read_evaluated", "move"]
    assert after(lambda: cage.data.shade_smooth()) == ["read_evaluated", "write"]
    assert after(lambda: setattr(result.nucc, "levels", 1)) == [
        "read_evaluated",
        "plan_for_mesh",
        "write",
    ]
