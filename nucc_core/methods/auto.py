"""Auto: Shape on curves, filled or not, and grids of quads; Hard Surface on parts; else Fair."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, flags_at, norm
from ..cage.contacts import first_alike
from ..cage.cut_outs import is_flat_cut_out
from ..cage.machined import SLENDER_SHARE, is_machined, is_slender
from ..cage.normals import unit
from ..settings import Method, Settings
from ..topology.lattice import lattice_faces
from ..topology.mesh import Mesh

MOST_FACES = 200_000
"""A larger mesh gets only a `glance`, so that a panel can ask about any mesh without a wait."""
# Steps of the golden ratio spread evenly, and fall in with no period of the faces' order.
_SAMPLES = np.arange(40) * (math.sqrt(5) - 1) / 2 % 1
# Of the mesh's size. Exporters leave cracks of about a tenth of this.
_CRACK = 1e-5


class Pick(NamedTuple):
    """A method, and what the cage was taken for."""

    method: Method
    reason: str


LINES = Pick("shape", "a line")
OUTLINES = Pick("shape", "a filled outline")
GRID = Pick("shape", "a grid of quads")
PART = Pick("hard", "a machined part")
CUT_OUT = Pick("hard", "a flat cut-out")
HEIGHTS = Pick("shape", "only heights move")
FREE_FORM = Pick("fair", "a free-form mesh")


def resolved(
    settings: Settings, mesh: Mesh | None = None, points: Floats | None = None
) -> Settings:
    """The settings with Auto's pick, for a mesh with ``(n, 3)`` points, or for curves or a grid."""
    if settings.method != "auto":
        return settings
    if settings.heights_only:
        return replace(settings, method=HEIGHTS.method)
    picked = LINES if mesh is None or points is None else pick(mesh, points)
    return replace(settings, method=picked.method)


def pick(mesh: Mesh, points: Floats) -> Pick:
    """The method for a mesh with ``(n, 3)`` points, wherever it lies and at any scale."""
    if not len(mesh.face_sizes):
        return LINES
    if (mesh.face_sizes < 3).any() or not np.isfinite(points).all():
        return FREE_FORM  # Every method refuses it.
    if len(mesh.face_sizes) > MOST_FACES:
        counts = mesh.vertex_count, len(mesh.edges), len(mesh.face_sizes), len(mesh.corner_verts)
        return glance(*counts, lambda face: points[mesh.corner_verts[mesh.face_starts[face] :][:3]])

    points = points.T.astype(np.float64, order="C")
    points -= points[:, mesh.corner_verts[:1]]
    points /= abs(points[:, mesh.corner_verts]).max() or 1
    whole = _without_cracks(mesh, points)
    is_grid = bool((whole.face_sizes == 4).all() and lattice_faces(whole).all())
    # A torus or a pipe of quads is a grid, but a washer is a part.
    if is_machined(whole, points, needs_edges=is_grid):
        return PART
    if is_grid:
        return GRID
    # The other methods would melt its corners, but for those at a triangle's ear, and flip slivers.
    if is_flat_cut_out(whole, points):
        return CUT_OUT
    return OUTLINES if _is_mostly_outlines(mesh) else FREE_FORM


def glance(
    vertices: int, edges: int, faces: int, corners: int, triangle: Callable[[int], ArrayLike]
) -> Pick:
    """The method for a mesh of these counts. ``triangle`` gives a face's first three points."""
    if corners == 4 * faces:
        return GRID if _counts_fit_a_grid(vertices, edges, faces) else FREE_FORM
    samples = np.array([triangle(face) for face in (_SAMPLES * faces).astype(int).tolist()], float)
    sides = (samples - samples[:, [1, 2, 0]]).T
    vectors = np.cross(sides[:, 0], sides[:, 1], axis=0)
    # A scan or a sculpt this dense has even faces, and no two that look exactly opposite ways.
    slender = is_slender(norm(sides).max(axis=0), norm(vectors))
    opposed = (unit(vectors).T @ unit(vectors)).min(axis=0) < -1 + 1e-9
    return PART if max(slender.mean(), opposed.mean()) > SLENDER_SHARE else FREE_FORM


def _is_mostly_outlines(mesh: Mesh) -> bool:
    """Whether most vertices only lie along n-gons, as in a filled circle or the regions of a map.

    Fair would keep each of them a corner on a boundary, and spill a concave face over its rim.
    """
    in_n_gons = mesh.corner_verts[mesh.face_sizes[mesh.corner_faces] > 4]
    is_along = flags_at(in_n_gons, mesh.vertex_count) & (mesh.valences == 2)
    return bool(2 * is_along.sum() > np.count_nonzero(mesh.vertex_face_counts))


def _counts_fit_a_grid(vertices: int, edges: int, quads: int) -> bool:
    """Whether one torus, tube or sheet of ``a x b`` quads has as many of each."""
    half_boundary, euler = edges - 2 * quads, vertices - edges + quads
    if euler == 0:
        return half_boundary == 0 or quads % half_boundary == 0
    square = half_boundary**2 - 4 * quads  # (a + b)² - 4ab = (a - b)²
    return euler == 1 and square >= 0 and math.isqrt(square) ** 2 == square


def _without_cracks(mesh: Mesh, points: Floats) -> Mesh:
    """The mesh with its boundaries joined where they coincide, as in STL and glTF files."""
    on_boundary = np.flatnonzero(mesh.unpaired_vertices)
    if not len(on_boundary):
        return mesh
    joined = np.arange(mesh.vertex_count)
    joined[on_boundary] = on_boundary[first_alike(list(points[:, on_boundary]), _CRACK)]
    if (joined[on_boundary] == on_boundary).all():
        return mesh
    return Mesh.from_faces(mesh.vertex_count, mesh.face_sizes, joined[mesh.corner_verts])
