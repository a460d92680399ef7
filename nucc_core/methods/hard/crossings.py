"""Finding where rounding has pushed one wall through another.

Two walls that meet in that way face one another, which rules out nearly all pairs of triangles.
Corners are ``(3, 3, n)``: a triangle's first, second and third, each with its coordinates.
"""

from collections.abc import Iterator

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm
from .needs import Needs
from .neighbours import facing_pairs, normals_of
from .rounds import Rounds
from .skin import in_blocks

# The cosines below which two triangles face one another. Rounding turns them, so they differ.
_FACING_BEFORE, _FACING_AFTER = -0.1, -0.4
# And those below which a triangle leans from its surface, and has turned over.
_LEANING, _TURNED_OVER = 0.85, -0.5


class Crossings:
    """The regions of a part that lie so near to another that they might cross it."""

    def __init__(self, needs: Needs) -> None:
        surface, facets = needs.surface, needs.surface.facets
        self._regions, self._rounding = surface.regions, facets.rounding
        # A plane only grows as far as the walls round it do.
        self._reaches = 1.5 * needs.lifts.reshape(-1, 3).max(axis=1) * ~surface.planes
        corners = facets.corners.reshape(3, -1, 3).transpose(2, 0, 1)
        near, crossed = [np.empty((2, 0), dtype=np.intp)], [np.empty((2, 0), dtype=np.intp)]
        for pairs in facing_pairs(corners, self._reaches, _FACING_BEFORE):
            one, other = corners[..., pairs[0]], corners[..., pairs[1]]
            reaches = self._reaches[pairs].sum(axis=0)
            near.append(pairs[:, _reach(one, other, reaches) & _reach(other, one, reaches)])
            crossed.append(pairs[:, _cross(one, other, self._rounding)])
        # Shells that were pushed into one another may stay so.
        self._crossed = self._keys(np.hstack(crossed))
        pairs = np.hstack(near)
        pairs = pairs[:, ~np.isin(self._keys(pairs), self._crossed)]
        self._is_at_risk = flags_at(self._regions[pairs], len(self._regions))[self._regions]

    def faults(self, rounds: Rounds) -> Ints:
        """The rounded triangles that have turned over, or cross another where none did."""
        triangles = rounds.skin.triangles
        verts = triangles.verts.reshape(-1, 3)
        is_new = (triangles.wedges >= len(self._regions) * 3) | (triangles.origins < 0)
        new = np.flatnonzero(is_new.reshape(-1, 3).any(axis=1))
        leans = in_blocks(rounds.skin.leans, 3 * new, 3 * new + 1, 3 * new + 2)
        leaning, turned = new[leans < _LEANING], new[leans < _TURNED_OVER]
        # Beside a triangle that leans, neighbours may cross at any angle.
        is_near = flags_at(leaning, len(verts))
        for _ in range(2 if len(leaning) else 0):
            is_near = np.isin(verts, verts[is_near]).sum(axis=1) > 0
        at_risk = self._is_at_risk[triangles.sources]
        return np.hstack(
            [turned, *self._among(rounds, is_near, 2), *self._among(rounds, at_risk, _FACING_AFTER)]
        )

    def _among(self, rounds: Rounds, triangles: Flags, facing: float) -> Iterator[Ints]:
        tried, sources = np.flatnonzero(triangles), rounds.skin.triangles.sources
        corners = rounds.skin.points[
            :, rounds.skin.triangles.verts.reshape(-1, 3)[tried]
        ].transpose(2, 0, 1)
        reaches = self._rounding * (self._reaches[sources[tried]] > 0)
        for pairs in facing_pairs(corners, reaches, facing):
            crosses = _cross(corners[..., pairs[0]], corners[..., pairs[1]], self._rounding)
            crossing = tried[pairs[:, crosses]]
            yield crossing[:, ~np.isin(self._keys(sources[crossing]), self._crossed)].ravel()

    def _keys(self, pairs: Ints) -> Ints:
        low, high = np.sort(self._regions[pairs], axis=0)
        keys: Ints = low * len(self._regions) + high
        return keys


def _heights(corners: Floats, base: Floats) -> Floats:
    """``(3, n)``: those of some corners above other triangles."""
    return dot((corners - base[0]).swapaxes(0, 1), normals_of(base)[:, None])


def _reach(one: Floats, other: Floats, reaches: Floats) -> Flags:
    """Whether one comes so near to the other's plane."""
    heights = _heights(one, other)
    is_near: Flags = (heights.min(axis=0) < reaches) & (heights.max(axis=0) > -reaches)
    return is_near


def _cross(one: Floats, other: Floats, rounding: float) -> Flags:
    """Whether an edge of either passes through the other. Touching does not count."""
    crosses = np.zeros(one.shape[2], dtype=bool)
    # Only triangles that share a corner, perhaps across a crack, may overlap by the rounding.
    gaps = np.min([norm(a - b) for a in one for b in other], axis=0)
    leeway = np.where(gaps < 10 * rounding, rounding, rounding / 20)
    for edges, face in ((one, other), (other, one)):
        heights = _heights(edges, face)
        for end in range(3):
            ends = heights[[end - 1, end]]
            tried = np.flatnonzero((ends.min(axis=0) < -leeway) & (ends.max(axis=0) > leeway))
            tail = edges[end - 1][:, tried]
            along, spokes = edges[end][:, tried] - tail, face[..., tried] - tail
            sides = [dot(along, np.cross(spokes[i - 1], spokes[i], axis=0)) for i in range(3)]
            crosses[tried] |= abs(np.sign(sides).sum(axis=0)) == 3
    return crosses
