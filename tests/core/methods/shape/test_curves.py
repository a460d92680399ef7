import math

import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_curve, refine_curves
from tools.measures import crosses_itself, distances_to_line, orders

LINE = np.array([(0, 0), (1, 2), (3, 2), (4, 0)], dtype=float)
RECTANGLE = np.array([(0, 0), (100, 0), (100, 40), (0, 40)], dtype=float)


def test_check_values():
    square = refine_curve([(1, 1), (-1, 1), (-1, -1), (1, -1)], 1, closed=True)
    assert abs(square[:2] - [(0.923095118, 0.923095118), (0, 1.200281833)]).max() < 6e-10
    line = [(0, 0), (0.377091972, 1.208762038), (1.020107726, 1.948981853), (2, 2.193648822)]
    assert abs(refine_curve(LINE, 1)[:4] - line).max() < 6e-10


@pytest.mark.parametrize("levels", range(5))
@pytest.mark.parametrize("dim", [1, 2, 3, 7])
def test_counts_and_fixed_ends(levels, dim):
    points = np.random.default_rng(dim).normal(size=(6, dim))
    refined = refine_curve(points, levels)
    assert refined.shape == (5 * 2**levels + 1, dim)
    assert np.array_equal(refined[[0, -1]], points[[0, -1]])
    assert refine_curve(points, levels, closed=True).shape == (6 * 2**levels, dim)


@pytest.mark.parametrize("spacing", ["centripetal", "uniform", "chord"])
@pytest.mark.parametrize("epsilon", [0, 0.25, 1])
def test_order_3_up_to_the_open_ends(spacing, epsilon):
    def error(count):
        cage = shapes.space_curve(np.linspace(0, 1, count + 1))
        refined = refine_curve(cage, 3, spacing=spacing, epsilon=epsilon)
        # The height rises steadily, so it tells which point of the true curve to compare with.
        return abs(refined - shapes.space_curve(np.sqrt(1 + 2 * refined[:, 2]) - 1)).max()

    assert orders([error(count) for count in (64, 128, 256)]).min() >= 2.8


def test_full_roundness_has_order_4_on_a_circle():
    def error(count):
        angles = np.arange(count) * 2 * np.pi / count
        circle = np.stack([np.cos(angles), np.sin(angles)], axis=1)
        refined = refine_curve(circle, 4, closed=True, epsilon=0, roundness=1)
        return abs(np.linalg.norm(refined, axis=1) - 1).max()

    assert orders([error(count) for count in (16, 32, 64)]).min() > 3.8


@pytest.mark.parametrize("method", ["shape", "axes"])
def test_growing_epsilon_gives_chaikin(method):
    chaikin = cage = shapes.star()
    for _ in range(3):
        edges = np.roll(chaikin, -1, axis=0) - chaikin
        chaikin = np.stack([chaikin + edges / 4, chaikin + 3 * edges / 4], axis=1).reshape(-1, 3)
    chaikin = np.roll(chaikin + np.roll(chaikin, 1, axis=0), 3, axis=0) / 2
    gaps = [
        abs(refine_curve(cage, 3, closed=True, epsilon=epsilon, method=method) - chaikin).max()
        for epsilon in (1, 100, 1e4, np.inf)
    ]
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < 1e-14


def test_a_batch_equals_its_curves_one_by_one():
    rng = np.random.default_rng(0)
    curves = [rng.normal(size=(count, 2)) for count in (5, 0, 1, 2, 3, 17, 2, 1, 4)]
    closed = [True, True, False, False, True, False, True, True, False]
    batch = refine_curves(curves, 3, closed=closed, corner_angle=2)
    for curve, flag, refined in zip(curves, closed, batch, strict=True):
        assert np.array_equal(refined, refine_curve(curve, 3, closed=flag, corner_angle=2))
    assert refine_curves([]) == []


def test_a_ring_passes_near_its_corners():
    refined, soft = (refine_curve(RECTANGLE, 4, closed=True, epsilon=e) for e in (0.25, np.inf))
    ours, chaikin = (distances_to_line(RECTANGLE, ring, closed=True) for ring in (refined, soft))
    assert (ours < chaikin / 2.5).all()


def test_a_rectangle_stays_one_at_60_degrees():
    refined = refine_curve(RECTANGLE, 3, closed=True, corner_angle=math.radians(60))
    assert np.array_equal(refined[::8], RECTANGLE)
    assert distances_to_line(refined, RECTANGLE, closed=True).max() < 1e-12


def test_a_bend_equal_to_the_corner_angle_is_rounded():
    refined = refine_curve(RECTANGLE, closed=True, corner_angle=math.pi / 2)
    assert np.array_equal(refined, refine_curve(RECTANGLE, closed=True))


def test_a_corner_is_two_ends():
    cage = shapes.zigzag()
    halves = np.vstack([refine_curve(cage[:4], 3)[:-1], refine_curve(cage[3:], 3)])
    assert np.allclose(refine_curve(cage, 3, corners=[3]), halves, rtol=0, atol=1e-14)


def test_a_closed_curve_ignores_a_repeat_of_its_first_point():
    repeated = np.vstack([RECTANGLE, RECTANGLE[0]])
    assert np.array_equal(refine_curve(repeated, closed=True), refine_curve(RECTANGLE, closed=True))
    assert refine_curve(repeated, closed=True, corners=[4])[0].tolist() == [0, 0]


def test_a_doubled_point_is_a_sharp_corner():
    refined = refine_curve([(0, 0), (1, 1), (1, 1), (2, 0)], 3)
    assert len(refined) == 25
    assert refined[12].tolist() == [1, 1]
    arriving, leaving = refined[12] - refined[11], refined[13] - refined[12]
    assert math.atan2(*arriving[::-1]) - math.atan2(*leaving[::-1]) > math.radians(60)


def test_a_short_edge_between_long_ones_makes_no_loop():
    cage = np.array([(0, 0), (10, 0), (10.1, 0.1), (10.1, 10)])
    refined = refine_curve(cage, 5)
    assert not crosses_itself(refined)
    assert distances_to_line(refined, cage).max() < 0.25


def test_far_from_the_origin():
    cage, place = 10 * shapes.star()[:, :2], np.array([1.7e6, 5.9e6])
    far = refine_curve(cage + place, 4, closed=True) - place
    assert abs(far - refine_curve(cage, 4, closed=True)).max() < 1e-6


@pytest.mark.parametrize("closed", [False, True])
def test_two_points_stay_a_straight_line(closed):
    refined = refine_curve([(0, 0), (4, 8)], 2, closed=closed)
    assert np.allclose(refined[:5], [(0, 0), (1, 2), (2, 4), (3, 6), (4, 8)])


def test_an_airfoil_keeps_its_trailing_edge_and_rounds_its_nose(files):
    cage = files.airfoil("e387.dat")
    refined = refine_curve(cage, 3, closed=True, corner_angle=math.radians(90))
    edges = np.roll(refined, -1, axis=0) - refined
    headings = edges[:, 0] + 1j * edges[:, 1]
    turns = abs(np.degrees(np.angle(headings / np.roll(headings, 1))))
    assert np.array_equal(refined[0], cage[0])
    assert turns[0] > 160
    assert turns[1:].max() < 10
