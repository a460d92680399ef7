"""Undo of what an update wrote after the step was stored; see `live/undo.py`."""

from statistics import mean

import bpy
import pytest
from helpers import LINE, add_live, as_a_click, data_blocks, follows, reopen

from examples import shapes
from tools import scene


def new_material_on_the_cage(cage, _result):
    cage.data.materials.append(bpy.data.materials.new("New"))


def new_material_on_the_result(_cage, result):
    result.data.materials.append(bpy.data.materials.new("New"))


def new_user_of_the_results_data(_cage, result):
    scene.add_object(result.data, "New")
    result.update_tag()


def new_bevel_object(cage, _result):
    cage.data.bevel_mode = "OBJECT"
    cage.data.bevel_object = scene.add_curve(LINE / 10, name="New")


def new_surface(cage, _result):
    cage.data.surface = scene.add_mesh(*shapes.cube(), name="New")


CAGES = {
    "mesh": lambda: scene.add_mesh(*shapes.cube()),
    "curve": lambda: scene.add_curve(LINE),
    "hair": lambda: scene.add_hair([LINE]),
}
COMMANDS = [
    *((kind, new_material_on_the_cage) for kind in CAGES),
    *((kind, new_material_on_the_result) for kind in CAGES),
    ("mesh", new_user_of_the_results_data),
    ("curve", new_bevel_object),
    ("hair", new_surface),
]


def start(kind="mesh"):
    add_live(CAGES[kind]()).name = "Result"
    settle()


def settle():
    """Store steps that agree on everything."""
    bpy.ops.ed.undo_push()
    for _ in range(3):
        as_a_click(lambda: None)


def pair():
    result = bpy.data.objects["Result"]
    return result.nucc.source, result


def state():
    """The file's data-blocks, and what the two are linked to."""
    bpy.context.view_layer.update()
    links = [
        [*obj.data.materials, *(getattr(obj.data, n, None) for n in ("bevel_object", "surface"))]
        for obj in pair()
    ]
    return data_blocks(), repr(links), pair()[1].data.name


@pytest.mark.parametrize(("kind", "command"), COMMANDS)
def test_undo_and_redo_bring_back_the_links(kind, command):
    start(kind)
    before = state()
    as_a_click(lambda: command(*pair()))
    after = state()
    assert after != before
    for _ in range(2):
        bpy.ops.ed.undo()
        assert state() == before
        bpy.ops.ed.redo()
        assert state() == after
    assert follows(pair()[1])


def test_shade_smooth_on_the_result_is_undone_on_the_cage_too():
    def smooth_shares():
        bpy.context.view_layer.update()
        return [mean(face.use_smooth for face in obj.data.polygons) for obj in pair()]

    start()
    pair()[0].data.polygons.foreach_set("use_smooth", [True, False] * 3)
    pair()[0].data.update()
    settle()
    as_a_click(lambda: pair()[1].data.shade_smooth())
    assert smooth_shares() == [1, 1]
    bpy.ops.ed.undo()
    assert smooth_shares() == [0.5, 0.5]


def test_a_child_of_the_result_is_where_it_was():
    start()
    scene.add_object(None, "Child").parent = pair()[1]
    settle()
    as_a_click(lambda: setattr(pair()[1], "location", (1, 0, 0)))
    assert bpy.data.objects["Child"].matrix_world.translation.x == 1
    bpy.ops.ed.undo()
    assert bpy.data.objects["Child"].matrix_world.translation.x == 0


def test_the_result_is_up_to_date_right_after_a_whole_reading():
    start()
    as_a_click(lambda: setattr(pair()[1].nucc, "levels", 1))
    count = len(pair()[1].data.vertices)
    as_a_click(lambda: new_material_on_the_cage(*pair()))
    bpy.ops.ed.undo()
    assert len(pair()[1].data.vertices) == count


def reads_everything(command):
    address = bpy.context.scene.as_pointer()
    command()
    return address != bpy.context.scene.as_pointer()


# Hair is left out: in Blender 4.2, more points mean new data, and so a new link.
@pytest.mark.parametrize("kind", ["mesh", "curve"])
def test_only_a_new_link_costs_a_whole_reading(kind):
    start(kind)
    as_a_click(lambda: setattr(pair()[1].nucc, "levels", 1))
    assert not reads_everything(bpy.ops.ed.undo)
    as_a_click(lambda: new_material_on_the_cage(*pair()))
    assert reads_everything(bpy.ops.ed.undo)


def test_no_partial_reading_follows_a_whole_one_until_a_file_is_loaded(tmp_path):
    start()
    as_a_click(lambda: new_material_on_the_cage(*pair()))
    for command in (bpy.ops.ed.undo, bpy.ops.ed.undo, bpy.ops.ed.redo, bpy.ops.ed.redo):
        assert reads_everything(command)
    reopen(tmp_path / "scene.blend")
    settle()
    assert not reads_everything(bpy.ops.ed.undo)


def test_the_preferences_are_as_they_were():
    start()
    as_a_click(lambda: new_material_on_the_cage(*pair()))
    preferences = bpy.context.preferences
    preferences.is_dirty = False
    bpy.ops.ed.undo()
    assert preferences.edit.use_global_undo
    assert not preferences.is_dirty
