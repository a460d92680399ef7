"""Lock Interface is on while a scene shows a live result, and is the artist's otherwise."""

import bpy
import pytest
from helpers import add_live, as_a_click, reopen

from tools import scene


def is_locked(name="Scene"):
    bpy.context.view_layer.update()
    return bpy.data.scenes[name].render.use_lock_interface


def add():
    return add_live(scene.add_primitive("cube"))


WAYS_OUT = {
    "remove": lambda _: bpy.ops.object.nucc_live_remove(),
    "apply": lambda _: bpy.ops.object.nucc_live_apply(),
    "delete": lambda _: bpy.ops.object.delete(),
    "script": lambda result: bpy.data.objects.remove(result),
    "unlink": lambda result: bpy.context.scene.collection.objects.unlink(result),
}


@pytest.mark.parametrize("was_locked", [False, True])
@pytest.mark.parametrize("way", WAYS_OUT)
def test_the_last_result_gives_it_back(way, was_locked, tmp_path):
    bpy.context.scene.render.use_lock_interface = was_locked
    add(), add()
    reopen(tmp_path / "two.blend")
    for name in ("Cube Refined", "Cube.001 Refined"):
        assert is_locked()
        scene.select_only(result := bpy.data.objects[name])
        WAYS_OUT[way](result)
    assert is_locked() == was_locked
    assert not [key for key in bpy.context.scene.keys() if "lock" in key]  # noqa: SIM118


def test_the_artist_can_turn_it_off(tmp_path):
    add()
    bpy.context.scene.render.use_lock_interface = False
    add()
    reopen(tmp_path / "off.blend")
    assert not is_locked()


def test_a_refused_result_leaves_it_alone():
    with pytest.raises(RuntimeError):
        add_live(scene.add_primitive("ico_sphere"), method="THROUGH")
    assert not is_locked()


def test_undo_and_redo():
    bpy.ops.ed.undo_push()
    as_a_click(add)
    scene.select_only(bpy.data.objects["Cube Refined"])
    as_a_click(bpy.ops.object.delete)
    undo, redo = bpy.ops.ed.undo, bpy.ops.ed.redo
    for command, expected in ((undo, True), (undo, False), (redo, True), (redo, False)):
        command()
        assert is_locked() == expected


@pytest.mark.parametrize("command", ["append", "link"])
@pytest.mark.parametrize("what", ["Object/Cube Refined", "Collection/Prop"])
def test_a_result_from_another_file(command, what, tmp_path):
    result, prop = add(), bpy.data.collections.new("Prop")
    prop.objects.link(result)
    prop.use_fake_user = True
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "library.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.ed.undo_push()
    folder, name = what.split("/")
    as_a_click(lambda: getattr(bpy.ops.wm, command)(directory=str(path / folder), filename=name))
    assert is_locked()
    bpy.ops.ed.undo()
    assert not is_locked()


def test_each_scene_by_itself():
    result, other, backed = add(), bpy.data.scenes.new("Other"), bpy.data.scenes.new("Backed")
    backed.background_set = other
    add()
    assert [is_locked(name) for name in ("Scene", "Other", "Backed")] == [True, False, False]
    other.collection.objects.link(result)
    other.view_layers[0].update()
    assert [is_locked(name) for name in ("Scene", "Other", "Backed")] == [True, True, True]
    bpy.data.objects.remove(result)
    assert [is_locked(name) for name in ("Scene", "Other", "Backed")] == [True, False, False]


def test_a_new_scene_with_copied_settings():
    add()
    bpy.ops.scene.new(type="EMPTY")
    assert (is_locked("Scene"), is_locked("Scene.001")) == (True, False)
