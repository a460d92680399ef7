"""Refine under a Mirror modifier gives what it would with the modifier applied first."""

import re

import bmesh
import messy
import numpy as np
import pytest
from helpers import assert_valid, close, points, refine
from mathutils import Matrix
from surfaces import corner_points, edit, uvs

from tools import measures, scene


def edited_sphere():
    """Different on each side of each plane."""
    obj = scene.add_primitive("uv_sphere", segments=12, ring_count=8)
    moved = points(obj) * np.where(points(obj) > 0.1, (1.6, 1.3, 1.2), 1)
    obj.data.vertices.foreach_set("co", moved.ravel().tolist())
    return obj


def half_suzanne(width):
    obj = scene.add_primitive("monkey", size=width * 2 / 2.734)
    edit(obj, lambda m: bmesh.ops.delete(m, geom=[v for v in m.verts if v.co.x < -1e-5]))
    return obj


def add_mirror(obj, **settings):
    modifier = obj.modifiers.new("Mirror", "MIRROR")
    for name, value in settings.items():
        setattr(modifier, name, list(map(bool, value)) if name.startswith("use_") else value)
    return modifier


def assert_as_if_applied_first(obj, **settings):
    applied = scene.add_object(scene.evaluated(obj).copy(), "Applied")
    scene.select_only(obj, applied)
    refine(**settings)
    assert_valid(obj.data)
    mirrored = scene.evaluated(obj)
    assert len(mirrored.polygons) == len(applied.data.polygons)
    assert messy.same_points(scene.points_of(mirrored), points(applied), 1e-4)


@pytest.mark.parametrize("method", ["SHAPE", "FAIR"])
@pytest.mark.parametrize(
    ("axes", "flips"),
    [((1, 0, 0), (0, 0, 0)), ((1, 0, 0), (1, 0, 0)), ((1, 1, 1), (0, 1, 0))],
)
def test_bisect(warnings_shown, method, axes, flips):
    obj = edited_sphere()
    add_mirror(obj, use_axis=axes, use_bisect_axis=axes, use_bisect_flip_axis=flips)
    assert_as_if_applied_first(obj, method=method, levels=1 if sum(axes) > 1 else 2)
    assert not warnings_shown()


@pytest.mark.parametrize("flip", [False, True])
def test_bisect_about_a_turned_and_scaled_object(flip):
    obj, middle = edited_sphere(), scene.add_object(None, "Middle")
    place = Matrix.Translation((1, 2, 3)) @ Matrix.Rotation(2, 4, (1, 2, 0.5))
    obj.data.transform(place)
    middle.matrix_world = place @ Matrix.Scale(3, 4)
    add_mirror(
        obj, mirror_object=middle, use_bisect_axis=(1, 0, 0), use_bisect_flip_axis=(flip, 0, 0)
    )
    assert_as_if_applied_first(obj)


def test_bisect_with_keep_size():
    obj = edited_sphere()
    add_mirror(obj, use_bisect_axis=(1, 0, 0))
    assert_as_if_applied_first(obj, keep_size=True)


def test_weld_under_a_mirror():
    obj = half_suzanne(2)
    joined = scene.add_object(obj.data.copy(), "Joined")
    edit(obj, lambda mesh: bmesh.ops.split_edges(mesh, edges=mesh.edges))
    for each in (obj, joined):
        add_mirror(each)
    scene.select_only(obj, joined)
    refine(levels=1, weld=True)
    assert messy.same_points(
        np.unique(points(obj), axis=0), np.unique(points(joined), axis=0), 1e-5
    )


@pytest.mark.parametrize("axes", [(1, 0, 0), (1, 1, 0)])
@pytest.mark.parametrize("kind", ["cube", "ico_sphere", "cylinder"])
def test_bisect_through_faces(warnings_shown, kind, axes):
    obj = scene.add_primitive(kind, **({"vertices": 7} if kind == "cylinder" else {}))
    obj.data.transform(Matrix.Translation((0.2, 0.1, 0)) @ Matrix.Rotation(0.3, 4, (1, 2, 3)))
    add_mirror(
        obj, use_axis=axes, use_bisect_axis=axes, bisect_threshold=1e-5, merge_threshold=1e-5
    )
    assert_as_if_applied_first(obj, levels=1)
    assert not warnings_shown()


def test_the_edge_loop_for_bisect_carries_all_data():
    obj = scene.add_primitive("grid", x_subdivisions=3, y_subdivisions=3)
    obj.data.transform(Matrix.Translation((0.2, 0, 0)))
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", (points(obj) + (0, 0, 1)).ravel().tolist())
    obj.vertex_groups.new().add(range(16), 0.5, "REPLACE")
    obj.data.edges.foreach_set("use_seam", [True] * 24)
    obj.data.polygons.foreach_set("material_index", range(9))
    add_mirror(obj, use_bisect_axis=(1, 0, 0))
    refine(levels=1, smooth_uvs=False, spacing="UNIFORM")
    mesh = obj.data
    assert close(scene.read(mesh.shape_keys.key_blocks[1].data, "co", 3), points(obj) + (0, 0, 1))
    assert {vertex.groups[0].weight for vertex in mesh.vertices} == {0.5}
    assert sum(edge.use_seam for edge in mesh.edges) == 2 * (24 + 4)
    assert np.bincount([face.material_index for face in mesh.polygons]).tolist() == [4, 8, 4] * 3
    assert close(np.unique(uvs(mesh)[corner_points(mesh)[:, 0] == 0, 0].round(5)), [0.4])


def test_bisect_through_a_concave_face_is_reported(warnings_shown):
    outline = [(-1, 0), (2, 0), (2, 3), (-1, 3), (-1, 2), (1, 2), (1, 1), (-1, 1)]
    obj = scene.add_mesh(np.pad(outline, ((0, 0), (0, 1))), [list(range(8))])
    add_mirror(obj, use_bisect_axis=(1, 0, 0))
    refine()
    assert "add an edge loop" in "".join(warnings_shown())
    assert_valid(obj.data)


@pytest.mark.parametrize("bisect", [False, True])
def test_the_report_gives_a_merge_distance_that_catches_no_new_point(warnings_shown, bisect):
    def edges_with_three_faces():
        faces = measures.edge_faces(scene.faces_of(scene.evaluated(obj)))
        return sum(len(each) > 2 for each in faces.values())

    obj = half_suzanne(0.14)
    modifier = add_mirror(obj, use_bisect_axis=(bisect, 0, 0), bisect_threshold=2e-4)
    refine(levels=3)
    (warning,) = warnings_shown()
    assert edges_with_three_faces() > 0
    distance = float(re.search(r"Merge distance.* to (\S+)", warning)[1])
    modifier.merge_threshold = modifier.bisect_threshold = distance
    assert edges_with_three_faces() == 0
    assert (
        len(scene.evaluated(obj).vertices) == 2 * len(points(obj)) - (points(obj)[:, 0] == 0).sum()
    )
