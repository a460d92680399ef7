"""The public function for grids: check the arguments, make a plan, run it."""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from .arrays import Floats
from .cage.prepared import Creases
from .checks import as_flags, as_points
from .methods.auto import resolved
from .plans.meshes import MeshPlan
from .plans.plan import refined_points
from .settings import Method, Settings, Spacing
from .topology.lattice import Lattice
from .topology.mesh_split import MeshParts, MeshSplit


def refine_grid(
    points: ArrayLike,
    levels: int = 2,
    *,
    closed: bool | Sequence[bool] = (False, False),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
) -> Floats:
    """Refine a sheet, tube or torus: ``(nu, nv, dim)`` points give ``(mu, mv, dim)``.

    Each direction grows as in `refine_curve`, and each boundary is exactly its refined curve.

    >>> refine_grid(np.zeros((3, 4, 3)), 2, closed=(False, True)).shape
    (9, 16, 3)
    """
    settings = Settings(
        levels, epsilon, method, spacing, roundness, corner_angle, keep_size, max_points
    )
    settings = resolved(settings)
    cage = as_points("points", points, "nu", "nv", "dim")
    lattice = Lattice.of(cage.shape[:2], as_flags("closed", closed, 2))
    settings.check_size(lattice.point_count)
    if settings.levels == 0:
        return cage.copy()
    mesh, cage = lattice.mesh(), cage.reshape(-1, cage.shape[2])
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    refined = refined_points(MeshPlan(split, cage, Creases.none(mesh), settings), cage, settings)
    return refined.take(lattice.rows_in(split), axis=0)
