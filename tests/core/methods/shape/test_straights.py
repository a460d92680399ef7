"""Straights stay straight and flats stay flat, by Shape and by Through Points."""

import messy
import numpy as np
import pytest

from examples import shapes
from nucc_core import refine_curve, refine_grid, refine_mesh
from tools import measures
from tools.splines import catmull_rom

METHODS = pytest.mark.parametrize("method", ["shape", "through"])
BRACKET = np.array(
    [
        *[(0, 0), (72, 0), (75, -3), (75, -15), (72, -18), (30, -18)],
        *[(25, -23), (20, -55), (16, -58), (0, -58), (-3, -54), (-3, -3)],
    ],
    dtype=float,
)


def mesa(count=13, radius=32, height=10, altitude=0):
    x, y = 10 * (np.indices((count, count)) - (count - 1) / 2)
    return np.dstack([x, y, altitude + height * (np.hypot(x, y) <= radius)])


def overhangs(grid):
    rising, falling = grid[1:, 1:] - grid[:-1, :-1], grid[:-1, 1:] - grid[1:, :-1]
    return (np.cross(rising, falling)[..., 2] <= 0).sum()


@METHODS
@pytest.mark.parametrize("closed", [True, False])
def test_a_long_edge_between_chamfers(method, closed):
    x, y = refine_curve(np.roll(BRACKET, 3, axis=0), 4, closed=closed, method=method).T
    assert y.max() <= 0.3
    assert abs(y[y > -9][abs(x[y > -9] - 36).argmin()]) <= 0.3


@METHODS
@pytest.mark.parametrize(
    "board",
    [
        (1000, 40, 5),
        (2000, 40, 5, 3),
        (200, 40, 15),
        (100, 40, 10),
        (600, 18, 2, 8),
        (300, 40, 10, 2),
    ],
    ids=str,
)
def test_a_board_s_section_keeps_its_thickness(method, board):
    refined = refine_curve(shapes.board_section(*board), 4, closed=True, method=method)
    assert np.ptp(refined, axis=0) == pytest.approx(board[:2], rel=0.05)


@METHODS
@pytest.mark.parametrize(
    "straight",
    [[(-200, 0)], [(-200, 0), (-100, 0)], [(-300, -4), (-150, 0)], [(-15, 0), (-10, 0), (-5, 0)]],
    ids=["one edge", "two", "bent", "short edges"],
)
def test_a_road_does_not_swing_out_before_a_bend(method, straight):
    road = np.array([*straight, (0, 0), (4, -1), (7, -4), (8, -8), (8, -200)])
    x, y = refine_curve(road, 4, method=method).T
    # Shape follows a long edge that bends, as on a race track, and so swings a little there.
    is_bent = method == "shape" and straight[0][1] != 0
    assert max(y[x > -15].max(), x.max() - 8) < (0.7 if is_bent else 0.3)


@METHODS
def test_a_road_with_a_wide_bend(method):
    road = [(0, 0), (200, 0), (208, 3), (213, 10), (214, 20), (214, 180)]
    x, y = refine_curve(road, 4, method=method).T
    assert max(-y.min(), x.max() - 214) < 0.7


def error_over_catmull_rom(track):
    ours, theirs = (
        measures.rms(measures.distances_to_line(track, line, True))
        for line in (refine_curve(track[::2], 4, closed=True), catmull_rom(track[::2], 4, 0))
    )
    return ours / theirs


def test_shape_rebuilds_circuits_closer_than_catmull_rom(files):
    monaco, spa = (error_over_catmull_rom(files.circuit(f"{n}.geojson")) for n in ("monaco", "spa"))
    assert np.sqrt(monaco * spa) < 0.8


@pytest.mark.parametrize("method", ["shape", "fair"])
@pytest.mark.parametrize("degrees", [20, 36, 40, 44, 50])
@pytest.mark.parametrize(
    "size", [(1, 0.5, 0.4, 0.04), (4, 0.5, 0.4, 0.01), (1, 1, 1, 0.2)], ids=str
)
def test_a_corner_angle_grows_no_fins_on_a_chamfered_box(method, degrees, size):
    refined = refine_mesh(
        *shapes.chamfered_box(*size), 3, method=method, corner_angle=np.radians(degrees)
    )
    assert measures.largest_angle(*refined) <= 60


@METHODS
def test_stairs_stay_between_their_treads(method):
    x = np.arange(16.0)
    _, y = refine_curve(np.stack([x, x // 4], axis=1), 4, method=method).T
    assert np.diff(y).min() > -1e-9


@METHODS
@pytest.mark.parametrize("altitude", [0, 3000])
@pytest.mark.parametrize("shape", [(12, 32, 10), (13, 32, 10), (14, 41, 40), (13, 27, 1)], ids=str)
def test_a_mesa_does_not_overshoot(method, shape, altitude):
    heights = refine_grid(mesa(*shape, altitude), 3, method=method)[..., 2] - altitude
    assert (heights.min(), heights.max()) == pytest.approx((0, shape[2]), abs=1e-3 * shape[2])


@pytest.mark.parametrize("count", [12, 13])
def test_a_mesa_of_uneven_triangles(count):
    rng, (vertices, quads) = np.random.default_rng(0), shapes.grid_mesh(mesa(count))
    vertices[:, :2] += rng.uniform(-2, 2, (len(vertices), 2))
    quads = np.array([np.roll(quad, rng.integers(2)) for quad in quads])
    heights = refine_mesh(vertices, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]), 3).vertices[
        :, 2
    ]
    assert (heights.min(), heights.max()) == pytest.approx((0, 10), abs=0.2)


@METHODS
@pytest.mark.parametrize("height", [2, 3, 10, 50])
@pytest.mark.parametrize("slant", [0, 1, 2])
def test_a_cliff_does_not_overhang(method, height, slant):
    x, y = np.indices((11, 7))
    cliff = np.dstack([x, y, height * (x + slant * y > 4 + 3 * slant)])
    assert overhangs(refine_grid(cliff, 3, method=method)) == 0


@pytest.mark.parametrize("sides", [8, 32])
@pytest.mark.parametrize("section", [(20, 3, 0.5), (30, 2, 0.3, 3)], ids=str)
def test_a_washer_keeps_its_thickness(sides, section):
    radii, heights = (shapes.board_section(*section) + (30, 0)).T
    turns = np.exp(2j * np.pi * np.arange(sides) / sides)[:, None] * radii
    refined = refine_grid(
        np.dstack([turns.real, turns.imag, heights + 0 * turns.real]), 3, closed=True
    )
    assert np.ptp(refined[..., 2]) == pytest.approx(section[1], rel=0.05)


@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize("cuts", [2, 3, 6])
@pytest.mark.parametrize("size", [(1, 1, 1), (2, 1, 0.5)], ids=str)
def test_a_box_with_loop_cuts_grows_no_ears(size, cuts, triangles):
    vertices, quads = shapes.cube(cuts)
    faces = np.array(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3) if triangles else quads
    refined = refine_mesh(vertices * size, faces, 3).vertices
    assert abs(refined).max(axis=0) == pytest.approx(size, rel=0.01)


def test_a_boundary_does_not_swell():
    refined = refine_mesh(
        *messy.without(*shapes.prism(shapes.board_section(1000, 40, 5), 300), 9), 3
    )
    assert np.ptp(refined.vertices[:, 1]) == pytest.approx(40, rel=0.05)


def test_unevenly_spaced_samples_of_a_smooth_curve_are_not_limited():
    cage = shapes.space_curve(np.linspace(0, 1, 65) + np.tile([0, 0.01], 33)[:65])
    errors = [
        abs(line - shapes.space_curve(np.sqrt(1 + 2 * line[:, 2]) - 1)).max()
        for line in (refine_curve(cage, 3, spacing="chord", epsilon=e) for e in (0.25, np.inf))
    ]
    assert errors[0] < errors[1] / 10


def largest_gain(refine, cage, point, way, steps):
    """How many times further than the dragged point any point of the result moves in one step."""
    results = []
    for share in np.linspace(-1, 1, steps + 1):
        moved = cage.copy()
        moved[point] += share * np.array(way)
        results.append(refine(moved))
    return np.linalg.norm(np.diff(results, axis=0), axis=-1).max() / (
        2 * np.linalg.norm(way) / steps
    )


@METHODS
@pytest.mark.parametrize(
    ("cage", "point", "way"),
    [
        (BRACKET, 2, (20, 9)),
        (np.array([(0, 0), (1, 0), (3, 0), (4, 0), (7, 0), (8, 0)], dtype=float), 2, (0, 0.01)),
        (np.array([(0, 0), (1, 0), (2, 0), (3, 1), (4, 1), (5, 1)], dtype=float), 0, (0, 0.03)),
        (shapes.zigzag()[:, :2], 3, (0.16, -0.2)),
    ],
    ids=["chamfer", "uneven straight", "step", "through its neighbour"],
)
def test_dragging_a_point_never_pops(method, cage, point, way):
    coarse, fine = (
        largest_gain(lambda moved: refine_curve(moved, method=method), cage, point, way, steps)
        for steps in (60, 240)
    )
    # A jump would stay the same size, and so gain four times as much.
    assert fine < min(2.5 * coarse, 30)
