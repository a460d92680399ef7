"""Where the result folds all the same, giving way to Catmull-Clark's surface.

Doo-Sabin's step itself folds beside slivers and at the end of a crease, so no damping of the rule
can rule that out. Folds are therefore measured on the result. Each face that has one is blended
toward Subdivision Surface's, and the blend fades out over the faces round it.
"""

from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, Ints, flags_at, ramp, sum_by
from ..catmull_clark.sharpness import Sharpness
from ..catmull_clark.surface import LimitSurface
from ..topology.creases import SHARP_WEIGHT, Creases
from ..topology.mesh_split import MeshSplit
from .folds import least_cosines

# For each level that is measured and each pass: the angles at which the blend starts, and is whole.
# Later passes mend where a blend has itself made a fold. Level 1 is too coarse to tell a fold from
# a bend, and higher levels are measured as level 3.
_PASSES = {2: [(85, 110), (95, 110), (95, 110)], 3: [(68, 88), (76, 88), (76, 88)]}
# Round a vertex whose rows turn by less than the first of these, there is no need to look.
_SAFE_TURN = (0.7, 0.9)


class Unfolding:
    """For the faces of a mesh that are split."""

    def __init__(self, split: MeshSplit, creases: Creases, in_grids: Flags) -> None:
        """``in_grids`` flags the vertices of the islands that are grids."""
        mesh, is_creased = split.mesh, creases.edges >= SHARP_WEIGHT
        self._split, self._is_sharp = split, is_creased | mesh.unpaired_edges
        self._creases = Creases(1.0 * is_creased, 1.0 * (creases.vertices >= SHARP_WEIGHT))
        # A boundary that leaves its own curve may part from the next piece's. So it gives way only
        # if nothing else helps, and never if it is creased, a grid's, or tied to a loose edge.
        self._on_boundary = flags_at(mesh.edges[mesh.unpaired_edges], mesh.vertex_count)
        tied = mesh.edges[mesh.loose_edges | (mesh.unpaired_edges & is_creased)]
        self._held = flags_at(tied, mesh.vertex_count) | (self._on_boundary & in_grids)
        self._level = min(split.levels, max(_PASSES))
        self._passes = _PASSES.get(self._level, [])

    def risks(self, turns: Floats) -> Floats:
        """For each patch, how much a fold in it counts, given the largest turn at each vertex."""
        return ramp(turns, *_SAFE_TURN)[self._split.surface.corner_verts]

    def finds_folds(self, out: Floats, cage: Floats, risks: Floats) -> bool:
        """Whether there is any to mend."""
        return bool(self._passes) and bool(self._folds(out, cage, risks, self._passes[0]).any())

    def mend(self, out: Floats, cage: Floats, risks: Floats) -> None:
        """Mend a whole result."""
        mesh = self._split.surface
        unmended, smooth = out.copy(), np.empty_like(out)
        shares, held = np.zeros(mesh.vertex_count), self._on_boundary
        for degrees in self._passes:
            folds = self._folds(out, cage, risks, degrees)
            if not folds.any():
                return
            shares = np.minimum(shares + folds * ~held, 1)
            self._catmull_clark.place(smooth, cage, shares > 0)
            corners = np.flatnonzero(mesh.faces_with(shares > 0)[mesh.corner_faces])
            rows, blend = self._split.patch_rows[..., corners], self._eased(shares, corners)
            out[rows] = unmended[rows] + blend[..., None] * (smooth[rows] - unmended[rows])
            held = self._held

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
