"""UV maps that follow the points' movement along the surface, so that textures do not slide.

A map's islands are a flat mesh, and the method refines that as it does the cage. Where the islands
have the cage's proportions, both move alike. No position is used, so a pose cannot change the UVs.
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by
from ..cage.prepared import Creases, PreparedCage
from ..methods import method_for
from ..settings import Settings
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshParts, MeshSplit
from .interpolation import MeshInterpolation
from .parted import Parted

# Blender takes UVs this near to be one.
_SAME_UV = 1e-4
# Two edges in a row are even if they differ by less: a hundredth of a pixel of 1024.
_EVEN = 1e-5
# A face this much thinner than it is long has only the area that rounding gives it.
_EDGE_ON = 1e-4
# The shares of their movement that the UVs round a flipped face are left with, one after another.
_RETREAT = (1, 0.5, 0.25, 0)


def smoothed_uvs(split: MeshSplit, creases: Creases, settings: Settings, uvs: Floats) -> Floats:
    """The ``(corners, 2)`` UVs of the split. Outlines stay where they are, and no face flips."""
    surface, is_split = split.surface, split.split_faces[split.mesh.corner_faces]
    corners = np.ascontiguousarray(uvs.compress(is_split, axis=0).T)
    irregular = _irregular(surface, corners, creases)
    if not (irregular.any() and np.isfinite(corners).all()):
        return MeshInterpolation(split).interpolate(uvs, "corner")

    # As in Blender, an island also ends where it folds over, as the map of a mirrored model does.
    sides = _face_sides(surface, corners)[surface.corner_faces]
    parted = Parted.of(surface, np.vstack([corners, sides < 0]), _SAME_UV)
    islands, vertex_corners, edge_corners = parted
    outline = islands.unpaired_edges
    pinned = flags_at(islands.edges[outline], islands.vertex_count)
    held = Creases(
        np.maximum(creases.edges[surface.corner_edges[edge_corners]], outline),
        np.maximum(creases.vertices[surface.corner_verts[vertex_corners]], pinned),
    )
    flat, cage = MeshSplit(MeshParts.of(islands), split.levels), corners[:, vertex_corners]

    linear = MeshInterpolation(flat).interpolate(cage.T, "point")
    smooth = linear.copy()
    moved = flags_at(islands.corner_verts[irregular], islands.vertex_count)
    refiner = method_for(settings).for_uvs(flat, PreparedCage(islands, held))
    refiner.place(smooth, cage.astype(np.float64), settings, moved)
    outline_rows = flat.edge_rows[:, outline]
    smooth[outline_rows] = linear[outline_rows]
    quads = _unflipped(flat, sides, linear, smooth).take(flat.corner_verts(), axis=0)
    return quads if is_split.all() else np.concatenate([uvs[~is_split], quads])


def _irregular(mesh: Mesh, uvs: Floats, creases: Creases) -> Flags:
    """The corners where ``(2, corners)`` UVs are no even lattice of quads.

    Every method leaves such a lattice as linear interpolation does, which is far cheaper. Its rows
    run on across each inner edge::

                             next | twin
                                  |
        previous --------- corner | across --------- next[across]
    """
    across = mesh.across
    agrees = abs(uvs - uvs.take(across, axis=1)).max(axis=0) <= _SAME_UV
    is_inner = agrees & agrees[mesh.twin] & (mesh.twin >= 0)
    ahead = uvs.take(mesh.next, axis=1) - uvs
    is_uneven = norm(ahead.take(mesh.previous, axis=1) - ahead.take(across, axis=1)) > _EVEN
    is_creased = (creases.edges > 0)[mesh.corner_edges]
    in_quad = np.repeat(mesh.face_sizes == 4, mesh.face_sizes)
    irregular: Flags = (is_inner & (is_uneven | is_creased)) | ~in_quad
    return irregular


def _unflipped(flat: MeshSplit, sides: Floats, linear: Floats, smooth: Floats) -> Floats:
    """The smooth ``(m, 2)`` UVs, drawn back toward the linear ones round any face that flips."""
    mesh, result = flat.mesh, smooth
    retreats = np.zeros(mesh.vertex_count, dtype=np.intp)
    patches = np.flatnonzero(sides)
    while True:
        rows = flat.patch_rows.take(patches, axis=-1)
        is_flipped = _quad_areas(result, rows) * sides[patches] <= 0
        suspects = np.flatnonzero(is_flipped.any(axis=(0, 1)))
        # Part of a concave face is flipped to begin with.
        was_upright = _quad_areas(linear, rows[..., suspects]) * sides[patches[suspects]] > 0
        flipped = patches[suspects[(is_flipped[..., suspects] & was_upright).any(axis=(0, 1))]]
        faces = flags_at(mesh.corner_faces[flipped], len(mesh.face_sizes))
        vertices = flags_at(mesh.corner_verts[faces[mesh.corner_faces]], mesh.vertex_count)
        vertices &= retreats < len(_RETREAT) - 1
        if not vertices.any():
            return result
        retreats[vertices] += 1
        shares = np.array(_RETREAT, dtype=linear.dtype)[retreats, None]
        result = linear + MeshInterpolation(flat).interpolate(shares, "point") * (smooth - linear)
        patches = np.flatnonzero(mesh.faces_with(vertices)[mesh.corner_faces] & (sides != 0))


def _face_sides(mesh: Mesh, uvs: Floats) -> Floats:
    """1 for a face that lies upright, -1 for one that is mirrored, and 0 for one seen edge on."""
    corners = uvs.astype(np.float64)
    spokes = corners - corners[:, mesh.face_starts[mesh.corner_faces]]
    parts = np.stack([_cross(spokes, spokes[:, mesh.next]), dot(spokes, spokes)])
    areas, extents = sum_by(mesh.corner_faces, parts, len(mesh.face_sizes))
    sides: Floats = np.sign(areas) * (abs(areas) > _EDGE_ON * extents)
    return sides.astype(uvs.dtype)


def _quad_areas(uvs: Floats, patch_rows: Ints) -> Floats:
    """``(m, m, patches)``: twice the signed area of each quad."""
    grid = np.moveaxis(uvs.take(patch_rows, axis=0), -1, 0)
    return _cross(grid[:, 1:, 1:] - grid[:, :-1, :-1], grid[:, :-1, 1:] - grid[:, 1:, :-1])


def _cross(left: Floats, right: Floats) -> Floats:
    areas: Floats = left[0] * right[1] - left[1] * right[0]
    return areas
