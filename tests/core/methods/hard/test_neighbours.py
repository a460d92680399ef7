"""The search for triangles that may cross."""

import numpy as np
import pytest

from nucc_core.methods.hard.crossings import _cross
from nucc_core.methods.hard.neighbours import facing_pairs

ANY_ANGLE = 2


def pairs_of(triangles, reach):
    corners = triangles.transpose(1, 2, 0)
    pairs = np.hstack(list(facing_pairs(corners, np.full(len(triangles), reach), ANY_ANGLE)))
    return set(map(tuple, np.sort(pairs, axis=0).T.tolist()))


def tilted(points):
    return points @ np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]


def rim(sides, radius, height):
    angles = np.linspace(0, 2 * np.pi, sides + 1)
    return np.stack([radius * np.cos(angles), radius * np.sin(angles), height + 0 * angles], 1)


def cone(sides):
    ring = rim(sides, 1, 0)
    fans = (np.stack([ring[1:], ring[:-1], 0 * ring[1:] + (0, 0, z)], 1) for z in (0, 2))
    return tilted(np.vstack(list(fans)))


def pipe(sides):
    walls = [(rim(sides, radius, 0), rim(sides, radius, 10)) for radius in (1, 0.9)]
    halves = [np.stack([a[:-1], a[1:], b[1:]], 1) for wall in walls for a, b in (wall, wall[::-1])]
    return tilted(np.vstack(halves))


@pytest.mark.parametrize("shape", [cone, pipe])
def test_ten_times_the_slivers_give_about_ten_times_the_pairs(shape):
    few, many = (len(pairs_of(shape(sides), 1e-7)) for sides in (100, 1000))
    assert many < 13 * few


@pytest.mark.parametrize("width", [0.02, 0.2, 1])
@pytest.mark.parametrize("tip_count", [3, 300])
def test_no_pair_that_crosses_is_missed(width, tip_count):
    rng = np.random.default_rng(1)
    tips, bases = rng.random((tip_count, 3))[np.arange(300) % tip_count], rng.random((300, 3))
    triangles = np.stack([tips, bases, bases + width * rng.normal(size=bases.shape)], axis=1)
    pairs, corners = np.stack(np.triu_indices(300, 1)), triangles.transpose(1, 2, 0)
    crossing = pairs[:, _cross(corners[..., pairs[0]], corners[..., pairs[1]], 1e-9)]
    assert crossing.size
    assert set(map(tuple, crossing.T.tolist())) <= pairs_of(triangles, 1e-9)


def test_nor_is_one_within_reach():
    sliver = np.array([(0, 0, 0), (9, 0, 0), (9, 0.01, 0)])
    triangles = tilted(np.stack([sliver, sliver + (0, 0, 0.1)]))
    assert (0, 1) in pairs_of(triangles, 0.051)
    assert (0, 1) not in pairs_of(triangles, 0.04)
