"""A live result through all that can happen to a file."""

import gc
import inspect
import subprocess
import sys

import bpy
import numpy as np
import pytest
from helpers import LINE, add_live, close, data_blocks, follows, refine, shown

from tools import extension, scene


@pytest.fixture
def pair():
    cage = scene.add_primitive("cube", location=(1, 2, 3))
    return cage, add_live(cage)


def still_follows(result):
    result.nucc.source.data.vertices[0].co.x -= 0.5
    return follows(result)


def look(obj):
    return obj.display_type, obj.show_in_front, obj.hide_render


def test_the_cage_is_easy_to_edit_and_not_rendered(pair):
    cage, result = pair
    assert look(cage) == ("WIRE", False, True)
    assert (bpy.context.object, result.hide_render) == (cage, False)


@pytest.mark.parametrize("select", [0, 1], ids=["cage", "result"])
def test_remove_gives_back_the_file_as_it_was(select):
    cage = scene.add_primitive("cube")
    cage.display_type = "SOLID"
    before = look(cage), data_blocks()
    scene.select_only((cage, add_live(cage))[select])
    cage.hide_viewport = bool(select)
    bpy.ops.object.nucc_live_remove()
    assert (look(cage), data_blocks()) == before
    assert (bpy.context.object, cage.visible_get()) == (cage, True)


@pytest.mark.parametrize(
    "make", [lambda: scene.add_primitive("cube"), lambda: scene.add_curve(LINE)]
)
def test_no_copy_of_the_shape_keys_is_left(make, tmp_path):
    (cage := make()).shape_key_add()
    assert follows(add_live(cage))
    assert bpy.data.shape_keys[:] == [cage.data.shape_keys]
    bpy.ops.object.nucc_live_remove()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "keys.blend"))


def test_apply_leaves_an_ordinary_object_and_a_hidden_cage(pair):
    cage, result = pair
    before = shown(result)
    bpy.ops.object.nucc_live_apply()
    cage.data.vertices[0].co.x = 9
    assert close(shown(result), before)
    assert (result.nucc.source, result.parent) == (None, None)
    assert "nucc_cage_watch" not in result
    assert result.matrix_world.translation[:] == (1, 2, 3)
    assert (cage.hide_get(), cage.display_type) == (True, "TEXTURED")
    assert refine(levels=1) == {"FINISHED"}


def test_what_the_operators_refuse(pair):
    result = pair[1]
    with pytest.raises(RuntimeError, match="has a live result already"):
        bpy.ops.object.nucc_live_add()
    scene.select_only(result)
    with pytest.raises(RuntimeError, match="it is a live result"):
        refine()
    sphere = scene.add_primitive("ico_sphere")
    scene.select_only(scene.add_curve(LINE * np.nan))
    blocks = data_blocks()
    with pytest.raises(RuntimeError, match="not finite"):
        bpy.ops.object.nucc_live_add()
    scene.select_only(sphere)
    with pytest.raises(RuntimeError, match="Icosphere is unchanged"):
        bpy.ops.object.nucc_live_add(method="THROUGH")
    assert look(sphere) == ("TEXTURED", False, False)
    with pytest.raises(RuntimeError, match="Select a live result or its cage"):
        bpy.ops.object.nucc_live_apply()
    assert data_blocks() == blocks


def test_renaming(pair):
    for block in (*pair, pair[0].data, pair[1].data):
        block.name = "Other " + block.name
    assert still_follows(pair[1])


def test_another_cage(pair):
    cage, result = pair
    result.nucc.source = other = scene.add_primitive("cone")
    assert still_follows(result)
    assert (result.parent, look(cage)[0], look(other)[0]) == (other, "TEXTURED", "WIRE")


@pytest.mark.parametrize("linked", [False, True])
def test_duplicating_both(pair, linked):
    scene.select_only(*pair)
    bpy.ops.object.duplicate(linked=linked)
    twin = bpy.data.objects["Cube Refined.001"]
    twin.nucc.levels = 1
    assert twin.nucc.source.name == "Cube.001"
    assert still_follows(twin)
    assert still_follows(pair[1])


def test_duplicating_one(pair):
    for obj in pair:
        scene.select_only(obj)
        bpy.ops.object.duplicate()
    assert still_follows(bpy.data.objects["Cube Refined.001"])
    assert follows(pair[1])
    assert look(bpy.data.objects["Cube.001"]) == ("TEXTURED", False, False)


def delete(obj, by_operator):
    if by_operator:
        scene.select_only(obj)
        bpy.ops.object.delete()
    else:
        bpy.data.objects.remove(obj)
    bpy.context.view_layer.update()


@pytest.mark.parametrize("by_operator", [False, True])
def test_deleting_the_result(pair, by_operator):
    delete(pair[1], by_operator)
    assert look(pair[0]) == ("TEXTURED", False, False)


@pytest.mark.parametrize("by_operator", [False, True])
def test_deleting_the_cage(pair, by_operator):
    cage, result = pair
    before = shown(result)
    delete(cage, by_operator)
    assert close(shown(result), before)
    assert result.matrix_world.translation[:] == (1, 2, 3)
    scene.select_only(result)
    assert bpy.ops.object.nucc_live_apply() == {"FINISHED"}
    assert close(shown(result), before)


def test_editing_the_result_itself(pair):
    result = pair[1]
    scene.select_only(result)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.subdivide()
    assert "edits will not last" in result.nucc.message
    bpy.ops.object.mode_set(mode="OBJECT")
    assert still_follows(result)


def test_shape_keys_on_the_result_are_not_overwritten(pair):
    result = pair[1]
    result.shape_key_add().data[0].co.x = 7
    result.nucc.levels = 1
    assert len(shown(result)) == 98
    assert result.data.shape_keys.key_blocks[0].data[0].co.x == 7
    assert "shape keys" in result.nucc.message


def test_appending_into_another_file(pair, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "source.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=str(tmp_path / "source.blend" / "Object"), filename="Cube Refined")
    assert still_follows(bpy.data.objects["Cube Refined"])


def test_disabling_and_enabling_the_add_on(pair):
    cage, result = pair
    before = shown(result)
    bpy.ops.preferences.addon_disable(module=extension.PACKAGE)
    try:
        cage.data.vertices[0].co.x = 9
        assert close(shown(result), before)
    finally:
        bpy.ops.preferences.addon_enable(module=extension.PACKAGE)
    scene.add_object(None, "Any change")
    assert follows(result)


def test_without_the_add_on_a_result_is_ordinary_geometry(pair, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "live.blend"))
    script = """import bpy, sys
bpy.ops.wm.open_mainfile(filepath=sys.argv[1])
result = bpy.data.objects["Cube Refined"].evaluated_get(bpy.context.evaluated_depsgraph_get())
print("seen", hasattr(result, "nucc"), len(result.data.polygons), result.matrix_world[2][3])"""
    output = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "live.blend"], capture_output=True, text=True
    )
    assert "seen False 96 3.0" in output.stdout


def test_no_blender_data_is_remembered(pair, module):
    add_live(scene.add_curve(LINE))
    seen, pending = set(), [module("live.memory").memories]
    while pending:
        item = pending.pop()
        assert not isinstance(item, bpy.types.bpy_struct)
        if id(item) not in seen and not isinstance(item, type):
            seen.add(id(item))
            # A function's globals lead to all of Python; only its closure is remembered with it.
            is_function = inspect.isfunction(item)
            pending += item.__closure__ or () if is_function else gc.get_referents(item)
    assert len(seen) > 100


def test_a_later_handler_finds_no_deleted_data():
    """Blender 4.2 gives hair new data for each new count of points."""

    def look(_scene, depsgraph):
        present = {block.as_pointer() for block in bpy.data.hair_curves}
        hair = [each.id for each in depsgraph.updates if isinstance(each.id, bpy.types.Curves)]
        are_present.extend(block.original.as_pointer() in present for block in hair)

    are_present = []
    bpy.app.handlers.depsgraph_update_post.append(look)
    try:
        result = add_live(scene.add_hair([LINE]))
        for levels in (1, 3, 0, 4, 1):
            result.data.update_tag()
            result.nucc.levels = levels
            assert follows(result)
    finally:
        bpy.app.handlers.depsgraph_update_post.remove(look)
    assert set(are_present) == {True}
    assert "spent" not in result.data.name
    assert len(bpy.data.hair_curves) <= 4  # With the cage's, the one that undo needs, and the last.
