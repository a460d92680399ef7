"""A cage with some of its faces cut into pieces, before the split."""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Ints, Values, cyclic_shift, starts_of
from ..topology.mesh import Mesh
from .prepared import Creases


class Cuts(NamedTuple):
    """A mesh with more faces, and more edges after its old ones. Its vertices are the same."""

    mesh: Mesh
    faces: Ints
    """Each face's old one."""
    corners: Ints
    """Each corner's old one."""
    creases: Creases
    """Those of the old mesh, with its caps' rims: a piece of a cap no longer looks like one."""

    def on_edges(self, values: Values) -> Values:
        """Values on the old edges, followed by zeros for the new ones."""
        return _padded(values, len(self.mesh.edges))


def with_pieces(mesh: Mesh, creases: Creases, is_cut: Flags, pieces: list[Ints]) -> Cuts:
    """The faces that are not cut, and then the pieces, each given as old corners."""
    sizes = np.concatenate([mesh.face_sizes[~is_cut], list(map(len, pieces))])
    corners = np.concatenate([np.flatnonzero(~is_cut[mesh.corner_faces]), *pieces])
    starts = starts_of(sizes)
    following = corners[cyclic_shift(starts, 1)]
    is_new, corner_edges = following != mesh.next[corners], mesh.corner_edges[corners]
    pairs = np.sort(mesh.corner_verts[np.stack([corners, following], axis=1)[is_new]])
    new_edges, numbers = np.unique(pairs, axis=0, return_inverse=True)
    corner_edges[is_new] = len(mesh.edges) + numbers.ravel()
    edges = np.vstack([mesh.edges, new_edges])
    cut = Mesh(mesh.vertex_count, edges, sizes, mesh.corner_verts[corners], corner_edges)
    creases = Creases(_padded(creases.edges, len(edges)), creases.vertices)
    return Cuts(cut, mesh.corner_faces[corners[starts[:-1]]], corners, creases)


def _padded(values: Values, count: int) -> Values:
    return np.concatenate(
        [values, np.zeros((count - len(values), *values.shape[1:]), values.dtype)]
    )
