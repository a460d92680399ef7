"""Sums and means over each vertex's edges, as Geometry Nodes take them."""

import numpy as np

from ..arrays import Floats, Ints, norm, sum_by

# Keeps a division by nothing finite. The cage is scaled to a size of about 1.
TINY = 1e-30


class Spokes:
    """Each edge twice: as a *spoke* from either of its vertices to the other."""

    def __init__(self, cage: Floats, edges: Ints, counts: Floats, shares: Floats) -> None:
        """``counts`` says how much each edge counts, ``shares`` each vertex. Both are 0 to 1."""
        self.near, self.far, self._count = edges.ravel(), edges[:, ::-1].ravel(), len(shares)
        self.counts = np.repeat(counts, 2)
        self.vectors = self.differences(cage)
        self.lengths = norm(self.vectors) + TINY
        self.directions = self.vectors / self.lengths
        self.valences = self.sum(self.counts) + TINY
        closeness = self.sum(self.counts / self.lengths) + TINY
        self.short_lengths = self.valences / closeness
        """The harmonic mean of each vertex's edges, which the shortest decides."""
        self.typical_lengths = np.sqrt((self.sum(self.counts * self.lengths) + TINY) / closeness)
        """The geometric mean of that and their plain mean."""
        joined = self.counts * shares[self.near] * shares[self.far]
        self._even_weights = joined / self.valences[self.near]
        self._near_weights = joined / self.lengths / closeness[self.near]

    def differences(self, values: Floats) -> Floats:
        """For each spoke, the far vertex's value less the near one's."""
        return values.take(self.far, axis=-1) - values.take(self.near, axis=-1)

    def sum(self, values: Floats) -> Floats:
        """One number or vector on each spoke gives the sum at each vertex."""
        sums = sum_by(self.near, np.atleast_2d(values), self._count)
        return sums.reshape(*values.shape[:-1], self._count)

    def mean(self, values: Floats) -> Floats:
        """The mean of the neighbours. For one that has no share, the vertex itself stands in."""
        return values + self.sum(self._even_weights * self.differences(values))

    def near_mean(self, values: Floats) -> Floats:
        """The same, weighted by 1 / length."""
        return values + self.sum(self._near_weights * self.differences(values))
