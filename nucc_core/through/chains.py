"""Curves through their points. Each edge is a run of its own, so all curves are one batch."""

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..rules.scheme import KNOT_EXPONENTS
from ..settings import Settings
from ..topology.chains import Stencils, opposite_sides
from .cubics import Joints, cubics


class ThroughChains:
    """Some edges, and the rows of the result that their points go to."""

    def __init__(self, edges: Ints, pinned: Flags, rows: Ints, levels: int) -> None:
        """As `methods.interface.Curves` has them."""
        self._stencils = Stencils.of(edges, opposite_sides(edges, pinned))
        self._rows, self._levels = rows, levels

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        chosen = np.flatnonzero(moved[self._stencils.points].any(axis=0))
        exponent = KNOT_EXPONENTS[settings.spacing]

        def refine(block: slice) -> Floats:
            points, is_end = self._stencils.gather(cage, chosen[block])
            ends = np.pad(is_end, ((1, 1), (0, 0))).astype(np.float64)
            return cubics(points, Joints.of(points, ends, exponent), self._levels, exponent)

        for block, refined in map_blocks(refine, len(chosen), cage[:, :1].nbytes * len(self._rows)):
            scatter(out, self._rows[:, chosen[block]], refined)
