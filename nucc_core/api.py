"""The public functions for geometry: check the arguments, make a plan, run it."""

import warnings
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats, Ints, Values
from .cage.bends import repeat_first_point
from .cage.prepared import Creases
from .checks import as_curves, as_edge_weights, as_flags, as_index_flags, as_mesh, as_points
from .errors import KeepSizeWarning
from .methods import cuts_for
from .plans import plan_for_mesh
from .plans.meshes import MeshPlan
from .plans.plan import Plan
from .plans.polylines import PolylinePlan
from .settings import Method, Settings, Spacing, check_flag
from .topology.lattice import Lattice
from .topology.mesh import Mesh
from .topology.mesh_split import MeshParts, MeshSplit
from .topology.polylines import PolylineEdges, Polylines, PolylineSplit


class RefinedMesh(NamedTuple):
    """The result of `refine_mesh`."""

    vertices: Floats
    """``(m, 3)``. Input vertex ``i`` is still vertex ``i``."""
    faces: Values
    """``(q, 4)`` vertex indices. At level 0, mixed faces come as an array of index arrays."""


def refine_curve(
    points: ArrayLike,
    levels: int = 2,
    *,
    closed: bool = False,
    corners: Iterable[int] = (),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
) -> Floats:
    """Smooth a polyline: ``(n, dim)`` points give ``(m, dim)``.

    ``m`` is ``(n - 1) * 2**levels + 1``, or ``n * 2**levels`` if closed, and output
    ``i * 2**levels`` belongs to input ``i``. Open ends and ``corners`` do not move. If a closed
    curve repeats its first point at the end, the repeat is ignored.

    >>> refine_curve([(1, 1), (-1, 1), (-1, -1), (1, -1)], 1, closed=True)[0].round(3).tolist()
    [0.923, 0.923]
    """
    settings = Settings(
        levels, epsilon, method, spacing, roundness, corner_angle, keep_size, max_points
    )
    cage = as_points("points", points, "n", "dim")
    lines = Polylines(np.array([len(cage)]), np.array([check_flag("closed", closed)]))
    return _refine_lines(lines, cage, as_index_flags("corners", corners, len(cage)), settings)[0]


def refine_curves(
    curves: Iterable[ArrayLike],
    levels: int = 2,
    *,
    closed: bool | Sequence[bool] = False,
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    max_points: int = Settings.max_points,
) -> list[Floats]:
    """`refine_curve` on many curves of any lengths, in one batch.

    ``closed`` is one flag for all, or one for each curve.

    >>> [len(curve) for curve in refine_curves([[(0, 0), (1, 1)], [(0, 0), (1, 1), (2, 0)]])]
    [5, 9]
    """
    settings = Settings(
        levels, epsilon, method, spacing, roundness, corner_angle, keep_size, max_points
    )
    cage, sizes = as_curves("curves", curves)
    lines = Polylines(sizes, as_flags("closed", closed, len(sizes)))
    refined, starts = _refine_lines(lines, cage, np.zeros(len(cage), dtype=bool), settings)
    return [refined[start:end] for start, end in pairwise(starts.tolist())]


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
    cage = as_points("points", points, "nu", "nv", "dim")
    lattice = Lattice.of(cage.shape[:2], as_flags("closed", closed, 2))
    settings.check_size(lattice.point_count)
    if settings.levels == 0:
        return cage.copy()
    mesh, cage = lattice.mesh(), cage.reshape(-1, cage.shape[2])
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    refined = _run(MeshPlan(split, cage, Creases.none(mesh), settings), cage, settings)
    return refined.take(lattice.rows_in(split), axis=0)


def refine_mesh(
    vertices: ArrayLike,
    faces: Iterable[Iterable[int]],
    levels: int = 2,
    *,
    creases: Iterable[Iterable[int]] = (),
    crease_weights: ArrayLike | None = None,
    corners: Iterable[int] = (),
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    keep_caps: bool = Settings.keep_caps,
    weld: bool = Settings.weld,
    max_points: int = Settings.max_points,
) -> RefinedMesh:
    """Refine any polygon mesh into quads: ``(n, 3)`` vertices, and faces as lists of indices.

    The edges in ``creases`` (pairs of vertices) stay sharp, and the vertices in ``corners`` stay.
    ``crease_weights`` gives each crease a weight from 0 to 1, as in Blender. Fair follows it; for
    the other methods a crease of 0.5 or more is sharp.

    >>> corners = [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)]
    >>> refine_mesh(corners, [(0, 1, 2), (0, 3, 1), (0, 2, 3), (1, 3, 2)], 2).faces.shape
    (48, 4)
    """
    settings = Settings(
        levels,
        epsilon=epsilon,
        method=method,
        spacing=spacing,
        roundness=roundness,
        corner_angle=corner_angle,
        keep_size=keep_size,
        max_points=max_points,
        keep_caps=keep_caps,
        weld=weld,
    )
    cage = as_points("vertices", vertices, "n", 3)
    mesh = as_mesh(faces, len(cage))
    pinned = as_index_flags("corners", corners, len(cage))
    creased = Creases(as_edge_weights(creases, crease_weights, mesh), pinned.astype(np.float64))
    settings.check_size(MeshParts.of(mesh).point_count)
    mesh.check_faces()
    if settings.levels == 0:
        return RefinedMesh(cage.copy(), _face_table(mesh))
    if cuts := cuts_for(mesh, cage, creased, settings):
        mesh, creased = cuts.mesh, cuts.creases
        settings.check_size(MeshParts.of(mesh).point_count)
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    refined = _run(plan_for_mesh(split, cage, creased, settings), cage, settings)
    return RefinedMesh(refined, split.corner_verts().reshape(-1, 4).astype(np.intp))


def _refine_lines(
    lines: Polylines, cage: Floats, corners: Flags, settings: Settings
) -> tuple[Floats, Ints]:
    """The refined points, and where each curve starts among them."""
    if settings.levels == 0:
        return cage.copy(), lines.starts
    seams = lines.cyclic & repeat_first_point(lines, cage.T)
    edges = PolylineEdges.of(lines, np.ones(len(cage), dtype=bool), seams)
    settings.check_size(edges.point_count)
    split = PolylineSplit(lines, edges, settings.levels)
    plan = PolylinePlan(split, cage, corners, settings)
    return _run(plan, cage, settings, depth=4), split.result().starts


def _run(plan: Plan, cage: Floats, settings: Settings, depth: int = 3) -> Floats:
    """Refine, and warn the caller, who is ``depth`` calls away, of what was not kept."""
    refinement = plan.refine(cage, settings)
    for note in refinement.notes:
        warnings.warn(note, KeepSizeWarning, stacklevel=depth)
    return refinement.points


def _face_table(mesh: Mesh) -> Values:
    sizes = np.unique(mesh.face_sizes)
    if len(sizes) > 1:
        return np.array(np.split(mesh.corner_verts, mesh.face_starts[1:-1]), dtype=object)
    return mesh.corner_verts.reshape(-1, sizes[0] if len(sizes) else 4)
