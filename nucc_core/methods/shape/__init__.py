"""Shape: corner cutting by the paper's rule, in each edge's own frame. Its base is Fair."""

from ...cage.prepared import Creases, PreparedCage
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner
from .curves import Chains
from .meshes import CutMesh
from .scheme import Scheme

SETTINGS = frozenset({"epsilon", "spacing", "roundness", "keep_size", "keep_caps"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return Chains(*curves, Scheme.in_edge_frames)


def for_mesh(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return CutMesh(split, prepared, Scheme.in_edge_frames)


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_uvs`. A projected map folds by design."""
    return CutMesh(split, prepared, Scheme.in_edge_frames, mends_folds=False)
