"""Refining objects in place. The operator and `refine_object` both come here."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

import bpy

from ...nucc_core.errors import InputError
from ...nucc_core.settings import Settings
from ..eligibility import why_not_editable
from ..geometry import Geometry
from ..jobs import left_alone_notes, make_jobs
from ..jobs.polylines import PolylineJob
from ..kinds import kind_of
from .edit_mode import object_mode
from .hooks_and_parents import follow_points
from .mirrors import mirrors_of
from .obstacles import bound_to_others, check_obstacles
from .swap import add_original, swap_data, written_copy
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
    bound = bound_to_others()

    def report(done: int, share: float) -> None:
        progress((done + share) / len(groups))

    with object_mode([obj for group, _ in groups for obj in group]):
        for done, (group, in_edit_mode) in enumerate(groups):
            outcomes.append(outcome := Outcome(group))
            try:
                for obj in group:
                    check_obstacles(obj, bound)
                cages = kind_of(group[0]).read(group[0], in_edit_mode)
                _refine(outcome, cages, settings, keep_original, partial(report, done))
            except Exception as error:  # Reported with the object; the others still get their turn.
                outcome.error = error
    return outcomes


def _refine(
    outcome: Outcome,
    cages: list[Geometry[Any]],
    settings: Settings,
    keep_original: bool,
    progress: Callable[[float], object],
) -> None:
    objects, first = outcome.objects, outcome.objects[0]
    jobs = make_jobs(cages, settings, mirrors_of(first))
    outcome.left_alone = left_alone_notes(jobs)
    if not any(job.has_work for job in jobs):
        reason = "no edge is selected" if _has_selection(cages) else "it has no edge to refine"
        raise NothingToRefineError(next(iter(outcome.left_alone), reason))
    outcome.points_before = sum(len(cage.points) for cage in cages)
    outcome.points_after = sum(job.point_count(settings.levels) for job in jobs)
    if settings.levels == 0:
        return

    total, pieces = 1 + sum(1 + job.piece_count for job in jobs), count()

    def step() -> None:
        progress(next(pieces) / total)

    results = []
    for job, cage in zip(jobs, cages, strict=True):
        step()
        refinement = job.positions(cage.points, settings)
        outcome.size_notes += [n for n in refinement.notes if n not in outcome.size_notes]
        results.append(job.result(cage, refinement, step))
    step()
    with Transaction() as transaction:
        data = transaction.own(written_copy(first.data, kind_of(first), results))
        if keep_original:
            unrefined = transaction.own(first.data.copy())
            unrefined.name = f"{first.data.name} Original"
            for obj in objects:
                add_original(obj, unrefined, transaction)
        if first.type == "CURVE" and isinstance(jobs[0], PolylineJob):
            follow_points(objects, cages[0], results[0], jobs[0].split.point_rows, transaction)
        swap_data(objects, data, transaction)


def _has_selection(cages: list[Geometry[Any]]) -> bool:
    return any(cage.selection is not None for cage in cages)
