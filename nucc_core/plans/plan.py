"""What all plans have in common."""

import warnings
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Flags, Floats, Ints, coordinates_first
from ..errors import KeepSizeWarning
from ..methods import method_named
from ..settings import Settings
from ..topology.mesh_split import MeshSplit
from .keep_size import Shapes, with_sizes_kept


@dataclass(eq=False)
class Refinement:
    """One set of positions, refined."""

    cage: Floats
    """``(dim, n)``: the input."""
    settings: Settings
    points: Floats
    """``(m, dim)``: the result."""
    notes: tuple[str, ...] = ()
    """Where ``keep_size`` does not hold, and why."""

    def copy(self) -> Self:
        """The same with points of its own, for `Plan.refine` to use up."""
        return replace(self, points=self.points.copy())


class Plan(ABC):
    """Made for one topology, and one `Settings.plan_key` with 1 or more levels."""

    point_count: int

    @abstractmethod
    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """Refine ``(n, dim)`` points. If they are in single precision, so may the result be.

        ``spare`` is an earlier result of this plan that the caller gives up. Its array is reused,
        and only what lies near a point that has moved since is computed.
        """

    @abstractmethod
    def suits(self, points: Floats) -> bool:
        """Whether these ``(n, dim)`` points are sharp where those of the plan were."""


class DirectPlan(Plan):
    """A plan that runs a method itself, and not through another plan."""

    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """See `Plan.refine`."""
        cage = coordinates_first(points)
        keeps_size = settings.keep_size and "keep_size" in method_named(settings.method).SETTINGS
        if spare and spare.settings == settings and not keeps_size:
            self.place(spare.points, cage, settings, moved=(cage != spare.cage).any(axis=0))
            return Refinement(cage, settings, spare.points, spare.notes)

        dtype = np.float32 if points.dtype == np.float32 and not keeps_size else np.float64

        def refine_at(cage: Floats, epsilon: float) -> Floats:
            out = np.empty((self.point_count, len(cage)), dtype)
            self.place(out, cage, replace(settings, epsilon=epsilon), np.ones(len(points), bool))
            return out

        if keeps_size:
            refined, notes = with_sizes_kept(
                cage, settings.epsilon, self.shapes(cage), self.pinned(), refine_at
            )
        else:
            refined, notes = refine_at(cage, settings.epsilon), []
            if settings.keep_size:
                notes.append(f"Keep Size does not apply to the method {settings.method!r}")
        return Refinement(cage, settings, refined, tuple(notes))

    @abstractmethod
    def place(self, out: Floats, cage: Floats, settings: Settings, moved: Flags) -> None:
        """See `Refiner.place`."""

    @abstractmethod
    def shapes(self, cage: Floats) -> list[Shapes]:
        """The closed shapes whose sizes can be kept."""

    @abstractmethod
    def pinned(self) -> Flags:
        """The points of the cage that must stay where they are."""


def refined_points(plan: Plan, cage: Floats, settings: Settings, depth: int = 3) -> Floats:
    """Refine, and warn the caller, who is ``depth`` calls away, of what was not kept."""
    refinement = plan.refine(cage, settings)
    for note in refinement.notes:
        warnings.warn(note, KeepSizeWarning, stacklevel=depth)
    return refinement.points


@dataclass(eq=False, kw_only=True)
class _PartRefinement(Refinement):
    whole: Refinement

    def copy(self) -> Self:
        """See `Refinement.copy`. Only the whole's points are ever used up."""
        return replace(self, whole=self.whole.copy())


class PartPlan(Plan):
    """Leaves the work to the plan of the whole, and takes its own points from the result."""

    def __init__(self, split: MeshSplit, whole: Plan) -> None:
        self.point_count, self._whole = split.point_count, whole

    def refine(
        self, points: Floats, settings: Settings, spare: Refinement | None = None
    ) -> Refinement:
        """See `Plan.refine`."""
        before = spare.whole if isinstance(spare, _PartRefinement) else None
        whole = self._whole.refine(self._whole_cage(points), settings, before)
        cage, part = coordinates_first(points), self._part_of(whole)
        return _PartRefinement(cage, settings, part, whole.notes, whole=whole)

    def suits(self, points: Floats) -> bool:
        """See `Plan.suits`."""
        return self._whole.suits(self._whole_cage(points))

    def _whole_cage(self, points: Floats) -> Floats:
        return points

    @abstractmethod
    def _part_of(self, whole: Refinement) -> Floats:
        """The part's ``(m, dim)`` points, in an array of their own."""


def rows_in(whole: MeshSplit, part: MeshSplit, vertices: Ints, edges: Ints) -> Ints:
    """For each point of the split part, its row in the split whole.

    Given what the part's vertices and edges are in the whole. Its faces come first there.
    """
    rows = np.empty(part.point_count, dtype=np.intp)
    rows[part.patch_rows] = whole.patch_rows[..., : len(part.surface.next)]
    along = whole.edge_rows[:, edges]
    same_way = (whole.mesh.edges[edges] == vertices[part.mesh.edges]).any(axis=1)
    along = np.where(same_way, along, along[::-1])
    rows[part.edge_rows[:, part.split_edges]] = along[:, part.split_edges]
    rows[: len(vertices)] = vertices
    return rows
