"""What each format stored still opens. Blender 4.2 saved the files; never save them again."""

from pathlib import Path

import bpy
import pytest
from helpers import add_live, close, follows, reopen, shown

from tools import extension, scene

FORMAT_1, FORMAT_2, FORMAT_2_PATH, FORMAT_3 = (
    str(Path(__file__).with_name(f"live_format_{name}.blend")) for name in (1, 2, "2_path", 3)
)


def look(obj):
    return obj.display_type, obj.show_in_front, obj.hide_render


def stored(settings, names):
    return tuple(getattr(settings, name) for name in names.split())


def test_a_file_of_format_1_still_opens():
    bpy.ops.wm.open_mainfile(filepath=FORMAT_1)
    result, cage = bpy.data.objects["Cube Refined"], bpy.data.objects["Cube"]
    for settings in (result.nucc, bpy.context.scene.nucc):
        assert stored(settings, "levels epsilon roundness corner_angle") == (1, 0.5, 0.75, 2)
        assert stored(settings, "method spacing keep_size") == ("AXES", "CHORD", True)
    assert bpy.context.scene.nucc.keep_original
    assert stored(result.nucc, "version render_levels paused lock_to_cage") == (3, 3, True, True)
    assert look(cage) == ("WIRE", True, True)
    result.nucc.paused = False
    cage.data.vertices[0].co.x -= 0.5
    assert follows(result)
    bpy.ops.object.nucc_live_remove()
    assert look(cage) == ("SOLID", False, False)


def open_without_the_add_on(change=lambda: None):
    bpy.ops.preferences.addon_disable(module=extension.PACKAGE)
    try:
        bpy.ops.wm.open_mainfile(filepath=FORMAT_1)
        change()
    finally:
        bpy.ops.preferences.addon_enable(module=extension.PACKAGE)


def take(link):
    with bpy.data.libraries.load(FORMAT_1, link=link) as (_, taken):
        taken.objects = ["Cube Refined"]
    bpy.context.scene.collection.objects.link(taken.objects[0])


WAYS_IN = {
    "opened": lambda: bpy.ops.wm.open_mainfile(filepath=FORMAT_1),
    "appended": lambda: take(link=False),
    "linked": lambda: take(link=True),
    "enabled later": open_without_the_add_on,
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_format_1_has_the_later_switches_off(way, tmp_path):
    WAYS_IN[way]()
    for _ in range(2):
        settings = bpy.data.objects["Cube Refined"].nucc
        assert stored(settings, "keep_caps weld smooth_uvs") == (False, False, False)
        assert stored(settings, "keep_sharp tolerance heights_only output") == (0, 0, 0, "POLY")
        reopen(tmp_path / "again.blend")
    assert bpy.data.objects["Cube Refined"].nucc.version == (1 if way == "linked" else 3)


def test_a_new_result_has_the_documented_defaults(tmp_path):
    add_live(scene.add_primitive("cube"))
    reopen(tmp_path / "new.blend")
    settings = bpy.data.objects["Cube Refined"].nucc
    assert stored(settings, "keep_caps weld smooth_uvs") == (True, False, True)


def test_a_result_of_format_1_keeps_its_own_place_and_settings():
    def set_apart():
        result, cage = bpy.data.objects["Cube Refined"], bpy.data.objects["Cube"]
        result.location.x, result.is_holdout, cage.visible_shadow = 3, True, False
        result["wear"], cage["wear"] = 1, 2

    open_without_the_add_on(set_apart)
    result = bpy.data.objects["Cube Refined"]
    result.nucc.paused = False
    shown(result)
    assert (result.nucc.version, result.nucc.lock_to_cage, result.location.x) == (3, False, 3)
    assert (result.is_holdout, result.visible_shadow, result["wear"]) == (True, True, 1)


def test_a_file_of_format_2_opens():
    bpy.ops.wm.open_mainfile(filepath=FORMAT_2)
    result, cage = bpy.data.objects["Cylinder Refined"], bpy.data.objects["Cylinder"]
    for settings in (result.nucc, bpy.context.scene.nucc):
        assert stored(settings, "levels method keep_caps weld") == (1, "FAIR", True, True)
    assert stored(result.nucc, "version smooth_uvs lock_to_cage") == (3, True, True)
    cage.data.vertices[0].co.x -= 0.5
    cage["wear"] = 0.25
    assert follows(result)
    assert (result["wear"], result.pass_index, cage.pass_index) == (0.25, 7, 0)
    assert not result.nucc.message


def test_format_2_gets_its_path_put_right_and_keeps_the_rest():
    bpy.ops.wm.open_mainfile(filepath=FORMAT_2_PATH)
    path, cube = (bpy.data.objects[f"{name} Refined"] for name in ("Path", "Cube"))
    bpy.context.view_layer.update()
    assert close(path.matrix_world.translation, (1, 2, 3))
    assert follows(path)
    assert follows(cube)
    assert (path.data.bevel_depth, path.nucc.message, cube.data["age"]) == (0.125, "", 4)
    assert bpy.data.shape_keys[:] == [cube.nucc.source.data.shape_keys]
    cube.nucc.lock_to_cage, cube.location.x = False, 1
    shown(cube)
    assert close(cube.matrix_world.translation, (2, 2, 3))


def test_a_file_of_format_3_opens():
    bpy.ops.wm.open_mainfile(filepath=FORMAT_3)
    results = [bpy.data.objects[f"{name} Refined"] for name in ("Path", "Cylinder", "Terrain")]
    path, part, terrain = results
    assert stored(path.nucc, "version tolerance output") == (3, 0.0625, "BEZIER")
    assert stored(part.nucc, "method picked keep_sharp") == ("AUTO", "HARD", True)
    assert terrain.nucc.heights_only
    assert all(map(follows, results))
    assert (path.data.path_duration, path.data.bevel_depth) == (40, 0.125)
    assert bpy.context.scene.render.use_lock_interface
    scene.select_only(*results)
    bpy.ops.object.nucc_live_remove()
    assert not bpy.context.scene.render.use_lock_interface


def test_a_newer_format_is_left_alone():
    result = add_live(scene.add_primitive("cube"))
    before, result.nucc.version, result.nucc.levels = shown(result), 4, 1
    assert close(shown(result), before)
    assert "newer NUCC" in result.nucc.message
