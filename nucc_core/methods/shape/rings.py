"""Doo-Sabin's step on polygons of any size, and the rule's offsets from it.

A *ring* is the polygon of points in the middle of a face, or round a vertex. It shrinks to a ring
of the same size at each level and needs nothing from outside, so all that is irregular about a
mesh is here. ``docs/scheme.md`` gives the reason for each weight.

::

    0 ------------- 1      A ring's places are its *slots*. Slot 0's new point 0' takes its offset
    |   0'      1'  |      ahead from its own edge 0-1 and, by a quarter, from 3-2 alongside; and
    |   3'      2'  |      its offset behind from 0-3 and 1-2.
    3 ------------- 2
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, cyclic_shift, flags_at, run_of, starts_of, sum_by
from ...blocks import for_blocks
from .derivatives import FirstHarmonic
from .nets import Net
from .rule import GUARDS, Edges
from .scheme import Scheme

# Doo-Sabin halves every ring. Those that are not triangles or quads smooth sooner if they lag.
_SLOW_SHRINK = 0.58
# The least gain is a triangle's. Beyond the largest, an n-gon's rim would ripple.
_GAIN_RANGE = (2 / 3, 2.5)


def offset_gains(sizes: Ints, stretch: Floats | float = 1.0) -> Floats:
    """The factor on the offsets that puts a regular ring on its sphere; 1 for a quad.

    ``stretch`` is the squared length of a ring's edges over what their knot steps say.
    """
    exact = np.clip(stretch / (2 * np.sin(np.pi / np.maximum(sizes, 2)) ** 2), *_GAIN_RANGE)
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
    _blocks: dict[tuple[int, int], tuple["Rings", slice, slice]] = field(default_factory=dict)

    @classmethod
    def in_faces(cls, sizes: Ints) -> "Rings":
        """The rings of faces: closed, and free."""
        no_slots, no_rings = np.zeros(sizes.sum(), dtype=bool), np.zeros(len(sizes), dtype=bool)
        return cls(sizes, offset_gains(sizes), no_slots, no_slots, np.empty(0, np.intp), no_rings)

    @cached_property
    def next(self) -> Ints:
        """Each slot's next one."""
        return cyclic_shift(starts_of(self.sizes), 1)

    @cached_property
    def previous(self) -> Ints:
        """Each slot's previous one."""
        return cyclic_shift(starts_of(self.sizes), -1)

    @property
    def is_regular(self) -> Flags:
        """The closed, free rings of four slots. Their step is the one that a sheet takes anyway."""
        regular: Flags = (self.sizes == 4) & self._is_free
        return regular

    def part(self, rings: Flags) -> tuple["Rings", Ints]:
        """These rings alone, and the slots that they have here."""
        slots = np.flatnonzero(rings[self._ring])
        ends = self.end_ahead[slots], self.end_behind[slots]
        pinned = np.flatnonzero(flags_at(self.pinned, len(rings))[rings])
        part = Rings(self.sizes[rings], self.gains[rings], *ends, pinned, self.by_outline[rings])
        return part, slots

    def refine(
        self, net: Net, levels: int, scheme: Scheme, pins: Floats | None = None
    ) -> tuple[list[Net], Floats]:
        """From the first level: all levels, and each ring's output vertex.

        ``pins`` holds the vertices of the pinned rings. An open or pinned ring's output is junk.
        """
        nets = [net, *(Net(*map(np.empty_like, net)) for _ in range(levels - 1))]
        outputs = np.empty((len(net.points), len(self.sizes)))

        def fill_in(rings: slice) -> None:
            part, slots, held = self._block(rings.start, rings.stop)
            own, own_pins = (
                Net(*(a[:, slots] for a in net)),
                None if pins is None else pins[:, held],
            )
            for whole in nets[1:]:
                shrunk, offsets = part.cut(own, scheme, own_pins)
                own = shrunk._replace(points=shrunk.points + offsets)
                for array, values in zip(whole, own, strict=True):
                    array[:, slots] = values
            outputs[:, rings] = part._outputs(own, scheme, own_pins)

        for_blocks(fill_in, len(self.sizes), 2 * net.dh_i.nbytes // max(len(self.sizes), 1))
        return nets, outputs

    def cut(self, net: Net, scheme: Scheme, pins: Floats | None = None) -> tuple[Net, Floats]:
        """The next level without the rule's offsets, and those offsets."""
        edges, d_start, d_end = self._edges(net)
        share_ahead, share_behind = self._shares
        change = d_end - d_start
        dh_start = np.vstack([d_start + share_ahead * change, edges.step])
        dh_end = np.vstack([d_end - share_behind[self.next] * change, edges.step])
        shrunk = Net(self._shrunk(edges, pins), *self._mixed(dh_start, dh_end))

        at_start, at_end = (scheme.offset(edges, d_start, d_end, at) for at in (0.25, 0.75))
        # The edge beside an end is half an edge, and gives one point, in its middle.
        if len(half := np.flatnonzero(share_ahead != 0.25)):
            halves = Edges(edges.start[:, half], edges.vector[:, half], edges.step[half] / 2)
            middle = scheme.offset(halves, d_start[:, half], d_end[:, half], 0.5)
            at_start[:, half] = np.where(self.end_ahead[half], 0, middle)
            at_end[:, half] = np.where(self.end_ahead[half], middle, 0)
        return shrunk, np.add(*self._mixed(at_start, at_end)) * self.gains[self._ring]

    def _outputs(self, net: Net, scheme: Scheme, pins: Floats | None) -> Floats:
        edges, d_start, d_end = self._edges(net)
        offsets = sum_by(self._ring, scheme.offset(edges, d_start, d_end, 0.5), len(self.sizes))
        return self._centres(edges, pins) + offsets * (2 * self.gains / self.sizes)

    def _block(self, start: int, stop: int) -> tuple["Rings", slice, slice]:
        """These rings, with their slots and their pins. Kept, for the sake of their tables."""
        if (start, stop) not in self._blocks:
            part, _ = self.part(flags_at(np.arange(start, stop), len(self.sizes)))
            slots = slice(*starts_of(self.sizes)[[start, stop]])
            held = slice(*np.searchsorted(self.pinned, [start, stop]))
            self._blocks[start, stop] = part, slots, held
        return self._blocks[start, stop]

    def _edges(self, net: Net) -> tuple[Edges, Floats, Floats]:
        """The edge ahead of each slot, and the second derivatives at its two ends."""
        start, end = net.dh_i, net.dh_j.take(self.next, axis=1)
        vectors = net.points.take(self.next, axis=1) - net.points
        return Edges(net.points, vectors, (start[-1] + end[-1]) / 4), start[:-1], end[:-1]

    def _mixed(self, at_start: Floats, at_end: Floats) -> tuple[Floats, Floats]:
        """From values at both ends of each edge, each slot's for its two directions.

        A slot mixes its own edge's value with that of the edge alongside, at its other neighbour.
        """
        share_ahead, share_behind = self._shares
        ahead, behind = at_start, at_end.take(self.previous, axis=1)
        return (
            ahead + share_behind * (behind.take(self.previous, axis=1) - ahead),
            behind + share_ahead * (ahead.take(self.next, axis=1) - behind),
        )

    def _shrunk(self, edges: Edges, pins: Floats | None) -> Floats:
        centres = self._centres(edges, pins).take(self._ring, axis=1)
        spokes = edges.start - centres
        # The mean of a point, its ring's centre and the middles of its edges. It suits any ring
        # and is Doo-Sabin's point in a quad.
        share_ahead, share_behind = self._shares
        along = share_ahead * edges.vector - share_behind * edges.vector.take(self.previous, axis=1)
        shrunk: Floats = 3 / 4 * spokes + along / 2

        slots, ring, shrink, harmonic = self._irregular
        spokes = spokes[:, slots]
        means = sum_by(ring, spokes, len(self.sizes)) / self.sizes
        # What a flat ellipse does not explain shrinks twice as fast, as curvature does.
        ripple = harmonic.removed_from(spokes - means[:, ring])
        shrunk[:, slots] = shrink * (spokes - ripple) + shrink**2 * ripple
        return centres + shrunk

    def _centres(self, edges: Edges, pins: Floats | None) -> Floats:
        weights = np.where(self._is_open[self._ring], self.end_ahead | self.end_behind, 1.0)
        slots = np.flatnonzero(self.by_outline[self._ring])
        squares = edges.length_squared[np.stack([slots, self.previous[slots]])]
        weights[slots] = np.sqrt(squares + GUARDS[squares.dtype].shortest ** 2).sum(axis=0)
        sums = sum_by(self._ring, np.vstack([edges.start * weights, weights]), len(self.sizes))
        centres: Floats = sums[:-1] / sums[-1]
        if pins is not None:
            centres[:, self.pinned] = pins
        return centres

    @cached_property
    def _ring(self) -> Ints:
        return run_of(self.sizes)

    @cached_property
    def _is_open(self) -> Flags:
        return flags_at(self._ring[self.end_ahead], len(self.sizes))

    @cached_property
    def _is_free(self) -> Flags:
        return ~self._is_open & ~flags_at(self.pinned, len(self.sizes))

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
        rings = (self.sizes != 4) & self._is_free
        slots = np.flatnonzero(rings[self._ring])
        ring = self._ring[slots]
        harmonic = FirstHarmonic(ring, slots - starts_of(self.sizes)[ring], self.sizes)
        return slots, ring, np.where(self.sizes[ring] == 3, 0.5, _SLOW_SHRINK), harmonic
