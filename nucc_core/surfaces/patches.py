"""Any polygon mesh, one patch (see `mesh_split`) at a time.

A patch's *net* has a point on each of its quads, and a margin of one point round those. Doo-Sabin's
step is Chaikin's in both directions there, except round the vertex and round the middle of the
face. Those points are copied from the rings. At level 1 the net has 3 x 3 points, and at 2, 4 x 4::

     j   level 1             j   level 2
     2   a   F   .           3   +   +   F   .       V  from the ring round the vertex
     1   V   X   F           2   +   +   F   F       F  from the ring in the face; X is in both
     0   .   V   b           1   V   V   +   +       a, b  from the rings of the next two vertices
         0   1   2  i        0   .   V   +   +       +  from the level before
                                 0   1   2   3  i    .  bears only on what the rings replace

Along a sharp edge the margin is that edge's curve, an *end* of `Lines`.
"""

import numpy as np

from ..arrays import Flags, Floats, Ints, scatter
from ..blocks import map_blocks
from ..curves.lines import Ends, Lines, chaikin, midpoints
from ..rules.scheme import Scheme
from ..topology.creases import Creases
from ..topology.fans import Fans
from ..topology.features import Features, find_features
from ..topology.mesh import Mesh
from .cage_derivatives import CageDerivatives
from .fold_guard import corner_neighbours, guarded
from .frames import Frame
from .net import Net
from .rings import Rings
from .vertex_rings import VertexRings

# A patch depends on the vertices up to this many faces from its own.
REACH = 4
# For more than this share of the faces, tables of their own would cost more than they save.
_SMALL_PART = 0.7

Cells = dict[tuple[int, int], Net]
"""For places ``(i, j)`` of the net, one point for each patch."""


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

    def place(
        self, out: Floats, points: Floats, weights: Floats, scheme: Scheme, moved: Flags
    ) -> None:
        """Write the patches that depend on a moved vertex. ``weights`` are the limiter's."""
        mesh = self._mesh
        changed = mesh.grown(moved, REACH)
        wanted, needed = mesh.faces_with(changed), mesh.faces_with(mesh.grown(changed, REACH))
        if needed.mean() > _SMALL_PART:
            self._write(out, points, weights, scheme, wanted, changed)
        elif wanted.any():
            self._part(needed)._write(out, points, weights, scheme, wanted[needed], changed)

    def _part(self, faces: Flags) -> "Patches":
        """These faces alone. Their new boundary spoils the patches within `REACH` of it."""
        mesh, (sharp, pinned, _) = self._mesh.with_faces(faces), self._features
        features = find_features(mesh, Creases(1.0 * sharp, 1.0 * pinned))
        rows = self._rows[..., faces[self._mesh.corner_faces]]
        return Patches(mesh, rows, self._levels, features)

    def _write(
        self,
        out: Floats,
        points: Floats,
        weights: Floats,
        scheme: Scheme,
        faces: Flags,
        changed: Flags,
    ) -> None:
        """Write the patches of these faces that lie at a changed vertex."""
        mesh, rings, vertices = (
            self._mesh,
            self._round_vertices.rings,
            self._round_vertices.vertices,
        )
        first_in_faces, first_round_vertices = self._first_rings(points, weights, scheme)
        pins = points[:, vertices[rings.pinned]]
        in_faces, middles = self._in_faces.refine(first_in_faces, self._levels, scheme)
        round_vertices, centres = rings.refine(first_round_vertices, self._levels, scheme, pins)
        levels = list(zip(in_faces, round_vertices, strict=True))
        chosen = np.flatnonzero(changed[mesh.corner_verts])

        def refine(block: slice) -> Floats:
            return self._refined(chosen[block], levels, scheme)

        patch_bytes = len(points) * len(self._rows) ** 2 * scheme.number_bytes
        for block, refined in map_blocks(refine, len(chosen), patch_bytes):
            scatter(out, self._rows[..., chosen[block]], refined)
        scatter(out, self._rows[-1, -1, mesh.face_starts[:-1][faces]], middles[:, faces])
        scatter(out, vertices[changed[vertices]], centres[:, changed[vertices]])

    def _first_rings(self, points: Floats, weights: Floats, scheme: Scheme) -> tuple[Net, Net]:
        mesh, dh = self._mesh, self._derivatives.measure(points, weights, scheme)
        cage = Net(
            points.take(mesh.corner_verts, axis=1),
            dh.take(mesh.corner_sides, axis=1),
            dh.take(mesh.corner_sides[mesh.previous] ^ 1, axis=1),
        )
        in_faces = guarded(*self._in_faces.cut(cage, scheme), self._neighbours)
        return in_faces, self._round_vertices.first_level(in_faces, points, dh, scheme)

    def _refined(self, corners: Ints, levels: list[tuple[Net, Net]], scheme: Scheme) -> Floats:
        """``(dim, m + 1, m + 1, patches)``, in which the two irregular vertices mean nothing."""
        no_lines = Ends.none().last
        ends_i = Ends(np.flatnonzero(self._is_sharp[self._mesh.previous[corners]]), no_lines)
        ends_j = Ends(np.flatnonzero(self._is_sharp[corners]), no_lines)
        cells = self._cells(corners, levels)
        if not scheme.single:
            return _through_levels(cells, ends_i, ends_j, scheme)
        frame = Frame.of_nets(list(cells[0].values()))
        cells = [{place: frame.net_in(net) for place, net in level.items()} for level in cells]
        return frame.points_out(_through_levels(cells, ends_i, ends_j, scheme))

    def _cells(self, corners: Ints, levels: list[tuple[Net, Net]]) -> list[Cells]:
        """For each level, what the figure takes from the rings. Negative places count back."""
        rings, slots = self._round_vertices.rings, self._round_vertices.corner_slots
        after, before, own = self._mesh.next[corners], self._mesh.previous[corners], slots[corners]
        cells: list[Cells] = [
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
        _, round_vertices = levels[0]
        cells[0][2, 0] = round_vertices.take(rings.previous[slots[after]]).turned()
        cells[0][0, 2] = round_vertices.take(rings.next[slots[before]]).turned()
        return cells


def _through_levels(cells: list[Cells], ends_i: Ends, ends_j: Ends, scheme: Scheme) -> Floats:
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
    points, dh_i = Lines(net.points, net.dh_i, ends_i).cut(scheme)
    offsets, dh_j = Lines(_flip(net.points), _flip(net.dh_j), ends_j).cut(scheme)
    offsets -= chaikin(_flip(net.points), ends_j)
    points = _flip(chaikin(_flip(points), ends_j))
    points += chaikin(_flip(offsets), ends_i)
    return Net(points, _flip(chaikin(_flip(dh_i), ends_j)), chaikin(_flip(dh_j), ends_i))


def _finish(net: Net, ends_i: Ends, ends_j: Ends, scheme: Scheme) -> Floats:
    """The same for the output step."""
    points = Lines(net.points, net.dh_i, ends_i).finish(scheme)
    offsets = Lines(_flip(net.points), _flip(net.dh_j), ends_j).finish(scheme)
    offsets -= midpoints(_flip(net.points), ends_j)
    return _flip(midpoints(_flip(points), ends_j)) + midpoints(_flip(offsets), ends_i)


def _flip(array: Floats) -> Floats:
    """Swap i and j."""
    return array.swapaxes(1, 2)
