"""Through Points: the result holds every point of the cage. For curves and grids."""

import numpy as np

from ..arrays import Flags, Floats
from ..errors import InputError
from ..settings import Settings
from ..through.chains import ThroughChains
from ..through.grids import ThroughGrids
from ..topology.creases import Creases
from ..topology.features import find_features
from ..topology.mesh_split import MeshSplit
from ..topology.tiles import grid_faces
from .interface import Curves, Refiner

SETTINGS = frozenset({"spacing"})
FILLS_CONCAVE = False


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return ThroughChains(*curves)


def for_mesh(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_mesh`."""
    is_grid = grid_faces(split.surface)
    if not is_grid.all():
        face = np.flatnonzero(split.split_faces)[is_grid.argmin()]
        raise InputError(
            f"Through Points needs curves or plain grids of quads, and face {face} lies on an "
            "island that is none; use the method Shape or Fair (method='shape' or 'fair')"
        )
    return _ThroughMesh(split, creases, is_grid)


def for_uvs(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_uvs`. Islands that are no grids stay linear."""
    return _ThroughMesh(split, creases, grid_faces(split.surface))


class _ThroughMesh:
    """Grids, with any loose edges and points."""

    def __init__(self, split: MeshSplit, creases: Creases, faces: Flags) -> None:
        mesh, features = split.mesh, find_features(split.mesh, creases)
        loose = mesh.loose_edges & split.split_edges
        self._parts: list[Refiner] = [
            ThroughChains(
                mesh.edges[loose], features.vertices, split.edge_rows[:, loose], split.levels
            )
        ]
        if faces.any():
            self._parts.append(ThroughGrids(split, faces, features))

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""
        for part in self._parts:
            part.place(out, cage, settings, moved)
        out[: len(moved)] = cage.T
