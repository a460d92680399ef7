"""Keep Original's copy can be found and got back, but takes part in nothing."""

import bpy
import pytest
from helpers import data_blocks, refine

from tools import scene

FORMATS = {
    "glb": ("export_scene.gltf", "import_scene.gltf"),
    "fbx": ("export_scene.fbx", "import_scene.fbx"),
    "obj": ("wm.obj_export", "wm.obj_import"),
    "usdc": ("wm.usd_export", "wm.usd_import"),
    "abc": ("wm.alembic_export", "wm.alembic_import"),
}


def run(name, path):
    group, operator = name.split(".")
    getattr(getattr(bpy.ops, group), operator)(filepath=str(path))


def shown_face_counts():
    instances = bpy.context.evaluated_depsgraph_get().object_instances
    return [len(each.object.data.polygons) for each in instances if each.object.type == "MESH"]


@pytest.mark.parametrize("suffix", FORMATS)
def test_only_the_result_is_exported(suffix, tmp_path):
    # As the glTF importer leaves it.
    bpy.context.scene.collection.children.link(bpy.data.collections.new("glTF_not_exported"))
    bpy.context.scene.frame_end = 1
    bpy.ops.object.armature_add()
    parent = bpy.context.object
    scene.add_primitive("cube")
    rigged = scene.add_primitive("cube")
    rigged.parent = rigged.modifiers.new("Rig", "ARMATURE").object = parent
    rigged.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    rigged.shape_key_add()
    rigged.shape_key_add()
    scene.select_only(*(obj for obj in bpy.data.objects if obj != parent))
    refine(keep_original=True)
    run(FORMATS[suffix][0], tmp_path / f"scene.{suffix}")
    bpy.ops.wm.read_homefile(use_empty=True)
    run(FORMATS[suffix][1], tmp_path / f"scene.{suffix}")
    assert shown_face_counts() == [192 if suffix == "glb" else 96] * 2


def test_only_the_result_is_instanced():
    obj, group = scene.add_primitive("cube"), bpy.data.collections.new("Group")
    group.objects.link(obj)
    instancer = scene.add_object(None, "Instancer")
    instancer.instance_type, instancer.instance_collection = "COLLECTION", group
    scene.select_only(obj)
    refine(keep_original=True)
    assert shown_face_counts() == [96, 96]


def test_a_rigid_body_falls_as_if_alone():
    def fall(keep_original):
        bpy.ops.wm.read_homefile(use_empty=True)
        obj = scene.add_primitive("cube")
        bpy.ops.rigidbody.object_add()
        refine(keep_original=keep_original)
        for frame in range(1, 10):
            bpy.context.scene.frame_set(frame)
        assert bpy.context.scene.rigidbody_world.collection.objects[:] == [obj]
        return obj.matrix_world.translation[:]

    assert fall(True) == fall(False) != (0, 0, 0)


def test_a_collider_s_original_stops_nothing():
    floor = scene.add_primitive("plane", size=8, location=(0, 0, -0.1))
    floor.modifiers.new("Collision", "COLLISION")
    refine(keep_original=True)
    bpy.data.objects.remove(floor)
    cloth = scene.add_primitive("grid")
    cloth.modifiers.new("Cloth", "CLOTH")
    for frame in range(1, 15):
        bpy.context.scene.frame_set(frame)
    assert scene.points_of(scene.evaluated(cloth))[:, 2].max() < -0.3


def test_it_is_saved_and_can_be_moved_back(tmp_path):
    parent = scene.add_object(None, "Parent")
    scene.add_primitive("cube").parent = parent
    refine(keep_original=True)
    bpy.data.orphans_purge()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    original = bpy.context.scene.objects["Cube Original"]
    assert (original.parent.name, original.hide_render) == ("Parent", True)
    assert bpy.data.collections["NUCC Originals"].all_objects[:] == [original]
    assert shown_face_counts() == [96]
    original.users_collection[0].objects.unlink(original)
    bpy.context.scene.collection.objects.link(original)
    original.hide_viewport = False
    assert sorted(shown_face_counts()) == [6, 96]


def test_a_view_layer_that_is_added_later_does_not_show_it():
    scene.add_primitive("cube")
    refine(keep_original=True)
    layer = bpy.context.scene.view_layers.new("Later")
    assert [obj.name for obj in layer.objects if obj.visible_get(view_layer=layer)] == ["Cube"]


def test_all_originals_share_one_collection_and_none_is_made_in_vain():
    scene.add_primitive("cube")
    blocks = data_blocks()
    refine(levels=0, keep_original=True)
    assert data_blocks() == blocks
    for _ in range(2):
        refine(levels=1, keep_original=True)
    assert [len(collection.all_objects) for collection in bpy.data.collections] == [2, 2]
    assert shown_face_counts() == [96]
