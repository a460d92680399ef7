"""What Subdivide, Set Flow and Relax have in common with Blender's own tools."""

import math
from types import SimpleNamespace

import bmesh
import bpy
import numpy as np
import pytest
from editing import asymmetry, farthest, leave, select
from helpers import assert_valid, close, data_blocks

from tools import scene

TOOLS = {
    "subdivide": bpy.ops.mesh.nucc_subdivide,
    "set_flow": bpy.ops.mesh.nucc_set_flow,
    "relax": bpy.ops.object.nucc_relax,
}


@pytest.fixture(params=TOOLS)
def tool(request):
    return TOOLS[request.param]


def in_band(points):
    return (points[:, 2] > 0.1) & (points[:, 2] < 0.5)


def dented_ball():
    """Symmetric in X, with a rough band of two loops."""
    obj = scene.add_primitive("uv_sphere", segments=24, ring_count=16)
    points = scene.points_of(obj.data)
    points[abs(points) < 1e-6] = 0
    points *= 1 + 0.03 * (in_band(points) * np.cos(20 * points[:, 1]))[:, None]
    obj.data.vertices.foreach_set("co", points.ravel())
    return obj


def test_one_undo_step(tool):
    before = scene.points_of(dented_ball().data)
    select(bpy.context.object, "VERT", in_band)
    bpy.ops.ed.undo_push()
    tool("EXEC_DEFAULT", True)

    def shown():
        return [vertex.co[:] for vertex in bmesh.from_edit_mesh(bpy.context.object.data).verts]

    after = shown()
    assert not close(after, before)
    bpy.ops.ed.undo()
    assert close(shown(), before)
    bpy.ops.ed.redo()
    assert shown() == after


def test_several_objects_in_edit_mode(tool):
    first, second, idle = dented_ball(), dented_ball(), dented_ball()
    before = scene.points_of(idle.data)
    scene.select_only(first, second, idle, scene.add_object(first.data, "Twin"))
    blocks = data_blocks()
    for obj in (first, second, idle):
        select(obj, "VERT", lambda points, obj=obj: in_band(points) & (obj != idle))
    tool()
    assert close(leave(first), leave(second))
    assert not close(leave(first), before)
    assert np.array_equal(leave(idle), before)
    assert data_blocks() == blocks


def test_half_a_model_with_a_mirror_is_treated_as_the_whole(tool):
    whole, half = dented_ball(), dented_ball()
    scene.select_only(half)
    select(half, "VERT", lambda points: points[:, 0] < 0)
    bpy.ops.mesh.delete()
    on_plane = np.flatnonzero(leave(half)[:, 0] == 0)
    half.modifiers.new("Mirror", "MIRROR")
    for obj in (whole, half):
        scene.select_only(obj)
        select(obj, "VERT", in_band)
        tool()
        leave(obj)
    assert not scene.points_of(half.data)[on_plane, 0].any()
    assert asymmetry(scene.points_of(whole.data)) < 1e-5
    mirrored = scene.points_of(scene.evaluated(half))
    assert len(mirrored) == len(whole.data.vertices)
    assert farthest(scene.points_of(whole.data), mirrored) < 1e-5


def test_mirror_editing_reaches_the_other_side_unless_it_is_hidden(tool):
    obj = dented_ball()
    obj.data.use_mirror_x, before = True, scene.points_of(obj.data)
    select(obj, "VERT", lambda points: in_band(points) & (points[:, 0] >= 0))
    tool()
    assert asymmetry(after := leave(obj)) < 1e-5
    assert not close(after, before)

    select(obj, "VERT", lambda points: points[:, 0] < -0.01)
    bpy.ops.mesh.hide()
    select(obj, "VERT", lambda points: in_band(points) & (points[:, 0] >= 0))
    tool()
    last = leave(obj)
    assert np.array_equal(last[last[:, 0] < -0.01], after[after[:, 0] < -0.01])


@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1e9, 0), (1, 1000)])
def test_size_and_place_do_not_matter(tool, scale, offset):
    results = []
    for factor, shift in ((1, 0), (scale, offset)):
        scene.select_only(obj := dented_ball())
        for vertex in select(obj, "VERT", in_band).verts:
            vertex.co = np.array(vertex.co) * factor + shift
        tool()
        results.append((leave(obj) - shift) / factor)
    assert close(*results, 1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_mess_stays_valid_and_finite(tool, seed):
    """With points that coincide, fins, flipped faces, loose edges and loose vertices."""
    obj, random = scene.add_primitive("monkey"), np.random.default_rng(seed)
    mesh = select(obj, "VERT", lambda points: random.random() < 0.7)
    vertices = list(mesh.verts)
    for edge in random.choice(list(mesh.edges), 40, replace=False):
        edge.verts[0].co = edge.verts[1].co
    for edge in random.choice(list(mesh.edges), 10, replace=False):
        mesh.faces.new([*edge.verts, mesh.verts.new(random.normal(size=3))]).select_set(True)
        mesh.edges.new([random.choice(vertices), mesh.verts.new()]).select_set(True)
        edge.link_faces[0].normal_flip()
    mesh.verts.new().select_set(True)
    mesh.select_flush_mode()
    assert tool() == {"FINISHED"}
    assert abs(leave(obj)).max() < 5
    assert_valid(obj.data)


def test_refusals_are_sentences_and_change_nothing(tool):
    before = scene.points_of((obj := dented_ball()).data)
    select(obj, "VERT", lambda points: False)
    with pytest.raises(RuntimeError, match="Error: Select "):
        tool()
    mesh = select(obj, "VERT", in_band)
    with pytest.raises(RuntimeError, match="Corner Angle is nan"):
        tool(corner_angle=math.nan)
    assert np.array_equal([vertex.co for vertex in mesh.verts], before)
    next(vertex for vertex in mesh.verts if vertex.select).co.x = math.nan
    with pytest.raises(RuntimeError, match=r"Sphere is unchanged: .* finite"):
        tool()


def test_the_menus_name_operators_that_exist(module):
    operators, drawn = module("edit.operators"), []
    layout = SimpleNamespace(separator=lambda: None, operator=drawn.append)
    for name in ("vertices", "edges", "faces", "context_menu"):
        menu = getattr(bpy.types, f"VIEW3D_MT_edit_mesh_{name}")
        assert operators.draw_menu_entry in menu.draw._draw_funcs
        operators.draw_menu_entry(SimpleNamespace(layout=layout, bl_idname=menu.__name__), None)
    assert set(drawn) == {tool.idname_py() for tool in TOOLS.values()}
