"""Undo of what an update wrote after the step was stored; see `live/undo.py`."""

from statistics import mean

import bpy
import pytest
from helpers import (
    LINE,
    add_drawing,
    add_live,
    as_a_click,
    close,
    data_blocks,
    follows,
    needs_drawings,
    shown,
)

from examples import shapes
from tools import extension, scene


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


def new_material_and_a_selection(cage, result):
    """Undo reads the result again, but keeps its data."""
    new_material_on_the_cage(cage, result)
    result.select_set(True)


def new_material_on_both(cage, result):
    new_material_on_the_cage(cage, result)
    result.data.materials.append(cage.data.materials[0])


def new_modifier(cage, _result):
    cage.modifiers.new("Mirror", "MIRROR").mirror_object = scene.add_object(None, "New")


def new_node_group(cage, _result):
    scene.select_only(cage)
    bpy.ops.node.new_geometry_nodes_modifier()
    group = cage.modifiers[0].node_group
    socket = group.interface.new_socket("Guide", socket_type="NodeSocketObject").identifier
    set_input(cage.modifiers[0], socket, scene.add_object(None, "New"))


def set_input(modifier, socket, value):
    if hasattr(modifier, "properties"):
        getattr(modifier.properties.inputs, socket).value = value
    else:
        modifier[socket] = value


def new_data_with_more_points(cage, _result):
    """Blender 4.2 gives the result of hair new data too."""
    scene.select_only(cage)
    bpy.ops.object.nucc_refine(levels=1)


def new_layer_parent(cage, _result):
    cage.data.layers[0].parent = scene.add_object(None, "New")


def new_effect(cage, _result):
    cage.shader_effects.new("Swirl", "FX_SWIRL").object = scene.add_object(None, "New")


CAGES = {
    "mesh": lambda: scene.add_mesh(*shapes.cube()),
    "curve": lambda: scene.add_curve(LINE),
    "hair": lambda: scene.add_hair([LINE]),
    "drawing": lambda: add_drawing([LINE]),
}
COMMANDS = [
    *((kind, new_material_on_the_cage) for kind in ("mesh", "curve", "hair")),
    *((kind, new_material_on_the_result) for kind in ("mesh", "curve", "hair")),
    ("mesh", new_material_and_a_selection),
    ("mesh", new_material_on_both),
    ("curve", new_modifier),
    ("curve", new_node_group),
    ("hair", new_data_with_more_points),
    pytest.param("drawing", new_layer_parent, marks=needs_drawings),
    pytest.param("drawing", new_effect, marks=needs_drawings),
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
    """The file's data-blocks, what each is linked to, and what the result says."""
    bpy.context.view_layer.update()
    ours = {block for obj in pair() for block in (obj, obj.data)}
    used_by = bpy.data.user_map().items()
    links = sorted(repr((user, used)) for used, users in used_by for user in users & ours)
    slots = [(len(obj.material_slots), len(obj.data.materials)) for obj in pair()]
    return data_blocks(), links, slots, len(shown(pair()[1])), pair()[1].nucc.message


def is_any_link_dangling():
    """By address, since reading freed memory may well go unnoticed."""
    present = {block.as_pointer() for block in bpy.data.user_map()}
    for obj in bpy.data.objects:
        if obj.data and obj.data.as_pointer() not in present:
            return True
        if any(m and m.as_pointer() not in present for m in getattr(obj.data, "materials", ())):
            return True
    return False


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


@pytest.mark.parametrize(("kind", "command"), COMMANDS)
def test_undo_through_later_steps_and_edit_mode(kind, command):
    start(kind)
    before = state()
    as_a_click(lambda: command(*pair()))
    scene.select_only(pair()[0])
    bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    as_a_click(lambda: None)
    after = state()
    for _ in range(3):
        bpy.ops.ed.undo()
        assert state()[2:] == after[2:]
    bpy.ops.ed.undo()
    assert state() == before
    assert follows(pair()[1])


@pytest.mark.parametrize("kind", ["mesh", "curve", "hair"])
def test_undo_leaves_the_cage_no_slot_if_it_reads_only_its_data(kind):
    start(kind)
    as_a_click(lambda: (new_material_on_the_result(*pair()), pair()[0].data.__setitem__("age", 1)))
    bpy.ops.ed.undo()
    assert state()[2] == [(0, 0), (0, 0)]


def test_undo_leaves_the_materials_of_a_paused_result():
    start()
    as_a_click(lambda: new_material_on_the_cage(*pair()))
    as_a_click(lambda: setattr(pair()[1].nucc, "paused", True))
    as_a_click(lambda: pair()[0].data.materials.clear())
    as_a_click(lambda: None)
    bpy.ops.ed.undo()
    assert pair()[1].data.materials.keys() == ["New"]


def test_undo_leaves_the_node_inputs_of_a_paused_result():
    start("curve")
    as_a_click(lambda: new_node_group(*pair()))
    as_a_click(lambda: setattr(pair()[1].nucc, "paused", True))
    before = state()
    as_a_click(lambda: None)
    bpy.ops.ed.undo()
    assert state() == before
    assert pair()[1] in bpy.data.user_map()[bpy.data.objects["New"]]


def test_undo_of_a_setting_is_not_taken_for_an_edit():
    start()
    count = len(shown(pair()[1]))
    as_a_click(lambda: setattr(pair()[1].nucc, "levels", 1))
    bpy.ops.ed.undo()
    assert (len(shown(pair()[1])), pair()[1].nucc.message) == (count, "")


@pytest.mark.parametrize("command", [new_material_on_the_cage, new_material_on_the_result])
def test_no_preference_is_written_even_for_a_moment(command):
    def look(*_):
        seen.add((preferences.edit.use_global_undo, preferences.is_dirty))

    start()
    as_a_click(lambda: command(*pair()))
    seen, preferences, address = set(), bpy.context.preferences, bpy.context.scene.as_pointer()
    preferences.is_dirty = False
    lists = bpy.app.handlers.undo_pre, bpy.app.handlers.redo_pre
    for handlers in lists:
        handlers.append(look)
    bpy.ops.ed.undo()
    bpy.ops.ed.redo()
    for handlers in lists:
        handlers.remove(look)
    assert seen == {(True, False)}
    assert bpy.context.scene.as_pointer() == address  # Blender did not read the whole step.


@pytest.mark.parametrize("command", [new_material_on_the_cage, new_material_on_the_result])
def test_a_simulation_keeps_its_cache(command):
    def sheet_at(frame):
        bpy.context.scene.frame_set(frame)
        return scene.points_of(scene.evaluated(bpy.data.objects["Grid"]))

    scene.add_primitive("grid").modifiers.new("Cloth", "CLOTH")
    start()
    as_a_click(lambda: command(*pair()))
    played = {frame: sheet_at(frame) for frame in range(1, 7)}
    settle()
    bpy.ops.ed.undo()
    assert close(sheet_at(4), played[4])
    assert not close(played[4], played[1], 1e-3)


@pytest.mark.parametrize("is_editing", [False, True])
@pytest.mark.parametrize(
    ("kind", "command"),
    [
        ("mesh", new_material_on_the_cage),
        ("mesh", new_material_on_the_result),
        ("mesh", new_user_of_the_results_data),
        ("hair", new_data_with_more_points),
    ],
)
def test_undo_after_the_add_on_is_disabled(kind, command, is_editing):
    start(kind)
    as_a_click(lambda: command(*pair()))
    if is_editing:
        scene.select_only(pair()[0])
        bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    materials = pair()[1].data.materials.keys()
    bpy.ops.preferences.addon_disable(module=extension.PACKAGE)
    try:
        assert bpy.data.objects["Result"].data.materials.keys() == materials
        for _ in range(4):
            bpy.ops.ed.undo()
            assert not is_any_link_dangling()
            bpy.context.view_layer.update()
        assert not bpy.data.materials
    finally:
        bpy.ops.preferences.addon_enable(module=extension.PACKAGE)
    scene.add_object(None, "Any change")
    assert follows(pair()[1])


def test_disabling_adds_no_step_if_none_is_needed():
    start()
    as_a_click(lambda: setattr(pair()[0], "location", (1, 0, 0)))
    bpy.ops.preferences.addon_disable(module=extension.PACKAGE)
    try:
        bpy.ops.ed.undo()
        assert bpy.data.objects["Mesh"].location.x == 0
    finally:
        bpy.ops.preferences.addon_enable(module=extension.PACKAGE)
