"""`fit_bezier`."""

import numpy as np
import pytest
from lines import METHODS, apart, circuit, closing, distances, flattened, handle_angles

import nucc_core as nucc
from tools import real_data

CHART = [(0, 0), (20, 0), (24, 2), (26, 60), (60, 64), (62, 98), (100, 100)]


def assert_few_aligned_knots(track, **options):
    knots = nucc.fit_bezier(track, closed=True, tolerance=0.25, **options)
    dense = closing(nucc.refine_curve(track, 4, closed=True, **options))
    assert distances(dense, flattened(knots, True, 48)).max() <= 0.25
    assert len(knots) <= len(track) // 2
    assert handle_angles(knots).max() < 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_a_track_has_few_aligned_knots(method):
    assert_few_aligned_knots(circuit(160), method=method)


@pytest.mark.skipif(not real_data.FOLDER, reason="needs NUCC_TEST_DATA")
def test_so_has_monaco():
    assert_few_aligned_knots(real_data.circuit("monaco.geojson"))


def test_only_corners_have_free_handles():
    track = circuit(20)
    knots = nucc.fit_bezier(track, closed=True, corners=[0, 7])
    assert knots[handle_angles(knots) > 1e-9, 1].tolist() == track[[0, 7]].tolist()


def test_a_corner_that_the_method_makes_is_free_wherever_the_ring_starts():
    ring = np.array([(0, 0), (5, 0), (10, 0), (10, 5), (10, 10), (5, 10), (0, 10), (0, 5)])
    for start in (0, 1):
        knots = nucc.fit_bezier(np.roll(ring, start, axis=0), closed=True, method="through")
        assert (len(knots), (handle_angles(knots) > 1).sum()) == (4 + start, 4)


@pytest.mark.parametrize("tolerance", [0.05, 0.001])
@pytest.mark.parametrize("repeats", [2, 3])
@pytest.mark.parametrize("method", ["shape", "through"])
def test_a_doubled_point_is_one_knot_with_free_handles(method, repeats, tolerance):
    line = np.repeat([(0, 0), (1, 2), (3, 2), (4, 0), (5, 1)], [1, repeats, 1, repeats, 1], axis=0)
    knots = nucc.fit_bezier(line, method=method, tolerance=tolerance)
    assert knots[handle_angles(knots) > 1e-9, 1].round(9).tolist() == [[1, 2], [4, 0]]
    assert np.linalg.norm(np.diff(knots[:, 1], axis=0), axis=1).min() > 0.1


def test_a_track_that_rests_in_gentle_bends_has_no_corners():
    track = np.repeat(circuit(160), np.tile([1, 1, 1, 2], 40), axis=0)
    assert handle_angles(nucc.fit_bezier(track, closed=True, tolerance=0.25)).max() < 1e-9


@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_without_a_tolerance_the_size_decides(scale):
    track = circuit(40)
    knots = nucc.fit_bezier(track * scale, closed=True) / scale
    error = apart(flattened(knots, True), closing(nucc.refine_curve(track, 4, closed=True)))
    assert 5e-4 < error / np.linalg.norm(np.ptp(track, axis=0)) < 1e-3


def test_noise_below_the_tolerance_does_not_turn_the_handles():
    x = np.arange(1500.0)
    noise = np.random.default_rng(0).normal(0, 0.3, (1500, 2))
    assert (
        len(nucc.fit_bezier(np.stack([x, 80 * np.sin(x / 100)], axis=1) + noise, tolerance=2)) < 12
    )


@pytest.mark.parametrize("tolerance", [0.01, 0.5, 20])
def test_a_rising_chart_never_falls(tolerance):
    options = {"method": "through", "heights_only": True}
    line = flattened(nucc.fit_bezier(CHART, tolerance=tolerance, **options), steps=128)
    assert np.diff(line, axis=0).min() > -1e-9
    assert apart(line, nucc.refine_curve(CHART, 8, **options)) <= tolerance
    assert np.diff(nucc.refine_curve(CHART, tolerance=tolerance, **options), axis=0).min() >= 0


def test_a_chart_keeps_its_peaks_and_does_not_pass_them():
    chart = np.stack([np.arange(12.0), [0, 3, 4, 9, 2, 2, 2, 5, 1, 0, 7, 8]], axis=1)
    knots = nucc.fit_bezier(chart, tolerance=0.3, heights_only=True)
    x, y = flattened(knots).T
    assert np.diff(x).min() > 0
    assert (y.min(), y.max()) == pytest.approx((0, 9), abs=1e-9)
    assert handle_angles(knots).max() < 1e-9


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("points", [[], [(1, 2)], [(0, 0)] * 2, [(1, 2)] * 5, [(0, 0), (3, 0)]])
def test_the_smallest_curves(points, closed):
    knots = nucc.fit_bezier(points, closed=closed)
    assert np.isfinite(knots).all()
    assert {*map(tuple, knots[:, 1])} == {*points}
