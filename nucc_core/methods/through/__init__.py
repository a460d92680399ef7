"""Through Points: curves and grids that hold every point of the cage. Its base is Shape."""

from ...arrays import Flags
from ...cage.prepared import PreparedCage
from ...errors import InputError
from ...topology.lattice import lattice_faces
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner
from .curves import ThroughChains
from .grids import ThroughGrids
from .rows import Quads, Rows, WithLooseEdges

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
    if not (is_grid := lattice_faces(split.surface)).all():
        raise InputError(NO_GRID)
    return _on_grids(split, prepared, is_grid)


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_uvs`. Islands that are no grids stay linear."""
    return _on_grids(split, prepared, lattice_faces(split.surface))


def _on_grids(split: MeshSplit, prepared: PreparedCage, faces: Flags) -> Refiner:
    grids = [ThroughGrids(Quads.of(split, faces, prepared))] if faces.any() else []
    return WithLooseEdges(split, prepared, grids, for_curves)
