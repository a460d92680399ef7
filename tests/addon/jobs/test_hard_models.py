"""Bevels, caps and low-poly models, made with Blender's tools and judged beside its modifier."""

import bpy
import numpy as np
import pytest
from helpers import points, refine, set_attribute
from mathutils.bvhtree import BVHTree

from examples import shapes
from tools import measures, scene


def applied(obj):
    mesh = scene.evaluated(obj)
    return scene.add_mesh(scene.points_of(mesh), scene.faces_of(mesh))


def decimated(obj, levels, ratio):
    obj.modifiers.new("Smooth", "SUBSURF").levels = levels
    obj.modifiers.new("Decimate", "DECIMATE").ratio = ratio
    obj.modifiers.new("Triangles", "TRIANGULATE")
    return applied(obj)


def largest_uncreased_angle(mesh):
    normals, creases = scene.read(mesh.polygons, "normal", 3), mesh.attributes.get("crease_edge")
    edges, faces = (
        scene.read(mesh.loops, "edge_index", dtype=np.int32),
        np.arange(len(mesh.loops)) // 4,
    )
    order = np.argsort(edges, kind="stable")
    is_pair = edges[order][1:] == edges[order][:-1]
    if creases:
        is_pair &= scene.read(creases.data, "value")[edges[order][1:]] == 0
    cosines = (normals[faces[order][1:]] * normals[faces[order][:-1]]).sum(axis=1)[is_pair]
    return np.degrees(np.arccos(cosines.min()))


def assert_no_new_fold(obj):
    peer = scene.add_object(obj.data.copy(), "Peer")
    scene.add_subdivision(peer, 3)
    assert largest_uncreased_angle(scene.evaluated(peer)) < 90
    scene.select_only(obj)
    refine(levels=3)
    assert largest_uncreased_angle(obj.data) < 90


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize(
    ("size", "bevel", "segments"),
    [((2, 1, 0.04), 0.005, 1), ((2, 1, 0.04), 0.005, 3), ((0.4, 0.2, 0.1), 0.012, 2)],
)
def test_a_bevelled_board_keeps_its_thickness(size, bevel, segments, triangles):
    board = scene.add_mesh(shapes.cube()[0] * size / 2, shapes.cube()[1])
    modifier = board.modifiers.new("Bevel", "BEVEL")
    modifier.width, modifier.segments = bevel, segments
    if triangles:
        board.modifiers.new("Triangles", "TRIANGULATE")
    scene.select_only(board := applied(board))
    refine(levels=3)
    assert np.ptp(points(board), axis=0) == pytest.approx(size, rel=0.05)


@pytest.mark.parametrize("keep_caps", [True, False])
def test_a_cup_does_not_cross_itself(keep_caps):
    cup = scene.add_mesh(*shapes.cup())
    refine(levels=3, keep_caps=keep_caps)
    faces = scene.faces_of(cup.data)
    tree = BVHTree.FromPolygons(points(cup).tolist(), faces)
    assert [
        pair for pair in tree.overlap(tree) if not set(faces[pair[0]]) & set(faces[pair[1]])
    ] == []
    x, y, z = points(cup).T
    assert np.sort(z[np.hypot(x, y) < 1e-3]) == pytest.approx([0, 4], abs=0.5)


def test_the_default_cylinder_stays_a_cylinder():
    cylinder = scene.add_primitive("cylinder")
    refine(levels=3)
    x, y, z = points(cylinder).T
    assert np.ptp(z) == pytest.approx(2, abs=1e-6)
    assert abs(np.hypot(x, y)[abs(z) < 0.999] - 1).max() < 1e-3


@pytest.mark.parametrize("kind", ["cylinder", "cone", "cube", "torus"])
@pytest.mark.parametrize("scale", [(1, 1, 1), (1, 1, 12), (1, 1, 0.03)], ids=str)
def test_keep_size_reaches_the_volume_without_caps(kind, scale, warnings_shown):
    obj = scene.add_primitive(kind)
    obj.scale = scale
    bpy.ops.object.transform_apply()
    before = measures.volume(points(obj), scene.faces_of(obj.data))
    refine(levels=2, keep_caps=False, keep_size=True)
    assert measures.volume(points(obj), scene.faces_of(obj.data)) == pytest.approx(before, 1e-4)
    assert warnings_shown() == []


@pytest.mark.parametrize("ratio", [None, 0.015, 0.025, 0.05])
def test_spot_has_no_fold(files, ratio):
    spot = scene.import_obj(files.path("spot_control_mesh.obj"))
    assert_no_new_fold(decimated(spot, 3, ratio) if ratio else spot)


@pytest.mark.parametrize("ratio", [0.02, 0.15])
def test_low_poly_suzanne_has_no_fold(ratio):
    assert_no_new_fold(decimated(scene.add_primitive("monkey"), 2, ratio))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "cage", [shapes.cube(), shapes.cylinder(), shapes.pawn()], ids=["cube", "cylinder", "pawn"]
)
def test_the_ends_of_creases_do_not_fold(cage, seed):
    obj = scene.add_mesh(*cage)
    creased = np.random.default_rng(seed).permutation(len(obj.data.edges)) < len(obj.data.edges) / 6
    set_attribute(obj.data, "crease_edge", "FLOAT", "EDGE", 1.0 * creased)
    assert_no_new_fold(obj)


@pytest.mark.parametrize("seed", range(3))
def test_vertices_of_two_edges_do_not_fold(seed):
    rng, (vertices, quads) = np.random.default_rng(seed), shapes.cube(2)
    split, faces = rng.permutation(len(quads)) < 8, []
    for is_split, (a, b, c, d) in zip(split, quads, strict=True):
        faces += (
            [[a, b, c, len(vertices)], [c, d, a, len(vertices)]] if is_split else [[a, b, c, d]]
        )
        if is_split:
            vertices = np.vstack(
                [vertices, vertices[[a, b, c, d]].mean(axis=0) + 0.15 * rng.normal(size=3)]
            )
    assert_no_new_fold(scene.add_mesh(vertices, faces))
