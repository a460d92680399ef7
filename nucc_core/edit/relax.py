"""Relax: which points move, and as part of what curve or surface."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Floats, Ints, coordinates_first, dot, flags_at, max_by, norm, sum_by
from ..cage.bends import repeat_first_point, sharp_bends
from ..cage.normals import face_vectors, unit
from ..checks import as_numbers
from ..errors import InputError
from ..plans.mirror import Mirror
from ..settings import Settings, check_flag, check_whole_number
from ..topology.chains import opposite_sides
from ..topology.graphs import components
from ..topology.mesh import Mesh
from ..topology.polylines import Polylines, chained
from .arcs import Arcs
from .averaging import Links, ratio, relax_heights
from .boxes import kept_by_relax
from .denoise import Denoiser, Normals, Tangents
from .patch import Patch, Selection, kept_on_planes

_MOST_PASSES = 10_000
_SPACING_ROUNDS = 20
# No edge spans more of a curve than this many times the mean. One that cuts across a hairpin never
# gets as long as the others, and would go on cutting until nothing was left.
_WIDEST_GAP = 1.3
# Points that are nearer than this share of the edges beside them are one point.
_SAME_POINT = 1e-6


@dataclass(frozen=True)
class Relaxing:
    """How to relax. ``docs/scripting.md`` describes each field."""

    passes: int = 10
    even: bool = False
    heights_only: bool = False
    corner_angle: float = math.pi

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "passes", check_whole_number("passes", self.passes, 0, _MOST_PASSES)
        )
        Settings(corner_angle=self.corner_angle)
        if check_flag("even", self.even) & check_flag("heights_only", self.heights_only):
            raise InputError("`even` moves points sideways, which `heights_only` forbids; use one")

    @property
    def rounds(self) -> int:
        """How often points are averaged. Keeping the size gives back a part of each round."""
        return 2 * self.passes


def relax_lines(
    lines: Polylines,
    given: Floats,
    selected: Flags,
    how: Relaxing,
    mirrors: Sequence[Mirror] = (),
    corners: Flags | bool = False,
) -> Floats | None:
    """The ``(n, dim)`` points of some curves, relaxed. None if no selected point may move."""
    points = coordinates_first(as_numbers("points", given))
    seams = lines.cyclic & repeat_first_point(lines, points)
    firsts, repeats = lines.starts[:-1][seams], lines.starts[1:][seams] - 1
    following, here = lines.next.copy(), np.arange(points.shape[1])
    following[repeats - 1], following[repeats] = firsts, repeats
    edges = np.stack([here, following], axis=1)[following != here]
    held = np.bincount(edges.ravel(), minlength=len(here)) != 2
    held[firsts] |= ~selected[repeats]
    held |= corners
    if not (selected & ~held).any():
        return None
    moved = _relax_chains(edges, points, selected, held, how)
    moved[:, repeats] += moved[:, firsts] - points[:, firsts]
    return kept_on_planes(given, moved.T, mirrors)


def carried_handles(
    lines: Polylines, points: Floats, moved: Floats, handles: Floats, is_vector: Flags, side: str
) -> Floats:
    """The ``(n, 3)`` Bézier handles on the "left" or "right" ``side`` of points that have moved.

    Each stretches with its own edge, and turns as the curve does there, so that aligned handles
    stay aligned. A vector handle turns with its edge alone.
    """

    def guides(knots: Floats) -> tuple[Floats, Floats]:
        knots = coordinates_first(knots)
        ahead, behind = knots[:, lines.next] - knots, knots - knots[:, lines.previous]
        own, other = (ahead, behind) if side == "right" else (behind, ahead)
        own = np.where(own.any(axis=0), own, other)
        return unit(unit(own) + unit(other) * ~is_vector), norm(own)

    (old, old_lengths), (new, new_lengths) = guides(points), guides(moved)
    turns = old.any(axis=0) & new.any(axis=0) & (is_vector | (moved != points).any(axis=1))
    turned = arms = (handles - points).T
    for normal in (unit(old + new), new):  # Two reflections make the rotation.
        turned = turned - 2 * normal * dot(normal, turned)
    stretched = turned * ratio(new_lengths, old_lengths)
    carried: Floats = moved + np.where(turns, stretched, arms).T
    return carried


def relax_selection(
    selection: Selection, points: Floats, how: Relaxing, mirrors: Sequence[Mirror] = ()
) -> Floats | None:
    """A mesh's ``(n, 3)`` points, relaxed. None if no selected vertex may move.

    Loose edges, and loops that are selected without a face beside them, are relaxed as curves.
    """
    settings = Settings(corner_angle=how.corner_angle)
    patch = Patch(selection, points, 2, settings, mirrors, kept_by_relax)
    mesh, cage, chosen, moved = patch.mesh, patch.cage, patch.selection, patch.points
    counts = mesh.count_at_vertices

    in_faces = flags_at(mesh.corner_edges[chosen.faces[mesh.corner_faces]], len(mesh.edges))
    curves = (chosen.edges & ~in_faces) | mesh.loose_edges
    is_link = (counts(curves) == 2) & (counts(in_faces) == 0)
    curves &= is_link[mesh.edges[:, 0]] | is_link[mesh.edges[:, 1]]
    is_kink = cage.pinned | (counts(cage.sharp & ~curves) > 0)
    on_curves = chosen.vertices & is_link & ~is_kink
    on_surface = chosen.vertices & ~is_kink & (counts(curves) == 0) & (mesh.vertex_face_counts > 0)
    if on_curves.any():
        moved = _relax_chains(mesh.edges[curves], moved, on_curves, ~is_link | is_kink, how)
    if on_surface.any():
        moved = relax_surface(mesh, moved, on_surface, is_kink, how)
    return patch.put_back(points, moved) if (on_curves | on_surface).any() else None


def relax_surface(mesh: Mesh, points: Floats, free: Flags, held: Flags, how: Relaxing) -> Floats:
    """``(dim, n)`` points with the free ones relaxed. The surface ends or folds at those held."""
    if how.heights_only:
        # The top and the foot of a wall are no heights of one ground, and would meet halfway.
        steps = abs(points[:, mesh.edges[:, 0]] - points[:, mesh.edges[:, 1]])
        walls = mesh.edges[steps[:-1].sum(axis=0) < _SAME_POINT * steps[-1]]
        free = free & ~flags_at(walls, len(free))
        return relax_heights(points, Links.along(mesh.edges, free), how.rounds)
    denoiser = Denoiser(Normals(mesh), free, held)
    moved = denoiser.relax(points, how.rounds)
    if how.even:
        moved = denoiser.spread(moved, max(how.rounds, _SPACING_ROUNDS))
    return _with_volume_kept(mesh, points, moved, free & ~mesh.whole_islands(~free & ~held))


def _with_volume_kept(mesh: Mesh, points: Floats, moved: Floats, free: Flags) -> Floats:
    """Give each island of free points back its volume, where it has changed the most."""
    faces = face_vectors(mesh, (points + moved) / 2) / mesh.face_sizes
    areas = sum_by(mesh.corner_verts, faces.take(mesh.corner_faces, axis=1), len(free))
    changes = dot(moved - points, unit(areas)) * free
    shares = Links.along(mesh.edges, free).blurred(abs(changes)[None], 10)[0]
    gained, whole = sum_by(mesh.vertex_islands, norm(areas) * [changes, shares], len(free))
    restored: Floats = moved - unit(areas) * shares * ratio(gained, whole)[mesh.vertex_islands]
    return restored


def _relax_chains(edges: Ints, points: Floats, free: Flags, held: Flags, how: Relaxing) -> Floats:
    """``(dim, n)`` points with the free ones relaxed. Each that is not held has two edges."""
    count, lengths = len(free), norm(points[:, edges[:, 1]] - points[:, edges[:, 0]])
    beside = max_by(edges.ravel(), np.repeat(lengths, 2), count)[edges].max(axis=1)
    is_long = lengths > _SAME_POINT * beside
    # A repeated point has no direction, so the first of its kind moves for all.
    first = components(count, *edges[~is_long].T)
    distinct = first[edges[is_long]]
    held = flags_at(first[held], count) | sharp_bends(distinct, points, how.corner_angle)
    held |= np.bincount(distinct.ravel(), minlength=count) != 2
    moves = ~(held | flags_at(first[~free], count))

    lines, vertices, _ = chained(distinct, opposite_sides(distinct, held))
    moves[vertices[(lines.sizes < 3)[lines.point_curves]]] = False
    ordered = np.stack([vertices, vertices[lines.next]], axis=1)[lines.has_edge]
    if how.heights_only or len(points) == 1:
        moved = relax_heights(points, Links.along(ordered, moves), how.rounds)
    else:
        curves = np.zeros(count, dtype=np.intp)
        curves[vertices] = 1 + lines.point_curves
        moved = Denoiser(Tangents(ordered, curves), moves, held).relax(points, how.rounds)
    moved = np.where(moves[first], moved[:, first], points)
    if how.even:
        stays = ~free | (~moves & (first == np.arange(count)))
        lines, vertices, starting = chained(edges, opposite_sides(edges, stays))
        is_distinct = is_long[starting] | ~lines.has_edge
        spaced = _spaced(lines, points[:, vertices], moved[:, vertices], is_distinct)
        moved[:, vertices] = np.where(stays[vertices], moved[:, vertices], spaced)
    return moved


def _spaced(lines: Polylines, given: Floats, points: Floats, is_distinct: Flags) -> Floats:
    """The lines' relaxed points, slid along their arcs until each line's edges are equal."""
    line, firsts, count = lines.point_curves, lines.starts[:-1], len(lines.sizes)

    def totals(values: Floats) -> Floats:
        return sum_by(line, values[None], count).take(line)

    def offsets(gaps: Floats) -> Floats:
        sums = np.cumsum(gaps) - gaps
        return sums - sums[firsts[line]]

    is_distinct = is_distinct | flags_at(firsts, len(line)) & (totals(1.0 * is_distinct) == 0)
    kept = Polylines(np.bincount(line[is_distinct], minlength=count), lines.cyclic)
    # Relaxing blunts the bevels by which a side is known to be straight.
    straightness = Arcs.through(kept, given[:, is_distinct]).straightness
    arcs = Arcs.through(kept, points[:, is_distinct], straightness)
    # Line k is measured from k to k + 1, so that one search finds each place's arc in any line.
    lengths = norm(points[:, lines.next] - points)
    lengths = ratio(lengths, totals(lengths))
    old, gaps = offsets(lengths), 1.0 * lines.has_edge
    edge_counts = totals(gaps)
    marks, spans = (line + old)[is_distinct], lengths[is_distinct]
    for _ in range(_SPACING_ROUNDS):
        gaps /= totals(gaps)
        places = offsets(gaps)
        # A loop has no start. Sliding as little as possible keeps a symmetric one symmetric.
        slid = (places - totals(places - old) / lines.sizes[line]) % 1
        places = line + np.where(lines.cyclic[line], slid, places)
        found = np.searchsorted(marks, places, side="right") - 1
        found = np.clip(found, kept.starts[line], kept.starts[line + 1] - 1)
        spaced = arcs.at(found, ratio(places - marks[found], spans[found]))
        chords = norm(spaced[:, lines.next] - spaced)
        means = totals(chords) / edge_counts
        gaps *= ratio(means, chords, 1).clip(0.8, 1.25)
        gaps = np.minimum(gaps, _WIDEST_GAP * totals(gaps) / edge_counts)
    return spaced
