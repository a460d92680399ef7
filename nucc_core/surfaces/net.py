"""Points of a surface, with what the rule needs in both of their directions."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints


class Net(NamedTuple):
    """Each field is ``(channels, ...)``. `Lines` says what ``dh`` holds."""

    points: Floats
    dh_i: Floats
    """In a patch, along i; in a ring, toward the next slot."""
    dh_j: Floats
    """In a patch, along j; in a ring, toward the previous slot."""

    @classmethod
    def stacked(cls, nets: Iterable["Net"]) -> "Net":
        """Nets of ``(channels, n)`` as one of ``(channels, nets, n)``."""
        return cls(*(np.stack(arrays, axis=1) for arrays in zip(*nets, strict=True)))

    def take(self, indices: Ints) -> "Net":
        """These points."""
        return Net(*(array.take(indices, axis=-1) for array in self))

    def turned(self) -> "Net":
        """The same points, with their directions swapped."""
        return Net(self.points, self.dh_j, self.dh_i)
