"""Relax on arrays."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nucc_core import InputError, relax_curve, relax_grid

UNEVEN = [0, 8, 20, 60, 130, 150, 200, 215, 260, 280, 330, 345]


def circle(degrees):
    return np.stack([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))], axis=1)


def polygon(sides):
    return circle(np.arange(sides) * 360 / sides)


def radii(points):
    return np.linalg.norm(points, axis=-1)


def edges(points, closed=True):
    return radii(np.diff(points, axis=0, append=points[: int(closed)]))


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def noise(size, shape, seed=0):
    return np.random.default_rng(seed).normal(0, size, shape)


def off_sine(points):
    x, y = points.T
    return rms((y - 40 * np.sin(x / 50)) / np.hypot(1, 0.8 * np.cos(x / 50)))


def hill(width=10):
    x, y = np.indices((65, 65)) - 32
    return np.dstack([x, y, 20 * np.exp(-(x**2 + y**2) / (2 * width**2))])


@pytest.mark.parametrize(("size", "seeds"), [(0.1, 12), (0.3, 5), (0.7, 5), (3, 5)])
@pytest.mark.parametrize("steps", [[2] * 200, [0.5] * 100 + [4] * 100, [1, 3, 2, 0.2] * 50])
def test_a_shaky_stroke_loses_its_noise(size, seeds, steps):
    x, shares = np.cumsum(steps), []
    for seed in range(seeds):
        shaky = np.c_[x, 40 * np.sin(x / 50)] + noise(size, (200, 2), seed)
        relaxed = relax_curve(shaky, 30)
        assert np.array_equal(relaxed[[0, -1]], shaky[[0, -1]])
        shares.append(off_sine(relaxed) / off_sine(shaky))
    assert np.mean(shares) < 0.4


@pytest.mark.parametrize("seed", range(4))
def test_points_that_nearly_coincide_do_not_bend_a_stroke(seed):
    x = np.sort(np.random.default_rng(seed).uniform(0, 400, 200))
    shaky = np.c_[x, 40 * np.sin(x / 50)] + noise(0.1, (200, 2), seed)
    assert off_sine(relax_curve(shaky, 30)) < 0.6 * off_sine(shaky)


@pytest.mark.parametrize("middle", [(0, 0), (0.5, 0.5), (0.5, 0), (0.3, 0.1)])
def test_a_pixel_outline_becomes_the_disc(middle):
    outline = np.round(20 * polygon(4000) + middle) - middle
    outline = outline[(outline != np.roll(outline, 1, axis=0)).any(axis=1)]
    assert edges(outline).sum() > 1.15 * 40 * math.pi
    relaxed = relax_curve(outline, 30, closed=True)
    assert edges(relaxed).sum() == pytest.approx(40 * math.pi, rel=0.01)
    assert rms(radii(relaxed) - 20) < 0.1


@pytest.mark.parametrize("passes", [1, 30, 300])
@pytest.mark.parametrize("loop", [*map(polygon, (3, 4, 8, 64)), circle(UNEVEN)])
def test_points_on_a_circle_stay(loop, passes):
    assert abs(relax_curve(loop, passes, closed=True) - loop).max() < 1e-6
    assert abs(relax_curve(loop, passes) - loop).max() < 1e-6


@pytest.mark.parametrize("sides", [5, 8, 12, 24])
def test_a_rough_loop_of_few_points_keeps_its_size(sides):
    loop = polygon(sides) * (2, 1) + noise(0.05, (sides, 2))
    relaxed = relax_curve(loop, 100, closed=True)
    assert edges(relaxed).sum() == pytest.approx(edges(loop).sum(), rel=0.03)


def test_a_curl_keeps_its_radius():
    curl = np.c_[circle(45 * np.arange(50)), 0.2 * np.arange(50)]
    assert abs(radii(relax_curve(curl, 30)[:, :2]) - 1).max() < 0.02


@pytest.mark.parametrize("closed", [True, False])
@pytest.mark.parametrize("angles", [UNEVEN, [0, 10, 10, 10, 50, 90, 200, 250, 300]])
def test_even_spacing(angles, closed):
    spaced = relax_curve(circle(angles), 0, closed=closed, even=True)
    assert np.ptp(edges(spaced, closed)) < 0.002 * edges(spaced, closed).mean()
    assert abs(radii(spaced) - 1).max() < 0.01
    assert closed or np.array_equal(spaced[[0, -1]], circle(angles)[[0, -1]])


@pytest.mark.parametrize("passes", [0, 10])
@pytest.mark.parametrize("width", [0, 0.05, 0.4])
def test_even_spacing_does_not_eat_a_hairpin(width, passes):
    hairpin = np.c_[np.r_[:12, 11:-1:-1], np.repeat([0, width], 12)]
    tip, spaced_tip = (relax_curve(hairpin, passes, even=e)[:, 0].max() for e in (False, True))
    assert spaced_tip > tip - 1


@pytest.mark.parametrize("passes", [0, 10])
def test_even_spacing_keeps_a_narrow_loop_as_long_as_its_edges_allow(passes):
    loop = circle(9 + 18 * np.arange(20)) * (12, 1)
    spaced = relax_curve(loop, passes, closed=True, even=True)
    assert np.ptp(spaced[:, 0]) > np.ptp(loop[:, 0]) - 1.5 * edges(loop).mean()


@pytest.mark.parametrize("passes", [0, 10, 50])
@pytest.mark.parametrize("steps", [2, 5])
def test_even_spacing_keeps_the_sides_of_a_rounded_rectangle(steps, passes):
    corners = enumerate([(2, 1), (-2, 1), (-2, -1), (2, -1)])
    loop = np.vstack([c + 0.3 * circle(90 * np.linspace(i, i + 1, steps + 1)) for i, c in corners])
    relaxed, spaced = (relax_curve(loop, passes, closed=True, even=e) for e in (False, True))
    assert np.ptp(spaced, axis=0) == pytest.approx(np.ptp(relaxed, axis=0), rel=0.01)


def test_even_spacing_leaves_a_half_disc_its_back():
    spaced = relax_curve(circle(np.linspace(0, 180, 10)), closed=True, even=True)
    assert spaced[:, 1].min() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("even", [False, True])
def test_corners_hold_and_the_sides_between_stay_straight(even):
    corners, places = np.array([(0, 0), (9, 0), (9, 9), (0, 9)]), np.array([0, 0.1, 0.2, 0.7])
    sides = np.roll(corners, -1, axis=0) - corners
    square = (corners[:, None] + places[:, None] * sides[:, None]).reshape(-1, 2)
    relaxed = relax_curve(square, closed=True, even=even, corner_angle=1)
    assert np.array_equal(relaxed[::4], corners)
    assert np.allclose(abs(relaxed - 4.5).max(axis=1), 4.5)
    assert np.allclose(edges(relaxed), 2.25 if even else edges(square))
    assert radii(relax_curve(square, closed=True)[::4] - corners).min() > 0.1


@pytest.mark.parametrize("even", [False, True])
def test_a_repeated_first_point_stays_a_repeat(even):
    loop = polygon(40) + noise(0.02, (40, 2))
    relaxed = relax_curve(np.vstack([loop, loop[:1]]), closed=True, even=even)
    assert np.allclose(relaxed, relax_curve(loop, closed=True, even=even)[[*range(40), 0]])


def test_a_chart_keeps_its_x():
    x = np.cumsum(np.random.default_rng(0).uniform(0.5, 1.5, 200))
    chart = np.c_[x, 3 * x + noise(1, 200)]
    relaxed = relax_curve(chart, heights_only=True)
    assert np.array_equal(relaxed[:, 0], x)
    assert rms(relaxed[:, 1] - 3 * x) < 0.5


def test_the_heights_of_a_stroke_that_shakes_every_way():
    shaky = np.c_[np.arange(200), np.zeros((200, 2))] + noise(0.3, (200, 3))
    assert rms(relax_curve(shaky, heights_only=True)[:, 2]) < 0.5 * rms(shaky[:, 2])


@pytest.mark.parametrize("width", [8, 12, 16])
@pytest.mark.parametrize("form", ["heights", "heights_only", "points"])
def test_a_terraced_hill(width, form):
    true = hill(width)
    terraced = np.round(true)
    if form == "heights":
        heights = relax_grid(terraced[..., 2])
    else:
        relaxed = relax_grid(terraced, heights_only=form == "heights_only")
        assert form == "points" or np.array_equal(relaxed[..., :2], true[..., :2])
        heights = relaxed[..., 2]
    assert rms(heights - true[..., 2]) < 0.5 * rms(terraced[..., 2] - true[..., 2])
    assert abs(heights.max() - 20) < 0.3
    assert np.array_equal(heights[0], terraced[0, :, 2])


def test_no_data_stays_as_it_is_and_pulls_on_nothing():
    slope = hill()[..., :2] @ (3, 1) + 1000
    rough = slope + noise(1, slope.shape)
    for heights in (slope, rough):
        heights[20:30, 5:12] = heights[50, 50] = np.nan
    assert np.allclose(relax_grid(slope), slope, equal_nan=True)
    relaxed = relax_grid(rough)
    assert np.array_equal(np.isnan(relaxed), np.isnan(rough))
    assert np.nanstd(relaxed - slope) < 0.45
    masked = relax_grid(np.ma.masked_equal(np.nan_to_num(rough, nan=-9999), -9999))
    assert np.array_equal(masked.filled(np.nan), relaxed, equal_nan=True)


@pytest.mark.parametrize("heights_only", [False, True])
def test_a_tilted_plane_with_uneven_points_stays(heights_only):
    places = hill()[:20, :20, :2] + noise(0.2, (20, 20, 2))
    plane = np.dstack([places, places @ (0.5, 0.2)])
    assert abs(relax_grid(plane, heights_only=heights_only) - plane).max() < 1e-3


def test_a_tube_has_no_seam_and_keeps_its_radius():
    ring, heights = circle(UNEVEN), np.cumsum([1, 0.1, 0.5, 2, 0.3, 1])
    tube = np.array([np.c_[ring, np.full(12, height)] for height in heights])
    assert abs(relax_grid(tube, 30, closed=(False, True)) - tube).max() < 1e-6
    for rough in (tube + noise(0.02, tube.shape), noise(1, (6, 12))):
        turned = relax_grid(np.roll(rough, 5, axis=1), closed=(False, True))
        assert np.allclose(turned, np.roll(relax_grid(rough, closed=(False, True)), 5, axis=1))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: relax_curve(polygon(5), -1), "passes"),
        (lambda: relax_curve(polygon(5), math.nan), "passes"),
        (lambda: relax_curve(polygon(5), 10**9), "passes"),
        (lambda: relax_curve(polygon(5), corner_angle=math.nan), "corner_angle"),
        (lambda: relax_curve(polygon(5), even="yes"), "even"),
        (lambda: relax_curve(polygon(5), even=True, heights_only=True), "even.*heights_only"),
        (lambda: relax_curve([(0, 0), (1, math.nan), (2, 0)]), r"points\[1, 1\]"),
        (lambda: relax_grid(np.full((3, 3), np.inf)), r"points\[0, 0\]"),
        (lambda: relax_grid(np.zeros(5)), "shape"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(InputError, match=words):
        call()


coordinates = st.integers(-3, 3).map(float) | st.floats(-100, 100, width=32)
options = st.fixed_dictionaries(
    {"passes": st.integers(0, 12), "closed": st.booleans(), "even": st.booleans()}
)


@given(st.integers(1, 4), st.lists(coordinates, max_size=60), options, st.floats(0, math.pi))
def test_any_curve_stays_finite_and_near(dim, numbers, options, corner_angle):
    points = np.reshape(numbers[: len(numbers) // dim * dim], (-1, dim))
    before = points.copy()
    relaxed = relax_curve(points, **options, corner_angle=corner_angle)
    assert np.array_equal(points, before)
    assert relaxed.shape == points.shape
    assert not np.shares_memory(relaxed, points)
    if len(points):
        assert radii(relaxed - points).max() <= 2 * radii(np.ptp(points, axis=0))
        assert options["closed"] or np.array_equal(relaxed[[0, -1]], points[[0, -1]])


@given(st.integers(0, 999), st.integers(3, 40), options, st.sampled_from([1e-9, 1, 1e9]))
def test_a_curve_may_be_moved_turned_scaled_and_reversed(seed, count, options, scale):
    points = np.c_[polygon(count), np.zeros(count)] + noise(0.1, (count, 3), seed)
    turn = np.linalg.qr(noise(1, (3, 3), seed))[0]
    placed = relax_curve(scale * (points @ turn + 1e4)[::-1], **options)
    assert np.allclose(
        (placed[::-1] / scale - 1e4) @ turn.T, relax_curve(points, **options), atol=1e-5
    )


@given(st.integers(2, 6), st.integers(2, 6), st.integers(1, 4), st.booleans(), st.data())
def test_any_grid_stays_finite_and_holds_its_boundary(rows, columns, dim, heights_only, data):
    size = rows * columns * dim
    points = np.reshape(
        data.draw(st.lists(coordinates, min_size=size, max_size=size)), (rows, columns, dim)
    )
    relaxed = relax_grid(points, heights_only=heights_only)
    assert abs(relaxed - points).max() <= 3 * np.ptp(points)
    relaxed[1:-1, 1:-1] = points[1:-1, 1:-1]
    assert np.array_equal(relaxed, points)
