"""The Shape rule on single edges."""

import numpy as np
import pytest
from slow_curves import shape_rule

from nucc_core.methods.shape.rule import GUARDS, Edges, ShapeRule

PRECISIONS = [np.float64, np.float32]
FRACTIONS = [0.25, 0.5, 0.75]


def placed(vectors, sags, at, dtype, epsilon=0.0):
    vectors, sags = (np.array(each, dtype).T.copy() for each in np.broadcast_arrays(vectors, sags))
    edges = Edges(0 * vectors, vectors, np.ones(vectors.shape[1], dtype))
    return ShapeRule(epsilon).displacement(edges, sags, at, origin=0).T


def all_kinds_of_sag():
    along = np.r_[np.linspace(-0.2, 0.2, 41), -30, -3, -1, 1, 3, 30]
    across = np.r_[np.linspace(0.02, 0.6, 30), 0, 1, 3, 30]
    return np.array([(s, n) for s in along for n in across])


@pytest.mark.parametrize("epsilon", [0, 0.25])
@pytest.mark.parametrize("at", FRACTIONS)
@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 3e-11), (np.float32, 5e-7)])
def test_it_follows_its_formula_on_gentle_and_sharp_bends(dtype, tolerance, at, epsilon):
    sags, end = all_kinds_of_sag(), np.array([1.0, 0.0])
    expected = [shape_rule(0 * end, end, sag, 1, at, epsilon) for sag in sags]
    errors = np.linalg.norm(placed(end, sags, at, dtype, epsilon) - expected, axis=1)
    assert (errors < tolerance * np.maximum(np.linalg.norm(sags, axis=1), 1)).all()


@pytest.mark.parametrize("at", FRACTIONS)
@pytest.mark.parametrize("dtype", PRECISIONS)
def test_without_sag_it_is_exactly_chaikin(dtype, at):
    assert placed([[1, 0]], [[0, 0]], at, dtype).tolist() == [[at, 0]]


@pytest.mark.parametrize("dtype", PRECISIONS)
def test_a_point_does_not_depend_on_the_others_in_its_block(dtype):
    sags = all_kinds_of_sag()
    parts = [placed([1, 0], part, 0.25, dtype) for part in np.array_split(sags, 100)]
    assert np.array_equal(np.vstack(parts), placed([1, 0], sags, 0.25, dtype))


@pytest.mark.parametrize("at", FRACTIONS)
@pytest.mark.parametrize("dtype", PRECISIONS)
@pytest.mark.parametrize("direction", [(1, 0), (0.6, 0.8), (0, 1)])
def test_no_size_of_sag_throws_a_point_off_its_edge(direction, dtype, at):
    """From one whose square underflows, to one that is far steeper than the guard."""
    guards = GUARDS[np.dtype(dtype)]
    sizes = np.geomspace(np.finfo(dtype).tiny, guards.steepest * 1e4, 400)
    for length in (guards.shortest, 1):
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            points = placed([length, 0], sizes[:, None] * direction, at, dtype)
        slack = sizes[:, None] / guards.steepest
        assert (abs(points) <= 1.5 * length + slack).all()
