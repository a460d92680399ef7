"""`refine_grid` on a plain array of heights."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from examples import shapes
from nucc_core import InputError, TooLargeError, blocks, refine_grid

METHODS = ["shape", "fair", "through", "axes", "auto"]
SEEDS = st.integers(0, 2**32)
CLOSED = st.tuples(st.booleans(), st.booleans())
HILLS = 20 * shapes.hills(12)[..., 2]


def bilinear(heights, pieces):
    places = np.indices((np.array(heights.shape) - 1) * pieces + 1) / pieces
    return ndimage.map_coordinates(heights.astype(float), places, order=1)


def with_hole(heights):
    heights = heights.astype(float)
    heights[4:7, 5:9] = heights[0, 0] = heights[9, 2] = np.nan
    return heights


@given(SEEDS, st.integers(1, 3), st.sampled_from(METHODS))
def test_it_is_as_the_same_heights_on_a_grid_of_points(seed, levels, method):
    heights = np.random.default_rng(seed).integers(0, 5, (6, 7)) ** 2
    cage = np.dstack([*np.indices((6, 7)) * 30.0, heights])
    points = refine_grid(cage, levels, method=method, heights_only=True)
    assert abs(refine_grid(heights, levels, method=method) - points[..., 2]).max() < 1e-6


@pytest.mark.parametrize("method", ["shape", "fair"])
def test_a_closed_raster_is_as_the_middle_of_three_side_by_side(method):
    heights = with_hole(HILLS)
    middle = refine_grid(np.tile(heights, 3), method=method)[:, 48:96]
    closed = refine_grid(heights, closed=(False, True), method=method)
    assert np.allclose(closed, middle, atol=1e-3, equal_nan=True)


@given(SEEDS, st.sampled_from([0, 0.1, 0.5, 1]))
def test_each_cell_stays_between_its_corners_and_holes_do_not_grow(seed, missing):
    rng = np.random.default_rng(seed)
    heights = np.where(rng.random((7, 6)) < missing, np.nan, rng.integers(0, 4, (7, 6)) ** 3)
    refined = refine_grid(heights)
    assert np.array_equal(refined[::4, ::4], heights, equal_nan=True)
    assert np.array_equal(np.isnan(refined), bilinear(np.isnan(heights), 4) > 0)
    for i, j in np.ndindex(6, 5):
        corners, cell = heights[i : i + 2, j : j + 2], refined[4 * i :, 4 * j :][:5, :5]
        assert not ((cell < corners.min()) | (cell > corners.max())).any()


@pytest.mark.parametrize("method", METHODS)
def test_a_hole_takes_only_the_cells_that_touch_it(method):
    heights = with_hole(HILLS)
    refined = refine_grid(heights, method=method)
    assert np.array_equal(np.isnan(refined), bilinear(np.isnan(heights), 4) > 0)
    assert np.nanmax(abs(refined - refine_grid(HILLS, method=method))) < 0.05 * np.ptp(HILLS)


def test_there_is_no_kink_even_beside_a_hole():
    def sharpest(levels):
        refined = refine_grid(with_hole(HILLS), levels)
        return max(np.nanmax(abs(np.diff(refined, 2, axis))) for axis in (0, 1)) * 2**levels

    assert sharpest(6) < sharpest(3) / 2


@given(SEEDS, CLOSED)
def test_it_follows_flips_shifts_and_units(seed, closed):
    rng = np.random.default_rng(seed)
    heights = np.where(rng.random((6, 7)) < 0.1, np.nan, rng.normal(size=(6, 7)))
    shift = np.multiply(closed, (2, 3))
    other = refine_grid(7 - 1e5 * np.roll(heights, shift, (0, 1)).T, closed=closed[::-1])
    expected = np.roll(refine_grid(heights, closed=closed), 4 * shift, (0, 1))
    assert np.allclose((7 - other.T) / 1e5, expected, equal_nan=True)
    assert np.allclose(refine_grid(heights[::-1])[::-1], refine_grid(heights), equal_nan=True)


def test_blocks_join_exactly(monkeypatch):
    whole = refine_grid(with_hole(HILLS), 3)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 5_000)
    for _ in range(20):
        assert np.array_equal(refine_grid(with_hole(HILLS), 3), whole, equal_nan=True)


@pytest.mark.parametrize("levels", [0, 2])
def test_a_mask_is_no_data_whatever_lies_under_it(levels):
    heights = with_hole(HILLS.round())
    masked = np.ma.masked_equal(np.nan_to_num(heights, nan=-9999).astype(np.int16), -9999)
    refined, expected = refine_grid(masked, levels), refine_grid(heights, levels)
    assert np.array_equal(refined.mask, np.isnan(expected))
    assert np.array_equal(refined.filled(np.nan), expected, equal_nan=True)
    assert masked.data.min() == -9999


@pytest.mark.parametrize("method", METHODS)
def test_no_data_at_all_gives_none(method):
    assert np.isnan(refine_grid(np.full((3, 4), np.nan), method=method)).sum() == 9 * 13


def test_rows_may_come_in_any_form():
    expected = refine_grid([[0, np.nan, 1], [2, 3, 4]])
    masked = [np.ma.masked_equal(row, -1) for row in ([0, -1, 1], [2, 3, 4])]
    for rows in (masked, iter(masked), [[0, None, 1], [2, 3, 4]]):
        assert np.array_equal(refine_grid(rows), expected, equal_nan=True)


def test_bad_rasters_are_refused():
    with pytest.raises(InputError, match=r"points\[1, 0\] is inf"):
        refine_grid([[0, 1], [np.inf, 2]])
    with pytest.raises(InputError, match="grid of 1 x 3"):
        refine_grid([[0, 1, 2]])
    with pytest.raises(TooLargeError):
        refine_grid(HILLS, 10)


def test_the_volcano_from_every_fourth_row_and_column(files):
    truth = files.volcano()[..., 2]
    heights = with_hole(truth[::4, ::4])
    refined = refine_grid(heights)
    assert np.array_equal(refined[::4, ::4], heights, equal_nan=True)
    assert np.array_equal(np.isnan(refined), bilinear(np.isnan(heights), 4) > 0)
    facets = np.where(np.isnan(refined), np.nan, bilinear(truth[::4, ::4], 4))
    assert np.nanmean((refined - truth) ** 2) < 0.85 * np.nanmean((facets - truth) ** 2)
