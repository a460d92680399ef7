"""The public function for meshes: check the arguments, make a plan, run it."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Ints, Values
from .cage.prepared import Creases
from .checks import as_edge_weights, as_index_flags, as_mesh, as_points
from .constants import SHARP_WEIGHT
from .methods import Marks, cuts_for
from .methods.auto import resolved
from .plans import RoundingPlan, check_tolerance, plan_for_mesh
from .plans.plan import refined_points
from .settings import Method, Settings, Spacing
from .topology.mesh_split import MeshParts, MeshSplit


class RefinedMesh(NamedTuple):
    """The result of `refine_mesh`."""

    vertices: Floats
    """``(m, 3)``. Input vertex ``i`` is still vertex ``i``."""
    faces: Values
    """``(q, 4)`` vertex indices. Level 0 and Hard Surface keep other faces too: triangles come as
    ``(t, 3)``, and faces of mixed sizes as an array of index arrays."""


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
    tolerance: float = Settings.tolerance,
    heights_only: bool = Settings.heights_only,
    max_points: int = Settings.max_points,
) -> RefinedMesh:
    """Refine any polygon mesh: ``(n, 3)`` vertices, and faces as lists of indices.

    The edges in ``creases`` (pairs of vertices) stay sharp, and the vertices in ``corners`` stay.
    ``crease_weights`` gives each crease a weight from 0 to 1, as in Blender. Fair follows it; for
    the other methods a crease of 0.5 or more is sharp.

    All methods give quads but Hard Surface, which splits only what is round. It alone takes a
    ``tolerance``, and it warns if it finds nothing to round or leaves facets.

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
        tolerance=tolerance,
        heights_only=heights_only,
    )
    cage = as_points("vertices", vertices, "n", 3)
    mesh = as_mesh(faces, len(cage))
    pinned = as_index_flags("corners", corners, len(cage))
    creased = Creases(as_edge_weights(creases, crease_weights, mesh), pinned.astype(np.float64))
    mesh.check_faces()
    settings = resolved(settings, mesh, cage)
    check_tolerance(settings)
    if not (settings.levels or settings.tolerance):
        return RefinedMesh(cage.copy(), _face_table(mesh.face_sizes, mesh.corner_verts))
    if settings.method == "hard":
        sharp, wanted = creased.edges >= SHARP_WEIGHT, np.ones(len(mesh.face_sizes), dtype=bool)
        plan = RoundingPlan(mesh, cage, Marks(sharp, np.zeros_like(sharp), wanted), settings)
        for note in plan.notes:
            warnings.warn(note, stacklevel=2)
        rounded = _face_table(plan.halving.face_sizes, plan.halving.corner_verts)
        return RefinedMesh(refined_points(plan, cage, settings), rounded)
    settings.check_size(MeshParts.of(mesh).point_count)
    if cuts := cuts_for(mesh, cage, creased, settings):
        mesh, creased = cuts.mesh, cuts.creases
        settings.check_size(MeshParts.of(mesh).point_count)
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    refined = refined_points(plan_for_mesh(split, cage, creased, settings), cage, settings)
    return RefinedMesh(refined, split.corner_verts().reshape(-1, 4).astype(np.intp))


def _face_table(sizes: Ints, corner_verts: Ints) -> Values:
    if (sizes != sizes[:1]).any():
        return np.array(np.split(corner_verts, np.cumsum(sizes)[:-1]), dtype=object)
    return corner_verts.reshape(-1, sizes[0] if len(sizes) else 4)
