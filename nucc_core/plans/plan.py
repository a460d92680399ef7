"""What the plans for polylines and for meshes have in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Flags, Floats
from ..settings import Settings
from .sizes import Shapes, keep_sizes


@dataclass(frozen=True, eq=False)
class Refinement:
    """One set of positions, refined."""

    cage: Floats
    """``(dim, n)``: the input."""
    settings: Settings
    points: Floats
    """``(m, dim)``: the result."""
    notes: tuple[str, ...] = ()
    """Where ``keep_size`` does not hold, and why."""


class Plan(ABC):
    """Made for one topology, and one `Settings.plan_key` with 1 or more levels."""

    point_count: int

    def refine(
        self, points: Floats, settings: Settings, previous: Refinement | None = None
    ) -> Refinement:
        """Refine ``(n, dim)`` points. If they are in single precision, so may the result be.

        Given this plan's ``previous`` refinement, only what lies near a point that has moved since
        is computed. That refinement's array is written to, and becomes this one's.
        """
        cage = coordinates_first(points)
        single = points.dtype == np.float32 and not settings.keep_size
        if previous and previous.settings == settings and not settings.keep_size:
            moved: Flags = (cage != previous.cage).any(axis=0)
            self.place(previous.points, cage, settings, moved)
            return replace(previous, cage=cage)

        def at_epsilon(epsilon: float) -> Floats:
            out = np.empty((self.point_count, len(cage)), np.float32 if single else np.float64)
            self.place(
                out, cage, replace(settings, epsilon=epsilon), np.ones(len(points), dtype=bool)
            )
            return out

        refined = at_epsilon(settings.epsilon)
        if not settings.keep_size:
            return Refinement(cage, settings, refined)
        notes = keep_sizes(refined, self.shapes(cage), at_epsilon)
        return Refinement(cage, settings, refined, tuple(notes))

    @abstractmethod
    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """Write at least those rows of ``out`` that depend on the moved points of the cage."""

    @abstractmethod
    def shapes(self, cage: Floats) -> list[Shapes]:
        """The closed shapes whose sizes can be kept."""

    @abstractmethod
    def suits(self, points: Floats) -> bool:
        """Whether these ``(n, dim)`` points have the corners that the plan was made for."""


def coordinates_first(points: Floats) -> Floats:
    """A ``(dim, n)`` copy of ``(n, dim)`` points, in double precision."""
    return np.array(points.T, dtype=np.float64, order="C")
