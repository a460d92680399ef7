"""Catmull-Clark's weights for a vertex: for one more level, and for its limit.

Each corner adds three terms to its vertex v::

    behind ----- .          ahead weight  * (ahead  - v)
      |  centre  |        + behind weight * (behind - v)
      v ------ ahead      + centre weight * (centre - v)
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...topology.mesh import Mesh
from .sharpness import Sharpness


class Rule(NamedTuple):
    """The weight of each neighbour, given the valence."""

    smooth: Floats
    """Of the far end of each edge, at a smooth vertex."""
    centre: Floats
    """Of the centre of each face, at a smooth vertex."""
    crease: float
    """Of the far ends of the two sharp edges, on a crease."""

    @classmethod
    def step(cls, valences: Ints) -> "Rule":
        """For the next level."""
        weights = 1 / np.maximum(valences, 1) ** 2
        return cls(weights, weights, 1 / 8)

    @classmethod
    def limit(cls, valences: Ints) -> "Rule":
        """For the limit."""
        weights = 2 / np.maximum(valences * (valences + 5), 1)
        return cls(weights, 2 * weights, 1 / 6)


class Mask(NamedTuple):
    """Three weights on each corner, and the vertex that they move."""

    vertices: Ints
    ahead: Floats
    behind: Floats
    centre: Floats

    @classmethod
    def at_middles(cls, mesh: Mesh, rule: Rule) -> "Mask":
        """For the middle of each face, which is smooth and has an edge for each corner."""
        faces = mesh.corner_faces
        shared = rule.smooth[faces] / 2
        return cls(faces, shared, shared, rule.centre[faces])

    @classmethod
    def step(cls, mesh: Mesh, sharpness: Sharpness) -> "Mask":
        """For the mesh's own vertices. Where sharpness runs out, two rules are blended."""
        rule = Rule.step(mesh.valences)
        sides, centres = _weights(mesh, rule, sharpness)
        share = _share_of_sharper_rule(mesh, sharpness)
        if (share < 1).any():
            next_sides, next_centres = _weights(mesh, rule, sharpness.after(1))
            sides = next_sides + share[mesh.edges] * (sides - next_sides)
            centres = next_centres + share * (centres - next_centres)
        return cls._at_corners(mesh, sides, centres)

    @classmethod
    def limit(cls, mesh: Mesh, sharpness: Sharpness) -> "Mask":
        """For the limit of the mesh's own vertices, which only infinite sharpness bears on."""
        rule, infinite = Rule.limit(mesh.valences), sharpness.infinite()
        sides, centres = _weights(mesh, rule, infinite)
        # Except at the end of a full crease, where OpenSubdiv heeds what is left of the others.
        is_end = mesh.count_at_vertices(infinite.edges > 0) == 1
        end_sides, end_centres = _weights(mesh, rule, sharpness)
        sides = np.where(is_end[mesh.edges], end_sides, sides)
        return cls._at_corners(mesh, sides, np.where(is_end, end_centres, centres))

    @classmethod
    def _at_corners(cls, mesh: Mesh, sides: Floats, centres: Floats) -> "Mask":
        # The faces on an edge share its weight.
        shared = sides / mesh.edge_face_counts.clip(1)[:, None]
        ahead, behind = mesh.corner_sides, mesh.back_sides
        return cls(
            mesh.corner_verts, shared.take(ahead), shared.take(behind), centres[mesh.corner_verts]
        )

    def apply(self, own: Floats, ahead: Floats, behind: Floats, centre: Floats) -> Floats:
        """From one coordinate of each corner's four points: that of its vertex, moved."""
        pull = self.ahead * (ahead - own) + self.behind * (behind - own)
        pull += self.centre * (centre - own)
        return own + np.bincount(self.vertices, pull)[self.vertices]


def _weights(mesh: Mesh, rule: Rule, sharpness: Sharpness) -> tuple[Floats, Floats]:
    """For each vertex: ``(edges, 2)`` of its edges' far ends, and one for its faces' centres."""
    is_sharp, is_free = sharpness.edges > 0, sharpness.vertices == 0
    sharp_counts = mesh.count_at_vertices(is_sharp)
    is_smooth, on_crease = is_free & (sharp_counts < 2), is_free & (sharp_counts == 2)
    sides = (rule.smooth * is_smooth)[mesh.edges]
    sides[is_sharp] += rule.crease * on_crease[mesh.edges[is_sharp]]
    return sides, rule.centre * is_smooth


def _share_of_sharper_rule(mesh: Mesh, sharpness: Sharpness) -> Floats:
    """At each vertex, the mean of the sharpnesses that run out at this level; 1 if none does."""
    edge_ends, vertex_ends = ((values > 0) & (values <= 1) for values in sharpness)
    counts = mesh.count_at_vertices(edge_ends) + vertex_ends
    totals = np.where(vertex_ends, sharpness.vertices, 0)
    np.add.at(totals, mesh.edges[edge_ends], sharpness.edges[edge_ends, None])
    return np.where(counts > 0, totals / np.maximum(counts, 1), 1)
