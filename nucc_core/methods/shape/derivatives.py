"""The second derivatives that a mesh starts from, one for each side of each edge."""

import numpy as np

from ...arrays import Floats, Ints, min_by, sum_by
from ...cage.prepared import PreparedCage
from ...topology.chains import Stencils, far_side, opposite_sides
from .curve_limiter import side_vectors
from .curves import Runs, second_derivatives
from .scheme import Scheme


class FirstHarmonic:
    """For many rings at once."""

    def __init__(self, ring: Ints, rank: Ints, sizes: Ints) -> None:
        """Each element lies in a ``ring`` at a ``rank``. ``sizes`` are those of the rings."""
        self._ring, self._ring_count = ring, len(sizes)
        size = sizes[ring]
        angles = 2 * np.pi * rank / size
        # Two points span a line and not a plane, so their first harmonic counts once.
        scale = np.sqrt(np.where(size > 2, 2, 1) / size)
        self._waves = np.cos(angles) * scale, np.sin(angles) * scale

    def amplitudes(self, values: Floats) -> list[Floats]:
        """Of ``(channels, elements)`` values: each ring's cosine part, and its sine part."""
        return [sum_by(self._ring, values * wave, self._ring_count) for wave in self._waves]

    def removed_from(self, values: Floats) -> Floats:
        """``(channels, elements)`` values without it."""
        for wave, amplitudes in zip(self._waves, self.amplitudes(values), strict=True):
            values = values - amplitudes.take(self._ring, axis=1) * wave
        return values


class CageDerivatives:
    """Round a smooth vertex, a second derivative is what a tilted plane does not explain."""

    def __init__(self, prepared: PreparedCage) -> None:
        self._mesh, self._fans = mesh, fans = prepared.mesh, prepared.fans
        is_sharp = prepared.sharp & ~mesh.loose_edges
        sharp = mesh.edges[is_sharp]
        self._curves = Stencils.of(sharp, opposite_sides(sharp, prepared.pinned))
        self._sharp_sides = np.repeat(is_sharp, 2)
        is_smooth = fans.closed & ~prepared.pinned[fans.vertices]
        self._smooth_corners = is_smooth[fans.corner_fans]
        self._harmonic = FirstHarmonic(fans.corner_fans, fans.rank, fans.sizes)

    def measure(self, points: Floats, weights: Floats, scheme: Scheme) -> Floats:
        """``(dim + 1, sides)`` values of ``dh`` (see `Lines`). ``weights`` are the limiter's."""
        sides, fan = self._mesh.corner_sides, self._fans.corner_fans
        vectors = side_vectors(points, self._mesh.edges)
        steps = scheme.knot_steps(vectors)

        # d = 2 H v / max(H h, min h), with v = edge / h round each vertex.
        v_and_h = np.vstack([vectors / steps, steps]).take(sides, axis=1)
        least_h = min_by(fan, v_and_h[-1], len(self._fans.sizes))
        rest = self._harmonic.removed_from(v_and_h)
        d = 2 * weights[sides] * rest[:-1] / np.maximum(rest[-1], least_h[fan])

        # A cage point counts as cut from an edge of twice the step.
        dh = np.vstack([np.zeros_like(vectors), 2 * steps])
        smooth_sides = sides[self._smooth_corners]
        # From a sharp or pinned vertex inward, the far end's; so write that first.
        dh[:-1, far_side(smooth_sides)] = dh[:-1, smooth_sides] = d[:, self._smooth_corners]
        runs = Runs(*self._curves.gather(points), weights[self._sharp_sides][self._curves.sides])
        along = np.diff(runs.points, axis=1)
        on_curves = second_derivatives(runs, along, scheme.knot_steps(along))[:, 1:3]
        dh[:-1, self._sharp_sides] = on_curves.swapaxes(1, 2).reshape(len(points), -1)
        return dh
