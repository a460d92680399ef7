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
        self._mesh, self._surface, self._scheme_for = mesh, surface, scheme_for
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
        self._surfaces: list[Grids | Patches] = []
        if is_grid.any():
            self._surfaces.append(Grids(split, is_grid))
        if not is_grid.all():
            rows = split.patch_rows
            if is_grid.any():
                rows = rows.compress(~is_grid[surface.corner_faces], axis=-1)
            self._surfaces.append(
                Patches(
                    prepared.with_faces(split.split_faces).with_faces(~is_grid), rows, split.levels
                )
            )
        self._limiter = SurfaceLimiter(prepared)
        in_grids = flags_at(surface.corner_verts[is_grid[surface.corner_faces]], mesh.vertex_count)
        self._unfolding = Unfolding(split, prepared, in_grids)
        self._concave = ConcaveFill(split, prepared, is_grid)
        self._mends_folds, self._is_local = mends_folds, True

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        if not (self._surfaces and self._scheme_for(settings, False).is_limited):
            self._cut(out, cage, settings, np.ones(self._mesh.edges.size), moved)
            return
        weights, turns = self._limiter.measure(cage)
        stale = self._mesh.grown(moved, LIMITER_REACH)
        fills, surface = self._concave.shares(cage), self._surface
        risks = np.zeros(len(surface.next))
        if self._mends_folds:
            risks = self._unfolding.risks(turns) * (1 - fills[surface.corner_faces])
        # Mends and fills reach far. Once a result may hold one, all of it is computed every time.
        self._is_local &= not fills.any()
        if self._is_local:
            self._cut(out, cage, settings, weights, stale)
            changed = self._mesh.grown(stale, REACH)[surface.corner_verts]
            if not self._unfolding.finds_folds(out, cage, risks * changed):
                return
        if not (self._is_local and stale.all()):
            self._cut(out, cage, settings, weights, np.ones_like(moved))
        self._is_local = False
        self._unfolding.mend(out, cage, risks)
        self._concave.fill(out, cage, fills)

    def _cut(
        self, out: Floats, cage: Floats, settings: Settings, weights: Floats, moved: Flags
    ) -> None:
        scheme = self._scheme_for(settings, out.dtype == np.float32)
        for surface in self._surfaces:
            surface.place(out, cage, weights, scheme, moved)
        # Last, so that a boundary is exactly its curve, whichever surfaces meet there.
        self._chains.place(out, cage, settings, np.ones_like(moved) if self._surfaces else moved)
        out[: len(moved)][self._still] = cage.T[self._still]
