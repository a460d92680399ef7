"""Corner cutting on a whole mesh, with any loose edges and points."""

import numpy as np

from ..arrays import Flags, Floats, flags_at
from ..curves.chains import Chains
from ..rules.scheme import SchemeFor
from ..settings import Settings
from ..topology.creases import Creases
from ..topology.features import Features, find_features
from ..topology.mesh_split import MeshSplit
from ..topology.tiles import grid_faces
from .grids import Grids
from .limiter import SurfaceLimiter
from .patches import REACH, Patches
from .unfolding import Unfolding


class CutMesh:
    """Sends grids to the tensor product, other islands to the patches, sharp edges to chains."""

    def __init__(self, split: MeshSplit, creases: Creases, scheme_for: SchemeFor) -> None:
        mesh, surface, features = split.mesh, split.surface, find_features(split.mesh, creases)
        self._mesh, self._scheme_for = mesh, scheme_for
        self._limiter = SurfaceLimiter(mesh, features)
        # The tensor product has no sharp edge or pinned vertex but those of a sheet's outline.
        on_crease = flags_at(mesh.edges[features.edges & ~mesh.unpaired_edges], mesh.vertex_count)
        is_grid = grid_faces(
            surface, on_crease | (features.vertices & (mesh.vertex_face_counts != 1))
        )
        self._grids = Grids(split, is_grid) if is_grid.any() else None
        self._islands = None
        if not is_grid.all():
            self._islands = _Islands(split, ~is_grid, features, creases, scheme_for)

        in_islands = ~is_grid[surface.corner_faces]
        edges = features.edges & ~flags_at(surface.corner_edges[in_islands], len(mesh.edges))
        self._chains = _chains(split, edges, features, scheme_for)
        self._still = features.vertices | ~flags_at(mesh.edges, mesh.vertex_count)
        self._still[surface.corner_verts[in_islands]] = False

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        scheme = self._scheme_for(settings, out.dtype == np.float32)
        weights, stale = np.ones(self._mesh.edges.size), moved
        if scheme.is_limited and (self._grids or self._islands):
            # The limiter looks one face further than the rule does.
            weights, stale = self._limiter.weights(cage), self._mesh.grown(moved)
        if self._grids:
            self._grids.place(out, cage, weights, scheme, stale)
        # After the tiles, so that a boundary is exactly its curve.
        self._chains.place(out, cage, settings, np.ones_like(moved) if self._grids else moved)
        if self._islands:
            self._islands.place(out, cage, weights, settings, stale)
        out[: len(moved)][self._still] = cage.T[self._still]


class _Islands:
    """The islands that are no grids, with their own sharp edges and pinned vertices."""

    def __init__(
        self,
        split: MeshSplit,
        faces: Flags,
        features: Features,
        creases: Creases,
        scheme_for: SchemeFor,
    ) -> None:
        self._mesh = mesh = split.surface.with_faces(faces)
        self._rows = (
            split.patch_rows
            if faces.all()
            else split.patch_rows[..., faces[split.surface.corner_faces]]
        )
        self._scheme_for = scheme_for
        self._patches = Patches(mesh, self._rows, split.levels, features)
        own_edges = flags_at(mesh.corner_edges, len(mesh.edges))
        self._chains = _chains(split, features.edges & own_edges, features, scheme_for)
        self._pinned = np.flatnonzero(features.vertices & (mesh.vertex_face_counts > 0))
        self._unfolding = Unfolding(split, mesh, self._rows, creases)

    def place(
        self, out: Floats, cage: Floats, weights: Floats, settings: Settings, moved: Flags
    ) -> None:
        mesh = self._mesh
        # Unfolding carries a change one face further, and needs two more to be right there.
        changed = mesh.grown(moved, REACH + 1)
        faces = mesh.faces_with(mesh.grown(changed, 2))
        if faces.all():
            self._place_faces(out, cage, weights, settings, faces)
        elif faces.any():
            scratch = np.empty_like(out)
            self._place_faces(scratch, cage, weights, settings, faces)
            rows = self._rows[..., mesh.faces_with(changed)[mesh.corner_faces]]
            out[rows] = scratch[rows]

    def _place_faces(
        self, out: Floats, cage: Floats, weights: Floats, settings: Settings, faces: Flags
    ) -> None:
        scheme = self._scheme_for(settings, out.dtype == np.float32)
        self._patches.place(out, cage, weights, scheme, faces)
        self._chains.place(out, cage, settings, np.ones(cage.shape[1], dtype=bool))
        out[self._pinned] = cage.T[self._pinned]
        if scheme.is_limited:
            self._unfolding.mend(out, cage, faces)


def _chains(split: MeshSplit, edges: Flags, features: Features, scheme_for: SchemeFor) -> Chains:
    edges = edges & split.split_edges
    pairs, rows = split.mesh.edges[edges], split.edge_rows[:, edges]
    return Chains(pairs, features.vertices, rows, split.levels, scheme_for)
