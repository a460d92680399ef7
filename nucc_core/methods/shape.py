"""Shape: corner cutting by the rule in each edge's own frame. The closest fit on any mesh."""

from ..curves.chains import Chains
from ..rules.scheme import Scheme
from ..surfaces.cutting import CutMesh
from ..topology.creases import Creases
from ..topology.mesh_split import MeshSplit
from .interface import Curves, Refiner

SETTINGS = frozenset({"epsilon", "spacing", "roundness", "keep_size", "keep_caps"})
FILLS_CONCAVE = True


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return Chains(*curves, Scheme.in_edge_frames)


def for_mesh(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return CutMesh(split, creases, Scheme.in_edge_frames)


def for_uvs(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_uvs`. A projected map folds by design."""
    return CutMesh(split, creases, Scheme.in_edge_frames, mends_folds=False)
