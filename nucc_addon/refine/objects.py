"""Refining objects in place. The operator and `refine_object` both come here."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

import bpy

from ...nucc_core import InputError, Settings
from ...nucc_core.plans import is_thinned
from ..eligibility import why_not_editable
from ..geometry import Geometry
from ..jobs import left_alone_notes, make_jobs
from ..jobs.base import Job
from ..jobs.polylines import PolylineJob
from ..jobs.traced import WireJob
from ..kinds import kind_of
from .curve_hooks import renumber_hooks, renumber_parents, with_held_points
from .dependents import Dependents
from .edit_mode import object_mode
from .mesh_hooks import MeshHooks
from .mirrors import mirrors_of
from .node_bakes import forget_played_frames
from .obstacles import check_obstacles
from .originals import add_originals, originals_collection
from .swap import Swaps
from .transaction import Transaction


class NothingToRefineError(InputError):
    """The object is sound, but has no edge that refining would split."""


@dataclass
class Outcome:
    """What became of the objects that share one data-block."""

    objects: list[bpy.types.Object]
    error: Exception | None = None
    """Why nothing was changed."""
    left_alone: list[str] = field(default_factory=list)
    size_notes: list[str] = field(default_factory=list)
    points_before: int = 0
    points_after: int = 0


def refine_objects(
    objects: Sequence[bpy.types.Object],
    settings: Settings,
    *,
    keep_original: bool = False,
    progress: Callable[[float], object] = lambda fraction: None,
) -> list[Outcome]:
    """Refine each object wholly or not at all; in Edit Mode, just what is selected in it."""
    outcomes, sharing = [], defaultdict(list)
    for obj in objects:
        if reason := why_not_editable(obj):
            outcomes.append(Outcome([obj], InputError(reason)))
        else:
            sharing[obj.data].append(obj)
    groups = [(group, any(obj.mode == "EDIT" for obj in group)) for group in sharing.values()]

    def report(done: int, share: float) -> None:
        progress((done + share) / len(groups))

    with (
        object_mode([obj for group, _ in groups for obj in group]),
        originals_collection() if keep_original else nullcontext() as originals,
    ):
        batch = _Batch(settings, originals)
        try:
            for done, (group, in_edit_mode) in enumerate(groups):
                outcomes.append(outcome := Outcome(group))
                try:
                    batch.refine(outcome, in_edit_mode, partial(report, done))
                except Exception as error:  # Reported with the object; the others get their turn.
                    outcome.error = error
        finally:
            batch.finish()
    return outcomes


class _Batch:
    """What the objects of one call share, so that each costs the same however large the file is."""

    def __init__(self, settings: Settings, originals: bpy.types.Collection | None) -> None:
        self._settings, self._originals = settings, originals
        self._dependents = Dependents()
        self._swaps = Swaps()
        self._refined: list[bpy.types.Object] = []

    def refine(
        self, outcome: Outcome, selected_only: bool, progress: Callable[[float], object]
    ) -> None:
        """Refine the outcome's objects and fill it in, or raise and change nothing."""
        objects, first, settings = outcome.objects, outcome.objects[0], self._settings
        for obj in objects:
            check_obstacles(obj, self._dependents)
        hooks = MeshHooks(objects)
        children = [child for obj in objects for child in self._dependents.vertex_children[obj]]
        cages = [
            with_held_points(hooks.added_to(cage), objects, children)
            for cage in kind_of(first).read(first, selected_only)
        ]
        jobs = make_jobs(cages, settings, mirrors_of(first))
        outcome.left_alone = left_alone_notes(jobs)
        if not any(job.has_work for job in jobs):
            reason = "no edge is selected" if _has_selection(cages) else "it has no edge to refine"
            raise NothingToRefineError(next(iter(outcome.left_alone), reason))
        outcome.points_before = sum(len(cage.points) for cage in cages)
        outcome.points_after = sum(job.point_count(settings.levels) for job in jobs)
        if settings.levels == 0 and not is_thinned(settings):
            return
        results = [hooks.taken_from(r) for r in _results(jobs, cages, settings, outcome, progress)]

        with Transaction() as transaction:
            if self._originals:
                add_originals(objects, self._originals, transaction)
            are_all_users = self._dependents.object_count[first.data] == len(objects)
            self._swaps.swap(objects, results, are_all_users, transaction)
            hooks.update(transaction)
            job, cage, result = jobs[0], cages[0], results[0]
            if first.type == "CURVE" and isinstance(job, PolylineJob):
                renumber_hooks(objects, cage, result, job.point_rows, job.nearest, transaction)
            if first.type in ("CURVE", "MESH") and isinstance(job, PolylineJob | WireJob):
                renumber_parents(children, job.point_rows, transaction)
        self._refined += objects

    def finish(self) -> None:
        """Do what cannot be taken back."""
        self._swaps.finish()
        for obj in self._refined:
            forget_played_frames(obj)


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


def _has_selection(cages: list[Geometry[Any]]) -> bool:
    return any(cage.selection is not None for cage in cages)
