import re
import threading
import tracemalloc

import numpy as np
import pytest

from examples import shapes
from nucc_core import (
    InputError,
    TooLargeError,
    refine_curve,
    refine_curves,
    refine_grid,
    refine_mesh,
    refine_values,
)

LINE = [[0, 0], [1, 2], [3, 2], [4, 0]]
CUBE, SIDES = shapes.cube()


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize(
    "points",
    [
        LINE,
        np.array(LINE, dtype=np.uint8),
        np.array(LINE, dtype=np.float32),
        np.asfortranarray(LINE, dtype=float),
        np.repeat(LINE, 2, axis=0).astype(float)[::2],
        read_only(np.array(LINE, dtype=float)),
    ],
)
@pytest.mark.parametrize("levels", [0, 2, 2.0, np.int8(7)])
def test_any_array_of_numbers_will_do_and_is_not_changed(points, levels):
    refined = refine_curve(points, levels)
    assert refined.dtype == np.float64
    assert np.array_equal(refined, refine_curve(np.array(LINE, dtype=float), int(levels)))
    assert not np.shares_memory(refined, points)
    assert np.array_equal(points, LINE)


def test_faces_may_be_any_sequences():
    for faces in (np.array(SIDES, dtype=np.uint8), map(tuple, SIDES), list(np.array(SIDES))):
        assert np.array_equal(refine_mesh(CUBE, faces).faces, refine_mesh(CUBE, SIDES).faces)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: refine_curve([1, 2, 3]), "points has shape (3,); pass an array of shape (n, dim)"),
        (lambda: refine_curve([[0, 0], [1]]), "points is not a regular array"),
        (lambda: refine_curve([["a", "b"]]), "points is not a regular array"),
        (lambda: refine_curve([[1j, 0]]), "points is not a regular array"),
        (lambda: refine_curve([[0, 0], [1, np.nan]]), "points[1, 1] is nan; remove it"),
        (lambda: refine_curve([[-np.inf, 0]]), "points[0, 0] is -inf"),
        (lambda: refine_curve([[0, 0], [1e200, 0]]), "points[1, 0] is 1e+200"),
        (lambda: refine_curve(LINE, -1), "levels is -1; use a whole number"),
        (lambda: refine_curve(LINE, 1.5), "levels is 1.5"),
        (lambda: refine_curve(LINE, True), "levels is True"),
        (lambda: refine_curve(LINE, "2"), "levels is '2'"),
        (lambda: refine_curve(LINE, epsilon=-1), "epsilon is -1"),
        (lambda: refine_curve(LINE, epsilon=np.nan), "epsilon is nan"),
        (lambda: refine_curve(LINE, roundness=2), "roundness is 2"),
        (
            lambda: refine_curve(LINE, corner_angle=60),
            "corner_angle is 60; use a number of radians",
        ),
        (lambda: refine_curve(LINE, method="SHAPE"), "method is 'SHAPE'; use one of 'shape'"),
        (lambda: refine_curve(LINE, spacing=None), "spacing is None"),
        (lambda: refine_curve(LINE, closed="no"), "closed is 'no'"),
        (lambda: refine_curve(LINE, corners=[1, 4]), "corners[1] is 4, but there are 4 points"),
        (lambda: refine_curve(LINE, corners=[0.5]), "corners is not a list of indices"),
        (lambda: refine_curves([LINE, [[0, np.nan]]]), "curves[1][0, 1] is nan"),
        (lambda: refine_curves([LINE, CUBE]), "curves[1] has shape (8, 3)"),
        (lambda: refine_curves([LINE], closed=[True, False]), "closed has 2 flags; pass 1"),
        (lambda: refine_grid([1, 2, 3]), "shape (nu, nv, dim)"),
        (lambda: refine_grid(np.zeros((2, 3, 3)), closed=True), "3 in a closed one"),
        (lambda: refine_mesh(LINE, [[0, 1, 2]]), "vertices has shape (4, 2)"),
        (lambda: refine_mesh(CUBE, [0, 1, 2]), "faces is not a list of faces"),
        (lambda: refine_mesh(CUBE, [[0, 1, 2], [0, 1]]), "faces[1] has fewer than 3"),
        (lambda: refine_mesh(CUBE, [[0, 1, 2], []]), "faces[1] has fewer than 3"),
        (lambda: refine_mesh(CUBE, [[0, 1, 2], [0, 1, 8]]), "faces[1] has vertex 8, but there"),
        (lambda: refine_mesh(CUBE, [[0, 1, 2, 1]]), "faces[0] has vertex 1 twice"),
        (lambda: refine_mesh(CUBE, SIDES, creases=[(0, 7)]), "creases[0] is (0, 7), which is no"),
        (lambda: refine_mesh(CUBE, SIDES, creases=[0, 1]), "pass a list of vertex pairs"),
        (lambda: refine_curve(np.ma.masked_equal([[1, 2], [3, 9]], 9)), "points[1, 1] is masked"),
        (
            lambda: refine_curves([LINE, np.ma.masked_equal([[9, 2]], 9)]),
            "curves[1][0, 0] is masked",
        ),
        (lambda: refine_values(np.ma.masked_equal([1, 9, 2], 9)), "values[1] is masked"),
        (lambda: refine_mesh(CUBE, np.ma.masked_equal([[0, 1, 2]], 2)), "is masked"),
        (lambda: refine_curve(LINE, [list(range(999))] * 999), "levels is [[0, 1,"),
        (lambda: refine_curve(LINE, closed="no" * 999), "closed is 'nono"),
        (lambda: refine_values(3), "values is a single number"),
        (lambda: refine_values([1, 2], axis=1), "axis is 1"),
        (lambda: refine_values([1, 2], mask="cosh"), "mask is 'cosh'"),
        (lambda: refine_values([1, 2], 40), "the highest level that fits is 24"),
        (lambda: refine_curve(LINE, 3, max_points=20), "25 points, above the limit of 20"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=re.escape(message)) as refusal:
        call()
    assert len(str(refusal.value)) < 250


def test_generators_and_masks_that_hide_nothing_are_taken():
    expected = refine_curve(LINE)
    for points in (
        (point for point in LINE),
        zip(*np.transpose(LINE), strict=True),
        np.ma.array(LINE),
    ):
        assert np.array_equal(refine_curve(points), expected)
    assert np.array_equal(refine_curves(iter(LINE) for _ in range(2))[1], expected)
    assert np.array_equal(
        refine_mesh(iter(CUBE), iter(SIDES)).vertices, refine_mesh(CUBE, SIDES)[0]
    )


@pytest.mark.parametrize("as_mesh", [False, True])
def test_a_huge_result_is_refused_before_any_large_allocation(as_mesh):
    grid = shapes.hills(101)
    refine, cage = (refine_mesh, shapes.grid_mesh(grid)) if as_mesh else (refine_grid, [grid])
    tracemalloc.start()
    with pytest.raises(TooLargeError, match=r"40,972,801 points.*20,000,000.*fits is 5"):
        refine(*cage, 6)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10e6


def test_no_thread_outlives_a_call():
    before = threading.active_count()
    refine_grid(shapes.hills(65), 3)
    assert threading.active_count() == before
