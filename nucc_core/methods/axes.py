"""Per Axis: corner cutting by the paper's own rule, on each coordinate by itself."""

from ..curves.chains import Chains
from ..rules.scheme import Scheme
from ..surfaces.cutting import CutMesh
from ..topology.creases import Creases
from ..topology.mesh_split import MeshSplit
from .interface import Curves, Refiner

SETTINGS = frozenset({"epsilon", "keep_size", "keep_caps"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return Chains(*curves, Scheme.as_published)


def for_mesh(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return CutMesh(split, creases, Scheme.as_published)


for_uvs = for_mesh
