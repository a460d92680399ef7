"""Points of a surface, with what the rule needs in both of their directions."""

from typing import NamedTuple

from ..arrays import Floats, Ints


class Net(NamedTuple):
    """Each field is ``(channels, ...)``. `Lines` says what a guide holds."""

    points: Floats
    first: Floats
    """In a ring, the guide toward the next point; in a patch, the guide along i."""
    second: Floats
    """In a ring, the guide toward the previous point; in a patch, the guide along j."""

    def take(self, indices: Ints) -> "Net":
        """These points."""
        return Net(*(array.take(indices, axis=-1) for array in self))

    def turned(self) -> "Net":
        """The same points, with their directions swapped."""
        return Net(self.points, self.second, self.first)
