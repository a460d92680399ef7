"""Reading, refining and writing one group of objects after another."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.plans import is_thinned
from ..geometry import Geometry
from ..jobs import check_finite, left_alone_notes, make_jobs
from ..jobs.base import Job
from ..jobs.polylines import PolylineJob
from ..jobs.together import Share, Together
from ..jobs.traced import WireJob
from ..kinds import kind_of
from ..spaces import in_own_space, matrix_of
from .curve_hooks import renumber_hooks, renumber_parents, with_held_points
from .dependents import Dependents
from .mesh_hooks import MeshHooks
from .mirrors import mirrors_of
from .neighbours import common_mirrors, still_sharing
from .node_bakes import forget_played_frames
from .obstacles import check_obstacles
from .originals import add_originals
from .swap import Swaps
from .transaction import Transaction

Objects = list[bpy.types.Object]


class NothingToRefineError(InputError):
    """The object is sound, but has no edge that refining would split."""


@dataclass
class Outcome:
    """What became of the objects that share one data-block, or that Weld joins."""

    objects: Objects
    """The one that an error concerns comes first."""
    error: Exception | None = None
    """Why nothing was changed."""
    left_alone: list[str] = field(default_factory=list)
    size_notes: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    is_round_already: bool = False
    """Whether there was nothing to do because Hard Surface found nothing to round."""
    points_before: int = 0
    points_after: int = 0

    @property
    def has_failed(self) -> bool:
        """Whether there is an error, other than that there was nothing to do."""
        return self.error is not None and not isinstance(self.error, NothingToRefineError)


class _Source(NamedTuple):
    """One data-block, as read for some of the objects that have it."""

    objects: Objects
    cages: list[Geometry[Any]]
    hooks: MeshHooks
    children: Objects
    """Those that are parented to its points."""


class Batch:
    """What the objects of one call share, so that each costs the same however large the file is."""

    def __init__(
        self, originals: bpy.types.Collection | None = None, edited: Collection[Any] = ()
    ) -> None:
        """Copies are kept in ``originals``. Of the ``edited`` data, just the selection counts."""
        self._originals, self._edited = originals, edited
        self._dependents, self._done = Dependents(), Transaction()
        self.swaps = Swaps(self._dependents.object_count)
        self._refined: Objects = []

    def refine(
        self,
        outcome: Outcome,
        settings: Settings,
        welds: bool = False,
        progress: Callable[[float], object] = lambda fraction: None,
    ) -> None:
        """Refine the outcome's objects and fill it in, or raise and change nothing."""
        objects = outcome.objects
        if welds:
            sources = [self._read_among(outcome, obj) for obj in objects]
            together = Together([s.cages[0] for s in sources], list(map(matrix_of, objects)))
            cages, mirrors = [together.cage], common_mirrors(objects)
        else:
            sources, settings = [self._read(objects)], in_own_space(settings, objects)
            cages, mirrors = sources[0].cages, mirrors_of(objects[0])
        jobs = make_jobs(cages, settings, mirrors)
        outcome.left_alone = left_alone_notes(jobs)
        outcome.hints = [hint for job in jobs for hint in job.hints]
        if not any(job.has_work for job in jobs):
            outcome.is_round_already = any(job.remarks for job in jobs)
            reason = "no edge is selected" if _has_selection(cages) else "it has no edge to refine"
            raise NothingToRefineError(next(iter(outcome.left_alone), reason))
        if settings.heights_only and all(_is_level(cage) for cage in cages):
            outcome.left_alone.append("`heights_only` smooths Z, which is the same everywhere")
        outcome.points_before = outcome.points_after = sum(len(cage.points) for cage in cages)
        if settings.levels == 0 and not is_thinned(settings):
            return
        refined = _results(jobs, cages, settings, outcome, progress)
        outcome.points_after = sum(len(result.points) for result in refined)
        shares = together.shares(refined[0]) if welds else []
        results = [[share.result] for share in shares] or [refined]
        results = [list(map(s.hooks.taken_from, r)) for s, r in zip(sources, results, strict=True)]

        with Transaction() as transaction:
            if self._originals:
                for sharing in by_data(objects):
                    add_originals(sharing, self._originals, transaction)
            writes = still_sharing(objects, results) if welds else [(objects, results[0])]
            for sharing, parts in writes:
                self.swaps.write(sharing, parts, transaction)
            for source in sources:
                source.hooks.update(transaction)
            if isinstance(job := jobs[0], PolylineJob | WireJob):
                _renumber(job, sources, results, shares, transaction)
        self._done.on_failure(transaction.take_back)
        self._refined += objects

    def take_back(self) -> None:
        """Undo all that has been refined."""
        self._done.take_back()
        self._refined.clear()

    def finish(self) -> None:
        """Do what cannot be taken back."""
        self.swaps.finish()
        for obj in self._refined:
            forget_played_frames(obj)

    def _read(self, objects: Objects) -> _Source:
        for obj in objects:
            check_obstacles(obj, self._dependents)
        first, hooks = objects[0], MeshHooks(objects)
        children = [child for obj in objects for child in self._dependents.vertex_children[obj]]
        cages = kind_of(first).read(first, first.data in self._edited)
        cages = [with_held_points(hooks.added_to(cage), objects, children) for cage in cages]
        return _Source(objects, cages, hooks, children)

    def _read_among(self, outcome: Outcome, obj: bpy.types.Object) -> _Source:
        """Read one of the objects that Weld joins. Its own faults are told in its own terms."""
        try:
            source = self._read([obj])
            check_finite(source.cages[0])
        except InputError as error:
            outcome.objects = [obj, *(other for other in outcome.objects if other != obj)]
            raise InputError(f"{error}. All that `weld` joins it to is unchanged too") from None
        return source


def _results(
    jobs: list[Job],
    cages: list[Geometry[Any]],
    settings: Settings,
    outcome: Outcome,
    progress: Callable[[float], object],
) -> list[Geometry[Any]]:
    """Run the jobs, and give the outcome their notes."""
    total, pieces = 1 + sum(job.piece_count for job in jobs), count()

    def step() -> None:
        progress(next(pieces) / total)

    results = []
    for job, cage in zip(jobs, cages, strict=True):
        result, refinement = job.run(cage, settings, step=step)
        outcome.left_alone += job.notes_on(refinement)
        outcome.size_notes += [n for n in refinement.notes if n not in outcome.size_notes]
        results.append(result)
    step()
    return results


def _renumber(
    job: PolylineJob | WireJob,
    sources: list[_Source],
    results: list[list[Geometry[Any]]],
    shares: list[Share],
    transaction: Transaction,
) -> None:
    """On lines the old points get new numbers, which hooks and vertex children must follow."""
    kind = sources[0].objects[0].type
    if kind not in ("CURVE", "MESH"):
        return
    all_rows, all_nearest = job.point_rows, job.nearest if isinstance(job, PolylineJob) else None
    for number, source in enumerate(sources):
        rows, nearest = all_rows, all_nearest
        if shares:
            _, own, points = shares[number]
            rows = np.searchsorted(points, rows[own])
            nearest = None if nearest is None else nearest[points] - own.start
        if nearest is not None:
            cage, result = source.cages[0], results[number][0]
            renumber_hooks(source.objects, cage, result, rows, nearest, transaction)
        renumber_parents(source.children, rows, transaction)


def by_data(objects: Objects) -> list[Objects]:
    """In groups that share their data."""
    sharing = defaultdict(list)
    for obj in objects:
        sharing[obj.data].append(obj)
    return list(sharing.values())


def _has_selection(cages: list[Geometry[Any]]) -> bool:
    return any(cage.selection is not None for cage in cages)


def _is_level(cage: Geometry[Any]) -> bool:
    return all((pose.points[:, 2] == pose.points[:1, 2]).all() for pose in cage.poses)
