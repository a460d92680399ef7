"""A tolerance: near the smooth curve, with few points."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lines import METHODS, apart, area, circuit, closing, distances, douglas_peucker, flattened

import nucc_core as nucc
from nucc_core.plans.lines import Sketch, density, trace
from nucc_core.settings import Settings
from nucc_core.topology.polylines import Polylines
from tools import real_data

needs_files = pytest.mark.skipif(not real_data.FOLDER, reason="needs NUCC_TEST_DATA")


def assert_near_and_few(track, tolerance, **options):
    dense = closing(nucc.refine_curve(track, 5, closed=True, **options))
    result = closing(nucc.refine_curve(track, closed=True, tolerance=tolerance, **options))
    assert distances(dense, result).max() <= tolerance
    assert len(result) <= douglas_peucker(dense, tolerance)


@pytest.mark.parametrize("method", METHODS)
def test_a_track_has_fewer_points_than_douglas_peucker_keeps(method):
    assert_near_and_few(circuit(), 0.1, method=method)


@needs_files
@pytest.mark.parametrize("name", ["monaco.geojson", "spa.geojson"])
def test_so_has_a_real_one(name):
    assert_near_and_few(real_data.circuit(name), 0.1)


def test_a_circle_has_nearly_the_fewest_points_that_can_be():
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    circle = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    fewest = np.pi / np.arccos(1 - 1e-4)
    assert fewest <= len(nucc.refine_curve(circle, closed=True, tolerance=1e-4)) < 1.08 * fewest


@st.composite
def jobs(draw):
    dim = draw(st.integers(1, 4))
    point = st.tuples(*[st.integers(-3, 3) | st.floats(-10, 10).map(lambda x: round(x, 2))] * dim)
    points = np.array(draw(st.lists(point, min_size=2, max_size=7)), dtype=float)
    options = {
        "closed": draw(st.booleans()),
        "method": draw(st.sampled_from(METHODS)),
        "spacing": draw(st.sampled_from(["centripetal", "uniform", "chord"])),
        "corners": draw(st.lists(st.integers(0, len(points) - 1), max_size=2)),
    }
    return points, 10 ** draw(st.floats(-2, 1)), options


@given(jobs())
@settings(max_examples=40, deadline=None, derandomize=True)
def test_any_curve_is_within_the_tolerance_and_keeps_its_ends_and_corners(job):
    points, tolerance, options = job
    closed = options["closed"]
    dense = closing(nucc.refine_curve(points, 7, **options), closed)
    result = nucc.refine_curve(points, tolerance=tolerance, **options)
    knots = nucc.fit_bezier(points, tolerance=tolerance, **options)
    assert apart(dense, closing(result, closed)) <= tolerance
    assert apart(dense, flattened(knots, closed, 96)) <= tolerance
    for index in options["corners"] + ([] if closed else [0, -1]):
        assert points[index].tolist() in result.tolist()
        assert points[index].tolist() in knots[:, 1].tolist()


@pytest.mark.parametrize("method", ["shape", "fair", "through"])
def test_a_straight_gets_no_points(method):
    line = np.outer([0, 1, 2, 3.5, 5, 6], (1, 2, -1)) + 7
    result = nucc.refine_curve(line, tolerance=1e-6, method=method)
    assert result.tolist() == line[[0, -1]].tolist()


def test_nor_does_a_long_one_after_many_bends():
    x = np.arange(3000.0)
    line = np.stack([x, np.where(x < 500, np.sin(x), 0)], axis=1)
    assert (nucc.refine_curve(line, tolerance=0.01)[:, 0] > 503).sum() == 1


def test_a_corner_that_the_method_makes_stays_exactly():
    bend = [(0, 0), (5, 0), (10, 0), (10, 5), (10, 10)]
    result = nucc.refine_curve(bend, tolerance=0.1, method="through")
    assert result.tolist() == [[0, 0], [10, 0], [10, 10]]


def test_noise_below_the_tolerance_costs_no_points():
    line = np.stack([np.arange(2000), np.random.default_rng(1).uniform(-0.2, 0.2, 2000)], axis=1)
    assert len(nucc.refine_curve(line, tolerance=1, max_points=10)) == 2


def test_a_ring_smaller_than_the_tolerance_is_still_a_ring():
    assert area(nucc.refine_curve(circuit(), closed=True, tolerance=1e4)) > 0.3 * area(circuit())


def test_levels_are_ignored_and_a_batch_equals_its_curves():
    curves = [circuit(20), [], [(1, 1)], [(0, 0), (1, 1)], [(2, 2)] * 3, closing(circuit(9))]
    for closed in (False, True):
        batch = nucc.refine_curves(curves, 0, closed=closed, tolerance=0.5)
        assert [len(curve) for curve in batch[1:4]] == [0, 1, 2]
        for curve, result in zip(curves, batch, strict=True):
            alone = nucc.refine_curve(curve, 7, closed=closed, tolerance=0.5)
            assert alone.tolist() == result.tolist()


def test_far_from_the_origin_it_is_the_same_curve():
    near = nucc.refine_curve(circuit(30), closed=True, tolerance=0.05)
    far = nucc.refine_curve(circuit(30) + 6e6, closed=True, tolerance=0.05) - 6e6
    assert near.shape == far.shape
    assert abs(near - far).max() < 1e-6


def test_keep_size_holds_but_for_the_chords():
    ring = circuit(7)
    kept = nucc.refine_curve(ring, closed=True, tolerance=0.01, keep_size=True)
    assert (
        apart(closing(kept), closing(nucc.refine_curve(ring, 8, closed=True, keep_size=True)))
        < 0.02
    )
    with pytest.warns(nucc.KeepSizeWarning, match="open"):
        nucc.refine_curve(ring, tolerance=1, keep_size=True)


def test_a_large_job_keeps_the_tolerance():
    rng = np.random.default_rng(3)
    walk = np.cumsum(rng.normal(size=(30_000, 3)) + (2, 0, 0), axis=0)
    result, dense = nucc.refine_curve(walk, tolerance=0.02), nucc.refine_curve(walk[:404], 5)
    assert distances(dense[: 400 * 32], result[:2500]).max() <= 0.02


@pytest.mark.parametrize("method", ["shape", "fair", "through"])
@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 2e-4])
def test_so_does_one_with_hairpins_and_uneven_edges(method, tolerance):
    rng = np.random.default_rng(7)
    walk = np.cumsum(rng.normal(size=(7000, 2)) * rng.lognormal(size=(7000, 1)) / 2, axis=0)
    dense = nucc.refine_curve(walk, 7, method=method)
    # The tracing says which chord stands for each point.
    lines = Polylines(np.array([len(walk)]), np.array([False]))
    sketch = Sketch(lines, [walk], np.array([False]), np.zeros(len(walk), bool))
    tracing = trace(sketch, Settings(method=method, tolerance=tolerance))
    (result,), places = tracing.poses, 128 * (tracing.tails + tracing.shares)
    chord = places.searchsorted(np.arange(len(dense) - 1), "right") - 1
    offsets, steps = dense[:-1] - result[chord], np.diff(result, axis=0)[chord]
    along = ((offsets * steps).sum(axis=1) / (steps**2).sum(axis=1)).clip(0, 1)
    assert np.linalg.norm(offsets - along[:, None] * steps, axis=1).max() <= tolerance


@pytest.mark.parametrize("tolerance", [0.3, 0.03, 0.003])
def test_a_large_job_has_few_points_too(tolerance):
    alone = closing(nucc.refine_curve(circuit(40), 8, closed=True))
    batch = nucc.refine_curves([circuit(40)] * 500, closed=True, tolerance=tolerance)
    assert len(batch[0]) <= 1.15 * douglas_peucker(alone, tolerance)


@pytest.mark.parametrize("call", [nucc.refine_curve, nucc.fit_bezier])
@pytest.mark.parametrize("tolerance", [1e-13, 1e-300])
def test_too_small_a_tolerance_is_refused_before_any_sample_is_made(call, tolerance, monkeypatch):
    monkeypatch.delattr(density, "points_on")
    with pytest.raises(nucc.TooLargeError, match=r"`tolerance=1e-\d+`.*`max_points`") as caught:
        call(circuit(), tolerance=tolerance)
    assert len(str(caught.value)) < 200


def test_the_limit_is_exact():
    count = len(nucc.refine_curve(circuit(), tolerance=0.01))
    assert len(nucc.refine_curve(circuit(), tolerance=0.01, max_points=count)) == count
    with pytest.raises(nucc.TooLargeError, match=f"{count:,} points"):
        nucc.refine_curve(circuit(), tolerance=0.01, max_points=count - 1)


@pytest.mark.parametrize("options", [{}, {"tolerance": 0.1}, {"weld": True}])
def test_many_curves_take_corners(options):
    curves, corners = [circuit(8), circuit(9) + 2000, circuit(5) - 2000], [[1, -1], [], (2,)]
    batch = nucc.refine_curves(curves, closed=True, corners=corners, **options)
    options.pop("weld", None)
    for curve, own, result in zip(curves, corners, batch, strict=True):
        assert np.allclose(result, nucc.refine_curve(curve, closed=True, corners=own, **options))


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([0, 1], "for each of the 2"),
        ([[0]], "for each of the 2"),
        (3, "for each"),
        ([[], [9]], r"corners\[1\]\[0\] is 9"),
    ],
)
def test_bad_corners_are_named(corners, message):
    with pytest.raises(nucc.InputError, match=message):
        nucc.refine_curves([circuit(5), circuit(6)], corners=corners)
