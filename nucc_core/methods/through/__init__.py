"""Through Points: curves and grids that hold every point of the cage. Its base is Shape."""

import numpy as np

from ...arrays import Flags, Floats
from ...cage.prepared import Creases, PreparedCage
from ...errors import InputError
from ...settings import Settings
from ...topology.mesh_split import MeshSplit
from ...topology.tiles import grid_faces
from ..interface import Curves, Refiner
from .curves import ThroughChains
from .grids import ThroughGrids

SETTINGS = frozenset({"spacing"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return ThroughChains(*curves)


def for_mesh(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_mesh`."""
    is_grid = grid_faces(split.surface)
    if not is_grid.all():
        face = np.flatnonzero(split.split_faces)[is_grid.argmin()]
        raise InputError(
            f"Through Points needs curves or plain grids of quads, and face {face} lies on an "
            "island that is none; use the method Shape or Fair (method='shape' or 'fair')"
        )
    return _ThroughMesh(split, prepared, is_grid)


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_uvs`. Islands that are no grids stay linear."""
    return _ThroughMesh(split, prepared, grid_faces(split.surface))


class _ThroughMesh:
    """Grids, with any loose edges and points."""

    def __init__(self, split: MeshSplit, prepared: PreparedCage, faces: Flags) -> None:
        mesh = split.mesh
        loose = mesh.loose_edges & split.split_edges
        self._parts: list[Refiner] = [
            ThroughChains(
                mesh.edges[loose], prepared.pinned, split.edge_rows[:, loose], split.levels
            )
        ]
        if faces.any():
            self._parts.append(ThroughGrids(split, faces, prepared))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        for part in self._parts:
            part.place(out, cage, settings, moved)
        out[: len(moved)] = cage.T
