"""Cutting the flat faces that no one point sees all of, such as a U, into pieces that one does.

A face's quads all meet in its centre, so no placing of points could keep them inside such a face.
The test is made on the rim as it will be once refined: a *rim* has `_RIM_STEPS` points for each
corner, the first at its vertex. A *piece* lists places in it.
"""

import numpy as np

from ....arrays import (
    Flags,
    Floats,
    Ints,
    coordinates_first,
    counting_from,
    cyclic_shift,
    flags_at,
    starts_of,
)
from ....cage.cuts import Cuts, with_pieces
from ....cage.normals import region_planes
from ....cage.prepared import Creases, PreparedCage
from ....settings import Settings
from ....topology.mesh import Mesh
from ..curves import Chains
from ..scheme import Scheme
from .concave import kernel_points
from .diagonals import MANY_SIDES, best_diagonals

_RIM_LEVELS = 3
_RIM_STEPS = 2**_RIM_LEVELS
# Every polygon with fewer sides has a kernel.
_FEWEST_SIDES = 6
# A kernel shallower than this, in radii of its face, may close at a higher level. The more
# sides, the less they bulge there, so from `MANY_SIDES` on the depth shrinks with them.
_SHALLOW = 0.01
# A face is flat enough to be cut while no point leaves its plane by this share of its radius.
_WARP = 0.1


def cuts_for(
    mesh: Mesh, points: Floats, creases: Creases, settings: Settings, faces: Flags | bool
) -> Cuts | None:
    """The cuts that these faces need, if any. ``points`` is ``(n, 3)``."""
    candidates = faces & (mesh.face_sizes >= _FEWEST_SIDES)
    if not (settings.levels and candidates.any()):
        return None
    cage = coordinates_first(points)
    prepared = PreparedCage.of(mesh, cage, creases, settings)
    candidates &= ~mesh.faces_with(~flags_at(mesh.edges[prepared.sharp], mesh.vertex_count))
    if not candidates.any():
        return None
    rim = _rim(prepared, cage, settings, candidates)
    return _cut_faces(mesh, cage, prepared.creases, candidates, rim)


def _rim(prepared: PreparedCage, cage: Floats, settings: Settings, faces: Flags) -> Floats:
    """The refined outlines of these faces: sharp edges as their curves, and the others straight."""
    mesh, sharp, pinned = prepared.mesh, prepared.sharp, prepared.pinned
    edges = mesh.edges[sharp]
    # As in a split: the cage's points, and then those inside each edge.
    rows = counting_from(
        mesh.vertex_count + (_RIM_STEPS - 1) * np.arange(len(edges)) - 1, _RIM_STEPS + 1
    )
    rows[0], rows[-1] = edges.T
    refined = np.empty((mesh.vertex_count + (_RIM_STEPS - 1) * len(edges), 3))
    curves = Chains(edges, pinned, rows, _RIM_LEVELS, Scheme.in_edge_frames)
    curves.place(refined, cage, settings, np.ones_like(pinned))

    chosen = mesh.with_faces(faces)
    starts = refined[chosen.corner_verts]
    along = np.arange(_RIM_STEPS)[:, None, None] / _RIM_STEPS
    rim: Floats = starts + along * (starts[chosen.next] - starts)
    is_curve = sharp[chosen.corner_edges]
    own = rows[:, (np.cumsum(sharp) - 1)[chosen.corner_edges[is_curve]]]
    is_backward = chosen.corner_sides[is_curve] % 2 == 1
    rim[:, is_curve] = refined[np.where(is_backward, own[::-1], own)[:-1]]
    return rim.T.reshape(3, -1)


def _cut_faces(
    mesh: Mesh, points: Floats, creases: Creases, candidates: Flags, rim: Floats
) -> Cuts | None:
    """Cut those of the candidate faces that need it, if any does. ``rim`` is theirs alone."""
    chosen = mesh.with_faces(candidates)
    normals, warps = region_planes(chosen, points, np.arange(len(chosen.face_sizes)))
    corners = np.flatnonzero(candidates[mesh.corner_faces])
    place_faces = np.repeat(chosen.corner_faces, _RIM_STEPS)
    on_boundary = np.repeat(mesh.twin[corners] < 0, _RIM_STEPS)

    whole = np.split(np.arange(rim.shape[1]), _RIM_STEPS * chosen.face_starts[1:-1])
    pending = [piece for piece, warp in zip(whole, warps, strict=True) if warp <= _WARP]
    done, is_cut = [], np.zeros(len(candidates), dtype=bool)
    while pending:
        own_normals = normals[:, place_faces[[piece[0] for piece in pending]]]
        depths, parts = _depths(rim, pending, own_normals), []
        for piece, depth, normal in zip(pending, depths, own_normals.T, strict=True):
            face, vertices = (
                mesh.corner_faces[corners[piece[0] // _RIM_STEPS]],
                piece % _RIM_STEPS == 0,
            )
            if depth < _SHALLOW * min(1, MANY_SIDES / vertices.sum()) and (
                cuts := best_diagonals(rim[:, piece], normal, vertices, on_boundary[piece].any())
            ):
                parts += _parted(piece, cuts)
                is_cut[face] = True
            elif is_cut[face]:
                done.append(corners[piece[vertices] // _RIM_STEPS])
        pending = parts
    return with_pieces(mesh, creases, is_cut, done) if done else None


def _depths(rim: Floats, pieces: list[Ints], normals: Floats) -> Floats:
    sizes, starts = np.array(list(map(len, pieces))), rim[:, np.concatenate(pieces)]
    ends = starts[:, cyclic_shift(starts_of(sizes), 1)]
    return kernel_points(starts, ends, sizes, normals)[1]


def _parted(piece: Ints, cuts: list[Ints]) -> list[Ints]:
    """Each cut is two indices into the piece. No two cross or touch."""
    parts = [piece]
    for cut in cuts:
        index = next(i for i, part in enumerate(parts) if piece[cut[0]] in part)
        whole = parts[index]
        start, end = np.flatnonzero(np.isin(whole, piece[cut]))
        inner, outer = whole[start : end + 1], np.concatenate([whole[end:], whole[: start + 1]])
        parts[index : index + 1] = inner, outer
    return parts
