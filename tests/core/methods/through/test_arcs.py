"""Through Points with Roundness."""

import messy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm

from examples import shapes
from nucc_core import refine_curve, refine_grid

ROUND = {"method": "through", "roundness": 1}


def on_circle(degrees):
    return np.c_[np.cos(np.radians(degrees)), np.sin(np.radians(degrees))]


def turns(line):
    edges = np.diff(line, axis=0)
    return norm(np.diff(edges / norm(edges, axis=1)[:, None], axis=0), axis=1)


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize(
    "degrees",
    [
        [0, 25, 110, 150, 250, 290],
        [0, 120, 240],
        [0, 90, 180],
        [0, 1, 2],
        [0, 200, 300],
        [0, 5, 10, 90, 95, 100],
    ],
    ids=str,
)
def test_points_on_a_circle_give_it_at_even_angles(degrees, closed):
    refined = refine_curve(on_circle(degrees), 4, closed=closed, **ROUND)
    stops = [*degrees, 360]
    angles = np.interp(np.arange(len(refined)) / 16, np.arange(len(stops)), stops)
    assert abs(refined - on_circle(angles)).max() < 1e-9


@given(
    st.sets(st.integers(0, 359), min_size=3, max_size=12),
    st.sampled_from(["centripetal", "uniform", "chord"]),
    st.booleans(),
)
def test_any_circle_in_space_even_from_single_precision(degrees, spacing, closed):
    plane = np.linalg.qr(np.random.default_rng(sum(degrees)).normal(size=(3, 2)))[0].T
    points = (40 * on_circle(sorted(degrees)) @ plane).astype(np.float32)
    refined = refine_curve(points, 3, closed=closed, spacing=spacing, **ROUND)
    assert abs(norm(refined @ plane.T, axis=1) / 40 - 1).max() < 0.005


def test_uneven_rows_give_a_true_torus():
    around, across = on_circle([0, 20, 130, 170, 290]), on_circle([0, 100, 140])
    rings = (3 + across[:, 0, None]) * around[:, None]
    cage = np.dstack([rings, np.broadcast_to(across[:, 1], rings.shape[:2])])
    x, y, z = refine_grid(cage, 3, closed=True, **ROUND).T
    assert abs(np.hypot(np.hypot(x, y) - 3, z) - 1).max() < 1e-9


def test_a_rounded_rectangle_keeps_its_straights_and_gets_true_corners():
    centres = [(6, 2), (-6, 2), (-6, -2), (6, -2)]
    cage = np.vstack([on_circle(np.arange(0, 91, 30) + 90 * i) + c for i, c in enumerate(centres)])
    beyond_centres = np.maximum(abs(refine_curve(cage, 4, closed=True, **ROUND)) - (6, 2), 0)
    assert abs(norm(beyond_centres, axis=1) - 1).max() < 1e-9


def test_corners_part_two_arcs():
    lens = np.vstack([on_circle([30, 50, 150]) - (0, 0.5), on_circle([290]) + (0, 0.5)])
    x, y = refine_curve(lens, 4, closed=True, corners=[0, 2], **ROUND).T
    assert abs(np.hypot(x, abs(y) + 0.5) - 1).max() < 1e-9


@pytest.mark.parametrize("roundness", [0.3, 0.7, 1])
def test_there_is_no_kink_at_any_roundness(roundness):
    cage = on_circle([0, 50, 90, 170, 200, 290]) * (2, 1)
    coarse, fine = (
        turns(refine_curve(cage, levels, method="through", roundness=roundness)).max()
        for levels in (5, 9)
    )
    assert fine < coarse / 12


def test_the_curve_changes_steadily_with_roundness():
    results = [
        refine_curve(shapes.star(), 3, closed=True, method="through", roundness=roundness)
        for roundness in np.linspace(0, 1, 21)
    ]
    steps = abs(np.diff(results, axis=0)).max(axis=(1, 2))
    assert 0 < steps.max() < 2 * steps.min()


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("xs", [[0, 1, 2], [0, 10, 5], [0, 1, 0], [0, 1, 1, 3], [0, 3, 1, 2]])
def test_points_in_a_line_lie_on_no_circle(xs, closed):
    refined = refine_curve(np.outer(xs, [1, 2]), 4, closed=closed, **ROUND)
    assert abs(refined).max() <= 4 * max(xs)


def test_degenerate_points_give_a_finite_result():
    for seed in range(30):
        cage = messy.degenerate(np.random.default_rng(seed), 5, 6)
        assert np.isfinite(refine_grid(cage, **ROUND)).all()
