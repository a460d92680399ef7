"""Corner cutting on a whole mesh, with any loose edges and points."""

import numpy as np

from ...arrays import Flags, Floats, flags_at
from ...cage.prepared import PreparedCage
from ...settings import Settings
from ...topology.mesh_split import MeshSplit
from ...topology.tiles import grid_faces
from .curves import Chains
from .grids import Grids
from .patches import REACH, Patches
from .repairs.concave import ConcaveFill
from .repairs.unfolding import Unfolding
from .scheme import SchemeFor
from .surface_limiter import LIMITER_REACH, SurfaceLimiter

# Whether a face folds depends on the faces beside it, and so on the repairs this many faces away.
_MEND_REACH = 3


class CutMesh:
    """Sends grids to the tensor product, other islands to the patches, sharp edges to chains."""

    def __init__(
        self,
        split: MeshSplit,
        prepared: PreparedCage,
        scheme_for: SchemeFor,
        mends_folds: bool = True,
    ) -> None:
        mesh, surface = split.mesh, split.surface
        self._split, self._scheme_for = split, scheme_for
        sharp = prepared.sharp & split.split_edges
        self._chains = Chains(
            mesh.edges[sharp],
            prepared.pinned,
            split.edge_rows[:, sharp],
            split.levels,
            scheme_for,
        )
        self._still = prepared.pinned | ~flags_at(mesh.edges, mesh.vertex_count)

        # The tensor product has no sharp edge or pinned vertex but those of a sheet's outline.
        on_crease = flags_at(mesh.edges[prepared.sharp & ~mesh.unpaired_edges], mesh.vertex_count)
        is_grid = grid_faces(
            surface, on_crease | (prepared.pinned & (mesh.vertex_face_counts != 1))
        )
        self._grids = Grids(split, is_grid) if is_grid.any() else None
        self._patches = None
        if not is_grid.all():
            rows = split.patch_rows
            if is_grid.any():
                rows = rows.compress(~is_grid[surface.corner_faces], axis=-1)
            others = prepared.with_faces(split.split_faces).with_faces(~is_grid)
            self._patches = Patches(others, rows, split.levels)
        self._limiter = SurfaceLimiter(prepared)
        in_grids = flags_at(surface.corner_verts[is_grid[surface.corner_faces]], mesh.vertex_count)
        self._unfolding = Unfolding(split, prepared, in_grids)
        self._concave = ConcaveFill(split, prepared, is_grid)
        self._mends_folds = mends_folds
        # An update is given any earlier result, so these three only grow.
        self._limited = np.zeros(mesh.vertex_count, dtype=bool)
        """The vertices at which the limiter has acted."""
        self._filled, self._mended = self._limited.copy(), self._limited.copy()
        """Those round which a face has been filled, and a fold mended."""

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        mesh, surface = self._split.mesh, self._split.surface
        if not (len(surface.next) and self._scheme_for(settings, False).is_limited):
            self._cut(out, cage, settings, np.ones(mesh.edges.size), moved, np.zeros_like(moved))
            return
        weights, turns = self._limiter.measure(cage)
        fills = self._concave.shares(cage)
        self._filled[surface.corner_verts[fills[surface.corner_faces] > 0]] = True
        self._limited[mesh.edges.ravel()[weights < 1]] = True
        risks = self._unfolding.risks(turns) * (1 - fills[surface.corner_faces]) * self._mends_folds

        # A repair starts from the plain result, so the old ones near a change are cut again.
        mended = self._mended  # Shape keys on other threads may replace it meanwhile.
        redone = self._filled | self._mended_near(mended, self._reached(moved) | self._filled)
        for again in (redone, self._filled | mended):
            left = mended & ~again
            rows = self._split.patch_rows[..., surface.faces_with(left)[surface.corner_faces]]
            kept = out[rows]
            changed = self._cut(out, cage, settings, weights, moved, again)
            out[rows] = kept
            found = self._unfolding.mend(out, cage, risks, changed)
            self._mended = self._mended | found
            # Seldom, a new fold spreads as far as a repair that was left.
            if not (left.any() and (mesh.grown(found, _MEND_REACH) & left).any()):
                break
        self._concave.fill(out, cage, fills)

    def _mended_near(self, mended: Flags, changed: Flags) -> Flags:
        """The mended vertices that depend on the changed ones, or on one another."""
        near = np.zeros_like(changed)
        while (more := mended & ~near).any():
            more &= self._split.mesh.grown(changed | near, _MEND_REACH)
            if not more.any():
                break
            near |= more
        return near

    def _reweighted(self, moved: Flags) -> Flags:
        reweighted: Flags = self._split.mesh.grown(moved, LIMITER_REACH) & self._limited
        return reweighted

    def _reached(self, moved: Flags) -> Flags:
        """The vertices whose faces depend on these, before any repair."""
        mesh = self._split.mesh
        return mesh.grown(mesh.grown(moved) | self._reweighted(moved), REACH - 1)

    def _cut(
        self,
        out: Floats,
        cage: Floats,
        settings: Settings,
        weights: Floats,
        moved: Flags,
        again: Flags,
    ) -> Flags:
        """Cut what has moved, and the faces of ``again``. Returns the vertices of all those."""
        scheme = self._scheme_for(settings, out.dtype == np.float32)
        changed = self._reached(moved) | again
        if self._grids:
            self._grids.place(out, cage, weights, scheme, moved | self._reweighted(moved) | again)
        if self._patches:
            self._patches.place(out, cage, weights, scheme, changed)
        # Last, so that a boundary is exactly its curve, whichever surfaces meet there.
        has_faces = self._split.split_faces.any()
        self._chains.place(out, cage, settings, np.ones_like(moved) if has_faces else moved)
        out[: len(moved)][self._still] = cage.T[self._still]
        return changed
