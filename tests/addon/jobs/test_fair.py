"""Fair on models, and through the add-on."""

import bpy
import numpy as np
import pytest
import stand_ins
from helpers import add_live, assert_valid, close, follows, refine, set_attribute, shown
from mathutils.bvhtree import BVHTree

from examples import shapes
from tools import fairness, measures, scene


@pytest.mark.parametrize(
    ("name", "closer"), [("Suzanne", 2.2), ("Spot", 1.65), ("low-poly Spot", 3), ("car", 2.2)]
)
def test_models_come_closer_and_bend_little_more(nucc, request, name, closer):
    if name != "Suzanne":
        request.getfixturevalue("real")
    cage = fairness.model(name)
    peer, ours = fairness.of_peer(cage), fairness.of_ours(nucc, cage, method="fair")
    assert peer.distance / ours.distance > closer
    assert ours.bend < 1.1 * peer.bend
    assert ours.angle < peer.angle + 12


UNFITTED = {
    "animal": stand_ins.animal(),
    "bodywork": stand_ins.bodywork(),
    "bent ring": shapes.grid_mesh(
        shapes.torus(9, 5) + [0, 0, 0.4] * shapes.torus(9, 5)[..., :1] ** 2, (True, True)
    ),
    "vase": shapes.lathe(
        [(0, 0), (1, 0.1), (1.6, 1), (0.9, 2.2), (0.5, 3), (0.8, 3.6), (0, 3.7)], 7
    ),
}


@pytest.mark.parametrize("name", UNFITTED)
def test_so_do_models_that_its_constants_were_not_fitted_to(nucc, name):
    cage = UNFITTED[name]
    peer, ours = fairness.of_peer(cage), fairness.of_ours(nucc, cage, method="fair")
    assert peer.distance / ours.distance > 1.65
    assert ours.bend < 1.1 * peer.bend
    assert ours.angle < peer.angle + 12


@pytest.mark.parametrize("keep_caps", [False, True])
@pytest.mark.parametrize("epsilon", [0, 0.25, 1])
def test_the_cup_does_not_cross_itself(nucc, epsilon, keep_caps):
    settings = {"method": "fair", "epsilon": epsilon, "keep_caps": keep_caps}
    vertices, quads = nucc.refine_mesh(*shapes.cup(), 3, **settings)
    tree = BVHTree.FromPolygons(vertices.tolist(), quads.tolist())
    assert [
        pair for pair in tree.overlap(tree) if not set(quads[pair[0]]) & set(quads[pair[1]])
    ] == []


@pytest.mark.parametrize(("width", "segments"), [(0.005, 1), (0.002, 1), (0.01, 2), (0.005, 3)])
def test_a_bevelled_board_keeps_its_thickness(nucc, width, segments):
    corners, sides = shapes.cube()
    board = scene.add_mesh(corners * (1, 0.5, 0.02), sides)
    bevel = board.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments = width, segments
    vertices, _ = nucc.refine_mesh(*fairness.cage_of(board), 3, method="fair")
    assert 0.038 < np.ptp(vertices[:, 2]) < 0.0405


def test_refine_gives_what_the_function_does_with_creases(nucc):
    vertices, faces = shapes.pawn()
    obj = scene.add_mesh(vertices, faces)
    edges = [edge.key for edge in obj.data.edges]
    weights = np.random.default_rng(0).choice([0, 0, 0, 0.25, 0.5, 1], len(edges))
    set_attribute(obj.data, "crease_edge", "FLOAT", "EDGE", weights)
    refine(method="FAIR")
    assert_valid(obj.data)
    expected = nucc.refine_mesh(
        vertices, faces, creases=edges, crease_weights=weights, method="fair"
    )
    count = len(vertices)
    assert close(scene.points_of(obj.data)[:count], expected.vertices[:count])


def test_each_shape_key_is_its_own_pose_refined():
    obj = scene.add_mesh(*shapes.grid_mesh(shapes.hills(50)))
    pose = scene.points_of(obj.data)
    pose[[0, 51, 160], 2] += 0.02
    posed = scene.add_mesh(pose, scene.faces_of(obj.data))
    obj.shape_key_add()
    obj.shape_key_add().data.foreach_set("co", pose.ravel())
    scene.select_only(obj, posed)
    refine(method="FAIR")
    key = obj.data.shape_keys.key_blocks[1]
    assert close(scene.read(key.data, "co", 3), scene.points_of(posed.data), 1e-6)


def test_a_live_result_follows_vertices_and_creases():
    cage = scene.add_primitive("monkey")
    result = add_live(cage, method="FAIR")
    before = shown(result)
    cage.data.vertices[100].co.z += 0.1
    cage.data.update()
    assert follows(result)
    assert not close(shown(result), before, 1e-2)
    for weight in (0.2, 0.3):
        before = shown(result)
        creases = cage.data.edge_creases_ensure()
        creases.data.foreach_set("value", [weight] * len(cage.data.edges))
        cage.data.update()
        assert follows(result)
        assert not close(shown(result), before, 1e-3)


def test_keep_caps_gives_a_round_cylinder_with_flat_caps():
    obj = scene.add_primitive("cylinder")
    refine(method="FAIR", levels=3)
    points = scene.points_of(obj.data)
    assert abs(points[:, 2]).max() == pytest.approx(1, abs=1e-6)
    assert close(np.hypot(*points[abs(points[:, 2]) < 0.999, :2].T).min(), 1, 1e-4)


@pytest.mark.parametrize("kind", ["cube", "cylinder", "cone", "torus"])
def test_keep_size_keeps_the_volume(kind):
    obj = scene.add_primitive(kind)
    before = measures.volume(*fairness.cage_of(obj))
    bpy.ops.object.nucc_refine(method="FAIR", keep_size=True, keep_caps=False)
    assert measures.volume(*fairness.cage_of(obj)) == pytest.approx(before, rel=1e-4)
