"""Cutting the flat faces that no one point sees all of, such as a U, into pieces that one does.

A face's quads all meet in its centre, so no placing of points could keep them inside such a face.
The test is made on the rim as it will be once refined: a *rim* has `RIM_STEPS` points for each
corner, the first at its vertex. A *piece* lists places in it.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, Values, cyclic_shift, run_of, starts_of
from .creases import Creases
from .diagonals import best_diagonal
from .faces import region_planes
from .kernels import kernel_points
from .mesh import Mesh

RIM_LEVELS = 3
RIM_STEPS = 2**RIM_LEVELS
# Every polygon with fewer sides has a kernel.
FEWEST_SIDES = 6
# A kernel shallower than this, in radii of its face, may close at a higher level.
_SHALLOW = 0.01
# A face is flat enough to be cut while no point leaves its plane by this share of its radius.
_WARP = 0.1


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


def cut_faces(
    mesh: Mesh, points: Floats, creases: Creases, candidates: Flags, rim: Floats
) -> Cuts | None:
    """Cut those of the candidate faces that need it, if any does. ``rim`` is theirs alone."""
    chosen = mesh.with_faces(candidates)
    normals, warps = region_planes(chosen, points, np.arange(len(chosen.face_sizes)))
    corners = np.flatnonzero(candidates[mesh.corner_faces])
    place_faces = np.repeat(chosen.corner_faces, RIM_STEPS)
    on_boundary = np.repeat(mesh.twin[corners] < 0, RIM_STEPS)

    whole = np.split(np.arange(rim.shape[1]), RIM_STEPS * chosen.face_starts[1:-1])
    pending = [piece for piece, warp in zip(whole, warps, strict=True) if warp <= _WARP]
    done, is_cut = [], np.zeros(len(candidates), dtype=bool)
    while pending:
        own_normals = normals[:, place_faces[[piece[0] for piece in pending]]]
        depths, halves = _depths(rim, pending, own_normals), []
        for piece, depth, normal in zip(pending, depths, own_normals.T, strict=True):
            face, vertices = (
                mesh.corner_faces[corners[piece[0] // RIM_STEPS]],
                piece % RIM_STEPS == 0,
            )
            if depth < _SHALLOW and (
                ends := best_diagonal(rim[:, piece], normal, vertices, on_boundary[piece].any())
            ):
                start, end = ends
                halves += [
                    piece[start : end + 1],
                    np.concatenate([piece[end:], piece[: start + 1]]),
                ]
                is_cut[face] = True
            elif is_cut[face]:
                done.append(corners[piece[vertices] // RIM_STEPS])
        pending = halves
    return _with_pieces(mesh, creases, is_cut, done) if done else None


def _depths(rim: Floats, pieces: list[Ints], normals: Floats) -> Floats:
    sizes, starts = np.array(list(map(len, pieces))), rim[:, np.concatenate(pieces)]
    ends = starts[:, cyclic_shift(starts_of(sizes), 1)]
    return kernel_points(starts, ends, run_of(sizes), normals)[1]


def _with_pieces(mesh: Mesh, creases: Creases, is_cut: Flags, pieces: list[Ints]) -> Cuts:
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
