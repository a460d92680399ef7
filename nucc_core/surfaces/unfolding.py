"""Where the result folds all the same, giving way to Catmull-Clark's surface.

Doo-Sabin's step itself folds beside slivers and at the end of a crease, so no damping of the rule
can rule that out. Folds are therefore measured on the result. Each face that has one is blended
toward Subdivision Surface's, and the blend fades out over the faces round it.
"""

from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by, wedge
from ..blocks import map_blocks
from ..catmull_clark.sharpness import Sharpness
from ..catmull_clark.surface import LimitSurface
from ..topology.creases import SHARP_WEIGHT, Creases
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshSplit

# By the level that is measured: the angles between quads at which the blend starts, and is whole.
# Level 1 is too coarse to tell a fold from a bend, and levels above 3 are measured as level 3.
_FOLD_DEGREES = {2: (85.0, 110.0), 3: (68.0, 88.0)}
# A quad with this share of its neighbour's area is half-way to a fold. So one that turns over
# passes through every angle, and nothing pops.
_SLIVER = 0.03


class Unfolding:
    """For some whole islands of a split mesh."""

    def __init__(self, split: MeshSplit, mesh: Mesh, rows: Ints, creases: Creases) -> None:
        """``mesh`` holds the islands' faces, and ``rows`` their patches."""
        self._split, self._mesh, self._rows = split, mesh, rows
        self._creases = Creases(
            *(1.0 * (w >= SHARP_WEIGHT) for w in (creases.edges, creases.vertices))
        )
        is_sharp = (creases.edges >= SHARP_WEIGHT) | split.mesh.unpaired_edges
        self._has_twin = ~is_sharp[mesh.corner_edges]
        # A boundary must stay its own curve, or it would part from the next piece's.
        self._held = flags_at(mesh.edges[split.mesh.unpaired_edges], mesh.vertex_count)
        self._level = min(split.levels, max(_FOLD_DEGREES))

    def mend(self, out: Floats, cage: Floats, faces: Flags) -> None:
        """Mend these faces of the result. Within two faces of any other, it is not yet right."""
        if self._level not in _FOLD_DEGREES:
            return
        mesh, corners = self._mesh, np.flatnonzero(faces[self._mesh.corner_faces])
        start, whole = np.cos(np.radians(_FOLD_DEGREES[self._level]))
        folds = np.zeros(len(mesh.next))
        folds[corners] = (start - self._least_cosines(out, cage, corners)) / (start - whole)
        if folds.max() <= 0:
            return
        face_folds = np.maximum.reduceat(folds.clip(0, 1), mesh.face_starts[:-1])
        shares = np.zeros(mesh.vertex_count)
        np.maximum.at(shares, mesh.corner_verts, face_folds[mesh.corner_faces])
        shares[self._held] = 0

        corners = np.flatnonzero((faces & mesh.faces_with(shares > 0))[mesh.corner_faces])
        rows, smooth = self._rows[..., corners], np.empty_like(out)
        self._catmull_clark.place(smooth, cage, shares > 0)
        out[rows] += self._eased(shares, corners)[..., None] * (smooth[rows] - out[rows])

    @cached_property
    def _catmull_clark(self) -> LimitSurface:
        return LimitSurface(self._split, Sharpness.of(self._split.mesh, self._creases))

    def _least_cosines(self, out: Floats, cage: Floats, corners: Ints) -> Floats:
        """For each of these patches, the cosine of its largest angle, in itself or to the next."""
        mesh, stride = self._mesh, 1 << (self._split.levels - self._level)
        rows, size = self._rows[::stride, ::stride], float(np.ptp(cage, axis=1).max()) or 1.0

        def measure(block: slice) -> tuple[Floats, Floats]:
            points = np.moveaxis(out.take(rows[..., corners[block]], axis=0), -1, 0).copy()
            rising = (points[:, 1:, 1:] - points[:, :-1, :-1]) / size
            falling = (points[:, :-1, 1:] - points[:, 1:, :-1]) / size
            normals = wedge(rising, falling)
            n = np.concatenate([normals, norm(normals)[None]])
            inside = np.minimum(
                _cosines(n[:, 1:], n[:, :-1]).min(axis=(0, 1)),
                _cosines(n[:, :, 1:], n[:, :, :-1]).min(axis=(0, 1)),
            )
            return inside, np.stack([n[:, :, 0], n[:, 0], n[:, -1], n[:, :, -1]])

        patch_bytes = len(cage) * len(rows) ** 2 * out.itemsize
        parts = [part for _, part in map_blocks(measure, len(corners), 2 * patch_bytes)]
        inside, rims = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
        # See the figure in `mesh_split`: j = 0 meets i = 0 across the edge, and i = m meets j = m.
        first_j, first_i, last_i, last_j = rims
        place = np.full(len(mesh.next), -1)
        place[corners] = np.arange(len(corners))
        across = np.where(self._has_twin[corners], place[mesh.next[mesh.twin[corners]]], -1)
        over_edge = _cosines(first_j, first_i.take(across, axis=-1)).min(axis=0)
        over_edge[across < 0] = 1
        np.minimum.at(over_edge, across[across >= 0], over_edge[across >= 0].copy())
        in_face = _cosines(last_i, last_j.take(place[mesh.next[corners]], axis=-1)).min(axis=0)
        least: Floats = np.minimum.reduce([inside, over_edge, in_face])
        return least

    def _eased(self, values: Floats, corners: Ints) -> Floats:
        """``(m + 1, m + 1, patches)`` between values on vertices, level across every edge."""
        mesh, own = self._mesh, values[self._mesh.corner_verts]
        ahead, behind = ((own + own[other])[corners] / 2 for other in (mesh.next, mesh.previous))
        means = sum_by(mesh.corner_faces, own[None], len(mesh.face_sizes))[0] / mesh.face_sizes
        half_way = np.linspace(0, 0.5, len(self._rows))
        eased = 2 * half_way**2 * (3 - 2 * half_way)
        i, j = eased[:, None, None], eased[None, :, None]
        near = (1 - i) * own[corners] + i * ahead
        far = (1 - i) * behind + i * means[mesh.corner_faces[corners]]
        between: Floats = (1 - j) * near + j * far
        return between


def _cosines(left: Floats, right: Floats) -> Floats:
    """Between quads, each given by its normal and then its area. 1 if neither has an area."""
    a, b, tiny = left[-1], right[-1], np.finfo(left.dtype).tiny
    cosines: Floats = (dot(left[:-1], right[:-1]) + tiny) / (a * b + _SLIVER * (a - b) ** 2 + tiny)
    return cosines
