"""A live result renders and exports as its cage would, or says what is missing."""

import bpy
import numpy as np
import pytest
from helpers import (
    LINE,
    add_drawing,
    add_live,
    close,
    follows,
    keyframe,
    needs_drawings,
    points,
    rigged_cage,
    shown,
)

from tools import scene


@pytest.fixture
def pair():
    cage = scene.add_primitive("cube")
    return cage, add_live(cage)


def add_material(obj):
    material = bpy.data.materials.new("Paint")
    material.use_nodes = True
    obj.data.materials.append(material)
    return material.node_tree


def is_smooth(obj):
    bpy.context.view_layer.update()
    return {each.use_smooth for each in getattr(obj.data, "polygons", None) or obj.data.splines}


@pytest.mark.parametrize("kind", ["mesh", "curve"])
def test_shading_the_result_sticks(kind):
    cage = scene.add_primitive("cube") if kind == "mesh" else scene.add_curve(LINE)
    result = add_live(cage)
    for command, expected in (("flat", False), ("smooth", True), ("flat", False)):
        scene.select_only(result)
        getattr(bpy.ops.object, f"shade_{command}")()
        assert is_smooth(result) == {expected}
        result.nucc.levels += 1
        assert is_smooth(result) == {expected}
    scene.select_only(cage)
    bpy.ops.object.shade_smooth()
    assert is_smooth(result) == {True}


def test_shading_survives_undo(pair):
    scene.select_only(pair[1])
    bpy.ops.ed.undo_push()
    bpy.ops.object.shade_smooth("EXEC_DEFAULT", True)
    bpy.ops.object.nucc_select_cage("EXEC_DEFAULT", True)
    for expected in (True, False):
        bpy.ops.ed.undo()
        assert is_smooth(bpy.data.objects["Cube Refined"]) == {expected}


def test_a_material_given_to_the_result_sticks(pair):
    cage, result = pair
    for name in ("First", "Second"):
        result.active_material = bpy.data.materials.new(name)
        shown(result)
        cage.data.vertices[0].co.x -= 1
        assert follows(result)
        assert result.data.materials.keys() == cage.data.materials.keys() == [name]


def test_joining_into_the_result_rebuilds_it_and_says_so(pair):
    cage, result = pair
    other = scene.add_primitive("cone")
    add_material(other)
    scene.select_only(result, other)
    bpy.ops.object.join()
    assert follows(result)
    assert "did not last" in result.nucc.message
    cage.data.vertices[0].co.x -= 1
    assert follows(result)
    assert (result.nucc.message, len(cage.data.materials)) == ("", 0)


def test_an_attribute_added_to_the_result_does_not_vanish_in_silence(pair):
    scene.select_only(pair[1])
    bpy.ops.object.shade_smooth_by_angle(angle=0.1)
    assert "did not last" in pair[1].nucc.message


def test_render_settings_follow_the_cage_unless_set_on_the_result(pair):
    cage, result = pair
    result.pass_index = 7
    cage.visible_shadow, cage.is_holdout, cage.lightgroup = False, True, "Key"
    cage.cycles.motion_steps, cage.lineart.usage = 3, "EXCLUDE"
    cage.data.use_auto_texspace, cage.data.texspace_size = False, (3, 3, 3)
    cage["wear"], cage.data["age"] = 0.5, 3
    shown(result)
    assert (result.visible_shadow, result.is_holdout, result.lightgroup) == (False, True, "Key")
    assert (result.cycles.motion_steps, result.lineart.usage) == (3, "EXCLUDE")
    assert (result.data.texspace_size[:], result["wear"], result.data["age"]) == ((3, 3, 3), 0.5, 3)
    del cage["wear"]
    cage.update_tag()
    shown(result)
    assert ("wear" in result, result.pass_index) == (False, 7)


def test_keyframed_render_settings(pair):
    cage, result = pair
    keyframe(cage, "color", {1: (0, 0, 0, 1), 3: (1, 0, 0, 1)})
    for frame, red in ((1, 0), (3, 1), (1, 0)):
        bpy.context.scene.frame_set(frame)
        assert result.evaluated_get(bpy.context.evaluated_depsgraph_get()).color[0] == red


def test_a_material_reads_an_animated_property_of_the_cage(tmp_path):
    stage, cage = bpy.context.scene, scene.add_primitive("cube")
    tree = add_material(cage)
    reader = tree.nodes.new("ShaderNodeAttribute")
    reader.attribute_type, reader.attribute_name = "OBJECT", "tint"
    tree.links.new(reader.outputs["Color"], tree.nodes["Material Output"].inputs["Surface"])
    for frame, tint in {1: (1.0, 0.0, 0.0), 2: (0.0, 1.0, 0.0)}.items():
        cage["tint"] = tint
        cage.keyframe_insert('["tint"]', frame=frame)
    add_live(cage)
    bpy.ops.object.camera_add(location=(0, 0, 3))
    stage.camera, stage.frame_end, stage.render.engine = bpy.context.object, 2, "CYCLES"
    stage.render.resolution_x = stage.render.resolution_y = 4
    stage.cycles.samples, stage.cycles.use_denoising = 1, False
    stage.view_settings.view_transform, stage.render.filepath = "Standard", str(tmp_path / "#")
    bpy.ops.render.render(animation=True)
    for frame, tint in {1: (1, 0, 0), 2: (0, 1, 0)}.items():
        assert close(bpy.data.images.load(str(tmp_path / f"{frame}.png")).pixels[:3], tint, 0.02)


@needs_drawings
def test_a_drawing_s_effects():
    cage = add_drawing([LINE])
    blur = cage.shader_effects.new("Blur", "FX_BLUR")
    result = add_live(cage)
    blur.samples = 3
    shown(result)
    assert [(each.type, each.samples) for each in result.shader_effects] == [("FX_BLUR", 3)]
    cage.shader_effects.remove(blur)
    cage.update_tag()
    shown(result)
    assert not result.shader_effects


def test_light_linking():
    cage, receivers = scene.add_primitive("cube"), bpy.data.collections.new("Lit")
    receivers.objects.link(cage)
    receivers.collection_objects[0].light_linking.link_state = "EXCLUDE"
    result = add_live(cage)
    assert [each.light_linking.link_state for each in receivers.collection_objects] == 2 * [
        "EXCLUDE"
    ]
    bpy.data.collections.new("Shadows").objects.link(cage)
    assert "'Shadows'" in result.nucc.message


def add_nodes(cage, node_type=None):
    """Geometry Nodes that join what this node makes of the cage to the cage."""
    bpy.ops.node.new_geometry_nodes_modifier()
    tree = cage.modifiers[-1].node_group
    if node_type:
        source, output = (tree.nodes[name] for name in ("Group Input", "Group Output"))
        node, join = tree.nodes.new(node_type), tree.nodes.new("GeometryNodeJoinGeometry")
        tree.links.new(source.outputs[0], node.inputs[0])
        for made in (source, node):
            tree.links.new(made.outputs[0], join.inputs[0])
        tree.links.new(join.outputs[0], output.inputs[0])


def add_sliding_texture(cage):
    cage.shape_key_add()
    tree = add_material(cage)
    noise = tree.nodes.new("ShaderNodeTexNoise")
    tree.links.new(noise.outputs[0], tree.nodes["Material Output"].inputs["Surface"])


def add_motion_blur(cage):
    cage.modifiers.new("Wave", "WAVE")
    bpy.context.scene.render.use_motion_blur = True


LIMITS = {
    "particles": lambda cage: cage.modifiers.new("Sparks", "PARTICLE_SYSTEM"),
    "instances": lambda cage: setattr(cage, "instance_type", "VERTS"),
    "instances are": lambda cage: add_nodes(cage, "GeometryNodeGeometryToInstance"),
    "are not rendered": lambda cage: add_nodes(cage, "GeometryNodeMeshToPoints"),
    "render visibility": lambda cage: keyframe(cage, "hide_render", {1: True, 5: False}),
    "glTF and FBX": lambda cage: cage.modifiers.new("Rig", "ARMATURE"),
    "Generated": add_sliding_texture,
    "Motion blur": add_motion_blur,
}


@pytest.mark.parametrize("is_first", [True, False], ids=["before", "after"])
@pytest.mark.parametrize("words", LIMITS)
def test_what_a_second_object_cannot_do_is_named(words, is_first, warnings_shown):
    cage = scene.add_primitive("cube")
    if is_first:
        LIMITS[words](cage)
    result = add_live(cage)
    if is_first:
        assert words in warnings_shown()[-1]
    else:
        assert not result.nucc.message
        LIMITS[words](cage)
    assert follows(result)
    assert words in result.nucc.message
    assert "modifier" in result.nucc.message


def test_what_it_can_do_is_not_named(pair):
    cage, result = pair
    add_nodes(cage)
    tree = add_material(cage)
    tree.links.new(tree.nodes.new("ShaderNodeTexNoise").outputs[0], tree.nodes[1].inputs[0])
    assert follows(result)
    assert not result.nucc.message


def test_cloth_keeps_its_cache_if_the_cage_is_the_collider():
    stage, cage = bpy.context.scene, rigged_cage()
    cage.modifiers.new("Collision", "COLLISION")
    result, sheet = add_live(cage), scene.add_primitive("grid", location=(0, 0, 3))
    sheet.modifiers.new("Cloth", "CLOTH")
    played = {}
    for frame in range(1, 7):
        stage.frame_set(frame)
        played[frame] = scene.points_of(scene.evaluated(sheet))
    for frame in (2, 5):
        stage.frame_set(frame)
        assert close(scene.points_of(scene.evaluated(sheet)), played[frame])
    assert not close(played[2], played[5], 1e-3)
    result.modifiers.new("Collision", "COLLISION")
    assert "put physics on the cage" in result.nucc.message


def keyed_curve():
    cage = scene.add_curve(LINE)
    cage.shape_key_add()
    key = cage.shape_key_add()
    key.data[1].co.z += 2
    keyframe(key, "value", {1: 0, 3: 1})
    return cage


@pytest.mark.parametrize("make", [rigged_cage, keyed_curve])
@pytest.mark.parametrize("suffix", ["abc", "usdc"])
def test_alembic_and_usd_get_every_frame(make, suffix, tmp_path):
    stage, path = bpy.context.scene, str(tmp_path / f"scene.{suffix}")
    result, expected, stage.frame_end = add_live(make()), {}, 3
    for frame in (1, 2, 3):
        stage.frame_set(frame)
        expected[frame] = points(result)
    scene.select_only(result)
    if suffix == "abc":
        bpy.ops.wm.alembic_export(filepath=path, selected=True, as_background_job=False)
    else:
        bpy.ops.wm.usd_export(filepath=path, selected_objects_only=True, export_animation=True)
    bpy.ops.wm.read_homefile(use_empty=True)
    if suffix == "abc":
        bpy.ops.wm.alembic_import(filepath=path, as_background_job=False)
    else:
        bpy.ops.wm.usd_import(filepath=path)
    (imported,) = (obj for obj in bpy.data.objects if obj.data and "Refined" in obj.name)
    for frame, pose in expected.items():
        bpy.context.scene.frame_set(frame)
        assert close(scene.points_of(scene.evaluated(imported)), pose, 1e-4)
    assert np.ptp([expected[1], expected[3]], axis=0).max() > 0.1


def test_apply_takes_the_export_s_driver_away():
    result = add_live(rigged_cage())
    assert result.data.animation_data.drivers
    bpy.ops.object.nucc_live_apply()
    assert not result.data.animation_data.drivers
    assert "nucc_animated" not in result.data


@pytest.mark.parametrize("is_overridden", [False, True])
def test_a_linked_character_says_that_it_is_frozen(is_overridden, tmp_path):
    before, character = shown(add_live(rigged_cage())), bpy.data.collections.new("Character")
    for obj in bpy.data.objects:
        character.objects.link(obj)
    bpy.context.scene.collection.children.link(character)
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "library.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    with bpy.data.libraries.load(str(path), link=True) as (_, linked):
        linked.collections = ["Character"]
    (character,) = linked.collections
    if is_overridden:
        character = character.override_hierarchy_create(bpy.context.scene, bpy.context.view_layer)
    else:
        bpy.context.scene.collection.children.link(character)
    bpy.context.scene.frame_set(3)
    result = character.objects["Mesh Refined"]
    assert close(shown(result), before)
    assert "linked from a library" in result.nucc.message
    assert "modifier" in result.nucc.message
