"""Refining a run of edges in the middle of a curve.

A run of ``n`` edges depends on ``n + 5`` points: its own, and two more on each side. They come as
``around``, ``(dim, n + 5, ..., runs)``. ``is_end`` is ``(4, runs)``, and says which of the second,
third, third last and second last of them end the curve. What lies beyond an end is not used.
"""

import numpy as np

from ..arrays import Flags, Floats
from ..rules.edges import Edges
from ..rules.scheme import Scheme
from .lines import Ends, Lines


def refine_runs(around: Floats, is_end: Flags, levels: int, scheme: Scheme) -> Floats:
    """``(dim, n 2^levels + 1, ..., runs)`` output points."""
    return cut_runs(around, is_end, levels, scheme).finish(scheme)


def cut_runs(around: Floats, is_end: Flags, levels: int, scheme: Scheme) -> Lines:
    """The ``n 2^levels`` points cut from each run's edges, and one more on each side."""
    lines = _first_level(around, is_end, scheme)
    for _ in range(levels - 1):
        lines = Lines(*lines.cut(scheme), lines.ends)
    return lines


def starting_bends(vectors: Floats, is_end: Flags, scheme: Scheme) -> tuple[Floats, Floats]:
    """From the edges of ``around``: the second derivatives between them, and the inner steps."""
    steps = scheme.knot_steps(vectors)
    bends = np.diff(vectors / steps, axis=1)
    bends *= 2 / (steps[:-1] + steps[1:])
    # An end takes its neighbour's second derivative, which is 0 if that is an end too.
    ends = [np.flatnonzero(row) for row in is_end]
    bends[:, -2][..., ends[-2]] = 0
    for row, neighbour in ((1, 2), (-2, -3), (0, 1), (-1, -2)):
        bends[:, row][..., ends[row]] = bends[:, neighbour][..., ends[row]]
    return bends, steps[1:-1]


def _first_level(around: Floats, is_end: Flags, scheme: Scheme) -> Lines:
    vectors = np.diff(around, axis=1)
    bends, steps = starting_bends(vectors, is_end, scheme)
    points, vectors, changes = around[:, 1:-1], vectors[:, 1:-1], np.diff(bends, axis=1)

    dim, edge_count, *runs = vectors.shape
    cut = np.empty((dim, 2 * edge_count - 2, *runs), around.dtype)
    guide = np.empty((dim + 1, *cut.shape[1:]), around.dtype)
    # Each edge gives two points, but the very first and last of those are not needed.
    for at, edges, rows in ((0.25, np.s_[1:], np.s_[1::2]), (0.75, np.s_[:-1], np.s_[0::2])):
        first, last = bends[:, :-1][:, edges], bends[:, 1:][:, edges]
        chosen = Edges(points[:, :-1][:, edges], vectors[:, edges], steps[edges])
        scheme.point(chosen, first, last, at, out=cut[:, rows])
        np.add(first, at * changes[:, edges], out=guide[:-1, rows])
        guide[-1, rows] = steps[edges]

    ends = Ends(np.flatnonzero(is_end[1]), np.flatnonzero(is_end[-2]))
    for lines, (old, old_bends, new, new_guide) in ends.sides(points, bends, cut, guide):
        new[:, 0][..., lines] = old[:, 1][..., lines]
        new_guide[:-1, 0][..., lines] = old_bends[:, 1][..., lines]
        new_guide[-1, 0][..., lines] = new_guide[-1, 1][..., lines]
    return Lines(cut, guide, ends)
