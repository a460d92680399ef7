"""Apply and Remove."""

from pathlib import Path

import bmesh
import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    add_live,
    close,
    data_blocks,
    get_attribute,
    keyframe,
    needs_drawings,
    points,
    scene_evaluations,
    set_attribute,
)
from modifier_helpers import drive_by_attribute, result

from tools import scene

pytestmark = pytest.mark.usefixtures("built_groups")


def apply(*objects):
    scene.select_only(*objects)
    return bpy.ops.object.nucc_modifier_apply("EXEC_DEFAULT", True)


def remove(*objects):
    scene.select_only(*objects)
    return bpy.ops.object.nucc_modifier_remove()


def half_suzanne():
    obj, editable = scene.add_primitive("monkey"), bmesh.new()
    editable.from_mesh(obj.data)
    bmesh.ops.delete(editable, geom=[v for v in editable.verts if v.co.x < -1e-4])
    editable.to_mesh(obj.data)
    obj.modifiers.new("Mirror", "MIRROR")
    return obj


def add_key(obj, name, move, **settings):
    if not obj.data.shape_keys:
        obj.shape_key_add(name="Basis")
    key = obj.shape_key_add(name=name, from_mix=False)
    key.data.foreach_set("co", move(points(obj)).ravel())
    for setting, value in ({"value": 0} | settings).items():
        setattr(key, setting, value)
    return key


def nod(at):
    return at + np.sin(3 * at[:, [2, 2, 1]]) * (0, 0.2, 0.3)


def looks(obj):
    """At rest, and with each key at 1."""
    seen = [result(obj)]
    for key in obj.data.shape_keys.key_blocks[1:]:
        key.value = 1
        seen.append(result(obj))
        key.value = 0
    return seen


def add_rig(obj, group="Bone"):
    bpy.ops.object.armature_add()
    rig = obj.modifiers.new("Armature", "ARMATURE").object = bpy.context.object
    rig.data.bones[0].name = group
    obj.vertex_groups.new(name=group).add(np.flatnonzero(points(obj)[:, 2] > 0).tolist(), 1, "ADD")
    return rig


def state(obj):
    stack = [(each.name, each.show_on_cage, each.show_viewport) for each in obj.modifiers]
    drivers = obj.animation_data and [curve.data_path for curve in obj.animation_data.drivers]
    return stack, drivers, list(obj.keys()), obj.data.name, points(obj).tolist()


def test_a_mirrored_head_keeps_the_look_of_each_key(nucc):
    head = half_suzanne()
    head.vertex_groups.new(name="Top").add(range(0, 271, 2), 0.8, "ADD")
    first = add_key(head, "Nod", nod, slider_min=-1, slider_max=2)
    add_key(head, "Wide", lambda at: nod(at) * (1.5, 1, 1), relative_key=first)
    add_key(head, "Masked", lambda at: nod(at) * 1.3, vertex_group="Top")
    add_key(head, "Muted", nod, mute=True)
    nucc.add_modifier(head)
    before, blocks = looks(head), data_blocks()
    assert apply(head) == {"FINISHED"}
    assert (*state(head)[:3], data_blocks()) == ([], None, [], blocks)
    assert close(looks(head), before, 1e-4)
    assert not close(before[0], before[3], 0.1)
    keys = head.data.shape_keys.key_blocks
    assert (keys["Nod"].slider_min, keys["Nod"].slider_max, keys["Muted"].mute) == (-1, 2, True)
    assert (keys["Wide"].relative_key.name, keys["Masked"].vertex_group) == ("Nod", "Top")
    keys["Masked"].vertex_group = ""  # As exporters see it.
    assert close(looks(head)[3], before[3], abs(before[3] - before[0]).max())


def test_keys_stay_animated_and_driven(nucc):
    head, handle = half_suzanne(), scene.add_object(None, "Handle")
    keyframe(add_key(head, "Nod", nod), "value", {1: 0, 5: 1})
    driver = add_key(head, "Tall", lambda at: at * (1, 1, 2)).driver_add("value").driver
    driver.type, target = "SUM", driver.variables.new().targets[0]
    target.id, target.data_path = handle, "location.x"
    keyframe(handle, "location", {5: (0, 0, 0), 9: (1, 0, 0)})
    keyframe(head.data.shape_keys.key_blocks["Nod"], "value", {9: 0})
    nucc.add_modifier(head)

    def play():
        return [bpy.context.scene.frame_set(frame) or result(head) for frame in (1, 9, 5)]

    before = play()
    apply(head)
    assert close(play(), before, 1e-4)
    assert not close(before[0], before[1], 0.1)


def test_absolute_keys_and_keys_that_are_relative_to_each_other(nucc):
    head = half_suzanne()
    one, other = add_key(head, "One", nod), add_key(head, "Other", lambda at: at * 1.2)
    one.relative_key, other.relative_key = other, one
    twin = scene.add_object(head.data.copy(), "Absolute")
    twin.data.shape_keys.use_relative, twin.data.shape_keys.eval_time = False, 10
    for obj in (head, twin):
        nucc.add_modifier(obj, 1)
    before = result(head), result(twin)
    apply(head, twin)
    assert close(result(head), before[0])
    assert close(result(twin), before[1], 1e-4)


def test_the_rig_and_later_modifiers_stay_and_the_pose_is_not_baked(nucc):
    head = half_suzanne()
    rig = head.modifiers["Mirror"].mirror_object = add_rig(head)
    keyframe(rig, "location", {1: (0, 0, 0)})
    head.modifiers.new("Corrective", "CORRECTIVE_SMOOTH")
    add_key(head, "Masked", nod, vertex_group="Bone")
    nucc.add_modifier(head)
    head.modifiers["Corrective"].factor = 0
    rest = looks(head)
    head.modifiers.new("Shell", "SOLIDIFY").show_viewport = False
    rig.pose.bones[0].location.x = 1
    apply(head)
    assert head.modifiers.keys() == ["Armature", "Corrective", "Shell"]
    assert np.ptp(result(head)[:, 0] - rest[0][:, 0]) == pytest.approx(1)
    rig.pose.bones[0].location.x = 0
    assert close(looks(head), rest, 1e-4)
    # The key's mask had to grow, and the bone's weights must not.
    assert head.data.shape_keys.key_blocks["Masked"].vertex_group == "Bone Mask"


def test_a_deformer_stays_if_it_is_animated_and_so_does_a_deforming_parent(nucc):
    still, moving, child = (scene.add_primitive("cube") for _ in range(3))
    for obj in (still, moving):
        obj.modifiers.new("Cast", "CAST").object = scene.add_object(None, "Centre")
    keyframe(moving.modifiers[0].object, "location", {1: (1, 0, 0), 2: (0, 0, 0)})
    rig = add_rig(child)
    child.modifiers.clear()
    child.parent, child.parent_type = rig, "ARMATURE"
    for obj in (still, moving, child):
        nucc.add_modifier(obj)
    look, rest = result(still), result(child)
    rig.pose.bones[0].location.x = 1
    apply(still, moving, child)
    assert (still.modifiers.keys(), moving.modifiers.keys()) == ([], ["Cast"])
    assert close((points(still), points(child)), (look, rest))


def test_the_data_is_what_blenders_own_apply_gives(nucc):
    ours, theirs = half_suzanne(), half_suzanne()
    for obj in (ours, theirs):
        obj.vertex_groups.new(name="Side.L").add(range(100), 0.5, "ADD")
        obj.vertex_groups.new(name="Side.R")
        set_attribute(obj.data, ".sculpt_face_set", "INT", "FACE", np.arange(250) % 3)
        set_attribute(obj.data, "Heat", "FLOAT", "POINT", points(obj)[:, 2])
        nucc.add_modifier(obj, 1, corner_angle=1.5)
    for name in theirs.modifiers.keys():  # noqa: SIM118
        bpy.ops.object.modifier_apply(modifier=name)
    apply(ours)

    def stored(obj):
        weights = [[(g.group, round(g.weight, 5)) for g in v.groups] for v in obj.data.vertices]
        values = [get_attribute(obj.data, name).tolist() for name in (".sculpt_face_set", "Heat")]
        return sorted(obj.data.attributes.keys()), values, [sorted(w) for w in weights]

    assert stored(ours) == stored(theirs)
    assert close(*(get_attribute(obj.data, "UVMap", "vector") for obj in (ours, theirs)))


@pytest.mark.parametrize("suffix", ["glb", "fbx"])
def test_the_result_exports_with_its_keys(nucc, tmp_path, suffix):
    head, path = half_suzanne(), str(tmp_path / f"head.{suffix}")
    add_key(head, "Nod", nod)
    nucc.add_modifier(head, 1)
    reach = abs(np.subtract(*looks(head))).max()
    apply(head)
    kind = "gltf" if suffix == "glb" else "fbx"
    getattr(bpy.ops.export_scene, kind)(filepath=path)
    bpy.ops.wm.read_homefile(use_empty=True)
    getattr(bpy.ops.import_scene, kind)(filepath=path)
    (imported,) = bpy.context.scene.objects
    assert abs(np.subtract(*looks(imported))).max() == pytest.approx(reach, abs=1e-4)


def test_twins_go_on_sharing_and_others_keep_the_cage(nucc):
    first = scene.add_primitive("cube")
    add_key(first, "Nod", nod)
    twin, softer, masked, bystander = (scene.add_object(first.data, "Other") for _ in range(4))
    objects = first, twin, softer, masked
    for obj in objects:
        nucc.add_modifier(obj, epsilon=3 if obj == softer else 0.25)
    drive_by_attribute(masked.modifiers[0], "Strength", "Absent")
    before = [looks(obj) for obj in objects]
    apply(*objects, bystander)
    assert close([looks(obj) for obj in objects], before)
    assert first.data == twin.data
    assert (len({obj.data for obj in objects}), len(bystander.data.vertices)) == (3, 8)


def test_it_ignores_simplify_and_hiding_and_works_in_edit_mode_and_undoes(nucc):
    nucc.add_modifier(cube := scene.add_primitive("cube"))
    cube.data.materials.append(bpy.data.materials.new("Red"))
    look, render = result(cube), bpy.context.scene.render
    render.use_simplify, render.simplify_subdivision = True, 0
    cube.modifiers[1].show_viewport = False
    bpy.ops.object.mode_set(mode="EDIT")
    apply(cube)
    assert (cube.mode, render.simplify_subdivision) == ("EDIT", 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    assert close(points(cube), look)
    assert cube.data.materials.keys() == ["Red"]

    render.use_simplify = False
    nucc.add_modifier(cube, 1)
    bpy.ops.ed.undo_push()
    before = state(cube)
    apply(cube)
    bpy.ops.ed.undo()
    assert state(bpy.data.objects["Cube"]) == before


def add_nodes(obj, kind):
    """A modifier of one node, which is returned."""
    tree = obj.modifiers.new(kind, "NODES").node_group = bpy.data.node_groups.new(
        kind, "GeometryNodeTree"
    )
    for side in ("OUTPUT", "INPUT"):
        tree.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    start, made, end = map(
        tree.nodes.new, ("NodeGroupInput", f"GeometryNode{kind}", "NodeGroupOutput")
    )
    tree.links.new(start.outputs[0], made.inputs[0])
    tree.links.new(made.outputs[0], end.inputs[0])
    return made


def test_materials_that_nodes_give_are_kept(nucc):
    cube, gold = scene.add_primitive("cube"), bpy.data.materials.new("Gold")
    add_nodes(cube, "SetMaterial").inputs["Material"].default_value = gold
    nucc.add_modifier(cube)
    apply(cube)
    assert cube.data.materials[cube.data.polygons[0].material_index] == gold


def hook(obj):
    modifier = obj.modifiers.new("Hook", "HOOK")
    modifier.object = add_rig(obj)
    modifier.vertex_indices_set([1])


REFUSALS = {
    "shape key 'Apart'": lambda obj: add_key(obj, "Apart", lambda at: at + (0.2, 0, 0)),
    "'Mirror' is animated": lambda obj: keyframe(obj.modifiers[0], "merge_threshold", {1: 0.001}),
    "'Hook' holds vertices": hook,
    "make instances": lambda obj: add_nodes(obj, "GeometryToInstance"),
    "animated one by one": lambda obj: obj.data.vertices[0].keyframe_insert("co"),
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_changes_nothing(nucc, warnings_shown, cause):
    head = half_suzanne()
    REFUSALS[cause](head)
    nucc.add_modifier(head, 1)
    before = state(head), data_blocks()
    with pytest.raises(RuntimeError, match=cause):
        apply(head)
    assert (state(head), data_blocks()) == before

    nucc.add_modifier(cube := scene.add_primitive("cube"))
    assert apply(head, cube) == {"FINISHED"}
    assert cause in warnings_shown()[-1]
    assert (state(head), len(cube.modifiers)) == (before[0], 0)


def test_there_must_be_something_to_apply(nucc):
    cube = scene.add_primitive("cube")
    for command in (apply, remove):
        with pytest.raises(RuntimeError, match="Select an object that has"):
            command(cube)
    nucc.add_modifier(cube)
    cube.modifiers[1].levels = 0
    with pytest.raises(RuntimeError, match="raise Levels"):
        apply(cube)


def test_a_curve_stays_a_curve_with_its_bevel_and_keys(nucc):
    tube, ring = scene.add_curve(LINE), scene.add_curve(LINE, cyclic=True, kind="BEZIER")
    add_key(tube, "Nod", nod)
    tube.data.bevel_depth = 0.1
    nucc.add_modifier(tube, 3, spacing="chord", roundness=0.5)
    nucc.add_modifier(ring, method="through")
    outline = result(ring)
    apply(tube, ring)
    assert (tube.type, len(tube.modifiers), len(ring.modifiers)) == ("CURVE", 0, 0)
    assert tube.data.bevel_depth == pytest.approx(0.1)
    assert close(result(ring), outline)
    for key, cage in zip(tube.data.shape_keys.key_blocks, (LINE, nod(LINE)), strict=True):
        expected = nucc.refine_curve(cage, 3, spacing="chord", roundness=0.5)
        assert close(scene.read(key.data, "co", 3), expected, 1e-4)


def test_hair_stays_on_its_skin(nucc):
    skin, hair = scene.add_primitive("plane"), scene.add_hair([LINE, LINE + 1])
    hair.data.surface, hair.data.surface_uv_map = skin, "UVMap"
    add_nodes(hair, "DeformCurvesOnSurface")
    nucc.add_modifier(hair)
    look = result(hair)
    apply(hair)
    assert close(points(hair), look)
    assert (hair.modifiers.keys(), hair.data.surface) == (["DeformCurvesOnSurface"], skin)


@needs_drawings
def test_every_frame_of_a_drawing(nucc):
    drawing = add_drawing([LINE], frames=(1, 5))
    drawing.vertex_groups.new(name="Kept")
    nucc.add_modifier(drawing)
    blocks = data_blocks()
    apply(drawing)
    for height, frame in enumerate(drawing.data.layers[0].frames):
        assert close(scene.points_of(frame.drawing), nucc.refine_curve(LINE + (0, 0, height)))
    assert (len(drawing.modifiers), drawing.vertex_groups.keys()) == (0, ["Kept"])
    assert data_blocks() == blocks


@needs_drawings
def test_a_drawing_stays_an_asset_and_shared(nucc):
    drawing = add_drawing([LINE])
    drawing.data.asset_mark()
    nucc.add_modifier(drawing)
    bpy.context.collection.objects.link(twin := drawing.copy())
    name = drawing.data.name
    apply(drawing, twin)
    assert (twin.data, twin.data.name, len(points(twin))) == (drawing.data, name, 13)
    assert drawing.data.asset_data


def keyed_curve():
    add_key(curve := scene.add_curve(LINE), "Nod", nod)
    return curve


def animated_drawing():
    return add_drawing([LINE], frames=(1, 5, 9))


@pytest.mark.parametrize(
    "make", [keyed_curve, pytest.param(animated_drawing, marks=needs_drawings)]
)
def test_the_scene_is_not_gone_over_for_each_object_key_or_frame(nucc, module, monkeypatch, make):
    def visits(count):
        for obj in (objects := [make() for _ in range(count)]):
            nucc.add_modifier(obj)
        bpy.context.view_layer.update()
        surveys.clear()
        return scene_evaluations(lambda: apply(*objects)), len(surveys)

    def count_calls(owner, name):
        survey = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda: surveys.append(name) or survey())

    surveys = []
    add_live(scene.add_primitive("cube"))
    count_calls(module("refine.batch"), "Dependents")
    count_calls(module("live.interface_lock"), "follow_results")
    assert (0, 0) < visits(1) == visits(4)
    assert len(bpy.data.scenes) == 1


def test_remove_gives_back_what_the_artist_had(nucc):
    plain, reused, on_cage, animated = (scene.add_primitive("cube") for _ in range(4))
    scene.add_subdivision(reused, 1)
    reused.modifiers.new("Shell", "SOLIDIFY")
    scene.add_subdivision(on_cage, 1).show_on_cage = True
    animated.driver_add("location", 0)
    objects = plain, reused, on_cage, animated, scene.add_curve(LINE), scene.add_hair([LINE])
    before = [state(obj) for obj in objects]
    for obj in objects * 2:
        nucc.add_modifier(obj)
    plain.modifiers[1].name = "Renamed"
    assert remove(*objects) == {"FINISHED"}
    assert [state(obj) for obj in objects] == before


@pytest.mark.parametrize("command", [apply, remove])
def test_the_modifiers_of_the_last_release(command):
    bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).with_name("groups_1_blender_4.2.blend")))
    objects = [bpy.data.objects[name] for name in ("Cube", "Hair", "Tube")]
    objects[2].data.bevel_depth = 0
    expected = [result(obj) if command == apply else points(obj) for obj in objects]
    command(*objects)
    assert not any(obj.modifiers for obj in objects)
    assert all(map(close, map(points, objects), expected))
