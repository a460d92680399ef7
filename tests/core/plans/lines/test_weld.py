"""Weld for lines."""

import tracemalloc

import numpy as np
import pytest
from lines import (
    CONTOURS,
    METHODS,
    apart,
    area,
    circuit,
    closing,
    crossings,
    encloses,
    outlines,
    regions,
)

import nucc_core as nucc
from nucc_core.plans.lines.crossings import box_pairs
from tools import real_data

AMOUNTS = pytest.mark.parametrize(
    "amount", [{"levels": 3}, {"tolerance": 0.01}, {"tolerance": 0.6}], ids=str
)
OFFSETS = pytest.mark.parametrize("offset", [0, 5_400_000.123])


def welded(curves, **options):
    return nucc.refine_curves(curves, weld=True, **options)


def junctions(rings):
    points, counts = np.unique(
        np.vstack([np.unique(r, axis=0) for r in rings]), axis=0, return_counts=True
    )
    return {*map(tuple, points[counts > 2])}


@AMOUNTS
@OFFSETS
@pytest.mark.parametrize("method", ["shape", "fair", "through"])
def test_regions_still_tile_their_map_and_junctions_stay(amount, offset, method):
    rings = [ring + offset for ring in regions(3)]
    result = welded(rings, closed=True, method=method, **amount)
    assert outlines(result) == 1
    assert crossings([closing(ring) for ring in result]) == 0
    assert junctions(result) == junctions(rings) != set()


def test_without_weld_they_do_not():
    assert crossings([closing(r) for r in nucc.refine_curves(regions(3), closed=True)]) > 0


def test_a_border_is_the_smooth_curve_between_its_junctions():
    border = np.array([(0, 0), (1, 2), (0, 4), (1, 6), (0, 8)])
    left, right = (
        np.vstack([border, [(-9, 4)]]),
        np.vstack([border[2::-1], [(9, 4)], border[:2:-1]]),
    )
    one, other = welded([left, right], closed=True)
    assert np.allclose(one[:17], nucc.refine_curve(border))
    assert np.array_equal(np.roll(other, 8, axis=0)[:17], one[16::-1])


@pytest.mark.skipif(not real_data.FOLDER, reason="needs NUCC_TEST_DATA")
@pytest.mark.parametrize("amount", [{"levels": 2}, {"tolerance": 2e3}, {"tolerance": 5e4}], ids=str)
def test_the_states_have_no_gaps_and_no_overlaps(amount):
    shapely = pytest.importorskip("shapely")
    rings = [ring * 1e5 for ring in real_data.rings("ne_110m_us_states.geojson")]
    states = [shapely.Polygon(ring) for ring in welded(rings, closed=True, **amount)]
    assert shapely.is_valid(states).all()
    union = shapely.union_all(states)
    assert shapely.area(states).sum() == pytest.approx(union.area, rel=1e-12)
    assert not any(part.interiors for part in union.geoms)


@AMOUNTS
@OFFSETS
def test_sides_with_different_points_are_one_border(amount, offset):
    """The upper region has no point where the two below it meet, and they have doubled ones."""
    rings = [
        [(0, 0), (9, 0), (12, 2), (9, 5), (0, 5)],
        [(0, 0), (0, -4), (4, -4), (4, 0), (4, 0), (1, 0)],
        [(4, 0), (4, -4), (12, -4), (12, 2), (10.5, 1), (9, 0), (4, 0)],
    ]
    turn = np.array([(0.8, 0.6), (-0.6, 0.8)])
    result = welded([(ring @ turn + offset).round(5) for ring in rings], closed=True, **amount)
    assert outlines(result) == 1
    assert len(junctions(result)) == 1


@AMOUNTS
def test_an_island_fills_its_hole_wherever_they_start(amount):
    island = circuit(9) / 100
    hole, result = welded([np.roll(island[::-1], 4, axis=0), island], closed=True, **amount)
    assert {*map(tuple, hole)} == {*map(tuple, result)}
    smooth = closing(nucc.refine_curve(island, 6, closed=True))
    assert apart(closing(result), smooth) < amount.get("tolerance", 0.02)


@AMOUNTS
@OFFSETS
@pytest.mark.parametrize("method", METHODS)
def test_contours_do_not_cross(amount, offset, method):
    result = welded([line + offset for line in CONTOURS], method=method, **amount)
    assert crossings(result) == 0
    assert [line[[0, -1]].tolist() for line in result] == [
        (c + offset)[[0, -1]].tolist() for c in CONTOURS
    ]


def test_they_are_smoothed_less_only_there_and_get_no_kink():
    far = CONTOURS[0] + (0, 50)
    assert crossings(nucc.refine_curves(CONTOURS, 4)) > 0
    *result, alone = welded([*CONTOURS, far], levels=8)
    assert np.array_equal(alone, nucc.refine_curve(far, 8))
    assert result[0][:, 1].min() < -0.5
    for line in result:
        assert abs(np.diff(np.arctan2(*np.diff(line, axis=0).T))).max() < 0.15


@pytest.mark.parametrize("axes", [(0, 1, 2), (0, 2, 1), (2, 0, 1)])
def test_contours_at_their_heights_do_not_cross_in_any_plane(axes):
    lines = [
        np.column_stack([line, np.full(len(line), 10 * i)])[:, axes]
        for i, line in enumerate(CONTOURS)
    ]
    assert crossings([line[:, np.argsort(axes)] for line in welded(lines, levels=3)]) == 0


def test_lines_that_crossed_are_smoothed_in_full():
    lines = [
        CONTOURS[0],
        np.array([(3, 5), (9, 2), (11, -3), (20, -5)]),
        circuit(5)[[0, 2, 4, 1, 3]] + 900,
    ]
    for result, plain in zip(welded(lines), nucc.refine_curves(lines), strict=True):
        assert np.array_equal(result, plain)


@AMOUNTS
def test_small_islands_stay_on_their_side_of_the_coast(amount):
    coast = np.array([(0, 0), (10, 0), (10, 10), (0, 10)])
    speck = np.array([(0, 0), (0.02, 0), (0, 0.02)])
    places = [(5, -0.3), (0.05, 0.05), (5, 5), (10.1, 3)]
    coast_after, *specks = welded(
        [coast, *(speck + place for place in places)], closed=True, **amount
    )
    assert [encloses(coast_after, each[0]) for each in specks] == [False, True, True, False]
    assert min(map(area, specks)) > 0


@AMOUNTS
def test_a_sliver_between_two_junctions_neither_vanishes_nor_turns_over(amount):
    upper, lower = [(0, 0), (2, 1.0), (4, 1.0), (6, 0)], [(0, 0), (1.9, 0.9), (4.1, 0.9), (6, 0)]
    one, other = welded([upper, np.insert(lower, 2, (3, 0.9), axis=0)], **amount)
    assert crossings([one, other]) == 0
    assert area(one) > area(other)


@AMOUNTS
def test_a_line_that_touches_itself_or_ends_on_another_keeps_the_contact(amount):
    loop = [(0, 0), (4, 0), (6, 2), (6, -2), (4, 0), (2, -4)]
    one, other = welded([loop, [(1, 0), (2, 2), (1, 4)]], **amount)
    assert one.tolist().count([4, 0]) == 2
    assert other[0].tolist() == [1, 0]
    assert [1, 0] in one.tolist()


def test_a_thin_spike_is_not_welded_shut():
    ring = np.array([(0, 0), (4, 0), (4, 2), (7, 2), (4, 2 + 1e-6), (4, 4), (0, 4)])
    (result,) = welded([ring], closed=True)
    assert len(np.unique(result, axis=0)) == 28
    assert crossings([closing(result)]) == 0


@pytest.mark.parametrize("dim", [1, 2, 5])
@pytest.mark.parametrize("amount", [{"levels": 0}, {"levels": 2}, {"tolerance": 0.1}], ids=str)
def test_the_smallest_lines(dim, amount):
    lines = [np.outer(x, np.ones(dim)) for x in ([], [1], [2, 2], [3, 4], [4, 3])]
    for closed in (False, True):
        result = welded(lines, closed=closed, **amount)
        assert [len(line) for line in result[:3]] == [0, 1, 2]
        assert {*result[3][:, 0]} == {*result[4][:, 0]} >= {3, 4}
        assert [len(line) for line in welded(lines[:3], closed=closed, **amount)] == [0, 1, 2]
    assert welded([], **amount) == []


# The more bytes a box counts for, the more bands there are.
@pytest.mark.parametrize("bytes_each", [32, 200_000])
@pytest.mark.parametrize(("count", "extent"), [(150, 40), (1500, 200)])
@pytest.mark.parametrize("at_once", [7, 250_000])
def test_box_pairs_are_those_that_trying_all_finds(count, extent, bytes_each, at_once, monkeypatch):
    monkeypatch.setattr("nucc_core.plans.lines.crossings._TRIED_AT_ONCE", at_once)
    monkeypatch.setattr("nucc_core.plans.lines.crossings._BYTES_FOR_A_BOX", bytes_each)
    rng = np.random.default_rng(0)
    low = rng.integers(0, extent, (2, count)).astype(float)
    high = low + rng.integers(0, 3, low.shape) ** 4
    reaches = (low[:, :, None] <= high[:, None]).all(axis=0)
    expected = np.argwhere(np.triu(reaches & reaches.T, 1)).tolist()
    assert sorted(np.sort(box_pairs(low, high), axis=0).T.tolist()) == expected


def test_a_track_that_rests_for_hours_is_refused_before_it_fills_the_memory():
    rest = np.random.default_rng(0).normal(size=(50_000, 2))
    with pytest.raises(nucc.InputError, match="too tangled for `weld`"):
        welded([rest])


def test_a_fine_line_beside_long_ones_needs_no_memory_for_pairs_of_its_edges():
    """All of its 20,000 edges lie in one strip. Trying their pairs at once would take 300 MB."""
    steps = np.arange(20_000)
    fine = np.c_[np.sin(steps / 50) / 100, steps / 1000]
    long = [np.array([(5, 0), (500, 400), (900, 0)]) + (0, 1000 * row) for row in range(2000)]
    tracemalloc.start()
    try:
        welded([fine, *long])
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
