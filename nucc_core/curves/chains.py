"""Edges refined as curves, which run on through every point that has two of them.

Each edge is a run of its own (see `runs`). So all jobs have the same size, whatever the lengths of
their curves, and any number of curves are one batch.
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..rules.scheme import SchemeFor
from ..settings import Settings
from ..topology.chains import Stencils
from .runs import refine_runs


class Chains:
    """Some edges, and the rows of the result that their points go to."""

    def __init__(
        self, edges: Ints, pinned: Flags, rows: Ints, levels: int, scheme_for: SchemeFor
    ) -> None:
        """``edges`` is ``(n, 2)``, ``pinned`` has one flag a point, ``rows`` is ``(k + 1, n)``."""
        self._stencils = Stencils.of(edges, pinned)
        self._rows, self._levels, self._scheme_for = rows, levels, scheme_for

    def place(self, out: Floats, points: Floats, settings: Settings, moved: Flags) -> None:
        """Write the refined edges that depend on a moved point."""
        scheme = self._scheme_for(settings, False)
        chosen = np.flatnonzero(moved[self._stencils.points].any(axis=0))

        def refine(block: slice) -> Floats:
            return refine_runs(*self._stencils.gather(points, chosen[block]), self._levels, scheme)

        for block, refined in map_blocks(refine, len(chosen), 8 * len(points) * len(self._rows)):
            scatter(out, self._rows[:, chosen[block]], refined)
