r"""Telling the folds of a round surface from shallow creases, and planes from mere facets.

Each fold is judged by a section across it. The section of a round surface has several *runs* of
like width, and each explains a share of the folds at its ends::

          round            a plane runs into a fillet         a chamfer
        .--+--.              ------------+--.                 ------------+
      .'       '.                            '.                            '.
     /           \                             \                             |
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm, starts_of
from ...cage.normals import face_regions, unit
from ...topology.graphs import components
from ...topology.triangles import ahead, behind
from .facets import Facets

# Widths within this factor are alike, and within the second the same.
_ALIKE, _SAME = 2.5, 1.1
# A bevel of two segments on a square edge folds by 45 degrees.
_WIDEST_PAIR = np.radians(46)
# A run ends where the section has turned by this share of the fold that it started from.
_TURN = 0.25
_MOST_STEPS = 48
# Where on its edge a section starts. Not in the middle, which in a symmetric mesh lies opposite a
# vertex; and nearer to an end if it runs into a wall, as on a facet that was cut at a slant.
_STARTS = 0.47, 0.1, 0.9
# A fold is a crease beyond this many times what is explained: by one round side, and by two.
_EXCESS = 1.5, 3.0
# So many edges in a row are no accident; and so many may meet in a vertex of such a line.
_LONG_LINE, _MOST_CREASES = 8, 6


class Sections(NamedTuple):
    """What the sections say."""

    walls: Flags
    """For each corner's edge: whether it is sharp beyond doubt."""
    sharp: Flags
    """Whether it seems sharp."""
    straight: Flags
    """Whether a round surface runs on at the edge into one that is straight, on this side."""
    planes: Flags
    """The triangles of true planes."""


def read_sections(facets: Facets, walls: Flags, steep: Flags, sheer: Flags) -> Sections:
    """``walls`` are sharp in any case. The others are, if they line up into creases: ``sheer``
    edges always, and ``steep`` ones unless both their sides are round.
    """
    mesh, folds = facets.mesh, abs(facets.folds)
    twin, is_fold = mesh.twin, ~walls & ~facets.is_flat
    widths, turns, ends = _runs(facets, np.flatnonzero(is_fold), walls, _STARTS[0])
    for start in _STARTS[1:]:
        again = _runs(facets, np.flatnonzero(is_fold & walls[ends]), walls, start)
        is_better = is_fold & walls[ends] & ~walls[again[2]]
        for table, found in zip((widths, turns, ends), again, strict=True):
            table[is_better] = found[is_better]
    quads, *across = _across_quads(facets, is_fold)
    widths[quads], turns[quads], ends[quads] = across
    beyond, ratios = widths[twin[ends]], widths / widths[twin]

    sharp, are_alike = walls, facets.is_lone.repeat(3) == facets.beside(facets.is_lone)
    for _ in range(2):  # A crease explains nothing, so its neighbours are judged again.
        goes_on = is_fold & ~sharp[ends]
        onward = np.where(goes_on, turns * np.sign(facets.folds), 0).clip(0)
        # Two folds alone might be anything, unless they are equal.
        is_row = goes_on[twin] | goes_on[twin[ends]] | _within(onward, folds, _SAME)
        is_round = (onward > 0) & _within(widths, beyond, _ALIKE) & is_row
        shares = np.where(is_round, onward * widths / (widths + beyond), 0)
        # An arc of just two runs shows by the half fold at which it meets a tangent.
        is_pair = facets.on_edges(_within(ratios, 1, _SAME) & _within(2 * onward, folds, _SAME**2))
        is_pair &= folds < _WIDEST_PAIR
        is_round, shares = is_round | is_pair, np.where(is_pair, folds / 2, shares)
        # The last run of an arc takes after its neighbour, also where a wall has cut it short.
        as_last = np.where(ratios < _ALIKE, shares[twin] * ratios.clip(walls[ends], _EXCESS[0]), 0)
        own = np.where(is_round, shares, as_last)
        are_round = is_round & is_round[twin]
        is_crease = folds > (own + own[twin]) * np.where(are_round, *_EXCESS[::-1])
        is_crease = facets.on_edges(
            is_fold & (is_crease | steep & ~(are_round & are_alike) | sheer & ~is_pair)
        )
        # A sheer fold between two polygons is no accident, even if fillets lead round it.
        is_sure = is_crease & sheer & ~facets.on_edges(facets.is_lone.repeat(3))
        sharp = walls | is_sure | _lined_up(facets, is_crease, walls)
    sharp |= facets.on_edges(flags_at(quads, len(walls)) & _mitres(facets, sharp, sharp & sheer))

    is_smooth = is_fold & ~sharp
    is_tangent = _within(folds, shares[twin], _SAME) & (ratios > 1 / _ALIKE)
    straight = is_smooth & (is_tangent | (ratios > _ALIKE) & ~is_round)
    # A few of a plane's borders may be misread: few by number, or by length.
    ballots, voters = np.where(straight, 1, -4) * is_smooth, facets.labels.repeat(3)
    votes = np.maximum(np.bincount(voters, ballots), np.bincount(voters, ballots * facets.lengths))
    # One triangle that seems straight on all sides is more likely an accident, unless it is large.
    areas = norm(facets.vectors)
    is_small = is_smooth & (areas.repeat(3) < _ALIKE**2 * facets.beside(areas))
    planes = (votes[facets.labels] >= 0) & ~(facets.is_lone & is_small.reshape(-1, 3).any(axis=1))
    return Sections(walls | sheer & sharp, sharp, straight, planes)


def _lined_up(facets: Facets, creases: Flags, walls: Flags) -> Flags:
    """Those of the creases that are no accident of uneven triangles.

    They lie between two facets of several triangles, or in a line that is long or ends on other
    sharp edges. And they part two regions.
    """
    mesh = facets.mesh
    doubted = creases & (facets.is_lone.repeat(3) | facets.beside(facets.is_lone))
    is_anchor = flags_at(mesh.corner_verts[walls | creases & ~doubted], mesh.vertex_count)
    corners = np.flatnonzero(doubted)
    corners = corners[np.argsort(mesh.corner_verts[corners])]
    verts, edges, folds = (
        mesh.corner_verts[corners],
        mesh.corner_edges[corners],
        facets.folds[corners],
    )
    along = unit(facets.chords[:, corners])
    # Pairs of edges that leave one vertex in opposite directions, and fold alike.
    first = np.arange(len(corners)).repeat(_MOST_CREASES)
    second = np.minimum(first + np.arange(len(first)) % _MOST_CREASES + 1, len(corners) - 1)
    runs_on = (verts[first] == verts[second]) & (dot(along[:, first], along[:, second]) < -0.7)
    runs_on &= _within(folds[first] * np.sign(folds[second]), abs(folds[second]), 2)
    pairs = np.stack([first, second])[:, runs_on]
    lines = components(len(mesh.edges), *edges[pairs])[edges]
    is_loose = ~flags_at(pairs, len(corners)) & ~is_anchor[verts]
    is_stray = flags_at(lines[is_loose], len(mesh.edges))[lines]
    is_stray &= np.bincount(lines)[lines] < 2 * _LONG_LINE
    regions = face_regions(mesh, ~walls & ~creases | flags_at(corners[is_stray], len(walls)))
    parts: Flags = regions[mesh.corner_faces] != facets.beside(regions)
    return parts & ~flags_at(corners[is_stray], len(walls))


def _mitres(facets: Facets, sharp: Flags, sheer: Flags) -> Flags:
    """The folds that carry a sheer edge on across a rim, as on the chamfer of an octagon."""
    verts, is_fold = facets.mesh.corner_verts, ~facets.is_flat
    folds, sharps, sheers = (np.bincount(verts, each)[verts] for each in (is_fold, sharp, sheer))
    mitres: Flags = is_fold & (folds == 4) & (sharps == 3) & (sheers > 0)
    return mitres


def _across_quads(facets: Facets, tried: Flags) -> tuple[Ints, Floats, Floats, Ints]:
    r"""Those of these edges whose runs are one four-sided facet, and what `_runs` gives for them.

    In a narrow band round a cone, a section would leave by a rim and miss the next fold::

          .-------------------.
         / ` .                 \
        '-------+---------------'
    """
    mesh, labels, count = facets.mesh, facets.labels.repeat(3), len(facets.labels)
    # A side is all that borders one other facet, and one of its edges stands for it.
    outline = np.flatnonzero(~facets.is_flat)
    borders = (labels * count + facets.beside(facets.labels))[outline]
    sides = outline[np.unique(borders, return_index=True)[1]]
    side_counts = np.bincount(labels[sides], minlength=count)
    starts = np.flatnonzero(tried & (side_counts[labels] == 4))
    choices = sides[starts_of(side_counts)[labels[starts]] + np.arange(4)[:, None]]
    along = unit(facets.chords[:, starts])
    opposite = dot(along[:, None], unit(facets.chords[:, choices])).argmin(axis=0)
    ends = choices[opposite, np.arange(len(starts))]

    up, beyond = facets.normals[:, starts // 3], facets.normals[:, mesh.twin[ends] // 3]
    inward = np.cross(up, along, axis=0)
    middles = facets.corners[:, ends] + facets.chords[:, ends] / 2
    widths = dot(inward, middles - facets.corners[:, starts])
    turns = np.arctan2(dot(beyond, inward), dot(beyond, up))
    is_run = (mesh.twin[ends] >= 0) & (widths > facets.rounding)
    is_run &= abs(turns) >= _TURN * abs(facets.folds[starts])
    return starts[is_run], widths[is_run], turns[is_run], ends[is_run]


def _within(values: Floats, others: Floats | float, factor: float) -> Flags:
    return (values < factor * others) & (others < factor * values)


def _runs(facets: Facets, starts: Ints, walls: Flags, start: float) -> tuple[Floats, Floats, Ints]:
    """From each of these edges into its triangle and on: the run's width, its turn and its end."""
    count = len(walls)
    widths, turns, ends = np.full(count, facets.rounding), np.zeros(count), np.arange(count)
    along, up = unit(facets.chords[:, starts]), facets.normals[:, starts // 3]
    origin = facets.corners[:, starts] + start * facets.chords[:, starts]
    frames = np.stack([along, up, np.cross(up, along, axis=0), origin])
    # The section enters each triangle by an edge that runs from behind its plane to before it.
    entries, here = starts, origin
    for _ in range(_MOST_STEPS):
        along, up, inward, origin = frames
        is_before = dot(along, facets.corners.take(behind(entries), axis=1) - origin) > 0
        exits = np.where(is_before, behind(entries), ahead(entries))
        tails, chords = facets.corners.take(exits, axis=1), facets.chords.take(exits, axis=1)
        slopes = dot(along, chords)
        there = tails + chords * (dot(along, origin - tails) / np.where(slopes, slopes, 1)).clip(
            0, 1
        )
        entries = facets.mesh.twin[exits]
        normals = facets.normals.take(entries // 3, axis=1)
        widths[starts] += norm(there - here)
        turns[starts], ends[starts] = np.arctan2(dot(normals, inward), dot(normals, up)), exits
        on = np.flatnonzero(
            ~walls[exits] & (abs(turns[starts]) < _TURN * abs(facets.folds[starts]))
        )
        starts, entries, here, frames = starts[on], entries[on], there[:, on], frames[..., on]
        if not len(starts):
            break
    return widths, np.where(flags_at(starts, count), 0, turns), ends
