"""The first harmonic round a ring or a vertex: the part that a tilted plane explains."""

import numpy as np

from ..arrays import Floats, Ints, sum_by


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
