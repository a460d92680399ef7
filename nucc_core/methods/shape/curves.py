"""Corner cutting on curves, as runs of edges.

A run of ``n`` edges depends on ``n + 5`` points: its own, and two more on each side. For two::

    points           0-------1-------2=======3=======4-------5-------6
    d, weights               0       1       2       3       4
    is_end                   0       1              -2      -1
    level 1                        0   1   2   3   4   5
    its output                       0   1   2   3   4

What lies beyond an end is not used.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, scatter
from ...blocks import map_blocks
from ...settings import Settings
from ...topology.chains import Stencils, opposite_sides
from .curve_limiter import curve_weights
from .lines import Ends, Lines, chaikin, midpoints
from .rule import Edges
from .scheme import Scheme, SchemeFor


class Runs(NamedTuple):
    """A batch of runs of one length."""

    points: Floats
    """``(dim, n + 5, ..., runs)``."""
    is_end: Flags
    """``(4, runs)``: which of the points in the figure end the curve."""
    weights: Floats | float = 1.0
    """``(n + 3, ..., runs)``: the limiter's factor on each second derivative."""


def refine_runs(runs: Runs, levels: int, scheme: Scheme) -> Floats:
    """``(dim, n 2^levels + 1, ..., runs)`` output points."""
    return cut_runs(runs, levels, scheme).finish(scheme)


def cut_runs(runs: Runs, levels: int, scheme: Scheme) -> Lines:
    """The ``n 2^levels`` points cut from each run's edges, and one more on each side."""
    lines = _first_level(runs, scheme)
    for _ in range(levels - 1):
        lines = Lines(*lines.cut(scheme), lines.ends)
    return lines


def spread_along(runs: Runs, levels: int) -> Floats:
    """Values in place of points, spread smoothly over the output by Chaikin's weights alone."""
    values, ends = runs.points[:, 1:-1], _ends(runs)
    cut = chaikin(values, Ends.none())[:, 1:-1]
    for lines, (old, new) in ends.sides(values, cut):
        new[:, 0][..., lines] = old[:, 1][..., lines]
    for _ in range(levels - 1):
        cut = chaikin(cut, ends)
    return midpoints(cut, ends)


def second_derivatives(runs: Runs, vectors: Floats, steps: Floats) -> Floats:
    """``d`` in the figure, given the runs' edges and their knot steps."""
    d = np.diff(vectors / steps, axis=1)
    d *= 2 * runs.weights / (steps[:-1] + steps[1:])
    # An end takes its neighbour's second derivative, which is 0 if that is an end too.
    ends = [np.flatnonzero(row) for row in runs.is_end]
    d[:, -2][..., ends[-2]] = 0
    for row, neighbour in ((1, 2), (-2, -3), (0, 1), (-1, -2)):
        d[:, row][..., ends[row]] = d[:, neighbour][..., ends[row]]
    return d


def _ends(runs: Runs) -> Ends:
    return Ends(np.flatnonzero(runs.is_end[1]), np.flatnonzero(runs.is_end[-2]))


def _first_level(runs: Runs, scheme: Scheme) -> Lines:
    vectors = np.diff(runs.points, axis=1)
    steps = scheme.knot_steps(vectors)
    d = second_derivatives(runs, vectors, steps)
    points, vectors, steps = runs.points[:, 1:-1], vectors[:, 1:-1], steps[1:-1]

    dim, edge_count, *batch = vectors.shape
    cut = np.empty((dim, 2 * edge_count - 2, *batch), points.dtype)
    dh = np.empty((dim + 1, *cut.shape[1:]), points.dtype)
    # Each edge gives two points, but the very first and last of those are not needed.
    for at, edges, rows in ((0.25, np.s_[1:], np.s_[1::2]), (0.75, np.s_[:-1], np.s_[0::2])):
        d_start, d_end = d[:, :-1][:, edges], d[:, 1:][:, edges]
        chosen = Edges(points[:, :-1][:, edges], vectors[:, edges], steps[edges])
        scheme.point(chosen, d_start, d_end, at, out=cut[:, rows])
        np.add(d_start, at * (d_end - d_start), out=dh[:-1, rows])
        dh[-1, rows] = steps[edges]

    ends = _ends(runs)
    for lines, (old, old_d, new, new_dh) in ends.sides(points, d, cut, dh):
        new[:, 0][..., lines] = old[:, 1][..., lines]
        new_dh[:-1, 0][..., lines] = old_d[:, 1][..., lines]
        new_dh[-1, 0][..., lines] = new_dh[-1, 1][..., lines]
    return Lines(cut, dh, ends)


class Chains:
    """Some edges, and the rows of the result that their points go to.

    Each edge is a run of its own, so any number of curves of any lengths are one batch.
    """

    def __init__(
        self, edges: Ints, pinned: Flags, rows: Ints, levels: int, scheme_for: SchemeFor
    ) -> None:
        """``edges`` is ``(n, 2)``, ``pinned`` has one flag a point, ``rows`` is ``(k + 1, n)``."""
        self._edges, self._opposite = edges, opposite_sides(edges, pinned)
        self._stencils = Stencils.of(edges, self._opposite)
        self._rows, self._levels, self._scheme_for = rows, levels, scheme_for

    def place(self, out: Floats, points: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        scheme, stencils, edges = self._scheme_for(settings, False), self._stencils, self._edges
        weights: Floats = np.ones(edges.size)
        if scheme.is_limited:
            weights = curve_weights(points, edges, self._opposite)
            # The limiter looks one point further than a stencil does.
            moved = flags_at(edges[moved[edges[:, 0]] | moved[edges[:, 1]]], len(moved))
        chosen = np.flatnonzero(moved[stencils.points].any(axis=0))

        def refine(block: slice) -> Floats:
            own = chosen[block]
            runs = Runs(*stencils.gather(points, own), weights[stencils.sides[:, own]])
            return refine_runs(runs, self._levels, scheme)

        for block, refined in map_blocks(
            refine, len(chosen), points[:, :1].nbytes * len(self._rows)
        ):
            scatter(out, self._rows[:, chosen[block]], refined)
