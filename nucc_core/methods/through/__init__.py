"""Through Points: curves and grids that hold every point of the cage. Its base is Shape."""

import numpy as np

from ...arrays import Flags, Floats
from ...cage.prepared import PreparedCage
from ...errors import InputError
from ...settings import Settings
from ...topology.lattice import lattice_faces
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner
from .curves import ThroughChains
from .grids import ThroughGrids
from .rows import Quads, Rows

SETTINGS = frozenset({"spacing", "roundness"})
NO_GRID = (
    "Through Points takes only curves and grids of quads; "
    "to keep the points of any other mesh, use `method='hard'`"
)


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return ThroughChains(Rows.of(curves))


def for_mesh(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_mesh`."""
    if not lattice_faces(split.surface).all():
        raise InputError(NO_GRID)
    return _ThroughMesh(split, prepared, np.ones(len(split.surface.face_sizes), dtype=bool))


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_uvs`. Islands that are no grids stay linear."""
    return _ThroughMesh(split, prepared, lattice_faces(split.surface))


class _ThroughMesh:
    """Grids, with any loose edges and points."""

    def __init__(self, split: MeshSplit, prepared: PreparedCage, faces: Flags) -> None:
        mesh = split.mesh
        loose = mesh.loose_edges & split.split_edges
        curves = Curves(mesh.edges[loose], prepared.pinned, split.edge_rows[:, loose], split.levels)
        self._parts = [for_curves(curves)]
        if faces.any():
            self._parts.append(ThroughGrids(Quads.of(split, faces, prepared)))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        for part in self._parts:
            part.place(out, cage, settings, moved)
        out[: len(moved)] = cage.T
