"""The public function for meshes: check the arguments, make a plan, run it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, Values
from .cage.prepared import Creases
from .checks import as_edge_weights, as_index_flags, as_mesh, as_points
from .methods import cuts_for
from .methods.auto import resolved
from .plans import plan_for_mesh
from .plans.plan import refined_points
from .settings import Method, Settings, Spacing
from .topology.mesh import Mesh
from .topology.mesh_split import MeshParts, MeshSplit


class RefinedMesh(NamedTuple):
    """The result of `refine_mesh`."""

    vertices: Floats
    """``(m, 3)``. Input vertex ``i`` is still vertex ``i``."""
    faces: Values
    """``(q, 4)`` vertex indices. At level 0, mixed faces come as an array of index arrays."""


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
    mesh.check_faces()
    settings = resolved(settings, mesh, cage)
    settings.check_size(MeshParts.of(mesh).point_count)
    if settings.levels == 0:
        return RefinedMesh(cage.copy(), _face_table(mesh))
    if cuts := cuts_for(mesh, cage, creased, settings):
        mesh, creased = cuts.mesh, cuts.creases
        settings.check_size(MeshParts.of(mesh).point_count)
    split = MeshSplit(MeshParts.of(mesh), settings.levels)
    refined = refined_points(plan_for_mesh(split, cage, creased, settings), cage, settings)
    return RefinedMesh(refined, split.corner_verts().reshape(-1, 4).astype(np.intp))


def _face_table(mesh: Mesh) -> Values:
    sizes = np.unique(mesh.face_sizes)
    if len(sizes) > 1:
        return np.array(np.split(mesh.corner_verts, mesh.face_starts[1:-1]), dtype=object)
    return mesh.corner_verts.reshape(-1, sizes[0] if len(sizes) else 4)
