"""The fast code against the slow and obvious, well within 1e-6 of an edge."""

import messy
import numpy as np
import pytest
import slow_curves
import slow_grids
import slow_meshes

from examples import shapes
from nucc_core import blocks, refine_curve, refine_grid, refine_mesh

SETTINGS = [
    {},
    {"epsilon": 0, "spacing": "uniform"},
    {"epsilon": 2, "spacing": "chord", "roundness": 0.7},
    {"epsilon": 0.1, "method": "axes"},
]
TOLERANCE = 1e-8
pytestmark = pytest.mark.usefixtures("unmended")


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    """So that these small shapes go through several blocks and threads, as large ones do."""
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 4000)


THROUGH = [{"method": "through", "spacing": name} for name in slow_curves.EXPONENTS]


@pytest.mark.parametrize("settings", SETTINGS + THROUGH, ids=str)
@pytest.mark.parametrize("closed", [False, True])
def test_curves_that_the_limiter_holds_back(settings, closed):
    rng = np.random.default_rng(0)
    turns = rng.normal(size=60) * rng.choice([0, 0.003, 0.1, 1], size=60)
    edges = np.exp(rng.normal(size=60) + 1j * turns.cumsum())
    points = np.stack([edges.real, edges.imag], axis=1).cumsum(axis=0)
    slow = slow_curves.refine_curve(points, 2, closed, **settings)
    assert abs(refine_curve(points, 2, closed=closed, **settings) - slow).max() < TOLERANCE


@pytest.mark.parametrize("settings", SETTINGS + THROUGH, ids=str)
@pytest.mark.parametrize(
    ("count", "closed"), [(2, False), (3, False), (9, False), (3, True), (9, True)]
)
@pytest.mark.parametrize("levels", [1, 2, 4])
def test_curves(settings, count, closed, levels):
    points = np.random.default_rng(count).normal(size=(count, 3))
    slow = slow_curves.refine_curve(points, levels, closed, **settings)
    assert abs(refine_curve(points, levels, closed=closed, **settings) - slow).max() < TOLERANCE


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
@pytest.mark.parametrize("closed", [(False, False), (True, False), (False, True), (True, True)])
@pytest.mark.parametrize("levels", [1, 3])
def test_grids(settings, closed, levels):
    points = np.random.default_rng(0).normal(size=(5, 3, 3))
    slow = slow_grids.refine_grid(points, levels, closed, **settings)
    assert abs(refine_grid(points, levels, closed=closed, **settings) - slow).max() < TOLERANCE


@pytest.mark.parametrize(
    ("settings", "levels"), list(zip(SETTINGS, [3, 2, 1, 2], strict=True)), ids=str
)
@pytest.mark.parametrize("name", messy.TIDY)
def test_meshes(name, settings, levels):
    mesh = messy.TIDY[name]
    slow = slow_meshes.refine_mesh(*mesh, levels, **settings)
    assert messy.same_points(refine_mesh(*mesh, levels, **settings).vertices, slow, TOLERANCE)


def test_creases_and_pins():
    mesh = messy.jittered(*shapes.grid_mesh(shapes.hills(6)), 0.04)
    marks = {"creases": [(7, 8), (8, 9), (9, 15), (2, 8), (21, 22)], "corners": [25, 4]}
    slow = slow_meshes.refine_mesh(*mesh, 3, **marks)
    assert messy.same_points(refine_mesh(*mesh, 3, **marks).vertices, slow, TOLERANCE)


@pytest.mark.parametrize("closed", [(False, False), (True, False), (True, True)])
def test_grids_of_several_tiles(closed):
    points = np.random.default_rng(0).normal(size=(18, 11, 2))
    slow = slow_grids.refine_grid(points, 1, closed)
    assert abs(refine_grid(points, 1, closed=closed) - slow).max() < TOLERANCE
