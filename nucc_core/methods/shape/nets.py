"""Points of a surface with what the rule needs there, and frames that hold them."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints

# The size of a piece whose points coincide: nearly single precision's smallest number.
_TINY = 1e-37
# A ``d`` this much larger than its piece is capped by the rule anyway, and its square must fit.
_LARGEST_D = 1e12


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


class Frame:
    """Single precision for the pieces of a surface, which is twice as fast.

    Each piece is moved to the origin and scaled to size 1, so that rounding depends on neither its
    place nor its unit. The rule must be one that does not mind.
    """

    def __init__(self, points: Floats, span: Floats | float = 1.0) -> None:
        """``points`` is ``(dim, n, pieces)``. ``span`` is the knot span that is to count as 1."""
        low, high = points.min(axis=1), points.max(axis=1)
        self._middle = ((low + high) / 2).astype(np.float32)
        self._size = ((high - low).max(axis=0) / 2 + _TINY).astype(np.float32)
        self._span, self._d_scale = span, span**2 / self._size

    @classmethod
    def of_net(cls, net: Net) -> "Frame":
        """The frame that holds a net of ``(channels, n, pieces)``."""
        return cls(net.points, np.maximum(net.dh_i[-1], net.dh_j[-1]).max(axis=0))

    def points_in(self, points: Floats) -> Floats:
        """``(dim, ..., pieces)`` points as seen in the frame."""
        local: Floats = (points - self._middle_for(points)) / self._size
        return local.astype(np.float32)

    def net_in(self, net: Net) -> Net:
        """The same, with a ``dh`` that gives the same ``D`` there."""
        return Net(self.points_in(net.points), *map(self._dh_in, net[1:]))

    def points_out(self, points: Floats) -> Floats:
        """Back from the frame, in place."""
        points *= self._size
        points += self._middle_for(points)
        return points

    def _middle_for(self, points: Floats) -> Floats:
        return np.expand_dims(self._middle, tuple(range(1, points.ndim - 1)))

    def _dh_in(self, dh: Floats) -> Floats:
        local = np.empty(dh.shape, np.float32)
        np.clip(
            dh[:-1] * self._d_scale, -_LARGEST_D, _LARGEST_D, out=local[:-1], casting="same_kind"
        )
        local[-1] = dh[-1] / self._span
        return local
