"""The tensor product, on the islands of a mesh that are plain grids.

Each quad is refined by itself, from the edges that lie in line with it. So a grid needs no rows
and columns, its vertices may come in any order, and any number of grids are one batch.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, mask_of, scatter
from ..blocks import map_blocks
from ..curves.chains import segments_of
from ..curves.segments import Segments
from ..rules.scheme import Scheme
from ..topology.features import Marks
from ..topology.mesh import Mesh
from ..topology.mesh_split import MeshSplit


def grid_faces(mesh: Mesh, features: Marks) -> Mask:
    """The faces of the islands that are sheets, tubes or tori of quads with nothing kept sharp."""
    on_border = mesh.twin < 0
    face_counts = mesh.vertex_face_counts
    border_counts = np.bincount(mesh.corner_verts[on_border], minlength=mesh.vertex_count)
    inside = (border_counts == 0) & (face_counts == 4)
    on_side = (border_counts == 1) & (face_counts == 2)
    regular = np.where(features.vertices, face_counts == 1, inside | on_side)

    shared = np.bincount(mesh.corner_edges, minlength=len(mesh.edges)) > 1
    odd = (mesh.face_sizes != 4)[mesh.corner_faces] | (features.edges & shared)[mesh.corner_edges]
    irregular = ~regular | mask_of(mesh.corner_verts[odd], mesh.vertex_count)
    return ~mesh.faces_with(mesh.whole_islands(irregular))


class Grids:
    """Rows then columns, and columns then rows. The rule is not linear, so their mean is taken."""

    def __init__(self, split: MeshSplit, faces: Mask) -> None:
        self._mesh = mesh = split.surface.with_faces(faces)
        self._levels = split.levels
        self._rows = split.quad_rows(split.surface.face_starts[:-1][faces])
        self._edges = segments_of(mesh.edges, _straight_on(mesh))

        # The second pass crosses a quad from one edge to the opposite one. Its "points" are whole
        # refined edges, named by the side that they start from.
        corners, opposite = np.arange(len(mesh.next)), mesh.next[mesh.next]
        beyond = np.where(mesh.twin < 0, corners, opposite[mesh.twin])
        self._crossings = []
        for start, turned in ((corners[0::4], np.s_[3:]), (corners[3::4], np.s_[:3])):
            crossing = Segments.between(start, opposite[start], beyond, mesh.corner_sides)
            # Opposite edges of a face run opposite ways; all six must run as i, or j, does.
            crossing.stencil[turned] ^= 1
            self._crossings.append(crossing)

    def place(self, out: Floats, points: Floats, scheme: Scheme, wanted: Mask) -> None:
        """Write the quads that have a wanted vertex."""
        chosen = np.flatnonzero(self._mesh.faces_with(wanted))
        by_side = self._refined_edges(points, scheme, chosen)

        def refine(block: slice) -> Floats:
            along_j, along_i = (
                self._refine(crossing[chosen[block]], by_side, scheme)
                for crossing in self._crossings
            )
            along_i += along_j.swapaxes(1, 2)
            along_i *= 0.5
            return along_i

        for block, refined in map_blocks(refine, len(chosen), len(points) * len(self._rows) ** 2):
            scatter(out, self._rows[..., chosen[block]], refined)

    def _refine(self, segments: Segments, points: Floats, scheme: Scheme) -> Floats:
        refine = segments.refine_in_single if scheme.single else segments.refine
        return refine(points, self._levels, scheme)

    def _refined_edges(self, points: Floats, scheme: Scheme, quads: Ints) -> Floats:
        """The first pass, ``(dim, k + 1, sides)``, filled in where these quads need it."""
        sides = np.hstack([crossing.stencil[:, quads] for crossing in self._crossings])
        needed = np.flatnonzero(mask_of(sides >> 1, len(self._edges)))
        by_side = np.empty((len(points), len(self._rows), 2 * len(self._edges)))

        def refine(block: slice) -> Floats:
            return self._refine(self._edges[needed[block]], points, scheme)

        for block, refined in map_blocks(refine, len(needed), len(points) * len(self._rows)):
            by_side[..., 2 * needed[block]] = refined
            by_side[..., 2 * needed[block] + 1] = refined[:, ::-1]
        return by_side


def _straight_on(mesh: Mesh) -> Ints:
    """What `link_chains` gives for chains, for the rows and columns of grids."""
    beyond, sides = np.arange(mesh.edges.size), mesh.corner_sides
    before, after = mesh.twin[mesh.previous], mesh.twin[mesh.next]
    beyond[sides[before >= 0]] = sides[mesh.previous[before[before >= 0]]]
    beyond[sides[after >= 0] ^ 1] = sides[mesh.next[after[after >= 0]]] ^ 1
    return beyond
