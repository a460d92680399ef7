"""Where the result folds all the same, giving way to Catmull-Clark's surface.

Doo-Sabin's step itself folds beside slivers and at the end of a crease, so no damping of the rule
can rule that out. Folds are therefore measured on the result. Each face that has one is blended
toward Subdivision Surface's, and the blend fades out over the faces round it.
"""

from functools import cached_property

import numpy as np

from ....arrays import Flags, Floats, Ints, dot, flags_at, norm, ramp, sum_by, wedge
from ....blocks import map_blocks
from ....cage.prepared import Creases, PreparedCage
from ....constants import SHARP_WEIGHT
from ....topology.mesh import Mesh
from ....topology.mesh_split import MeshSplit
from ...fair.limit import LimitSurface
from ...fair.sharpness import Sharpness

# For each level that is measured and each pass: the angles at which the blend starts, and is whole.
# Later passes mend where a blend has itself made a fold. Level 1 is too coarse to tell a fold from
# a bend, and higher levels are measured as level 3.
_PASSES = {2: [(85, 110), (95, 110), (95, 110)], 3: [(68, 88), (76, 88), (76, 88)]}
# Round a vertex whose rows turn by less than the first of these, there is no need to look.
_SAFE_TURN = (0.7, 0.9)
# A quad with this share of its neighbour's area is half-way to a fold. So one that turns over
# passes through every angle on the way, and nothing pops.
_SLIVER = 0.03


class Unfolding:
    """For the faces of a mesh that are split."""

    def __init__(self, split: MeshSplit, prepared: PreparedCage, in_grids: Flags) -> None:
        """``in_grids`` flags the vertices of the islands that are grids."""
        mesh, creases = split.mesh, prepared.creases
        is_creased = creases.edges >= SHARP_WEIGHT
        self._split, self._is_sharp = split, prepared.sharp
        self._creases = Creases(1.0 * is_creased, 1.0 * (creases.vertices >= SHARP_WEIGHT))
        # A boundary that leaves its own curve may part from the next piece's. So it gives way only
        # if nothing else helps, and never if it is creased, a grid's, or tied to a loose edge.
        self._on_boundary = mesh.unpaired_vertices
        tied = mesh.edges[mesh.loose_edges | (mesh.unpaired_edges & is_creased)]
        self._held = flags_at(tied, mesh.vertex_count) | (self._on_boundary & in_grids)
        self._level = min(split.levels, max(_PASSES))
        self._passes = _PASSES.get(self._level, [])

    def risks(self, turns: Floats) -> Floats:
        """For each patch, how much a fold in it counts, given the largest turn at each vertex."""
        return ramp(turns, *_SAFE_TURN)[self._split.surface.corner_verts]

    def mend(self, out: Floats, cage: Floats, risks: Floats, changed: Flags) -> Flags:
        """Mend a result that has no fold but round changed vertices. Returns where it found any."""
        mesh, held = self._split.surface, self._on_boundary
        shares, found = np.zeros(mesh.vertex_count), np.zeros_like(changed)
        for degrees in self._passes:
            near = mesh.faces_with(mesh.grown(changed))[mesh.corner_faces]
            folds = self._folds(out, cage, risks * near, degrees)
            if not folds.any():
                break
            if not found.any():
                unmended, smooth = out.copy(), np.empty_like(out)
            changed = found = found | (folds > 0)
            shares = np.minimum(shares + folds * ~held, 1)
            faces = mesh.faces_with(shares > 0)
            self._catmull_clark.place_faces(smooth, cage, faces)
            corners = np.flatnonzero(faces[mesh.corner_faces])
            rows, blend = self._split.patch_rows[..., corners], self._eased(shares, corners)
            out[rows] = unmended[rows] + blend[..., None] * (smooth[rows] - unmended[rows])
            held = self._held
        return found

    @cached_property
    def _catmull_clark(self) -> LimitSurface:
        return LimitSurface(self._split, Sharpness.of(self._split.mesh, self._creases))

    def _folds(self, out: Floats, cage: Floats, risks: Floats, degrees: tuple[int, int]) -> Floats:
        """For each vertex, from 0 to 1: how badly the worst of its faces folds."""
        mesh, stride = self._split.surface, 1 << (self._split.levels - self._level)
        rows, size = self._split.patch_rows[::stride, ::stride], np.ptp(cage, axis=1).max()
        faces = flags_at(mesh.corner_faces[risks > 0], len(mesh.face_sizes))
        cosines = least_cosines(out, mesh, rows, faces, self._is_sharp, float(size) or 1.0)
        in_patches = ramp(cosines, *np.cos(np.radians(degrees))) * risks
        folds = np.zeros(mesh.vertex_count)
        if in_patches.any():
            in_faces = np.maximum.reduceat(in_patches, mesh.face_starts[:-1])
            np.maximum.at(folds, mesh.corner_verts, in_faces[mesh.corner_faces])
        return folds

    def _eased(self, values: Floats, corners: Ints) -> Floats:
        """``(m + 1, m + 1, patches)`` between values on vertices, with no kink at any edge."""
        mesh = self._split.surface
        own = values[mesh.corner_verts]
        ahead, behind = ((own + own[other])[corners] / 2 for other in (mesh.next, mesh.previous))
        means = sum_by(mesh.corner_faces, own[None], len(mesh.face_sizes))[0] / mesh.face_sizes
        half_way = np.linspace(0, 0.5, self._split.m + 1)
        eased = 2 * half_way**2 * (3 - 2 * half_way)
        i, j = eased[:, None, None], eased[None, :, None]
        near = (1 - i) * own[corners] + i * ahead
        far = (1 - i) * behind + i * means[mesh.corner_faces[corners]]
        between: Floats = (1 - j) * near + j * far
        return between


def least_cosines(
    result: Floats, mesh: Mesh, rows: Ints, faces: Flags, is_sharp: Flags, size: float
) -> Floats:
    """For each patch, the cosine of the largest angle at one of its quads; 1 outside these faces.

    Angles over sharp edges do not count. ``size`` is the cage's, and keeps areas within range.
    """
    corners, least = np.flatnonzero(faces[mesh.corner_faces]), np.ones(len(mesh.next))
    if not len(corners):
        return least

    def measure(block: slice) -> tuple[Floats, Floats]:
        points = np.moveaxis(result.take(rows[..., corners[block]], axis=0), -1, 0).copy()
        rising = (points[:, 1:, 1:] - points[:, :-1, :-1]) / size
        falling = (points[:, :-1, 1:] - points[:, 1:, :-1]) / size
        normals = wedge(rising, falling)
        quads = np.concatenate([normals, norm(normals)[None]])
        along_i = _cosines(quads[:, 1:], quads[:, :-1]).min(axis=(0, 1))
        along_j = _cosines(quads[:, :, 1:], quads[:, :, :-1]).min(axis=(0, 1))
        rims = np.stack([quads[:, 0], quads[:, :, 0], quads[:, -1], quads[:, :, -1]])
        return np.minimum(along_i, along_j), rims

    patch_bytes = 2 * result[0].nbytes * len(rows) ** 2
    parts = [part for _, part in map_blocks(measure, len(corners), patch_bytes)]
    inside, rims = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    first_i, first_j, last_i, last_j = rims
    place = np.full(len(mesh.next), -1)
    place[corners] = np.arange(len(corners))
    # A patch's j = 0 is the i = 0 of the patch over its edge, and its i = m the next one's j = m.
    over_edge = place[mesh.across[corners]]
    over_edge[is_sharp[mesh.corner_edges[corners]]] = -1
    for own, other, neighbours in (
        (first_j, first_i, over_edge),
        (last_i, last_j, place[mesh.next[corners]]),
    ):
        paired = neighbours >= 0
        between = _cosines(own, other.take(neighbours, axis=-1)).min(axis=0)[paired]
        for side in (paired, neighbours[paired]):
            inside[side] = np.minimum(inside[side], between)
    least[corners] = inside
    return least


def _cosines(left: Floats, right: Floats) -> Floats:
    """Between quads, each given by its normal and then its area. 1 if neither has an area."""
    a, b, tiny = left[-1], right[-1], np.finfo(left.dtype).tiny
    cosines: Floats = (dot(left[:-1], right[:-1]) + tiny) / (a * b + _SLIVER * (a - b) ** 2 + tiny)
    return cosines
