"""Fair: cancel the shrinking in the cage, then subdivide by Catmull-Clark. The cleanest surface."""

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...cage.prepared import Creases, PreparedCage
from ...settings import Settings
from ...topology.mesh import Mesh
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner
from .limit import LimitSurface, Splines
from .move import CageMove
from .sharpness import Sharpness

SETTINGS = frozenset({"epsilon", "keep_size", "keep_caps"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return _FairCurves(curves)


def for_mesh(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return _FairMesh(split, prepared)


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """Subdivision Surface's smoothed UVs: the limit of the islands, with no move."""
    return _Limit(split, Sharpness.of(split.mesh, prepared.creases))


class _FairCurves:
    def __init__(self, curves: Curves) -> None:
        no_faces: Ints = np.empty(0, dtype=np.intp)
        mesh = Mesh(len(curves.pinned), curves.edges, no_faces, no_faces, no_faces)
        creases = Creases(np.zeros(len(curves.edges)), curves.pinned.astype(np.float64))
        self._move = CageMove(mesh, Sharpness.of(mesh, creases))
        self._splines = Splines(curves.edges, curves.pinned, curves.rows)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        self._splines.place(out, self._move.apply(cage, settings.epsilon), self._move.reach(moved))


class _Limit:
    """Plain Subdivision Surface."""

    def __init__(self, split: MeshSplit, sharpness: Sharpness) -> None:
        loose = split.mesh.loose_edges & split.split_edges
        self._pinned = np.isinf(sharpness.vertices)
        self._surface = LimitSurface(split, sharpness)
        self._splines = Splines(split.mesh.edges[loose], self._pinned, split.edge_rows[:, loose])

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        self._surface.place(out, cage, moved)
        self._splines.place(out, cage, moved)
        out[: len(moved)][self._pinned] = cage.T[self._pinned]


class _FairMesh:
    def __init__(self, split: MeshSplit, prepared: PreparedCage) -> None:
        sharpness = Sharpness.of(split.mesh, prepared.creases)
        self._move, self._limit = CageMove(split.mesh, sharpness), _Limit(split, sharpness)

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        points = self._move.apply(cage, settings.epsilon)
        self._limit.place(out, points, settings, self._move.reach(moved))
