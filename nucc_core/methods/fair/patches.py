"""The limit surface, one coordinate at a time, on all patches (see `mesh_split`) at once.

With a margin of one point round it, a patch is a cubic B-spline in both directions. Only its
vertex V and the face's middle M need masks of their own. For m = 2, with array indices:

    j=4   b  p  p  p  .      p: from the previous patch of the same face
      3   b  o  o  M  n      n: from the next one
      2   b  o  o  o  n      a: from across the corner's edge
      1   b  V  o  o  n      b: from across the previous edge
      0   .  a  a  a  a      .: bears only on V and M
        i=0  1  2  3  4

Along a sharp edge the margin is the patch's own second row, reflected through its first. That
turns the smooth rule into the crease's, and a blend of both margins into a fractional crease's.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...arrays import Floats, Ints
from ...blocks import cached_rows
from ...topology.mesh import Mesh
from .masks import Mask, Rule
from .sharpness import QUALITY, Sharpness

CurveRule = Callable[[Floats, Floats], None]
"""Writes what follows from a row of points, along the first axis, to its second argument."""


class _Level(NamedTuple):
    """The weights that lead on from one level."""

    vertices: Mask
    middles: Mask
    creased: Ints
    """The corners whose edges are still sharp at all."""
    sharpness: Floats
    """How sharp those are, up to 1."""

    @classmethod
    def of(cls, mesh: Mesh, vertices: Mask, middles: Mask, sharpness: Sharpness) -> "_Level":
        at_corners = sharpness.edges[mesh.corner_edges]
        creased = np.flatnonzero(at_corners)
        return cls(vertices, middles, creased, np.minimum(at_corners[creased], 1))


class LimitPatches:
    """The patches of a mesh. Its sharpness may be that of a larger mesh which it is part of."""

    def __init__(self, mesh: Mesh, sharpness: Sharpness, levels: int) -> None:
        self._mesh = mesh
        # An edge with no twin is sharp, or too far out to matter: any patch will do there.
        self._twin = np.maximum(mesh.twin, 0)
        self._across_ahead, self._across_behind = mesh.next[self._twin], self._twin[mesh.previous]
        middles = Mask.at_middles(mesh, Rule.step(mesh.face_sizes))
        lasting = sharpness.infinite()
        at_levels = (sharpness.after(n) if n < QUALITY else lasting for n in range(levels))
        self._steps = [_Level.of(mesh, Mask.step(mesh, each), middles, each) for each in at_levels]
        left = sharpness.after(QUALITY) if levels == QUALITY else lasting
        middles = Mask.at_middles(mesh, Rule.limit(mesh.face_sizes))
        self._limit = _Level.of(mesh, Mask.limit(mesh, left), middles, lasting)

    def evaluate(self, cage: Floats) -> Iterator[Floats]:
        """For each of ``(dim, n)`` coordinates, ``(m + 1, m + 1, patches)``, in a reused array."""
        grids = _grids(len(self._steps), len(self._twin), cage.dtype)
        for coordinate in cage:
            self._first_level(coordinate, self._steps[0], grids[0])
            for level, (grid, finer) in zip(self._steps[1:], pairwise(grids), strict=True):
                self._advance(_subdivide, level, grid, finer[1:-1, 1:-1])
            limit = grids[-1][1:-1, 1:-1]
            self._advance(_take_limit, self._limit, grids[-1], limit)
            yield limit

    def _advance(self, rule: CurveRule, level: _Level, grid: Floats, out: Floats) -> None:
        """Apply the rule along i, then along j. ``out`` has no margin, and may lie in the grid."""
        self._fill_margin(grid, level)
        vertices, middles = _irregular_points(grid, level)
        for patches in cached_rows(out.T):
            part = grid[..., patches]
            along_i = np.empty((len(out), *part.shape[1:]), grid.dtype)
            rule(part, along_i)
            rule(along_i.swapaxes(0, 1), out[..., patches].swapaxes(0, 1))
        out[0, 0], out[-1, -1] = vertices, middles

    def _first_level(self, coordinate: Floats, level: _Level, grid: Floats) -> None:
        mesh, own = self._mesh, coordinate[self._mesh.corner_verts]
        ahead, behind = own[mesh.next], own[mesh.previous]
        centres = (np.bincount(mesh.corner_faces, own) / mesh.face_sizes)[mesh.corner_faces]
        halfway = (own + ahead) / 2
        pull = (centres + centres[self._twin]) / 4 - halfway / 2
        pull[level.creased] *= 1 - level.sharpness
        grid[1, 1] = level.vertices.apply(own, ahead, behind, centres)
        grid[2, 1] = halfway + pull
        grid[1, 2] = grid[2, 1][mesh.previous]
        grid[2, 2] = centres

    def _fill_margin(self, grid: Floats, level: _Level) -> None:
        mesh, turned = self._mesh, grid.swapaxes(0, 1)
        grid[0, 0] = grid[-1, -1] = 0
        grid[-1, 1:-1] = grid[1:-1, -3].take(mesh.next, axis=1)
        grid[1:-1, -1] = grid[-3, 1:-1].take(mesh.previous, axis=1)
        for view, across, creased in (
            (grid, self._across_ahead, level.creased),
            (turned, self._across_behind, mesh.next[level.creased]),
        ):
            margin = view[2, 1:].take(across, axis=1)
            reflected = 2 * view[1:, 1, creased] - view[1:, 2, creased]
            margin[:, creased] *= 1 - level.sharpness
            margin[:, creased] += level.sharpness * reflected
            view[1:, 0] = margin


def _grids(levels: int, patches: int, dtype: DTypeLike) -> list[Floats]:
    """Room for each level. Fresh memory is slow, so the coarse ones lie in that of the last two."""
    grids: list[Floats] = []
    for level in reversed(range(levels)):
        size = 2**level + 3
        memory = grids[1].data if len(grids) > 1 else None
        grids.insert(0, np.ndarray((size, size, patches), dtype, memory))
    return grids


def _irregular_points(grid: Floats, level: _Level) -> tuple[Floats, Floats]:
    """V and M, each from the quad that it is in."""

    def moved(mask: Mask, quad: Floats) -> Floats:
        return mask.apply(quad[0, 0], quad[1, 0], quad[0, 1], quad.mean(axis=(0, 1)))

    return moved(level.vertices, grid[1:3, 1:3]), moved(level.middles, grid[-2:-4:-1, -2:-4:-1])


def _subdivide(points: Floats, out: Floats) -> None:
    """The cubic B-spline's next level: (1, 6, 1) / 8 at the inner points, (1, 1) / 2 between."""
    halfway = points[:-1] + points[1:]
    halfway *= 0.5
    out[1::2] = halfway[1:-1]
    around = halfway[:-1] + halfway[1:]
    around *= 0.5
    around += points[1:-1]
    np.multiply(around, 0.5, out=out[::2])


def _take_limit(points: Floats, out: Floats) -> None:
    """The cubic B-spline's limit at the inner points: (1, 4, 1) / 6."""
    edges = np.diff(points, axis=0)
    second_differences = np.diff(edges, axis=0)
    second_differences *= 1 / 6
    np.add(points[1:-1], second_differences, out=out)
