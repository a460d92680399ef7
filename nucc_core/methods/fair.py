"""Fair: cancel the shrinking in the cage, then subdivide by Catmull-Clark. The cleanest surface."""

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..catmull_clark.move import CageMove
from ..catmull_clark.sharpness import Sharpness
from ..catmull_clark.splines import Splines
from ..catmull_clark.surface import LimitSurface
from ..settings import Settings
from ..topology.creases import Creases
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshSplit
from .interface import Curves, Refiner

SETTINGS = frozenset({"epsilon", "keep_size", "keep_caps"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return _FairCurves(curves)


def for_mesh(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return _FairMesh(split, creases)


class _FairCurves:
    def __init__(self, curves: Curves) -> None:
        no_faces: Ints = np.empty(0, dtype=np.intp)
        mesh = Mesh(len(curves.pinned), curves.edges, no_faces, no_faces, no_faces)
        creases = Creases(np.zeros(len(curves.edges)), curves.pinned.astype(np.float64))
        self._move = CageMove(mesh, Sharpness.of(mesh, creases))
        self._splines = Splines(curves.edges, curves.pinned, curves.rows)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        self._splines.place(out, self._move.apply(cage, settings.epsilon), self._move.reach(moved))


class _FairMesh:
    def __init__(self, split: MeshSplit, creases: Creases) -> None:
        mesh, sharpness = split.mesh, Sharpness.of(split.mesh, creases)
        loose = mesh.loose_edges & split.split_edges
        self._pinned = np.isinf(sharpness.vertices)
        self._move = CageMove(mesh, sharpness)
        self._surface = LimitSurface(split, sharpness)
        self._splines = Splines(mesh.edges[loose], self._pinned, split.edge_rows[:, loose])

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        points, moved = self._move.apply(cage, settings.epsilon), self._move.reach(moved)
        self._surface.place(out, points, moved)
        self._splines.place(out, points, moved)
        out[: len(moved)][self._pinned] = cage.T[self._pinned]
