"""The limit surface of a split mesh, written to the rows of the result."""

from functools import cached_property

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, scatter
from ...blocks import cached_rows, map_blocks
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


class LimitSurface:
    """The faces of a mesh that are split."""

    def __init__(self, split: MeshSplit, sharpness: Sharpness) -> None:
        self._split, self._sharpness = split, sharpness
        self._unsettled = split.surface.faces_with(sharpness.unsettled(split.mesh))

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
    def _whole(self) -> list[_Region]:
        return self._regions(np.ones_like(self._unsettled))

    def _regions(self, faces: Flags) -> list[_Region]:
        levels = self._split.levels
        # At a low level, the limit near what is unsettled has to be found deeper down.
        deeper = faces & self._unsettled & (levels < QUALITY)
        return [
            _Region(self._split, self._sharpness, part, depth)
            for part, depth in ((faces, levels), (deeper, QUALITY))
            if part.any()
        ]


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
