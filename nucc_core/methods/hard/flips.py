r"""Flipping edges: out of the way of a rim that bulges, and along the straight lines of a sheet.

::

    +-------+        +---+---+        +---+---+
    |     / |        |  /  / |        |  /|  /|
    |   /   |   ->   | / / / |   ->   | / | / |
    | /     |        |/ /  / |        |/  |/  |
    +-------+        +---+---+        +---+---+
"""

import numpy as np

from ...arrays import Flags, Ints, norm
from ...topology.triangles import behind, corners_of
from .needs import Needs
from .skin import Skin, in_blocks

# Triangles whose shapes are below this are flipped if that helps: in sheets, and elsewhere.
_POOR = 0.05, 0.2
# A triangle that leans further from the surface than this cosine has been passed by its own tip.
_PASSED = 0.2
# A flip in a sheet must leave less than this share of the sag.
_GAIN = 0.8
# Flips that make things worse for a while might go round in circles, so they stop early.
_BOLD_ROUNDS, _MOST_ROUNDS = 64, 300


def flip_round(skin: Skin, changed: Ints, needs: Needs, is_fixed: Flags) -> None:
    """Flip what is worth it at these triangles, and then at those that this changes.

    ``is_fixed`` is for the edges' origins.
    """
    triangles = skin.triangles
    sources = triangles.sources[changed]
    in_sheet = needs.sheets[sources] >= 0
    shapes = in_blocks(skin.shapes, 3 * changed, 3 * changed + 1, 3 * changed + 2)
    is_poor = shapes < np.where(in_sheet, *_POOR)
    changed = changed[is_poor | in_sheet & ~needs.surface.planes[sources]]
    for step in range(_MOST_ROUNDS):
        corners = corners_of(changed)
        corners = corners[~is_fixed[triangles.origins[corners]] & triangles.is_welded(corners)]
        corners = np.unique(np.minimum(corners, triangles.twin[corners]))
        corners = _worth_it(skin, corners, needs, is_bold=step < _BOLD_ROUNDS)
        corners = corners[triangles.can_flip(corners)]
        if not len(corners):
            return
        # Of two edges in a triangle one must wait. A scattered order keeps such queues short.
        corners = corners[np.argsort(corners * 0.618 % 1)]
        sides = np.stack([corners, triangles.twin[corners]], axis=1)
        changed, firsts = np.unique(sides // 3, return_index=True)
        sides = sides[np.bincount(firsts // 2, minlength=len(sides)) == 2]
        # So must one of two that would become the same edge, on either side of a crease.
        keys = np.sort(triangles.verts[behind(sides)]) @ np.array([skin.points.shape[1], 1])
        triangles.flip(sides[np.unique(keys, return_index=True)[1], 0])


def _worth_it(skin: Skin, corners: Ints, needs: Needs, is_bold: bool) -> Ints:
    """Those of these edges whose flip mends a poor triangle, or lessens the sag in a sheet.

    The letters are those of `Triangles.flip`.
    """
    triangles, surface = skin.triangles, needs.surface
    a, b = corners, triangles.twin[corners]
    c, d = behind(a), behind(b)
    own, other = triangles.sources[a // 3], triangles.sources[b // 3]
    poor = np.where(needs.sheets[own] >= 0, *_POOR)
    before = np.minimum(skin.shapes(a, b, c), skin.shapes(b, a, d))
    sags_less = abs(skin.sags(c, d)) < _GAIN * abs(skin.sags(a, b)) - skin.rounding / 100
    sags_less &= needs.in_one_sheet(own, other) & ~surface.planes[own]
    tried = (sags_less | (before < poor)) & (surface.regions[own] == surface.regions[other])
    a, b, c, d, before, poor = (each[tried] for each in (a, b, c, d, before, poor))

    after = np.minimum(skin.shapes(d, c, a), skin.shapes(c, d, b))
    is_better = after > before.clip(0, poor) + 1e-9
    # A tip that has passed one edge may have to pass more, and things get worse on the way.
    if is_bold:
        would_return = _is_passed(skin, d, c, a) | _is_passed(skin, c, d, b)
        is_better |= (_is_passed(skin, a, b, c) | _is_passed(skin, b, a, d)) & ~would_return
    worth_it: Ints = a[is_better]
    return worth_it


def _is_passed(skin: Skin, tail: Ints, head: Ints, tip: Ints) -> Flags:
    """Whether each triangle has turned over because its tip crossed this edge, its longest."""
    a, b, c = skin.at(tail, head, tip)
    is_longest = norm(b - a) > np.maximum(norm(c - a), norm(c - b))
    return is_longest & (skin.leans(tail, head, tip) < _PASSED)
