"""What a method provides. Plans know methods by this alone."""

from typing import NamedTuple, Protocol

from ..arrays import Flags, Floats, Ints
from ..cage.prepared import PreparedCage
from ..settings import Settings
from ..topology.mesh_split import MeshSplit


class Curves(NamedTuple):
    """Edges to refine as curves, which run on through every point that has two of them."""

    edges: Ints
    """``(edges, 2)`` points."""
    pinned: Flags
    """For each point, whether it stays and ends its curves."""
    rows: Ints
    """``(2^levels + 1, edges)``: the rows of the result along each edge."""
    levels: int


class Refiner(Protocol):
    """A method's tables for one topology. They serve any number of sets of positions."""

    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """Write at least those rows of ``(m, dim)`` ``out`` that depend on a moved point.

        ``cage`` is ``(dim, n)`` in double precision. If ``out`` is in single precision, so may the
        arithmetic be.
        """


class MethodModule(Protocol):
    """What each module here provides."""

    SETTINGS: frozenset[str]
    """Which of ``epsilon``, ``spacing``, ``roundness``, ``keep_size`` and ``keep_caps`` apply."""

    def for_curves(self, curves: Curves) -> Refiner:
        """It writes the rows along these edges."""

    def for_mesh(self, split: MeshSplit, prepared: PreparedCage) -> Refiner:
        """It writes all rows. Raises `InputError` if the method does not fit this mesh."""

    def for_uvs(self, split: MeshSplit, prepared: PreparedCage) -> Refiner:
        """For a UV map, given as a flat mesh of its islands with their outlines fully creased.

        ``out`` holds the linear UVs, so it need not write all rows.
        """
