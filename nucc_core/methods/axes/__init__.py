"""Per Axis: the paper's own rule on each coordinate by itself. It cuts as its base, Shape, does."""

from dataclasses import replace

from ...cage.prepared import Creases, PreparedCage
from ...settings import Settings
from ...topology.mesh_split import MeshSplit
from ..interface import Curves, Refiner
from ..shape.curves import Chains
from ..shape.meshes import CutMesh
from ..shape.scheme import Scheme
from .rule import PaperRule

SETTINGS = frozenset({"epsilon", "keep_size"})


def for_curves(curves: Curves) -> Refiner:
    """See `MethodModule.for_curves`."""
    return Chains(*curves, _as_published)


def for_mesh(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_mesh`."""
    return CutMesh(split, prepared, _as_published)


def for_uvs(split: MeshSplit, prepared: PreparedCage) -> Refiner:
    """See `MethodModule.for_uvs`. The paper's rule would depend on where an island lies."""
    return CutMesh(split, prepared, _on_even_knots, mends_folds=False)


def _as_published(settings: Settings, single: bool) -> Scheme:
    """The paper's scheme. It depends on the origin, so it needs double precision."""
    return Scheme(PaperRule(settings.epsilon))


def _on_even_knots(settings: Settings, single: bool) -> Scheme:
    return Scheme.in_edge_frames(replace(settings, spacing="uniform", roundness=0), single)
