"""The edges to smooth, and which lines use them. With Weld, a border that lines share is one.

::

    lines     0---1---2---3        network    0---1---2---3     The second line uses the edge
                  5---4                           |             1-2 backward. Point 1 is a
                  |                               6             junction, and point 2 an end.
                  6
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at
from ...cage.bends import sharp_bends
from ...settings import Settings
from ...topology.polylines import PolylineEdges, Polylines
from ..polylines import there_and_back
from .shared import Uses, shared_edges


class Sketch(NamedTuple):
    """Lines as the caller has them. All flags but ``seams`` are on the points."""

    lines: Polylines
    poses: list[Floats]
    """``(n, dim)`` each: the points, and then those of each shape key."""
    seams: Flags
    """The lines that end in a repeat of their first point."""
    corners: Flags
    selected: Flags | bool = True
    """An edge between two of these is smoothed."""
    usable: Flags | bool = True
    """The points of all lines that are polylines. The others are not even looked at."""
    held: Flags | bool = False
    """Points that may move, but must not be left out."""
    radii: Sequence[Floats] = ()
    """``(n,)`` each: lengths that must keep within the tolerance, as the points do."""
    values: Sequence[Floats] = ()
    """``(n,)`` each: other numbers, scaled so that they must keep within 1."""


@dataclass(frozen=True, eq=False)
class Network:
    """Its points are those of the lines. Of points that are welded, it uses the first."""

    poses: Floats
    """``(poses, dim, n)``."""
    edges: Ints
    """``(edges, 2)``. One that does not end at a stop is followed by the next along its line."""
    is_smoothed: Flags
    pinned: Flags
    stops: Flags
    """The points that are in the result whatever the tolerance."""
    uses: Uses
    """Those of the lines that have a smoothed edge."""

    @property
    def closes(self) -> Flags:
        """The edges that end at a stop."""
        return self.stops[self.edges[:, 1]]

    @classmethod
    def of(cls, sketch: Sketch, settings: Settings) -> "Network":
        """The network of these lines."""
        lines, count = sketch.lines, len(sketch.corners)
        poses = np.array([pose.T for pose in sketch.poses], dtype=np.float64, order="C")
        usable, selected, held = (
            np.broadcast_to(flags, count) for flags in (sketch.usable, sketch.selected, sketch.held)
        )
        own = PolylineEdges.of(lines, usable, sketch.seams)
        same_point, edges, uses = own.same_point, own.same_point[own.pairs], Uses.one_each(own)
        if settings.weld and len(edges):
            welded, edges, uses = shared_edges(poses, lines, edges, uses, sketch.poses[0].dtype)
            same_point = welded[same_point]
        is_chosen = selected[uses.tails] & selected[lines.next[uses.tails]]
        is_smoothed = flags_at(uses.edges[is_chosen], len(edges))

        line = lines.point_curves[uses.tails]
        ends = np.where(uses.backward[:, None], edges[uses.edges, ::-1], edges[uses.edges])
        is_first, is_last = np.diff(line, prepend=-1) != 0, np.diff(line, append=-1) != 0
        is_open = ~(lines.cyclic | sketch.seams)[line]
        turns_back = there_and_back(ends)
        pinned = np.bincount(edges.ravel(), minlength=count) != 2
        pinned |= sharp_bends(edges, poses[0], settings.corner_angle)
        for points in (
            same_point[sketch.corners],
            edges[~is_smoothed],
            ends[is_first & is_open, 0],
            ends[is_last & is_open, 1],
            ends[turns_back[~is_last[turns_back]]],
        ):
            pinned[points] = True
        stops = pinned | flags_at(ends[is_first, 0], count) | flags_at(same_point[held], count)
        is_refined = flags_at(line[is_smoothed[uses.edges]], len(lines.sizes))
        return cls(poses, edges, is_smoothed, pinned, stops, uses.only(is_refined[line]))
