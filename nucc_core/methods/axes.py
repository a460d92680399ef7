"""Per Axis: corner cutting by the paper's own rule, on each coordinate by itself."""

from dataclasses import replace

from ..curves.chains import Chains
from ..rules.scheme import Scheme
from ..settings import Settings
from ..surfaces.cutting import CutMesh
from ..topology.creases import Creases
from ..topology.mesh_split import MeshSplit
from .interface import Curves, Refiner

SETTINGS = frozenset({"epsilon", "keep_size"})
FILLS_CONCAVE = False


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return Chains(*curves, Scheme.as_published)


def for_mesh(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return CutMesh(split, creases, Scheme.as_published)


def for_uvs(split: MeshSplit, creases: Creases) -> Refiner:
    """See `MethodModule.for_uvs`. The paper's rule would depend on where an island lies."""
    return CutMesh(split, creases, _on_even_knots, mends_folds=False)


def _on_even_knots(settings: Settings, single: bool) -> Scheme:
    return Scheme.in_edge_frames(replace(settings, spacing="uniform", roundness=0), single)
