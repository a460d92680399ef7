"""The limit surface of a split mesh, written to the rows of the result."""

from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, scatter
from ...blocks import cached_rows, map_blocks, small_products
from ...topology.chains import link_chains
from ...topology.mesh_split import MeshSplit
from .patches import LimitPatches
from .sharpness import QUALITY, Sharpness


class _Region:
    """Some faces, subdivided together with those round them, on which their limit depends."""

    def __init__(self, split: MeshSplit, sharpness: Sharpness, faces: Flags, depth: int) -> None:
        mesh = split.surface
        wanted = faces[mesh.corner_faces]
        around = mesh.faces_with(flags_at(mesh.corner_verts[wanted], mesh.vertex_count))
        self._patches = LimitPatches(mesh.with_faces(around), sharpness, depth)
        along = np.s_[:: 2 ** (depth - split.levels)]
        self._kept = along, along, np.s_[:] if faces.all() else wanted[around[mesh.corner_faces]]
        self._rows = split.patch_rows if faces.all() else split.patch_rows[..., wanted]

    def place(self, out: Floats, cage: Floats) -> None:
        for column, grid in zip(out.T, self._patches.evaluate(cage.astype(out.dtype)), strict=True):
            kept = grid[self._kept]
            for patches in cached_rows(kept.T):
                scatter(column[:, None], self._rows[..., patches], kept[None, ..., patches])


class _RegularQuads:
    """Quads between four regular vertices. Each is the cubic B-spline of sixteen points::

    j
    2   .   previous              The points that the corner c gives, and so, turned, do the
    1   b   c-------next          other three. a and b end the edges of the corner across from
    0   d   a   .                 c, and of the one across from that; d follows b.
        0   1   2  i
    """

    def __init__(self, split: MeshSplit, faces: Flags) -> None:
        mesh, first = split.surface, split.surface.face_starts[:-1][faces]
        corners, across = np.empty((4, 4, len(first)), dtype=np.intp), mesh.across
        for turns in range(4):
            c = first + turns
            a, b = mesh.next[across[c]], mesh.next[across[across[c]]]
            np.rot90(corners, -turns)[:2, :2] = [[mesh.next[b], b], [a, c]]
        self._stencils = mesh.corner_verts[corners].reshape(16, -1)
        self._rows = split.rectangle_rows(first[None, None])
        t = np.linspace(0, 1, len(self._rows))[:, None]
        far, near = np.hstack([1 - t, t]) ** 3 / 6, np.hstack([t, 1 - t])
        basis = np.hstack([far[:, :1], 2 / 3 - near**2 + near**3 / 2, far[:, 1:]])
        self._weights = np.kron(basis, basis)

    def place(self, out: Floats, cage: Floats) -> None:
        weights, points = self._weights.astype(out.dtype), cage.astype(out.dtype)
        for quads in small_products(self._stencils.shape[1], weights.size):
            around = points.take(self._stencils[:, quads], axis=1)
            # Seen from one of them, so that what is flat stays exactly so.
            refined = weights @ (around - around[:, :1])
            refined += around[:, :1]
            scatter(out, self._rows[..., quads], refined)


class LimitSurface:
    """The faces of a mesh that are split."""

    def __init__(self, split: MeshSplit, sharpness: Sharpness) -> None:
        self._split, self._sharpness = split, sharpness
        self._unsettled = split.surface.faces_with(sharpness.unsettled(split.mesh))
        mesh = split.surface
        is_odd = (mesh.face_sizes != 4)[mesh.corner_faces] | (sharpness.edges > 0)[
            mesh.corner_edges
        ]
        irregular = flags_at(mesh.corner_verts[is_odd], mesh.vertex_count) | (
            sharpness.vertices > 0
        )
        self._regular = ~mesh.faces_with(irregular | (mesh.vertex_face_counts != 4))

    def place(self, out: Floats, cage: Floats, moved: Flags) -> None:
        """Write at least the patches that depend on a moved one of ``(dim, n)`` vertices."""
        mesh = self._split.surface
        self.place_faces(out, cage, mesh.faces_with(mesh.grown(moved)))

    def place_faces(self, out: Floats, cage: Floats, faces: Flags) -> None:
        """Write at least these faces."""
        # For most of a mesh, tables of its own would cost more than they save.
        regions = self._regions(faces) if 2 * faces.sum() < len(faces) else self._whole
        for region in regions:
            region.place(out, cage)

    @cached_property
    def _whole(self) -> list[_Region | _RegularQuads]:
        return self._regions(np.ones_like(self._unsettled))

    def _regions(self, faces: Flags) -> list[_Region | _RegularQuads]:
        levels = self._split.levels
        # At a low level, the limit near what is unsettled has to be found deeper down.
        deeper = faces & self._unsettled & (levels < QUALITY)
        regions: list[_Region | _RegularQuads] = [
            _Region(self._split, self._sharpness, part, depth)
            for part, depth in ((faces & ~self._regular, levels), (deeper, QUALITY))
            if part.any()
        ]
        if (regular := faces & self._regular).any():
            regions.insert(0, _RegularQuads(self._split, regular))
        return regions


class Splines:
    """Some edges, and the ``(k + 1, edges)`` rows of the result that their points go to."""

    def __init__(self, edges: Ints, pinned: Flags, rows: Ints) -> None:
        beyond = link_chains(edges, pinned)
        before, after = edges.ravel()[beyond].reshape(-1, 2).T
        self._stencils, self._rows = np.stack([before, *edges.T, after]), rows
        self._runs_on = (beyond != np.arange(edges.size)).reshape(-1, 2).T

    def place(self, out: Floats, points: Floats, moved: Flags) -> None:
        """Write the edges that depend on a moved one of ``(dim, n)`` points."""
        chosen = np.flatnonzero(moved[self._stencils].any(axis=0))
        t = np.linspace(0, 1, len(self._rows))
        # The weights of the edge's two points, and of their second differences.
        basis = np.stack([1 - t, t, (1 - t) ** 3 / 6, t**3 / 6], axis=1)

        def evaluate(block: slice) -> Floats:
            around = points.take(self._stencils[:, chosen[block]], axis=1)
            # An end has no second difference, which is what makes the curve reach it.
            second_differences = np.diff(around, 2, axis=1) * self._runs_on[:, chosen[block]]
            curve: Floats = basis @ np.concatenate([around[:, 1:3], second_differences], axis=1)
            return curve

        for block, curve in map_blocks(
            evaluate, len(chosen), points.itemsize * len(points) * len(t)
        ):
            scatter(out, self._rows[:, chosen[block]], curve)
