"""Any polygon mesh: the rings first, and then the sheets between them. `sheets` has the figure."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..curves.lines import Ends
from ..rules.scheme import Scheme
from ..topology.creases import Creases
from ..topology.fans import Fans
from ..topology.features import Features, find_features
from ..topology.mesh import Mesh
from .cage_derivatives import CageDerivatives
from .fold_guard import corner_neighbours, guarded
from .net import Net
from .rings import Rings
from .sheets import Cells, Sheets
from .vertex_rings import VertexRings

# A patch depends on the vertices up to this many faces from its own.
REACH = 4
# For more than this share of the faces, tables of their own would cost more than they save.
_SMALL_PART = 0.7


class Patches:
    """Some faces, whose patches go to these ``(m + 1, m + 1, patches)`` rows of the result."""

    def __init__(self, mesh: Mesh, rows: Ints, levels: int, features: Features) -> None:
        if len(features.fans.rank) != len(mesh.next):
            features = features._replace(fans=Fans(mesh, features.edges))
        self._mesh, self._rows, self._levels, self._features = mesh, rows, levels, features
        self._is_sharp = features.edges[mesh.corner_edges]
        self._neighbours = corner_neighbours(mesh, self._is_sharp)
        self._derivatives = CageDerivatives(mesh, features)
        self._in_faces = Rings.in_faces(mesh.face_sizes)
        self._round_vertices = VertexRings(mesh, features.fans, features.vertices)

        is_quad = mesh.face_sizes == 4
        self._quads = mesh.face_starts[:-1][is_quad]
        """Each quad's first corner."""
        self._quad_rows = _quad_rows(rows, self._quads)
        self._others = np.flatnonzero(~is_quad[mesh.corner_faces])
        """The corners of the other faces, which are the slots of their rings."""
        self._in_others = Rings.in_faces(mesh.face_sizes[~is_quad])

    def place(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, moved: Flags
    ) -> None:
        """Write the faces that depend on a moved vertex. ``weights`` are the limiter's."""
        mesh = self._mesh
        changed = mesh.grown(moved, REACH)
        if not mesh.faces_with(changed).any():
            return
        needed = mesh.faces_with(mesh.grown(changed, REACH + 1))
        part = self if needed.mean() > _SMALL_PART else self._part(needed)
        part._write(out, points, weights, scheme, changed)

    def _part(self, faces: Flags) -> "Patches":
        """These faces alone. Their new boundary spoils the patches within `REACH` of it."""
        mesh, (sharp, pinned, _) = self._mesh.with_faces(faces), self._features
        features = find_features(mesh, Creases(1.0 * sharp, 1.0 * pinned))
        rows = self._rows[..., faces[self._mesh.corner_faces]]
        return Patches(mesh, rows, self._levels, features)

    def _write(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, changed: Flags
    ) -> None:
        """Write the faces that have a changed vertex."""
        mesh, rings, vertices = (
            self._mesh,
            self._round_vertices.rings,
            self._round_vertices.vertices,
        )
        first_in_faces, first_round_vertices = self._first_rings(points, weights, scheme)
        pins = points[:, vertices[rings.pinned]]
        round_vertices, centres = rings.refine(first_round_vertices, self._levels, scheme, pins)
        is_wanted = mesh.faces_with(changed)[mesh.corner_faces]

        quads = np.flatnonzero(is_wanted[self._quads])
        sheets = partial(self._quad_sheets, round_vertices)
        _write_sheets(out, sheets, quads, self._quad_rows.take(quads, axis=-1), scheme)
        if len(slots := np.flatnonzero(is_wanted[self._others])):
            first = first_in_faces.take(self._others)
            in_faces, middles = self._in_others.refine(first, self._levels, scheme)
            rows = self._rows.take(self._others[slots], axis=-1)
            _write_sheets(
                out, partial(self._patch_sheets, round_vertices, in_faces), slots, rows, scheme
            )
            scatter(out, rows[-1, -1], np.repeat(middles, self._in_others.sizes, axis=1)[:, slots])
        is_written = mesh.grown(changed)[vertices]
        scatter(out, vertices[is_written], centres[:, is_written])

    def _first_rings(self, points: Floats, weights: Floats, scheme: Scheme) -> tuple[Net, Net]:
        mesh, dh = self._mesh, self._derivatives.measure(points, weights, scheme)
        cage = Net(
            points.take(mesh.corner_verts, axis=1),
            dh.take(mesh.corner_sides, axis=1),
            dh.take(mesh.corner_sides[mesh.previous] ^ 1, axis=1),
        )
        in_faces = guarded(*self._in_faces.cut(cage, scheme), self._neighbours)
        return in_faces, self._round_vertices.first_level(in_faces, points, dh, scheme)

    def _quad_sheets(self, round_vertices: list[Net], quads: Ints) -> Sheets:
        corners = [self._quads[quads] + turns for turns in range(4)]
        levels: list[Cells] = [{} for _ in round_vertices]
        for cells, net in zip(levels, round_vertices, strict=True):
            for turns, corner in enumerate(corners):
                for (i, j), points in self._at_vertex(net, corner).items():
                    # Each corner's patch lies a quarter turn on from the one before.
                    for _ in range(turns):
                        i, j, points = -1 - j, i, points.turned()
                    cells[i, j] = points
        low_j, high_i, high_j, low_i = (np.flatnonzero(self._is_sharp[c]) for c in corners)
        return Sheets(4, levels, Ends(low_i, high_i), Ends(low_j, high_j))

    def _patch_sheets(self, round_vertices: list[Net], in_faces: list[Net], slots: Ints) -> Sheets:
        corners, in_others = self._others[slots], self._in_others
        levels = [
            self._at_vertex(at_vertices, corners)
            | {
                (-1, -2): in_face.take(in_others.next[slots]).turned(),
                (-2, -1): in_face.take(in_others.previous[slots]).turned(),
                (-2, -2): in_face.take(slots),
            }
            for at_vertices, in_face in zip(round_vertices, in_faces, strict=True)
        ]
        rings, corner_slots = self._round_vertices.rings, self._round_vertices.corner_slots
        after, before = self._mesh.next[corners], self._mesh.previous[corners]
        levels[0][2, 0] = round_vertices[0].take(rings.previous[corner_slots[after]]).turned()
        levels[0][0, 2] = round_vertices[0].take(rings.next[corner_slots[before]]).turned()
        low_i, low_j = (np.flatnonzero(self._is_sharp[c]) for c in (before, corners))
        return Sheets(
            3, levels, Ends.none()._replace(first=low_i), Ends.none()._replace(first=low_j)
        )

    def _at_vertex(self, net: Net, corners: Ints) -> Cells:
        """The three points that each corner's patch takes from the ring round its vertex."""
        rings, own = self._round_vertices.rings, self._round_vertices.corner_slots[corners]
        return {
            (1, 0): net.take(rings.next[own]),
            (0, 1): net.take(rings.previous[own]),
            (1, 1): net.take(own).turned(),
        }


def _write_sheets(
    out: Floats, sheets: Callable[[Ints], Sheets], chosen: Ints, rows: Ints, scheme: Scheme
) -> None:
    def refine(block: slice) -> Floats:
        return sheets(chosen[block]).refined(scheme)

    sheet_bytes = out.shape[1] * len(rows) ** 2 * scheme.number_bytes
    for block, refined in map_blocks(refine, len(chosen), sheet_bytes):
        scatter(out, rows[..., block], refined)


def _quad_rows(patch_rows: Ints, first_corners: Ints) -> Ints:
    """``(2m + 1, 2m + 1, quads)``: the rows of each quad, from those of its four patches."""
    size = len(patch_rows)
    rows = np.empty((2 * size - 1, 2 * size - 1, len(first_corners)), patch_rows.dtype)
    for turns in range(4):
        np.rot90(rows, -turns)[:size, :size] = patch_rows.take(first_corners + turns, axis=-1)
    return rows
