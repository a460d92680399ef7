"""Hooks move the region that they held, and vertex parents stay on their points."""

import bpy
import numpy as np
import pytest
from helpers import LINE, close, points, refine

from tools import scene

ROW = np.arange(7.0)[:, None] * (1, 0, 0)


def add_hook(obj, indices, **settings):
    """A hook that lifts what it holds by 1."""
    hook = obj.modifiers.new("Hook", "HOOK")
    hook.object = scene.add_object(None, "Handle")
    hook.object.location.z = 1
    hook.vertex_indices_set(np.asarray(indices).tolist())
    for name, value in settings.items():
        setattr(hook, name, value)
    scene.select_only(obj)
    return hook


def add_grid():
    """Cells of 1, from -2 to 2."""
    obj = scene.add_primitive("grid", x_subdivisions=4, y_subdivisions=4, size=4)
    return obj, *points(obj).T[:2]


def lifted(obj):
    """The x, y and z of the points as they are shown."""
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    return scene.points_of(mesh).T


def test_half_a_grid_rises_with_the_slope_that_the_cage_had():
    obj, x, _ = add_grid()
    add_hook(obj, np.flatnonzero(x >= 0))
    refine(levels=3, keep_original=True)
    x, _, z = lifted(obj)
    assert close(z, np.clip(x + 1, 0, 1))
    assert len(bpy.data.objects["Grid Original"].modifiers[0].vertex_indices) == 15
    refine(levels=1)
    x, _, z = lifted(obj)
    assert close(z, np.clip(x + 1, 0, 1))
    assert obj.vertex_groups.keys() == ["Hook Region"]


def test_hooks_side_by_side_on_shared_data_leave_no_step():
    (obj, x, y), name = add_grid(), "A name that is as long as Blender lets the name of anything be"
    add_hook(obj, np.flatnonzero(x >= 0), name=name)
    add_hook(obj, np.flatnonzero(x < 0))
    other = scene.add_object(obj.data, "Other")
    add_hook(other, np.flatnonzero((x == 0) & (y == 0)), name=name)
    scene.select_only(obj, other)
    refine()
    assert close(lifted(obj)[2], np.ones(17 * 17))
    x, y, z = lifted(other)
    assert close(z, np.clip(1 - abs(x), 0, 1) * np.clip(1 - abs(y), 0, 1))


@pytest.mark.parametrize("invert", [False, True])
@pytest.mark.parametrize("with_indices", [False, True])
def test_a_hook_s_vertex_group_still_counts(with_indices, invert):
    obj, x, y = add_grid()
    obj.vertex_groups.new(name="North").add(np.flatnonzero(y >= 0).tolist(), 0.75, "REPLACE")
    held = np.flatnonzero(x >= 0) if with_indices else []
    add_hook(obj, held, vertex_group="North", invert_vertex_group=invert)
    refine()
    x, y, z = lifted(obj)
    north = 0.75 * np.clip(y + 1, 0, 1)
    assert close(
        z, (1 - north if invert else north) * (np.clip(x + 1, 0, 1) if with_indices else 1)
    )


def test_a_falloff_shapes_the_new_points_too():
    obj, x, _ = add_grid()
    add_hook(obj, range(len(x)), falloff_type="LINEAR", falloff_radius=2)
    refine()
    x, y, z = lifted(obj)
    assert close(z, np.clip(1 - np.hypot(x, y) / 2, 0, 1))
    assert not obj.vertex_groups


def test_a_hook_that_holds_nothing_goes_on_so():
    obj, _, _ = add_grid()
    obj.vertex_groups.new(name="First").add([0], 1, "REPLACE")
    add_hook(obj, [24, 30], vertex_group="First")
    refine()
    assert not lifted(obj)[2].any()


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_each_new_point_of_a_curve_goes_with_one_hook(kind):
    obj, slots = scene.add_curve(ROW, kind=kind), 3 if kind == "BEZIER" else 1
    add_hook(obj, range(2 * slots, 4 * slots))
    add_hook(obj, range(4 * slots, 5 * slots))
    refine()
    x, _, z = lifted(obj)
    assert close(z, 1.0 * ((x > 1.6) & (x < 4.6)))


@pytest.mark.parametrize("kind", ["mesh", "curve"])
def test_a_hook_beyond_the_selection_in_edit_mode(kind):
    if kind == "mesh":
        obj = scene.add_mesh(ROW, edges=[(i, i + 1) for i in range(6)])
        obj.data.edges.foreach_set("select", [False] * 6)
    else:
        obj = scene.add_curve(ROW)
    items = obj.data.vertices if kind == "mesh" else obj.data.splines[0].points
    items.foreach_set("select", ROW[:, 0] <= 3)
    add_hook(obj, [2, 3, 4, 5])
    bpy.ops.object.mode_set(mode="EDIT")
    refine()
    bpy.ops.object.mode_set(mode="OBJECT")
    x, _, z = lifted(obj)
    assert len(x) == 16
    assert close(z[(x > 1.99) & (x < 5.01)], np.ones(7))
    assert not z[(x < 1.01) | (x > 5.99)].any()


def test_curved_splines_keep_their_held_handles_and_children_their_places():
    obj = scene.add_curve(LINE, LINE, kind="BEZIER")
    for point in obj.data.splines[1].bezier_points:
        point.handle_left_type = point.handle_right_type = "AUTO"
    scene.add_spline(obj.data, LINE)
    # A hook counts three for a Bézier point, a parent one.
    hook = add_hook(obj, [17, 24])
    child = scene.add_object(None, "Child")
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX_3", (3, 6, 11)
    bpy.context.view_layer.update()
    place = child.matrix_world.translation.copy()
    scene.select_only(obj)
    refine()
    bpy.context.view_layer.update()
    assert hook.vertex_indices[:] == (13 + 5, 25, 26, 27)
    assert close(child.matrix_world.translation, place)
