"""Moving the cage, so that its limit surface comes back to where the cage was."""

import numpy as np

from ..arrays import Flags, Floats, dot, sum_by
from ..topology.mesh import Mesh
from .sharpness import Sharpness, count_at_vertices

_TINY = 1e-300


class CageMove:
    """The move for one topology."""

    def __init__(self, mesh: Mesh, sharpness: Sharpness) -> None:
        self._mesh, self._sharp = mesh, sharpness.edges >= 1
        counts = count_at_vertices(mesh, self._sharp)
        self._free = (sharpness.vertices < 1) & (counts < 3)
        self._chain = counts == 2

    def reach(self, moved: Flags) -> Flags:
        """The vertices whose move depends on these."""
        return np.full_like(moved, moved.any())

    def apply(self, cage: Floats, epsilon: float) -> Floats:
        """The moved ``(dim, n)`` cage."""
        mesh, count = self._mesh, self._mesh.vertex_count
        near, far = mesh.edges.ravel(), mesh.edges[:, ::-1].ravel()
        if np.isinf(epsilon):
            return cage
        used = (np.repeat(self._sharp, 2) | ~self._chain[near]) & self._free[near]
        near, far = near[used], far[used]
        valences = np.maximum(np.bincount(near, minlength=count), 1)
        arms = cage[:, far] - cage[:, near]
        lengths = np.sqrt(dot(arms, arms)) + _TINY
        shortest = np.full(count, np.inf)
        np.minimum.at(shortest, near, lengths)
        weights = shortest[near] / lengths
        weights /= np.bincount(near, weights, count)[near]
        points = cage.copy()
        for _ in range(3):
            edges = sum_by(near, points[:, far] - points[:, near], count) / valences
            step = cage - points - edges * np.where(self._chain, 1 / 3, 6 / (valences + 5))
            step /= np.hypot(1, 16 * epsilon * np.sqrt(dot(step, step)) / shortest)
            for _ in range(2):
                step = (step + sum_by(near, weights * step[:, far], count)) / 2
            points += step
        return points
