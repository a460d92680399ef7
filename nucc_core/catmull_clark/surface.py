"""The limit surface of a split mesh, written to the rows of the result."""

from functools import cached_property

import numpy as np

from ..arrays import Flags, Floats, flags_at, scatter
from ..blocks import cached_rows
from ..topology.mesh_split import MeshSplit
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
        faces = mesh.faces_with(mesh.grown(moved))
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
