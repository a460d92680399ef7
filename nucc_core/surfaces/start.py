"""The second derivatives that a mesh starts from, one for each side of each edge."""

import numpy as np

from ..arrays import Floats
from ..curves.runs import Runs, second_derivatives
from ..rules.scheme import Scheme
from ..topology.chains import Stencils, opposite_sides
from ..topology.fans import Fans
from ..topology.features import Features
from ..topology.mesh import Mesh
from .harmonics import FirstHarmonic


class Start:
    """Round a smooth vertex, a second derivative is what a tilted plane does not explain."""

    def __init__(self, mesh: Mesh, features: Features, fans: Fans) -> None:
        self._mesh, self._fans = mesh, fans
        sharp = mesh.edges[features.edges]
        self._curves = Stencils.of(sharp, opposite_sides(sharp, features.vertices))
        self._sharp_sides = np.repeat(features.edges, 2)
        is_smooth = fans.closed & ~features.vertices[fans.vertices]
        self._smooth_corners = is_smooth[fans.corner_fans]
        self._harmonic = FirstHarmonic(fans.corner_fans, fans.rank, fans.sizes)

    def guides(self, points: Floats, weights: Floats, scheme: Scheme) -> Floats:
        """``(dim + 1, sides)``: the second derivative, and twice the knot step as a span."""
        mesh, fan = self._mesh, self._fans.corner_fans
        tails, heads = mesh.edges.ravel(), mesh.edges[:, ::-1].ravel()
        vectors = points.take(heads, axis=1) - points.take(tails, axis=1)
        steps = scheme.knot_steps(vectors)

        round_vertex = np.vstack([vectors / steps, steps]).take(mesh.corner_sides, axis=1)
        shortest = np.full(len(self._fans.sizes), np.inf)
        np.minimum.at(shortest, fan, round_vertex[-1])
        round_vertex = self._harmonic.removed_from(round_vertex)
        bends = 2 * round_vertex[:-1] / np.maximum(round_vertex[-1], shortest[fan])
        bends *= weights[mesh.corner_sides]

        guides = np.vstack([np.zeros_like(vectors), 2 * steps])
        smooth_sides = mesh.corner_sides[self._smooth_corners]
        # From a sharp or pinned vertex inward, the far end's; so write that first.
        guides[:-1, smooth_sides ^ 1] = guides[:-1, smooth_sides] = bends[:, self._smooth_corners]
        runs = Runs(*self._curves.gather(points), weights[self._sharp_sides][self._curves.sides])
        along = np.diff(runs.points, axis=1)
        on_curves = second_derivatives(runs, along, scheme.knot_steps(along))[:, 1:3]
        guides[:-1, self._sharp_sides] = on_curves.swapaxes(1, 2).reshape(len(points), -1)
        return guides
