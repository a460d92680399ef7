"""The paper's own scheme, on evenly spaced samples of a function."""

import reprlib
from numbers import Integral
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...blocks import map_blocks
from ...checks import as_numbers
from ...errors import InputError
from ...settings import Settings, check_choice, check_flag
from ...topology.chains import Stencils, opposite_sides
from ..shape.curves import Runs, cut_runs
from ..shape.scheme import Scheme
from .rule import MaskName, PaperRule


class RefinedValues(NamedTuple):
    """The result of `refine_values`."""

    values: Floats
    """The input's shape, but longer along the axis."""
    positions: Floats
    """``(m,)``: where along the axis each value lies, in input indices."""


def refine_values(
    values: ArrayLike,
    levels: int = 2,
    *,
    epsilon: float = 0.0,
    closed: bool = False,
    mask: MaskName = "auto",
    axis: int = -1,
    max_points: int = Settings.max_points,
) -> RefinedValues:
    """Refine samples along one axis, as in the paper.

    Each step between two samples gives ``2**levels`` values, and open data keeps its two ends.
    ``epsilon`` is in the units of the values.

    >>> refine_values([0, 4, 8], 1).positions.tolist()
    [0.0, 0.25, 0.75, 1.25, 1.75, 2.0]
    """
    settings = Settings(levels, epsilon, "axes", max_points=max_points)
    check_choice("mask", mask, get_args(MaskName))
    closed = check_flag("closed", closed)
    samples = _along_last_axis(as_numbers("values", values), axis)
    count = samples.shape[-1]
    if settings.levels == 0 or count < 2 or not samples.size:
        return RefinedValues(np.moveaxis(samples, -1, axis).copy(), np.arange(count, dtype=float))

    rows, edge_count = samples.reshape(-1, count), count if closed else count - 1
    end_count = 0 if closed else 2
    settings.check_size(lambda level: len(rows) * ((edge_count << level) + end_count))
    refined = _cut(rows, edge_count, settings.levels, Scheme(PaperRule(settings.epsilon, mask)))
    positions = (np.arange(refined.shape[1]) + 0.5) / 2**settings.levels
    if not closed:
        refined = np.hstack([rows[:, :1], refined, rows[:, -1:]])
        positions = np.hstack([0, positions, edge_count])
    return RefinedValues(np.moveaxis(refined.reshape(*samples.shape[:-1], -1), -1, axis), positions)


def _along_last_axis(samples: Floats, axis: object) -> Floats:
    if samples.ndim == 0:
        raise InputError("values is a single number; pass a sequence of numbers")
    if not isinstance(axis, Integral) or not -samples.ndim <= int(axis) < samples.ndim:
        raise InputError(
            f"axis is {reprlib.repr(axis)}; use an axis of values, from 0 to {samples.ndim - 1}"
        )
    return np.moveaxis(samples, int(axis), -1)


def _cut(rows: Floats, edge_count: int, levels: int, scheme: Scheme) -> Floats:
    count, pieces = rows.shape[1], 1 << levels
    edges = np.add.outer(np.arange(edge_count), [0, 1]) % count
    stencils = Stencils.of(edges, opposite_sides(edges, np.zeros(count, dtype=bool)))
    refined = np.empty((len(rows), edge_count, pieces))

    def cut(block: slice) -> Floats:
        return cut_runs(Runs(*stencils.gather(rows, block)), levels, scheme).points[:, 1:-1]

    for block, points in map_blocks(cut, edge_count, rows.itemsize * len(rows) * pieces):
        refined[:, block] = points.swapaxes(1, 2)
    return refined.reshape(len(rows), -1)
