"""Corner cutting on a whole mesh, with any loose edges and points."""

import numpy as np

from ..arrays import Flags, Floats, flags_at
from ..curves.chains import Chains
from ..rules.scheme import SchemeFor
from ..settings import Settings
from ..topology.creases import Creases
from ..topology.features import find_features
from ..topology.mesh_split import MeshSplit
from ..topology.tiles import grid_faces
from .grids import Grids
from .limiter import SurfaceLimiter
from .patches import Patches


class CutMesh:
    """Sends grids to the tensor product, other islands to the patches, sharp edges to chains."""

    def __init__(self, split: MeshSplit, creases: Creases, scheme_for: SchemeFor) -> None:
        mesh, self._scheme_for = split.mesh, scheme_for
        features = find_features(mesh, creases)
        self._mesh, self._limiter = mesh, SurfaceLimiter(mesh, features)
        sharp = features.edges & split.split_edges
        self._chains = Chains(
            mesh.edges[sharp],
            features.vertices,
            split.edge_rows[:, sharp],
            split.levels,
            scheme_for,
        )
        self._still = features.vertices | ~flags_at(mesh.edges, mesh.vertex_count)
        # The tensor product has no sharp edge or pinned vertex but those of a sheet's outline.
        on_crease = flags_at(mesh.edges[features.edges & ~mesh.unpaired_edges], mesh.vertex_count)
        is_corner = mesh.vertex_face_counts == 1
        is_grid = grid_faces(split.surface, on_crease | (features.vertices & ~is_corner))
        self._surfaces: list[Grids | Patches] = []
        if is_grid.any():
            self._surfaces.append(Grids(split, is_grid))
        if not is_grid.all():
            self._surfaces.append(Patches(split, ~is_grid, features))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        scheme = self._scheme_for(settings, out.dtype == np.float32)
        weights, stale = np.ones(self._mesh.edges.size), moved
        if scheme.is_limited and self._surfaces:
            # The limiter looks one face further than the rule does.
            weights, stale = self._limiter.weights(cage), self._mesh.grown(moved)
        for surface in self._surfaces:
            surface.place(out, cage, weights, scheme, stale)
        # Last, so that a boundary is exactly its curve, whichever surfaces meet there.
        self._chains.place(out, cage, settings, np.ones_like(moved) if self._surfaces else moved)
        out[: len(moved)][self._still] = cage.T[self._still]
