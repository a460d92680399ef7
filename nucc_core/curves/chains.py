"""Edges refined as curves, which run on through every point that has two of them."""

import numpy as np

from ..arrays import Floats, Ints, Mask, mask_of, scatter
from ..blocks import map_blocks
from ..rules.scheme import Scheme
from ..topology.chains import link_chains
from .segments import Segments


def segments_of(edges: Ints, beyond: Ints) -> Segments:
    """The segments of ``(n, 2)`` edges whose sides are linked as `link_chains` does it."""
    first_sides = np.arange(0, edges.size, 2)
    return Segments.between(first_sides, first_sides + 1, beyond, edges.ravel())


class Chains:
    """Some edges, and the rows of the result that their points go to."""

    def __init__(self, edges: Ints, pinned: Mask, rows: Ints, levels: int) -> None:
        """``edges`` is ``(n, 2)``, ``pinned`` has one flag a point, ``rows`` is ``(k + 1, n)``."""
        self.segments = segments_of(edges, link_chains(edges, pinned))
        self.moves = mask_of(edges.T[~self.segments.is_end[1:3]], len(pinned))
        """The points that a chain runs through."""
        self._rows = rows
        self._levels = levels

    def place(self, out: Floats, points: Floats, scheme: Scheme, wanted: Mask) -> None:
        """Write the refined edges that depend on a wanted point."""
        chosen = np.flatnonzero(wanted[self.segments.stencil].any(axis=0))

        def refine(block: slice) -> Floats:
            return self.segments[chosen[block]].refine(points, self._levels, scheme)

        for block, refined in map_blocks(refine, len(chosen), len(points) * len(self._rows)):
            scatter(out, self._rows[:, chosen[block]], refined)
