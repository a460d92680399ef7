"""The rings round the vertices of a mesh, and their first level."""

import numpy as np

from ...arrays import Flags, Floats, flags_at, starts_of
from ...topology.chains import far_side
from ...topology.fans import Fans
from ...topology.mesh import Mesh
from .nets import Net
from .rings import Rings, offset_gains
from .rule import Edges
from .scheme import Scheme

# Between 2/3, which is exact on a sphere, and 1, which makes up for the damping at a sharp tip.
_TIP_GAIN = 5 / 6
# Between triangles a ring's edges are shorter than their knot steps say: cot²(π/3) when squared.
_TRIANGLE_STRETCH = 1 / 3


class VertexRings:
    """One ring for each fan.

    A closed fan has a slot for each corner. An open one has a slot on the sharp edge before its
    corners, one on the sharp edge after them and, if its vertex is pinned, one for the vertex::

          closed                open               open and pinned
         1  |  0              1  |  2                1  |  2           = sharp edge
        ----v----          =0====v====3=          =0====4====3=        4 is v itself
         2  |  3
    """

    def __init__(self, mesh: Mesh, fans: Fans, pinned_vertices: Flags) -> None:
        is_open, is_pinned = ~fans.closed, pinned_vertices[fans.vertices]
        sizes = fans.sizes + np.select([~is_open, is_pinned], [0, 3], 2)
        starts = starts_of(sizes)
        self.corner_slots = (
            np.where(is_open, starts[:-1] + 1, starts[:-1])[fans.corner_fans] + fans.rank
        )

        first, last = fans.first[is_open], fans.last[is_open]
        self._before, self._after = self.corner_slots[first] - 1, self.corner_slots[last] + 1
        self._before_sides = mesh.back_sides[first]
        self._after_sides = mesh.corner_sides[last]
        self._has_pin = is_pinned[is_open]
        self._pins = self._after[self._has_pin] + 1
        self._side_vertices = mesh.edges.ravel()
        self._slot_corners = np.repeat(fans.first, sizes)
        self._slot_corners[self.corner_slots] = np.arange(len(mesh.next))
        self._slot_corners[self._after] = last

        is_pin = flags_at(self._pins, starts[-1])
        self.rings = Rings(
            sizes,
            np.where(is_open | is_pinned, 1.0, _gains(mesh, fans)),
            end_ahead=is_pin | flags_at(self._before, starts[-1]),
            end_behind=is_pin | flags_at(self._after, starts[-1]),
            pinned=np.flatnonzero(is_pinned),
            by_outline=fans.closed & (sizes == 3),
        )

    def first_level(self, corners: Net, points: Floats, dh: Floats, scheme: Scheme) -> Net:
        """Gather the rings from the faces' first level, and from the cage and its ``dh``."""
        # A ring's next slot lies across the corner's edge, which is the face's other direction.
        net = corners.take(self._slot_corners).turned()
        for slots, sides, along_curve, inward in (
            (self._before, self._before_sides, net.dh_j, net.dh_i),
            (self._after, self._after_sides, net.dh_i, net.dh_j),
        ):
            tails, heads = (
                points[:, self._side_vertices[side]] for side in (sides, far_side(sides))
            )
            d_near, d_far, steps = dh[:-1, sides], dh[:-1, far_side(sides)], dh[-1, sides] / 2
            offsets = scheme.offset(Edges(tails, heads - tails, steps), d_near, d_far, 0.25)
            net.points[:, slots] = tails + (heads - tails) / 4 + offsets
            # Its dh into the surface is that of the corner beside it, which the slot copied.
            inward[:, slots] = along_curve[:, slots]
            along_curve[:, slots] = np.vstack([d_near + (d_far - d_near) / 4, steps])
            net.points[:, self._pins] = tails[:, self._has_pin]
            inward[:, self._pins] = np.vstack([d_near, steps])[:, self._has_pin]
        return net


def _gains(mesh: Mesh, fans: Fans) -> Floats:
    stretch = np.where(mesh.face_sizes == 3, _TRIANGLE_STRETCH, 1.0)[mesh.corner_faces]
    gains = offset_gains(fans.sizes, np.bincount(fans.corner_fans, stretch) / fans.sizes)
    return np.where(fans.sizes == 3, _TIP_GAIN, gains)
