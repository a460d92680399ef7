"""Flat faces with a sharp, concave outline, filled from a point that sees all of that outline.

The mean of such a face's vertices may lie outside it, and any scheme that shrinks toward the mean
then spills over the rim. Here each patch is filled with scaled copies of its own piece of rim::

    j
    3   o---o---o---c      The rim is i = 0 and j = 0, and c is the centre.
    2   o   o---o   :      Points with min(i, j) = 1 are the rim, scaled by 2/3 toward c;
    1   o   o---:---:      those with 2, the rim scaled by 1/3.
    0   o---o---o---o
        0   1   2   3  i
"""

from functools import partial

import numpy as np

from ....arrays import Flags, Floats, Ints, dot, flags_at, norm, ramp, starts_of, sum_by
from ....cage.normals import corner_angles, face_regions, region_planes
from ....cage.prepared import PreparedCage
from ....topology.mesh import Mesh
from ....topology.mesh_split import MeshSplit

# The fill fades in as the outline's inward turns add up to this many radians, and out again as the
# region warps by these shares of its radius. So nothing pops.
_CONCAVE = (0.0, 0.2)
_WARPED = (0.05, 0.15)
# The centre need see only this many points of each half edge.
_RIM_SAMPLES = 4
# The search softens "the nearest edge" over these lengths in turn, in radii of the polygon. A fixed
# number of smooth steps keeps the result continuous in the points.
_SOFTNESS = np.geomspace(0.5, 1e-3, 32)
# Keeps a step finite along a slot, where no edge resists it.
_DRAG = 0.05
# With no kernel the deepest point may lie far outside, so the way to it fades out at these depths.
_NO_KERNEL = (-0.2, -0.05)
_TINY = 1e-300


class ConcaveFill:
    """For the *regions* of a split mesh: faces between sharp edges, with no vertex inside."""

    def __init__(self, split: MeshSplit, prepared: PreparedCage, in_grids: Flags) -> None:
        """``in_grids`` flags the faces of grids, which need no fill unless they are one quad."""
        surface = split.surface
        on_sharp = flags_at(surface.edges[prepared.sharp], surface.vertex_count)
        self._faces = ~surface.faces_with(~on_sharp)
        self._faces &= ~(in_grids & surface.faces_with(surface.vertex_face_counts > 1))
        self._split, self._mesh = split, (mesh := surface.with_faces(self._faces))
        self._is_inner = ~prepared.sharp[mesh.corner_edges]
        self._regions = face_regions(mesh, self._is_inner & (mesh.twin >= 0))
        # A region that runs on into other faces has no outline.
        running_on = self._regions[mesh.corner_faces[self._is_inner & (mesh.twin < 0)]]
        self._is_closed = ~np.isin(self._regions, running_on)
        split_fans = prepared.fans.corner_fans[split.split_faces[split.mesh.corner_faces]]
        self._fans = split_fans[self._faces[surface.corner_faces]]

    def shares(self, cage: Floats) -> Floats:
        """For each face that is split, from 0 to 1: how much of it is to be filled."""
        shares = np.zeros(len(self._faces))
        if self._is_closed.any() and len(cage) in (2, 3):
            normals, warps = region_planes(self._mesh, _in_space(cage), self._regions)
            concave = ramp(self._inward_turns(_in_space(cage), normals), *_CONCAVE)
            shares[self._faces] = np.where(
                self._is_closed, concave * (1 - ramp(warps, *_WARPED)), 0
            )
        return shares

    def fill(self, out: Floats, cage: Floats, shares: Floats) -> None:
        """Blend the faces of the result toward their fill, by their shares. Rims must be there."""
        faces, surface, m = shares > 0, self._split.surface, self._split.m
        if not faces.any():
            return
        mesh, chosen = surface.with_faces(faces), faces[self._faces]
        rows = self._split.patch_rows[..., faces[surface.corner_faces]]
        is_inner = self._is_inner[chosen[self._mesh.corner_faces]]
        old = _in_space(np.moveaxis(out[rows], -1, 0).astype(np.float64))
        rims = _rims(mesh, old, is_inner)
        normals, _ = region_planes(self._mesh, _in_space(cage), self._regions)
        centres = _centres(mesh, rims[:, :: max(m // _RIM_SAMPLES, 1)], normals[:, chosen])
        filled = (centres + _scaled_rims(m) @ (rims - centres)).reshape(old.shape)

        # Sharp edges stay to the last digit, since other faces share them.
        blends = np.tile(shares[faces][mesh.corner_faces], (m + 1, m + 1, 1))
        blends[0, 0] = blends[:, 0, ~is_inner] = blends[0, :, ~is_inner[mesh.previous]] = 0
        out[rows] = np.moveaxis((old + blends * (filled - old))[: len(cage)], 0, -1)

    def _inward_turns(self, points: Floats, normals: Floats) -> Floats:
        """For each face: by how many radians, in all, its region's outline turns inward."""
        mesh, fans = self._mesh, self._fans
        angles = corner_angles(mesh, points, normals)
        # The outline's angle at a vertex is the sum over the corners of its fan, which share it.
        excess = np.maximum(np.bincount(fans, angles) - np.pi, 0)[fans] / np.bincount(fans)[fans]
        sums = sum_by(self._regions[mesh.corner_faces], excess[None], len(self._regions))
        return sums.ravel().take(self._regions)


def _rims(mesh: Mesh, patches: Floats, is_inner: Flags) -> Floats:
    """``(3, 2m + 1, patches)``, from (0, m) to (m, 0). Edges inside a region are made straight."""
    vertices, half_way = patches[:, :1, 0], np.linspace(0, 0.5, patches.shape[1])[:, None]
    ahead, behind = (
        vertices + half_way * (vertices[..., to] - vertices) for to in (mesh.next, mesh.previous)
    )
    along_i = np.where(is_inner, ahead, patches[:, :, 0])
    along_j = np.where(is_inner[mesh.previous], behind, patches[:, 0])
    return np.concatenate([along_j[:, :0:-1], along_i], axis=1)


def _centres(mesh: Mesh, rims: Floats, normals: Floats) -> Floats:
    """``(3, 1, patches)``: that of each patch's face, given ``(3, n, patches)`` points of rim."""
    starts, ends = (each.swapaxes(1, 2).reshape(3, -1) for each in (rims[:, :-1], rims[:, 1:]))
    centres, _ = kernel_points(starts, ends, mesh.face_sizes * (rims.shape[1] - 1), normals)
    return centres[:, None, mesh.corner_faces]


def _scaled_rims(m: int) -> Floats:
    """``((m + 1)², 2m + 1)``: a patch's spokes from those of its rim, from (0, m) to (m, 0)."""
    i, j = np.indices((m + 1, m + 1)).reshape(2, -1, 1)
    scales = 1 - np.minimum(i, j) / m
    places = (i - j) / np.maximum(scales, 1 / m)
    weights: Floats = scales * np.maximum(1 - abs(places - np.arange(-m, m + 1)), 0)
    return weights


def _in_space(points: Floats) -> Floats:
    return points if len(points) == 3 else np.concatenate([points, np.zeros_like(points[:1])])


def kernel_points(
    starts: Floats, ends: Floats, sizes: Ints, normals: Floats
) -> tuple[Floats, Floats]:
    """For each polygon: a point in its kernel, and the kernel's depth in radii of the polygon.

    ``starts`` and ``ends`` are ``(3, edges)``, polygon after polygon, which have these ``sizes``.
    The point is the mean of the starts, moved until it is half as deep as the deepest point. The
    depth is negative if there is no kernel, and well below 0 the mean stays.
    """
    firsts = starts_of(sizes)[:-1]
    on_edges = partial(np.repeat, repeats=sizes, axis=-1)
    total, least, greatest = (
        partial(pick.reduceat, indices=firsts, axis=-1) for pick in (np.add, np.minimum, np.maximum)
    )
    means = total(starts) / sizes
    spokes = starts - on_edges(means)
    radii = total(norm(spokes)) / sizes + _TINY
    inward = np.cross(on_edges(normals), ends - starts, axis=0)
    lengths = norm(inward)
    inward = np.ascontiguousarray(inward) / (lengths + _TINY)  # `cross` leaves it transposed.
    # An edge of no length hides nothing.
    at_mean = np.where(lengths > 0, -dot(inward, spokes) / on_edges(radii), 1.0)

    deepest = np.zeros_like(means)
    for softness in _SOFTNESS:
        # A step of Newton's method on the sum of exp(-depth / softness) over the edges.
        depths = at_mean + dot(inward, on_edges(deepest))
        pulls = np.exp((on_edges(least(depths)) - depths) / softness)
        forces = pulls / on_edges(total(pulls)) * inward
        stiffness = total(forces[:, None] * inward).T + _DRAG * np.eye(3)
        deepest += softness * np.linalg.solve(stiffness, total(forces).T[..., None])[..., 0].T

    depths = at_mean + dot(inward, on_edges(deepest))
    depth = least(depths)
    wanted = on_edges(np.minimum(depth, depth / 2))
    shortfalls = np.maximum(wanted - at_mean, 0)
    ways = greatest(shortfalls / (shortfalls + depths - wanted + _TINY))
    ways *= ramp(depth, *_NO_KERNEL)
    return means + ways * radii * deepest, depth
