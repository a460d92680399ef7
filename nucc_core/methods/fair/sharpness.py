"""How sharp each edge and vertex is to Subdivision Surface, with Keep Corners.

*Sharpness* is OpenSubdiv's word: the number of levels for which a sharp rule holds. A fraction
blends that rule with the next one.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, flags_at
from ...cage.prepared import Creases
from ...constants import FULL_SHARPNESS
from ...topology.fans import Fans
from ...topology.mesh import Mesh

# The modifier's default Quality. Whatever its Levels, it follows fractional creases for this many
# levels, and then takes the limit as if they were smooth.
QUALITY = 3


class Sharpness(NamedTuple):
    """From 0 to 10, or infinite, on each edge and each vertex."""

    edges: Floats
    vertices: Floats

    @classmethod
    def of(cls, mesh: Mesh, creases: Creases) -> "Sharpness":
        """From the creases, and from where faces are missing or do not agree."""
        edges, vertices = _from_weights(creases.edges), _from_weights(creases.vertices)
        edges[mesh.unpaired_edges] = np.inf
        # Between loose edges only a full crease has a meaning.
        vertices[(mesh.vertex_face_counts == 0) & np.isfinite(vertices)] = 0
        vertices[_pinned_by_topology(mesh)] = np.inf
        return cls(edges, vertices)

    def after(self, levels: int) -> "Sharpness":
        """What is left after this many levels."""
        return Sharpness(np.maximum(self.edges - levels, 0), np.maximum(self.vertices - levels, 0))

    def infinite(self) -> "Sharpness":
        """Only what never runs out."""
        return self.after(FULL_SHARPNESS)

    def unsettled(self, mesh: Mesh) -> Flags:
        """The vertices whose rule changes with the level, or whose limit no one stencil gives.

        The latter are *darts*, at which a crease ends in a smooth surface.
        """
        in_edges, in_vertices = (np.isfinite(values) & (values > 0) for values in self)
        is_dart = (mesh.count_at_vertices(self.edges > 0) == 1) & (self.vertices == 0)
        unsettled: Flags = in_vertices | is_dart | (mesh.count_at_vertices(in_edges) > 0)
        return unsettled


def _from_weights(weights: Floats) -> Floats:
    return np.where(weights < 1, FULL_SHARPNESS * weights**2, np.inf)


def _pinned_by_topology(mesh: Mesh) -> Flags:
    face_counts, valences = mesh.vertex_face_counts, mesh.valences
    tangled = mesh.count_at_vertices(mesh.unpaired_edges & (mesh.edge_face_counts > 1))
    fan_counts = np.bincount(Fans(mesh, mesh.unpaired_edges).vertices, minlength=mesh.vertex_count)
    # Where three or more sheets meet along a line, that line is a crease like any other.
    in_seam = (
        (tangled == 2)
        & (mesh.count_at_vertices(mesh.unpaired_edges) == 2)
        & (face_counts > valences)
    )
    non_manifold = ((tangled > 0) | (fan_counts > 1)) & ~in_seam
    has_loose_edge = flags_at(mesh.edges[mesh.loose_edges], mesh.vertex_count)
    return np.where(
        face_counts > 0, (face_counts == 1) | non_manifold | has_loose_edge, valences != 2
    )
