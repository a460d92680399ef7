"""What Refine will make of each object.

Small ones are tried with the button's own code. Large ones are judged by their counts.
"""

import re
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError, Settings, TooLargeError
from ...nucc_core.methods import GRID, HEIGHTS, NO_FACES, NO_GRID, Pick
from ...nucc_core.plans import check_tolerance, is_thinned
from ...nucc_core.topology import lattice_faces, split_vertex_count
from ..jobs import left_alone_notes, make_jobs
from ..kinds import kind_of, point_count
from ..refine.dependents import Dependents
from ..refine.mirrors import mirrors_of
from ..refine.obstacles import check_obstacles
from ..spaces import in_own_space
from ..stacked_parts import NOT_APPLIED, STACKED_PART
from .looks import FEW_POINTS, bare_mesh, counts_of, kept, pick_of, picks_of

_FEW_OBJECTS = 20
# Hard Surface and a tolerance count their points by making them. A trial stops at this many.
_TRIAL_POINTS = 50_000
# Above this many points, hair is counted from its totals, as if no strand were closed or curved.
_EXACT_HAIR = 20_000


class Forecast(NamedTuple):
    """The counts of points, or why the object will stay as it is."""

    before: int = 0
    after: int | None = None
    """None if only the click can tell."""
    problem: str = ""


def picks_for(objects: list[Any], settings: Any) -> list[Pick | None]:
    """What Auto will take for each, with these settings; None if only the click can tell."""
    if settings.heights_only:
        return [HEIGHTS] * len(objects)
    # Weld makes one whole of the meshes that touch, and Auto judges that.
    is_whole = settings.weld and sum(obj.type == "MESH" for obj in objects) > 1
    return [None] * len(objects) if is_whole else picks_of(objects)


def forecasts_for(objects: list[Any], settings: Settings) -> list[Forecast]:
    """For objects that share no data."""
    sizes = [_size(obj) for obj in objects]
    are_few = len(objects) <= (1 if settings.weld else _FEW_OBJECTS) and sum(sizes) <= FEW_POINTS
    picks = picks_for(objects, settings) if settings.method == "auto" else [None] * len(objects)
    picked = cache(lambda pick: replace(settings, method=pick.method) if pick else settings)
    return [
        Forecast(problem=NOT_APPLIED)
        if pick == STACKED_PART
        else _forecast(obj, size, in_own_space(picked(pick), [obj]), are_few)
        for obj, size, pick in zip(objects, sizes, picks, strict=True)
    ]


def _forecast(obj: Any, size: int, settings: Settings, is_tried: bool) -> Forecast:
    def of_data() -> Forecast:
        try:
            return _tried(obj, settings) if is_tried else _estimated(obj, size, settings)
        except Exception as error:  # The button reports any, and a panel must go on drawing.
            return Forecast(problem=str(error) or type(error).__name__)

    def of_object() -> Forecast:
        """Any other object may be in the way, so this is asked again after every change."""
        try:
            check_obstacles(obj, kept(None, "dependents", None, Dependents), may_write=False)
        except InputError as error:
            return Forecast(problem=str(error))
        return kept(obj.data, "forecast", key, of_data)

    key = settings, obj.mode, size, is_tried
    return kept(None, f"forecast of {obj.session_uid}", key, of_object)


def _size(obj: Any) -> int:
    if obj.type == "MESH":
        return counts_of(obj.data)[0]
    return kept(obj.data, "size", obj.mode, lambda: point_count(obj))


def _is_adaptive(settings: Settings) -> bool:
    """Whether the count of points depends on the shape."""
    return settings.method in ("hard", "auto") or is_thinned(settings)


def _tried(obj: Any, settings: Settings) -> Forecast:
    is_editing = obj.mode == "EDIT"
    is_in_bmesh = is_editing and obj.type == "MESH"
    cages = [bare_mesh(obj)] if is_in_bmesh else kind_of(obj).read(obj, is_editing)
    before, mirrors = sum(len(cage.points) for cage in cages), mirrors_of(obj)
    is_cut_short = _is_adaptive(settings) and settings.max_points > _TRIAL_POINTS
    try:
        trial = replace(settings, max_points=_TRIAL_POINTS) if is_cut_short else settings
        jobs = make_jobs(cages, trial, mirrors)
    except TooLargeError as error:
        if not is_cut_short:
            raise
        needed = re.search(r"(\d[\d,.e+]*) points", str(error))
        if not needed or float(needed[1].replace(",", "")) > settings.max_points:
            make_jobs(cages, settings, mirrors)  # Refuses at once, and names the real limit.
        return Forecast(before)
    if not any(job.has_work for job in jobs):
        return Forecast(problem=next(iter(left_alone_notes(jobs)), _no_edge(obj)))
    if not (settings.levels or is_thinned(settings)):
        return Forecast(before, before)
    if not _is_adaptive(settings):
        # A method finds out whether it fits only when it runs.
        once = replace(settings, levels=1, keep_size=False)
        for job, cage in zip(make_jobs(cages, once, mirrors), cages, strict=True):
            job.positions(cage.points, once)
    return Forecast(before, sum(job.point_count(settings.levels) for job in jobs))


def _estimated(obj: Any, size: int, settings: Settings) -> Forecast:
    if obj.mode == "EDIT":
        is_empty = obj.type == "MESH" and not obj.data.total_vert_sel
        return Forecast(size, problem=_no_edge(obj) * is_empty)
    counts = counts_of(obj.data) if obj.type == "MESH" else _curve_counts(obj, size)
    if not counts[1]:
        return Forecast(problem=_no_edge(obj))
    if settings.method == "hard" and not counts[2]:
        return Forecast(problem=NO_FACES)
    if counts[2] and settings.method != "auto":
        check_tolerance(settings)
    needs_grid = settings.method == "through" and counts[2] and not settings.heights_only
    if needs_grid and not _is_grid(obj, counts):
        return Forecast(problem=NO_GRID)
    if _is_adaptive(settings):
        return Forecast(size)
    count_at = partial(split_vertex_count, *counts)
    settings.check_size(count_at)
    return Forecast(size, count_at(settings.levels) if settings.levels else size)


def _is_grid(obj: Any, counts: tuple[int, int, int, int]) -> bool:
    def read() -> bool:
        return bool(lattice_faces(bare_mesh(obj).topology).all())

    is_all_quads = counts[3] == 4 * counts[2]
    return is_all_quads and (pick_of(obj) == GRID or kept(obj.data, "is grid", counts, read))


def _curve_counts(obj: Any, size: int) -> tuple[int, int, int, int]:
    """As for a mesh: the points that are kept, and the edges that are split."""

    def read() -> tuple[int, int, int, int]:
        jobs = make_jobs(kind_of(obj).read(obj, False), Settings(levels=0))
        points, halved = (sum(job.point_count(levels) for job in jobs) for levels in (0, 1))
        return points, halved - points, 0, 0

    if obj.type == "CURVES" and size > _EXACT_HAIR:
        return size, size - len(obj.data.curves), 0, 0
    return kept(obj.data, "counts", size, read)


def _no_edge(obj: bpy.types.Object) -> str:
    return "no edge is selected" if obj.mode == "EDIT" else "it has no edge to refine"
