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

import numpy as np

from ..arrays import Flags, Floats, dot, flags_at, norm, ramp
from ..topology.faces import face_regions, region_planes
from ..topology.features import Features
from ..topology.kernels import kernel_points
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshSplit

# The fill fades in as the outline's inward turns add up to this many radians, and out again as the
# region warps by these shares of its radius. So nothing pops.
_CONCAVE = (0.0, 0.2)
_WARPED = (0.05, 0.15)
# The centre need see only this many points of each half edge.
_RIM_SAMPLES = 4


class ConcaveFill:
    """For the regions of a split mesh that have all their vertices on sharp edges."""

    def __init__(self, split: MeshSplit, features: Features, in_grids: Flags) -> None:
        """``in_grids`` flags the faces of grids, which need no fill unless they are one quad."""
        surface = split.surface
        on_sharp = flags_at(surface.edges[features.edges], surface.vertex_count)
        self._faces = ~surface.faces_with(~on_sharp)
        self._faces &= ~(in_grids & surface.faces_with(surface.vertex_face_counts > 1))
        self._split, self._mesh = split, surface.with_faces(self._faces)
        mesh, joins = self._mesh, ~features.edges[self._mesh.corner_edges]
        self._regions = face_regions(mesh, joins & (mesh.twin >= 0))
        # A region that runs on into other faces has no outline.
        leaks = flags_at(
            self._regions[mesh.corner_faces[joins & (mesh.twin < 0)]], len(self._regions)
        )
        self._is_closed, self._is_inner = ~leaks[self._regions], joins
        self._fans = features.fans.corner_fans[split.split_faces[split.mesh.corner_faces]][
            self._faces[surface.corner_faces]
        ]

    def shares(self, cage: Floats) -> Floats:
        """For each face that is split, from 0 to 1: how much of it is to be filled."""
        mesh, shares = self._mesh, np.zeros(len(self._faces))
        if not self._is_closed.any() or len(cage) not in (2, 3):
            return shares
        points = _in_space(cage)
        normals, warps = region_planes(mesh, points, self._regions)
        corners = points.take(mesh.corner_verts, axis=1)
        ahead, behind = (corners.take(to, axis=1) - corners for to in (mesh.next, mesh.previous))
        sines = dot(np.cross(behind, ahead, axis=0), normals.take(mesh.corner_faces, axis=1))
        angles = np.pi + np.arctan2(sines, -dot(ahead, behind))
        angles[(norm(ahead) == 0) | (norm(behind) == 0)] = 0
        # The outline's angle at a vertex is the sum over the corners of its fan.
        totals, counts = (
            np.bincount(self._fans, angles)[self._fans],
            np.bincount(self._fans)[self._fans],
        )
        inward = np.maximum(totals - np.pi, 0) / counts
        concavities = np.bincount(self._regions[mesh.corner_faces], inward, len(self._regions))
        concave = ramp(concavities[self._regions], *_CONCAVE)
        shares[self._faces] = self._is_closed * concave * (1 - ramp(warps, *_WARPED))
        return shares

    def fill(self, out: Floats, cage: Floats, shares: Floats) -> None:
        """Blend the faces of the result toward their fill, by their shares. Rims must be there."""
        faces, m = shares > 0, self._split.m
        if not faces.any():
            return
        mesh, own = self._split.surface.with_faces(faces), faces[self._faces]
        rows = self._split.patch_rows[..., faces[self._split.surface.corner_faces]]
        old = _in_space(np.moveaxis(out[rows], -1, 0).astype(np.float64))
        along_i, along_j = old[:, :, 0].copy(), old[:, 0].copy()
        is_inner, vertices = self._is_inner[own[self._mesh.corner_faces]], old[:, 0, 0]
        half_way = np.linspace(0, 0.5, m + 1)[:, None]
        for rim, straight, other in (
            (along_i, is_inner, mesh.next),
            (along_j, is_inner[mesh.previous], mesh.previous),
        ):
            line = vertices[:, None] + half_way * (vertices[:, other] - vertices)[:, None]
            rim[..., straight] = line[..., straight]

        rims = np.concatenate([along_j[:, :0:-1], along_i], axis=1)
        normals = region_planes(self._mesh, _in_space(cage), self._regions)[0][:, own]
        centres = _centres(mesh, rims[:, :: max(m // _RIM_SAMPLES, 1)], normals)[:, None]
        spokes = rims - centres[..., mesh.corner_faces]
        new = centres[..., mesh.corner_faces] + _scaled_rims(m) @ spokes
        new = old + shares[faces][mesh.corner_faces] * (new.reshape(old.shape) - old)
        new[:, :, 0, ~is_inner] = old[:, :, 0, ~is_inner]
        new[:, 0, :, ~is_inner[mesh.previous]] = old[:, 0, :, ~is_inner[mesh.previous]]
        new[:, 0, 0] = vertices
        out[rows] = np.moveaxis(new[: len(cage)], 0, -1)


def _centres(mesh: Mesh, rims: Floats, normals: Floats) -> Floats:
    """For each face, given ``(3, n, patches)`` points along its rim."""
    starts, ends = rims[:, :-1].reshape(3, -1), rims[:, 1:].reshape(3, -1)
    return kernel_points(starts, ends, np.tile(mesh.corner_faces, rims.shape[1] - 1), normals)[0]


def _scaled_rims(m: int) -> Floats:
    """``((m + 1)², 2m + 1)``: a patch's spokes from those of its rim, from (0, m) to (m, 0)."""
    i, j = np.indices((m + 1, m + 1)).reshape(2, -1, 1)
    scales = 1 - np.minimum(i, j) / m
    places = (i - j) / np.maximum(scales, 1 / m)
    weights: Floats = scales * np.maximum(1 - abs(places - np.arange(-m, m + 1)), 0)
    return weights


def _in_space(points: Floats) -> Floats:
    return points if len(points) == 3 else np.concatenate([points, np.zeros_like(points[:1])])
