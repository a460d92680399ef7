"""Any polygon mesh: the rings first, and then the sheets between them. `sheets` has the figure."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, scatter
from ...blocks import map_blocks
from ...cage.prepared import PreparedCage
from .derivatives import CageDerivatives
from .nets import Net
from .repairs.fold_guard import corner_neighbours, guarded
from .rings import Rings
from .scheme import Scheme
from .sheets import RingLevels, Sheets, patch_sheets, quad_sheets, regular_sheets
from .vertex_rings import VertexRings

# A face depends on the vertices up to this many faces from its own: one for the fold guard, one
# for the first cut, and one for the second derivatives. The limiter's weights scale those
# derivatives, so a face depends on them up to one face fewer.
REACH = 3
# For more than this share of the faces, tables of their own would cost more than they save.
_SMALL_PART = 0.7


class Patches:
    """Some faces, whose patches go to these ``(m + 1, m + 1, patches)`` rows of the result."""

    def __init__(self, prepared: PreparedCage, rows: Ints, levels: int) -> None:
        self._prepared, self._rows, self._levels = prepared, rows, levels
        self._mesh = mesh = prepared.mesh
        self._is_sharp = prepared.sharp[mesh.corner_edges]
        self._neighbours = corner_neighbours(mesh, self._is_sharp)
        self._derivatives = CageDerivatives(prepared)
        self._in_faces = Rings.in_faces(mesh.face_sizes)
        self._round_vertices = VertexRings(mesh, prepared.fans, prepared.pinned)

        fans, is_quad = prepared.fans, mesh.face_sizes == 4
        at_irregular = ~self._round_vertices.rings.is_regular[fans.corner_fans]
        is_regular = is_quad & ~flags_at(mesh.corner_faces[at_irregular], len(is_quad))
        self._regular = _Batch.of_quads(rows, mesh.face_starts[:-1][is_regular])
        self._irregular = _Batch.of_quads(rows, mesh.face_starts[:-1][is_quad & ~is_regular])
        others = np.flatnonzero(~is_quad[mesh.corner_faces])
        self._others = _Batch(others, rows.take(others, axis=-1))
        self._in_others = Rings.in_faces(mesh.face_sizes[~is_quad])

        # Only the rings at a face that is no regular quad are needed beyond the first level.
        is_needed = flags_at(fans.corner_fans[~is_regular[mesh.corner_faces]], len(fans.sizes))
        self._needed_rings, self._needed_slots = self._round_vertices.rings.part(is_needed)
        self._needed_vertices = fans.vertices[is_needed]

    def place(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, changed: Flags
    ) -> None:
        """Write the faces that have a changed vertex. ``weights`` are the limiter's."""
        mesh = self._mesh
        if not mesh.faces_with(changed).any():
            return
        needed = mesh.faces_with(mesh.grown(changed, REACH + 1))
        part = self if needed.mean() > _SMALL_PART else self._part(needed)
        part._write(out, points, weights, scheme, changed)

    def _part(self, faces: Flags) -> "Patches":
        """These faces alone. Their new boundary spoils the patches within `REACH` of it."""
        # Indexing would put the patches first in memory, and each later `take` would copy it all.
        rows = self._rows.compress(faces[self._mesh.corner_faces], axis=-1)
        return Patches(self._prepared.with_faces(faces), rows, self._levels)

    def _write(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, changed: Flags
    ) -> None:
        """Write the faces that have a changed vertex."""
        mesh, levels, is_sharp = self._mesh, self._levels, self._is_sharp
        is_wanted = mesh.faces_with(changed)[mesh.corner_faces]
        first_in_faces, first = self._first_rings(points, weights, scheme)
        corner_slots = self._round_vertices.corner_slots
        at_first_level = RingLevels(self._round_vertices.rings, [first], corner_slots)
        self._regular.write(out, partial(regular_sheets, at_first_level, levels), is_wanted, scheme)

        rings, slots, vertices = self._needed_rings, self._needed_slots, self._needed_vertices
        pins = points[:, vertices[rings.pinned]]
        nets, centres = rings.refine(first.take(slots), levels, scheme, pins)
        new_slots = _renumbered(slots, first.points.shape[1])
        round_vertices = RingLevels(rings, nets, new_slots[corner_slots])
        sheets = partial(quad_sheets, round_vertices, is_sharp)
        self._irregular.write(out, sheets, is_wanted, scheme)

        corners, rows = self._others
        if (wanted := is_wanted[corners]).any():
            nets, middles = self._in_others.refine(first_in_faces.take(corners), levels, scheme)
            in_faces = RingLevels(self._in_others, nets, _renumbered(corners, len(mesh.next)))
            sheets = partial(patch_sheets, mesh, round_vertices, in_faces, is_sharp)
            self._others.write(out, sheets, is_wanted, scheme)
            middles = np.repeat(middles, self._in_others.sizes, axis=1)
            scatter(out, rows[-1, -1, wanted], middles[:, wanted])
        is_written = mesh.grown(changed)[vertices]
        scatter(out, vertices[is_written], centres[:, is_written])

    def _first_rings(self, points: Floats, weights: Floats, scheme: Scheme) -> tuple[Net, Net]:
        mesh, dh = self._mesh, self._derivatives.measure(points, weights, scheme)
        cage = Net(
            points.take(mesh.corner_verts, axis=1),
            dh.take(mesh.corner_sides, axis=1),
            dh.take(mesh.back_sides, axis=1),
        )
        in_faces = guarded(*self._in_faces.cut(cage, scheme), self._neighbours)
        return in_faces, self._round_vertices.first_level(in_faces, points, dh, scheme)


class _Batch(NamedTuple):
    """Sheets of one kind."""

    corners: Ints
    """The corner at each one's (0, 0)."""
    rows: Ints
    """``(i, j, sheets)``: where their points go in the result."""

    @classmethod
    def of_quads(cls, patch_rows: Ints, first_corners: Ints) -> "_Batch":
        """Each quad has ``(2m + 1, 2m + 1)`` rows, from those of its four patches."""
        size = len(patch_rows)
        rows = np.empty((2 * size - 1, 2 * size - 1, len(first_corners)), patch_rows.dtype)
        for turns in range(4):
            np.rot90(rows, -turns)[:size, :size] = patch_rows.take(first_corners + turns, axis=-1)
        return cls(first_corners, rows)

    def write(
        self, out: Floats, sheets_at: Callable[[Ints], Sheets], is_wanted: Flags, scheme: Scheme
    ) -> None:
        """Refine and write the sheets at the wanted corners."""
        chosen = np.flatnonzero(is_wanted[self.corners])

        def refine(block: slice) -> Floats:
            return sheets_at(self.corners[chosen[block]]).refined(scheme)

        sheet_bytes = out.shape[1] * len(self.rows) ** 2 * scheme.number_bytes
        for block, refined in map_blocks(refine, len(chosen), sheet_bytes):
            scatter(out, self.rows.take(chosen[block], axis=-1), refined)


def _renumbered(kept: Ints, count: int) -> Ints:
    """For each of this many indices, its place among the kept ones, which are in order."""
    places: Ints = np.cumsum(flags_at(kept, count)) - 1
    return places
