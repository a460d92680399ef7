"""All that a mesh carries besides its positions."""

import bmesh
import bpy
import messy
import numpy as np
import pytest
from helpers import (
    add_live,
    assert_valid,
    close,
    get_attribute,
    points,
    refine,
    scene_evaluations,
    set_attribute,
    shown,
)
from surfaces import corner_points, duplicate, edit, uvs

from examples import shapes
from tools import scene

DOMAINS = {"POINT": "vertices", "EDGE": "edges", "FACE": "polygons", "CORNER": "loops"}
TYPES = bpy.types.Attribute.bl_rna.properties["data_type"].enum_items.keys()


def weights_of(obj):
    """``(vertices, groups)``, NaN for a vertex that is not in a group."""
    weights = np.full((len(obj.data.vertices), len(obj.vertex_groups)), np.nan)
    for vertex in obj.data.vertices:
        for member in vertex.groups:
            weights[vertex.index, member.group] = member.weight
    return weights


@pytest.mark.parametrize("domain", DOMAINS)
@pytest.mark.parametrize("data_type", sorted(set(TYPES) - {"STRING"}))
def test_numbers_stay_in_range_and_labels_are_inherited(data_type, domain):
    obj, rng = scene.add_mesh(*shapes.cylinder(5)), np.random.default_rng(0)
    items = obj.data.attributes.new("mine", data_type, domain).data
    prop = items[0].bl_rna.properties[1]
    field, shape = prop.identifier, (len(items), max(prop.array_length, 1))
    values = (
        rng.uniform(0.2, 0.8, shape) if prop.type == "FLOAT" else 7 * rng.integers(9, size=shape)
    )
    items.foreach_set(field, (values > 20 if prop.type == "BOOLEAN" else values).ravel().tolist())
    before = get_attribute(obj.data, "mine", field)
    refine()
    attribute, after = obj.data.attributes["mine"], get_attribute(obj.data, "mine", field)
    assert (attribute.data_type, attribute.domain) == (data_type, domain)
    if domain == "EDGE":
        assert not after[4 * len(before) :].any()
        after = after[: 4 * len(before)]
    if prop.type != "FLOAT" or domain in ("EDGE", "FACE"):
        assert np.array_equal(np.unique(after, axis=0), np.unique(before, axis=0))
    elif data_type == "QUATERNION":
        assert close(np.linalg.norm(after, axis=1), np.ones(len(after)))
    else:
        assert np.array_equal([after.min(0), after.max(0)], [before.min(0), before.max(0)])
        assert len(np.unique(after)) > len(np.unique(before))


def test_strings():
    obj = scene.add_primitive("cube")
    item = obj.data.attributes.new("name", "STRING", "FACE").data[2]
    item.value = text = b"lid" if isinstance(item.value, bytes) else "lid"
    refine(levels=1)
    assert [each.value == text for each in obj.data.attributes["name"].data].count(True) == 4


def test_rotations_go_the_short_way():
    obj = scene.add_mesh([(0, 0, 0), (1, 0, 0)], edges=[(0, 1)])
    set_attribute(
        obj.data, "turn", "QUATERNION", "POINT", [(1, 0, 0, 0), (-np.cos(1), -np.sin(1), 0, 0)]
    )
    refine(levels=1)
    assert close(get_attribute(obj.data, "turn")[2], (np.cos(0.5), np.sin(0.5), 0, 0))


def test_uvs_seams_and_materials_lie_as_subdivision_surface_lays_them():
    def faces(mesh):
        uvs = np.hstack(
            [
                scene.read(layer.uv, "vector", 2).reshape(-1, 4, 2).mean(1)
                for layer in mesh.uv_layers
            ]
        )
        seams = scene.read(mesh.edges, "use_seam", 1, bool)[
            scene.read(mesh.loops, "edge_index", 1, np.int32)
        ]
        flags = [
            scene.read(mesh.polygons, name, 1, np.int32)
            for name in ("material_index", "use_smooth")
        ]
        rows = np.column_stack([*flags, seams.reshape(-1, 4).sum(1), uvs])
        return rows[np.argsort(rows @ np.random.default_rng(0).random(7))]

    obj = scene.add_primitive("cylinder", vertices=7)
    mesh = obj.data
    second = mesh.uv_layers.new(name="Second")
    second.uv.foreach_set("vector", np.random.default_rng(0).random(2 * len(mesh.loops), "f"))
    second.active_render = True
    for name in "AB":
        mesh.materials.append(bpy.data.materials.new(name))
    for polygon in mesh.polygons[:][::2]:
        polygon.material_index, polygon.use_smooth = 1, True
    mesh.edges[3].use_seam = True
    scene.add_subdivision(obj, 2).uv_smooth = "NONE"
    expected = faces(scene.evaluated(obj))
    obj.modifiers.clear()
    refine(smooth_uvs=False)
    assert close(faces(obj.data), expected, 1e-4)
    assert obj.data.materials.keys() == ["A", "B"]
    assert [(uv.active, uv.active_render) for uv in obj.data.uv_layers] == [
        (True, False),
        (False, True),
    ]


def test_faces_that_share_a_uv_still_share_it_to_the_last_bit():
    obj = scene.add_mesh(*shapes.pawn())
    uvs = np.random.default_rng(0).random((len(obj.data.vertices), 2), "f")
    corners = scene.read(obj.data.loops, "vertex_index", 1, np.int32)
    obj.data.uv_layers.new().uv.foreach_set("vector", uvs[corners].ravel())
    refine(levels=3)
    assert len(np.unique(scene.read(obj.data.uv_layers[0].uv, "vector", 2), axis=0)) == len(
        obj.data.vertices
    )


def test_the_active_and_rendered_colours():
    obj = scene.add_primitive("cube")
    for name in "ABC":
        obj.data.color_attributes.new(name, "BYTE_COLOR", "CORNER")
    colours = obj.data.color_attributes
    colours.active_color_name, colours.default_color_name = "B", "C"
    refine()
    colours = obj.data.color_attributes
    assert (colours.active_color_name, colours.default_color_name) == ("B", "C")


def test_marks_stay_on_their_edges_and_vertices():
    obj = scene.add_primitive("cube")
    for name, domain, count in (("edge", "EDGE", 12), ("vert", "POINT", 8)):
        for mark in ("crease", "bevel_weight"):
            set_attribute(obj.data, f"{mark}_{name}", "FLOAT", domain, 0.25 * np.eye(count)[3])
    obj.data.edges[3].use_edge_sharp = True
    ends = set(obj.data.edges[3].vertices)
    refine()
    sharp = [edge for edge in obj.data.edges if edge.use_edge_sharp]
    assert len(sharp) == 4
    assert {vertex for edge in sharp for vertex in edge.vertices if vertex < 8} == ends
    for mark in ("crease", "bevel_weight"):
        assert np.flatnonzero(get_attribute(obj.data, f"{mark}_edge") == 0.25).tolist() == [
            e.index for e in sharp
        ]
        assert np.flatnonzero(get_attribute(obj.data, f"{mark}_vert")).tolist() == [3]


@pytest.mark.skipif(bpy.app.version >= (5, 0), reason="ordinary attributes from Blender 5.0 on")
def test_freestyle_marks():
    obj = scene.add_primitive("cube")
    obj.data.edges[0].use_freestyle_mark = obj.data.polygons[0].use_freestyle_mark = True
    refine()
    assert sum(edge.use_freestyle_mark for edge in obj.data.edges) == 4
    assert sum(face.use_freestyle_mark for face in obj.data.polygons) == 16


def test_custom_normals():
    obj = scene.add_mesh(*shapes.grid_mesh(shapes.hills(4)))
    obj.data.shade_smooth()
    obj.data.normals_split_custom_set_from_vertices([(0.6, 0, 0.8)] * 16)
    refine()
    assert obj.data.has_custom_normals
    assert abs(scene.read(obj.data.corner_normals, "vector", 3) - (0.6, 0, 0.8)).max() < 0.01


def test_vertex_groups():
    obj = scene.add_primitive("cube")
    left, right, few, _ = (obj.vertex_groups.new(name=name) for name in ("L", "R", "Few", "None"))
    for index, weight in enumerate(np.linspace(0, 1, 8)):
        left.add([index], weight, "REPLACE")
        right.add([index], 1 - weight, "REPLACE")
    few.add([2], 0.5, "REPLACE")
    right.lock_weight, obj.vertex_groups.active_index = True, 2
    before = weights_of(obj)
    refine()
    after = weights_of(obj)
    assert np.array_equal(after[:8], before, equal_nan=True)
    assert close(after[:, :2].sum(axis=1), np.ones(98), 1e-6)
    assert 0 <= np.nanmin(after) <= np.nanmax(after) <= 1
    assert np.isfinite(after[:, 2:]).sum(axis=0).tolist() == [37, 0]
    assert [group.lock_weight for group in obj.vertex_groups] == [False, True, False, False]
    assert (obj.vertex_groups.keys(), obj.vertex_groups.active.name) == (
        ["L", "R", "Few", "None"],
        "Few",
    )


@pytest.mark.parametrize("edits_another", [False, True])
def test_many_weights_come_through_as_few_do(nucc, module, monkeypatch, edits_another):
    def refined(few):
        obj = scene.add_primitive("grid", x_subdivisions=4, y_subdivisions=4)
        for name, weight in (("Zero", 0), ("position", 0.3), ("weights 0", 1)):
            obj.vertex_groups.new(name=name).add(range(7, 20), weight, "REPLACE")
        obj.vertex_groups.new(name="None").lock_weight = True
        obj.shape_key_add().vertex_group = "position"
        obj.data.attributes.active = obj.data.attributes.new("age", "FLOAT", "POINT")
        if edits_another:
            scene.add_primitive("cube", enter_editmode=True)
        monkeypatch.setattr(module("kinds.vertex_layers"), "_FEW_MEMBERS", few)
        nucc.refine_object(obj, 4)
        bpy.ops.object.mode_set(mode="OBJECT")
        assert (obj.data.attributes.active.name, obj.active_shape_key.vertex_group) == (
            "age",
            "position",
        )
        groups = [(group.name, group.lock_weight) for group in obj.vertex_groups]
        return groups, sorted(obj.data.attributes.keys()), np.nan_to_num(weights_of(obj), nan=-1)

    (*slow, slow_weights), (*fast, fast_weights) = refined(np.inf), refined(-np.inf)
    assert slow == fast
    assert np.array_equal(slow_weights, fast_weights)


def test_many_weights_do_not_evaluate_the_scene_for_each_group(nucc, module, monkeypatch):
    obj = scene.add_primitive("cube")
    for _ in range(20):
        obj.vertex_groups.new().add([0], 1, "REPLACE")
    monkeypatch.setattr(module("kinds.vertex_layers"), "_FEW_MEMBERS", -np.inf)
    assert scene_evaluations(lambda: nucc.refine_object(obj, 1)) == 1


def test_skin():
    obj = scene.add_mesh([(0, 0, 0), (1, 0, 0), (2, 1, 0)], edges=[(0, 1), (1, 2)])
    obj.modifiers.new("Skin", "SKIN")
    obj.data.skin_vertices[0].data[1].radius = (0.75, 0.75)
    refine(levels=1)
    skin = obj.data.skin_vertices[0].data
    assert [vertex.radius[0] for vertex in skin] == [0.25, 0.75, 0.25, 0.5, 0.5]
    assert [vertex.use_root for vertex in skin] == [True, False, False, False, False]


def test_hidden_and_selected_faces():
    obj, editable = scene.add_primitive("cube"), bmesh.new()
    editable.from_mesh(obj.data)
    for element in (*editable.faces, *editable.edges, *editable.verts):
        element.select = False
    editable.faces.ensure_lookup_table()
    editable.faces[0].select_set(True)
    editable.faces[2].hide_set(True)
    editable.to_mesh(obj.data)
    refine()
    elements = obj.data.vertices, obj.data.edges, obj.data.polygons
    assert [sum(each.select for each in items) for items in elements] == [25, 40, 16]
    assert [sum(each.hide for each in items) for items in elements] == [9, 24, 16]
    assert_valid(obj.data)


def test_sculpt_masks_and_face_sets():
    obj = scene.add_primitive("cube")
    set_attribute(obj.data, ".sculpt_mask", "FLOAT", "POINT", [0.5] * 8)
    set_attribute(obj.data, ".sculpt_face_set", "INT", "FACE", range(1, 7))
    refine()
    assert set(get_attribute(obj.data, ".sculpt_mask")) == {0.5}
    assert np.bincount(get_attribute(obj.data, ".sculpt_face_set")).tolist() == [0] + [16] * 6


def test_hooks_and_vertex_parents_hold_the_same_vertices():
    child, obj = scene.add_object(None, "Child"), scene.add_primitive("cube")
    child.parent, child.parent_type, child.parent_vertices = obj, "VERTEX", (7, 0, 0)
    obj.modifiers.new("Hook", "HOOK").vertex_indices_set([2])
    refine()
    bpy.context.view_layer.update()
    assert close(child.matrix_world.translation, (1, 1, 1), 0.25)
    assert close(obj.data.vertices[obj.modifiers[0].vertex_indices[0]].co, (-1, 1, -1), 0.25)


def test_a_concave_face_is_cut_with_all_that_it_carries(nucc):
    outline = np.array(
        [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], dtype=float
    )
    vertices, faces = shapes.prism(outline)
    obj, settings = scene.add_mesh(vertices, faces), {"corner_angle": np.radians(60)}
    obj.data.uv_layers.new().uv.foreach_set(
        "vector", corner_points(obj.data)[:, :2].ravel().tolist()
    )
    obj.data.polygons[-1].material_index = 1
    edit(obj, lambda mesh: mesh.faces[:][-1].hide_set(True))
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", (vertices * (1, 1, 2)).ravel().tolist())
    obj.data.shape_keys.key_blocks[1].value = 0
    result = add_live(duplicate(obj), **settings)
    mesh = nucc.refine_object(obj, **settings).data
    assert_valid(mesh)
    expected = nucc.refine_mesh(vertices, faces, **settings).vertices
    assert len(mesh.polygons) > 4 * sum(map(len, faces))
    assert messy.same_points(points(obj), expected, 1e-5)
    assert close(shown(result), points(obj))
    assert close(scene.read(mesh.shape_keys.key_blocks[1].data, "co", 3), points(obj) * (1, 1, 2))
    top = [face for face in mesh.polygons if face.material_index]
    assert sum(face.area * face.normal.z for face in top) == pytest.approx(7)
    assert all(face.hide for face in top)
    assert sum(edge.hide for edge in mesh.edges) == 2 * len(top) - 2 * 8
    on_top = [corner for face in top for corner in face.loop_indices]
    assert close(uvs(mesh)[on_top], corner_points(mesh)[on_top, :2], 0.02)
