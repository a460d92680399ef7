import bmesh
import bpy
import numpy as np
from helpers import (
    LINE,
    add_drawing,
    assert_valid,
    close,
    needs_drawings,
    points,
    refine,
    set_attribute,
)

from examples import shapes
from tools import scene

ZIGZAG = shapes.zigzag()
RUN = (np.arange(8) >= 2) & (np.arange(8) <= 5)


def refined_run(nucc):
    return np.vstack([ZIGZAG[:2], nucc.refine_curve(ZIGZAG[RUN]), ZIGZAG[6:]])


def refine_in_edit_mode():
    bpy.ops.object.mode_set(mode="EDIT")
    refine()
    assert bpy.context.object.mode == "EDIT"
    bpy.ops.object.mode_set(mode="OBJECT")


def select_vertices(mesh, flags):
    for items in (mesh.polygons, mesh.edges):
        items.foreach_set("select", [False] * len(items))
    mesh.vertices.foreach_set("select", list(map(bool, flags)))


def test_the_selected_run_of_a_spline(nucc):
    obj = scene.add_curve(ZIGZAG, LINE)
    obj.data.splines[0].points.foreach_set("select", RUN)
    refine_in_edit_mode()
    assert close(points(obj), np.vstack([refined_run(nucc), LINE]))
    assert sum(point.select for point in obj.data.splines[0].points) == 13


def test_a_run_over_the_seam_of_a_ring(nucc):
    obj = scene.add_curve(ZIGZAG, cyclic=True)
    obj.data.splines[0].points.foreach_set("select", ~RUN)
    refine_in_edit_mode()
    expected = np.vstack([nucc.refine_curve(ZIGZAG[[6, 7, 0, 1]]), ZIGZAG[RUN]])
    assert close(np.roll(points(obj), 8, axis=0), expected)


def test_the_selected_run_of_hair(nucc):
    obj = scene.add_hair([ZIGZAG])
    set_attribute(obj.data, ".selection", "BOOLEAN", "POINT", RUN)
    refine_in_edit_mode()
    assert close(points(obj), refined_run(nucc))


@needs_drawings
def test_the_selected_run_of_the_drawing_shown(nucc):
    obj = add_drawing([ZIGZAG], frames=(1, 5))
    set_attribute(obj.data.layers[0].frames[0].drawing, ".selection", "BOOLEAN", "POINT", RUN)
    refine_in_edit_mode()
    assert close(points(obj), refined_run(nucc))
    assert len(scene.points_of(obj.data.layers[0].frames[1].drawing)) == 8


def test_the_selected_run_of_an_edge_chain(nucc):
    obj = scene.add_mesh(ZIGZAG, edges=[(i, i + 1) for i in range(7)])
    select_vertices(obj.data, RUN)
    refine_in_edit_mode()
    assert close(np.sort(points(obj), axis=0), np.sort(refined_run(nucc), axis=0))
    assert_valid(obj.data)


def test_only_the_islands_with_a_selection():
    (cylinder, faces), (cube, sides) = shapes.cylinder(5), shapes.cube()
    obj = scene.add_mesh(np.vstack([cylinder, cube + 4]), faces + (np.array(sides) + 10).tolist())
    obj.data.uv_layers.new()
    uvs = scene.read(obj.data.uv_layers[0].uv, "vector", 2)[:30]
    select_vertices(obj.data, np.arange(18) == 12)
    refine_in_edit_mode()
    assert scene.faces_of(obj.data)[:7] == faces
    assert len(obj.data.polygons) == 7 + 96
    assert close(points(obj)[:10], cylinder, 1e-7)
    assert close(scene.read(obj.data.uv_layers[0].uv, "vector", 2)[:30], uvs, 0)
    assert_valid(obj.data)


def test_a_fresh_cut_in_several_unselected_objects():
    objects, bystander = [scene.add_mesh(*shapes.cube()) for _ in "ab"], scene.add_primitive("cone")
    scene.select_only(*objects)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    editable = bmesh.from_edit_mesh(objects[0].data)
    ring = [edge for edge in editable.edges if edge.verts[0].co.z != edge.verts[1].co.z]
    bmesh.ops.subdivide_edges(editable, edges=ring, cuts=1)
    for obj in bpy.data.objects:
        obj.select_set(obj == bystander)
    refine()
    assert [obj.mode for obj in (*objects, bystander)] == ["EDIT", "EDIT", "OBJECT"]
    assert bpy.context.selected_objects == [bystander]
    assert [len(bmesh.from_edit_mesh(obj.data).faces) for obj in objects] == [160, 96]


def test_nothing_selected(warnings_shown):
    scene.add_primitive("cube")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    assert refine() == {"CANCELLED"}
    assert warnings_shown() == ["Cube is unchanged: no edge is selected"]
    assert bpy.context.mode == "EDIT_MESH"


def test_undo_and_redo():
    def faces():
        return len(bmesh.from_edit_mesh(bpy.data.objects["Cube"].data).faces)

    obj = scene.add_primitive("cube")
    obj.shape_key_add()
    obj.shape_key_add().data[0].co.x = 5
    bpy.ops.ed.undo_push()
    bpy.ops.object.editmode_toggle("EXEC_DEFAULT", True)
    bpy.ops.object.nucc_refine("EXEC_DEFAULT", True, keep_original=True)
    bpy.ops.ed.undo()
    assert (faces(), len(bpy.data.objects)) == (6, 1)
    bpy.ops.ed.redo()
    assert (faces(), len(bpy.data.objects)) == (96, 2)
    bpy.ops.ed.undo()
    bpy.ops.object.editmode_toggle()
    assert bpy.context.object.data.shape_keys.key_blocks[1].data[0].co.x == 5


def test_sculpt_mode_is_kept(nucc):
    obj = scene.add_primitive("cube")
    bpy.ops.object.mode_set(mode="SCULPT")
    nucc.refine_object(obj)
    assert (obj.mode, len(obj.data.polygons)) == ("SCULPT", 96)
