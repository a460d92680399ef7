"""With no move, Fair is Blender's own Subdivision Surface."""

import math
from itertools import pairwise

import messy
import numpy as np
import pytest
from helpers import set_attribute
from mathutils.kdtree import KDTree

from examples import shapes
from tools import scene


def gap_to_modifier(nucc, obj, levels, quality=3):
    """The largest distance from either result's points to the other's, over the cage's size."""
    size = np.ptp(scene.points_of(obj.data), axis=0).max()
    modifier = scene.add_subdivision(obj, levels)
    modifier.quality = quality
    theirs = scene.points_of(scene.evaluated(obj))
    obj.modifiers.remove(modifier)
    nucc.refine_object(obj, levels, method="fair", epsilon=math.inf, keep_caps=False)
    ours = scene.points_of(obj.data)
    assert len(ours) == len(theirs)
    return max(farthest(ours, theirs), farthest(theirs, ours)) / size


def farthest(points, others):
    tree = KDTree(len(others))
    for index, point in enumerate(others.tolist()):
        tree.insert(point, index)
    tree.balance()
    return max(tree.find(point)[2] for point in points.tolist())


def crease(obj, rng, weights):
    for name, domain, items, share in (
        ("crease_edge", "EDGE", obj.data.edges, 0.35),
        ("crease_vert", "POINT", obj.data.vertices, 0.15),
    ):
        values = rng.choice(weights, len(items)) * (rng.random(len(items)) < share)
        set_attribute(obj.data, name, "FLOAT", domain, values)


def random_mesh(rng):
    """A closed or open grid, with faces cut, removed, flipped and added, and some loose edges."""
    closed = tuple(rng.random(2) < 0.6)
    vertices, quads = shapes.grid_mesh(shapes.torus(7, 5), closed)
    faces = []
    for a, b, c, d in quads:
        choices = [[[a, b, c, d]], [[a, b, c], [a, c, d]], [], [[d, c, b, a]]]
        faces += choices[rng.choice(4, p=[0.7, 0.2, 0.06, 0.04])]
    faces += [rng.choice(len(vertices), size, replace=False).tolist() for size in (3, 5)]
    tail = [0, len(vertices), len(vertices) + 1, len(vertices) + 2]
    vertices = np.vstack([vertices, rng.normal(size=(3, 3))])
    vertices += 0.08 * rng.normal(size=vertices.shape)
    return scene.add_mesh(vertices, faces, list(pairwise(tail)))


@pytest.mark.parametrize("levels", [1, 2, 3])
@pytest.mark.parametrize("name", messy.ALL)
def test_every_kind_of_irregularity(nucc, name, levels):
    assert gap_to_modifier(nucc, scene.add_mesh(*messy.ALL[name]), levels) < 1e-5


@pytest.mark.parametrize("kind", ["monkey", "uv_sphere", "cone", "circle"])
def test_primitives(nucc, kind):
    assert gap_to_modifier(nucc, scene.add_primitive(kind), 2) < 1e-5


@pytest.mark.parametrize("name", ["pawn", "triangles", "fans"])
def test_high_levels_are_the_limit_that_a_higher_quality_gives(nucc, name):
    assert gap_to_modifier(nucc, scene.add_mesh(*messy.ALL[name]), 5, quality=5) < 1e-5


@pytest.mark.parametrize(
    ("weights", "tolerance"),
    [([0], 1e-5), ([1], 1e-5), ([0.1, 0.25, 0.4, 0.5, 0.8], 1e-5), ([0.3, 0.5, 0.8, 1], 1e-2)],
    ids=["none", "full", "fractional", "both"],
)
@pytest.mark.parametrize("seed", range(9))
def test_random_meshes_with_creases(nucc, seed, weights, tolerance):
    rng = np.random.default_rng(seed)
    obj = random_mesh(rng)
    crease(obj, rng, weights)
    # Blender ignores a crease between loose edges. To us it is a pinned point.
    obj.data.attributes["crease_vert"].data[-3].value = 0
    obj.data.attributes["crease_vert"].data[-2].value = 0
    assert gap_to_modifier(nucc, obj, 1 + seed % 3) < tolerance
