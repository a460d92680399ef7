"""Edges refined as curves, which run on through every point that has two of them.

Each edge is a run of its own (see `runs`). So all jobs have the same size, whatever the lengths of
their curves, and any number of curves are one batch.
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at, scatter
from ..blocks import map_blocks
from ..rules.limiter import curve_weights
from ..rules.scheme import SchemeFor
from ..settings import Settings
from ..topology.chains import Stencils, opposite_sides
from .runs import Runs, refine_runs


class Chains:
    """Some edges, and the rows of the result that their points go to."""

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
