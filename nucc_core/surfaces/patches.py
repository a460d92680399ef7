"""Any polygon mesh, one patch (see `mesh_split`) at a time.

A patch is a square of points with a margin of one point round it. Doo-Sabin's step is Chaikin's
in both directions there, except in two cells: at the vertex, and in the middle of the face. Those
are copied from the rings. Along a sharp edge the margin is that edge's curve, an *end* of `Lines`.
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..curves.lines import Ends, Lines, chaikin, midpoints
from ..rules.scheme import Scheme
from ..topology.fans import Fans
from ..topology.features import Features
from ..topology.mesh_split import MeshSplit
from .fold_guard import corner_neighbours, guarded
from .frames import Frame
from .net import Net
from .rings import Rings
from .start import Start
from .vertex_rings import VertexRings

# A patch depends on the vertices up to this many faces from its own.
REACH = 4


class Patches:
    """Some whole islands of a split mesh."""

    def __init__(self, split: MeshSplit, faces: Flags, features: Features) -> None:
        self._mesh = mesh = split.surface.with_faces(faces)
        self._levels, self._rows = split.levels, split.patch_rows
        if not faces.all():
            self._rows = split.patch_rows[..., faces[split.surface.corner_faces]]
        self._is_sharp = features.edges[mesh.corner_edges]
        self._neighbours = corner_neighbours(mesh, self._is_sharp)
        fans = features.fans if mesh is split.mesh else Fans(mesh, features.edges)
        self._start = Start(mesh, features, fans)
        self._faces = Rings.in_faces(mesh.face_sizes)
        self._vertices = VertexRings(mesh, fans, features.vertices)

    def place(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, moved: Flags
    ) -> None:
        """Write the patches that depend on a moved vertex. ``weights`` are the limiter's."""
        mesh, rings, vertices = self._mesh, self._vertices.rings, self._vertices.vertices
        first_in_faces, first_round_vertices = self._first_rings(points, weights, scheme)
        pins = points[:, vertices[rings.pinned]]
        in_faces, middles = self._faces.refine(first_in_faces, self._levels, scheme, pins[:, :0])
        round_vertices, corners = rings.refine(first_round_vertices, self._levels, scheme, pins)
        levels = list(zip(in_faces, round_vertices, strict=True))

        chosen = np.flatnonzero(mesh.faces_with(mesh.grown(moved, REACH))[mesh.corner_faces])

        def refine(block: slice) -> Floats:
            return self._refine(chosen[block], levels, scheme)

        patch_bytes = len(points) * len(self._rows) ** 2 * scheme.number_bytes
        for block, refined in map_blocks(refine, len(chosen), patch_bytes):
            scatter(out, self._rows[..., chosen[block]], refined)
        scatter(out, self._rows[-1, -1, mesh.face_starts[:-1]], middles)
        scatter(out, vertices, corners)

    def _first_rings(self, points: Floats, weights: Floats, scheme: Scheme) -> tuple[Net, Net]:
        mesh, guides = self._mesh, self._start.guides(points, weights, scheme)
        cage = Net(
            points.take(mesh.corner_verts, axis=1),
            guides.take(mesh.corner_sides, axis=1),
            guides.take(mesh.corner_sides[mesh.previous] ^ 1, axis=1),
        )
        in_faces = guarded(*self._faces.cut(cage, scheme, points[:, :0]), self._neighbours)
        return in_faces, self._vertices.first_level(in_faces, points, guides, scheme)

    def _refine(self, corners: Ints, levels: list[tuple[Net, Net]], scheme: Scheme) -> Floats:
        """``(dim, m + 1, m + 1, patches)``, in which the two irregular vertices mean nothing."""
        mesh, rings, slots = self._mesh, self._vertices.rings, self._vertices.corner_slots
        after, before, own = mesh.next[corners], mesh.previous[corners], slots[corners]
        ends_i, ends_j = (
            Ends(np.flatnonzero(self._is_sharp[edge]), corners[:0]) for edge in (before, corners)
        )
        # Each cell is a place in the patch and its points. Level 1 has two more than later ones.
        cells = [
            {
                (1, 0): round_vertices.take(rings.next[own]),
                (0, 1): round_vertices.take(rings.previous[own]),
                (1, 1): round_vertices.take(own).turned(),
                (-1, -2): in_faces.take(after).turned(),
                (-2, -1): in_faces.take(before).turned(),
                (-2, -2): in_faces.take(corners),
            }
            for in_faces, round_vertices in levels
        ]
        cells[0][2, 0] = levels[0][1].take(rings.previous[slots[after]]).turned()
        cells[0][0, 2] = levels[0][1].take(rings.next[slots[before]]).turned()
        if not scheme.single:
            return _through_levels(cells, ends_i, ends_j, scheme)
        frame = Frame.of_nets([net for level in cells for net in level.values()])
        cells = [{place: frame.net_in(net) for place, net in level.items()} for level in cells]
        return frame.points_out(_through_levels(cells, ends_i, ends_j, scheme))


def _through_levels(
    cells: list[dict[tuple[int, int], Net]], ends_i: Ends, ends_j: Ends, scheme: Scheme
) -> Floats:
    # The two outermost corners of a patch bear only on what the rings replace.
    net = Net(*(np.zeros((len(a), 3, 3, a.shape[-1]), a.dtype) for a in cells[0][1, 1]))
    for level, from_rings in enumerate(cells):
        if level:
            net = _cut(net, ends_i, ends_j, scheme)
        for (i, j), points in from_rings.items():
            for array, values in zip(net, points, strict=True):
                array[:, i, j] = values
    return _finish(net, ends_i, ends_j, scheme)


def _cut(net: Net, ends_i: Ends, ends_j: Ends, scheme: Scheme) -> Net:
    """The rule along i and Chaikin along j, plus the rule's offsets along j."""
    points, first = Lines(net.points, net.first, ends_i).cut(scheme)
    offsets, second = Lines(_flip(net.points), _flip(net.second), ends_j).cut(scheme)
    offsets -= chaikin(_flip(net.points), ends_j)
    points = _flip(chaikin(_flip(points), ends_j))
    points += chaikin(_flip(offsets), ends_i)
    return Net(points, _flip(chaikin(_flip(first), ends_j)), chaikin(_flip(second), ends_i))


def _finish(net: Net, ends_i: Ends, ends_j: Ends, scheme: Scheme) -> Floats:
    """The same for the output step."""
    points = Lines(net.points, net.first, ends_i).finish(scheme)
    offsets = Lines(_flip(net.points), _flip(net.second), ends_j).finish(scheme)
    offsets -= midpoints(_flip(net.points), ends_j)
    return _flip(midpoints(_flip(points), ends_j)) + midpoints(_flip(offsets), ends_i)


def _flip(array: Floats) -> Floats:
    """Swap i and j."""
    return array.swapaxes(1, 2)
