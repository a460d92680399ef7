"""Doo-Sabin's step on polygons of any size, and the rule's offsets from it.

A *ring* is the polygon of points in the middle of a face, or round a vertex. It shrinks to a ring
of the same size at each level and needs nothing from outside, so all that is irregular about a
mesh is here. ``docs/scheme.md`` gives the reason for each weight.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from ..arrays import Flags, Floats, Ints, cyclic_shift, flags_at, run_of, starts_of, sum_by
from ..blocks import map_blocks
from ..rules.edges import Edges
from ..rules.scheme import Scheme
from .harmonics import FirstHarmonic
from .net import Net

# Doo-Sabin halves every ring. Those that are not triangles or quads smooth sooner if they lag.
_SLOW_SHRINK = 0.58
_LARGEST_GAIN = 2.5


def offset_gains(sizes: Ints, stretch: Floats | float = 1.0) -> Floats:
    """The factor on the offsets that puts a regular ring on its sphere; 1 for a quad.

    ``stretch`` is the squared length of a ring's edges over what their knot steps say.
    """
    exact = np.clip(stretch / (2 * np.sin(np.pi / np.maximum(sizes, 2)) ** 2), 2 / 3, _LARGEST_GAIN)
    return np.select([sizes == 4, sizes > 2], [1.0, exact], 0.0)


@dataclass(frozen=True, eq=False)
class Rings:
    """Rings of *slots*, one after another.

    A ring beside sharp edges is *open*: it holds the nearest point of each one's curve, and that
    point is an end, as in `Lines`, of the edge that leads to it from the surface.
    """

    sizes: Ints
    gains: Floats
    """For each ring, the factor on its offsets."""
    end_ahead: Flags
    """For each slot, whether it is an end of its edge to the next slot."""
    end_behind: Flags
    """The same for its edge to the previous slot."""
    pinned: Ints
    """The rings that close in on a pinned vertex."""
    by_outline: Flags
    """The rings whose centre is that of their outline, and not the mean of their points."""

    @classmethod
    def in_faces(cls, sizes: Ints) -> "Rings":
        """The rings of faces: closed, and free."""
        no_slots, no_rings = np.zeros(sizes.sum(), dtype=bool), np.zeros(len(sizes), dtype=bool)
        return cls(sizes, offset_gains(sizes), no_slots, no_slots, sizes[:0], no_rings)

    @cached_property
    def next(self) -> Ints:
        """Each slot's next one."""
        return cyclic_shift(starts_of(self.sizes), 1)

    @cached_property
    def previous(self) -> Ints:
        """Each slot's previous one."""
        return cyclic_shift(starts_of(self.sizes), -1)

    def refine(
        self, net: Net, levels: int, scheme: Scheme, pins: Floats
    ) -> tuple[list[Net], Floats]:
        """From the first level: all levels, and each ring's output vertex.

        ``pins`` holds the vertices of the pinned rings. An open or pinned ring's output is junk.
        """
        starts = starts_of(self.sizes)

        def refine(rings: slice) -> tuple[list[Net], Floats]:
            slots = slice(starts[rings.start], starts[rings.stop])
            held = slice(*np.searchsorted(self.pinned, [rings.start, rings.stop]))
            part = Rings(
                self.sizes[rings],
                self.gains[rings],
                self.end_ahead[slots],
                self.end_behind[slots],
                self.pinned[held] - rings.start,
                self.by_outline[rings],
            )
            return part._refine(Net(*(a[:, slots] for a in net)), levels, scheme, pins[:, held])

        nets = [net, *(Net(*map(np.empty_like, net)) for _ in range(levels - 1))]
        outputs = np.empty((len(net.points), len(self.sizes)))
        ring_bytes = net.first.nbytes // len(self.sizes)
        for rings, (parts, output) in map_blocks(refine, len(self.sizes), 2 * ring_bytes):
            outputs[:, rings] = output
            for whole, part in zip(chain(*nets[1:]), chain(*parts[1:]), strict=True):
                whole[:, starts[rings.start] : starts[rings.stop]] = part
        return nets, outputs

    def _refine(
        self, net: Net, levels: int, scheme: Scheme, pins: Floats
    ) -> tuple[list[Net], Floats]:
        nets = [net]
        for _ in range(levels - 1):
            shrunk, offsets = self.cut(nets[-1], scheme, pins)
            nets.append(shrunk._replace(points=shrunk.points + offsets))
        edges, here, there = self._edges(nets[-1])
        offsets = sum_by(self._ring, scheme.offset(edges, here, there, 0.5), len(self.sizes))
        return nets, self._centres(edges, pins) + offsets * (2 * self.gains / self.sizes)

    def cut(self, net: Net, scheme: Scheme, pins: Floats) -> tuple[Net, Floats]:
        """The next level without the rule's offsets, and those offsets."""
        edges, here, there = self._edges(net)
        share_ahead, share_behind = self._shares
        change = there - here
        ahead = np.vstack([here + share_ahead * change, edges.step])
        behind = np.vstack([there - share_behind[self.next] * change, edges.step])
        shrunk = Net(self._shrunk(edges, pins), *self._mixed(ahead, behind))

        near, far = (scheme.offset(edges, here, there, at) for at in (0.25, 0.75))
        half = np.flatnonzero(share_ahead != 0.25)
        halves = Edges(edges.start[:, half], edges.vector[:, half], edges.step[half] / 2)
        middle = scheme.offset(halves, here[:, half], there[:, half], 0.5)
        near[:, half], far[:, half] = middle * ~self.end_ahead[half], middle * self.end_ahead[half]
        return shrunk, np.add(*self._mixed(near, far)) * self.gains[self._ring]

    def _edges(self, net: Net) -> tuple[Edges, Floats, Floats]:
        """The edge ahead of each slot, and the second derivatives at its two ends."""
        here, there = net.first, net.second.take(self.next, axis=1)
        vectors = net.points.take(self.next, axis=1) - net.points
        return Edges(net.points, vectors, (here[-1] + there[-1]) / 4), here[:-1], there[:-1]

    def _mixed(self, near: Floats, far: Floats) -> tuple[Floats, Floats]:
        """From values at both ends of each edge, each slot's for its two directions.

        A slot mixes its own edge's value with that of the edge alongside, at its other neighbour.
        """
        share_ahead, share_behind = self._shares
        behind = far.take(self.previous, axis=1)
        return (
            near + share_behind * (behind.take(self.previous, axis=1) - near),
            behind + share_ahead * (near.take(self.next, axis=1) - behind),
        )

    def _shrunk(self, edges: Edges, pins: Floats) -> Floats:
        centres = self._centres(edges, pins).take(self._ring, axis=1)
        spokes = edges.start - centres
        # The mean of a point, its ring's centre and the middles of its edges. It suits any ring
        # and is Doo-Sabin's point in a quad.
        share_ahead, share_behind = self._shares
        along = share_ahead * edges.vector - share_behind * edges.vector.take(self.previous, axis=1)
        shrunk: Floats = 0.75 * spokes + 0.5 * along

        slots, ring, shrink, harmonic = self._irregular
        spokes = spokes[:, slots]
        means = sum_by(ring, spokes, len(self.sizes)) / self.sizes
        # What a flat ellipse does not explain shrinks twice as fast, as curvature does.
        ripple = harmonic.removed_from(spokes - means[:, ring])
        shrunk[:, slots] = shrink * (spokes - ripple) + shrink**2 * ripple
        return centres + shrunk

    def _centres(self, edges: Edges, pins: Floats) -> Floats:
        weights = np.where(self._is_open[self._ring], self.end_ahead | self.end_behind, 1.0)
        slots = np.flatnonzero(self.by_outline[self._ring])
        ahead, behind = edges.length_squared[slots], edges.length_squared[self.previous[slots]]
        weights[slots] = np.sqrt(ahead + 1e-120) + np.sqrt(behind + 1e-120)
        sums = sum_by(self._ring, np.vstack([edges.start * weights, weights]), len(self.sizes))
        centres: Floats = sums[:-1] / sums[-1]
        centres[:, self.pinned] = pins
        return centres

    @cached_property
    def _ring(self) -> Ints:
        return run_of(self.sizes)

    @cached_property
    def _is_open(self) -> Flags:
        return flags_at(self._ring[self.end_ahead], len(self.sizes))

    @cached_property
    def _shares(self) -> tuple[Floats, Floats]:
        """How far each slot moves along its edge ahead, and along its edge behind."""
        return (
            np.select([self.end_ahead, self.end_behind[self.next]], [0, 0.5], 0.25),
            np.select([self.end_behind, self.end_ahead[self.previous]], [0, 0.5], 0.25),
        )

    @cached_property
    def _irregular(self) -> tuple[Ints, Ints, Floats, FirstHarmonic]:
        """The slots of closed, free rings that are not quads; their rings; how much they shrink."""
        rings = (self.sizes != 4) & ~self._is_open & ~flags_at(self.pinned, len(self.sizes))
        slots = np.flatnonzero(rings[self._ring])
        ring = self._ring[slots]
        harmonic = FirstHarmonic(ring, slots - starts_of(self.sizes)[ring], self.sizes)
        return slots, ring, np.where(self.sizes[ring] == 3, 0.5, _SLOW_SHRINK), harmonic
