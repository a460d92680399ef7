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
    Values,
    coordinates_first,
    counting_from,
    cyclic_shift,
    dot,
    flags_at,
    norm,
    run_of,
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

_RIM_LEVELS = 3
_RIM_STEPS = 2**_RIM_LEVELS
# Every polygon with fewer sides has a kernel.
_FEWEST_SIDES = 6
# A kernel shallower than this, in radii of its face, may close at a higher level. The more
# sides, the less they bulge there, so from this many on the depth shrinks with them.
_SHALLOW, _MANY_SIDES = 0.01, 100
# A face is flat enough to be cut while no point leaves its plane by this share of its radius.
_WARP = 0.1
# The cut starts at about this many of the vertices, which bounds the work on a long outline.
_TRIES = 12
# The tips of a triangle or a quad on a boundary would be pinned, so such a piece is a last resort.
_FEWEST_UNPINNED, _LAST_RESORT = 5, 0.01
# A cut must pass the rest of the outline at more than this share of its length.
_GRAZING = 1e-3
# Angles and worths are rounded to this many digits, so that rounding errors do not break a tie.
_DIGITS = 4
_TINY = 1e-300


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
        depths, halves = _depths(rim, pending, own_normals), []
        for piece, depth, normal in zip(pending, depths, own_normals.T, strict=True):
            face, vertices = (
                mesh.corner_faces[corners[piece[0] // _RIM_STEPS]],
                piece % _RIM_STEPS == 0,
            )
            if depth < _SHALLOW * min(1, _MANY_SIDES / vertices.sum()) and (
                ends := _best_diagonal(rim[:, piece], normal, vertices, on_boundary[piece].any())
            ):
                start, end = ends
                halves += [
                    piece[start : end + 1],
                    np.concatenate([piece[end:], piece[: start + 1]]),
                ]
                is_cut[face] = True
            elif is_cut[face]:
                done.append(corners[piece[vertices] // _RIM_STEPS])
        pending = halves
    return with_pieces(mesh, creases, is_cut, done) if done else None


def _depths(rim: Floats, pieces: list[Ints], normals: Floats) -> Floats:
    sizes, starts = np.array(list(map(len, pieces))), rim[:, np.concatenate(pieces)]
    ends = starts[:, cyclic_shift(starts_of(sizes), 1)]
    return kernel_points(starts, ends, run_of(sizes), normals)[1]


def _best_diagonal(
    outline: Floats, normal: Floats, is_vertex: Flags, on_boundary: bool
) -> tuple[int, int] | None:
    """Two places in a ``(3, n)`` outline, both vertices, the lower first; None if no cut fits.

    The best is short, meets the outline at wide angles, and leaves two large pieces.
    """
    points, places = _flattened(outline, normal), np.flatnonzero(is_vertex)
    at, count = points[places], len(places)
    ahead, behind = np.roll(points, -1)[places] - at, np.roll(points, 1)[places] - at
    angles = _angle(ahead, behind)
    inward = np.flatnonzero(
        _angle(np.roll(at, -1) - at, np.roll(at, 1) - at).round(_DIGITS) > np.pi
    )
    starts = inward if len(inward) else np.arange(count)
    starts = starts[:: max(1, len(starts) // _TRIES), None]

    # One row for each start, and one column for each end.
    diagonals = at - at[starts]
    here, there = _angle(ahead[starts], diagonals), _angle(ahead, -diagonals)
    narrowest = np.minimum.reduce([here, angles[starts] - here, there, angles - there])
    steps = abs(np.arange(count) - starts)
    sides = np.minimum(steps, count - steps) + 1
    worths = (
        narrowest.clip(0, np.pi / 2) * np.sqrt(sides) * (sides >= 3) / (abs(diagonals) + _GRAZING)
    )
    if count > _MANY_SIDES:
        # Cutting off one tooth at a time would take as many rounds as there are teeth.
        worths *= (2 * sides / count) ** 2
    if on_boundary:
        worths[sides < _FEWEST_UNPINNED] *= _LAST_RESORT
    worths = worths.round(_DIGITS)
    order = np.argsort(-worths, axis=None, kind="stable")[: np.count_nonzero(worths)]
    rows, columns = np.divmod(order, count)
    ends, edges = (
        np.sort([places[starts[rows, 0]], places[columns]], axis=0),
        np.arange(len(points)),
    )
    while ends.size:
        blocks = _blocks(points, edges, ends[:, 0])
        if not blocks.any():
            return ends[0, 0], ends[1, 0]
        # The edges that block it nearest to its ends block many others too.
        nearest = abs(points[blocks, None] - points[ends[:, 0]]).argmin(axis=0)
        ends = ends[:, 1:]
        ends = ends[:, ~_blocks(points, edges[blocks][nearest, None], ends).any(axis=0)]
    return None


def _flattened(outline: Floats, normal: Floats) -> Values:
    """Counter-clockwise, and within 1 of the first point."""
    spokes = outline - outline[:, :1]
    x = spokes[:, norm(spokes).argmax(), None]
    flat: Values = dot(spokes, x) + 1j * dot(spokes, np.cross(normal[:, None], x, axis=0))
    flat /= abs(flat).max() + _TINY
    return flat


def _angle(start: Values, end: Values) -> Floats:
    """Counter-clockwise from one direction to the other."""
    angles: Floats = np.angle(end * start.conj()) % (2 * np.pi)
    return angles


def _blocks(points: Values, edges: Ints, ends: Ints) -> Flags:
    """Whether edges of the outline cross or graze diagonals, given as ``(2, ...)`` places."""
    (start, end), heads = ends, (edges + 1) % len(points)
    # Seen so that the diagonal runs from 0 to 1.
    a, b = ((points[at] - points[start]) / (points[end] - points[start]) for at in (edges, heads))
    low, high = np.minimum(a.imag, b.imag), np.maximum(a.imag, b.imag)
    meets = (low <= _GRAZING) & (high >= -_GRAZING)
    meets &= (edges != start) & (edges != end) & (heads != start) & (heads != end)
    crossings = a.real + np.minimum(abs(a.imag) / (high - low + _TINY), 1) * (b.real - a.real)
    blocks: Flags = meets & (crossings > 0) & (crossings < 1)
    return blocks
