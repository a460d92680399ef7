"""The limit of edges that have no faces: the uniform cubic B-spline."""

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..topology.chains import link_chains


class Splines:
    """Some edges, and the ``(k + 1, edges)`` rows of the result that their points go to."""

    def __init__(self, edges: Ints, pinned: Flags, rows: Ints) -> None:
        beyond = link_chains(edges, pinned)
        before, after = edges.ravel()[beyond].reshape(-1, 2).T
        self._stencils, self._rows = np.stack([before, *edges.T, after]), rows
        self._runs_on = (beyond != np.arange(edges.size)).reshape(-1, 2).T

    def place(self, out: Floats, points: Floats, moved: Flags) -> None:
        """Write the edges that depend on a moved one of ``(dim, n)`` points."""
        chosen = np.flatnonzero(moved[self._stencils].any(axis=0))
        t = np.linspace(0, 1, len(self._rows))
        # The weights of the edge's two points, and of their second differences.
        basis = np.stack([1 - t, t, (1 - t) ** 3 / 6, t**3 / 6], axis=1)

        def evaluate(block: slice) -> Floats:
            around = points.take(self._stencils[:, chosen[block]], axis=1)
            # An end has no second difference, which is what makes the curve reach it.
            second_differences = np.diff(around, 2, axis=1) * self._runs_on[:, chosen[block]]
            curve: Floats = basis @ np.concatenate([around[:, 1:3], second_differences], axis=1)
            return curve

        for block, curve in map_blocks(
            evaluate, len(chosen), points.itemsize * len(points) * len(t)
        ):
            scatter(out, self._rows[:, chosen[block]], curve)
