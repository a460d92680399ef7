"""The lines that say what Refine will do.

Small objects are tried with the button's own code. Large ones are judged by their counts.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import bpy

from ..eligibility import why_none, why_not_editable
from ..kinds import KINDS, kind_of, point_count
from ..preferences import point_limit
from .looks import FEW_POINTS, HANDLERS, bare_mesh, counts_of, kept, pick_of, picks_of
from .messages import choice_label, in_labels

if TYPE_CHECKING:
    from ...nucc_core import Settings
    from ...nucc_core.methods import Pick

__all__ = ["HANDLERS", "Summary", "method_line", "summarize"]

_FEW_OBJECTS = 20
# Hard Surface and a tolerance count their points by making them. A trial stops at this many.
_TRIAL_POINTS = 50_000
# Above this many points, hair is counted from its totals, as if no strand were closed or curved.
_EXACT_HAIR = 20_000


class Summary(NamedTuple):
    """A text, and whether it warns."""

    text: str
    is_warning: bool = False


class _Forecast(NamedTuple):
    before: int = 0
    after: int | None = None
    """None if only the click can tell."""
    problem: str = ""


def method_line(objects: list[bpy.types.Object], properties: Any) -> str:
    """Such as "Auto picks Fair: a free-form mesh"."""
    if properties.method != "AUTO":
        return f"Method: {choice_label('method', properties.method)}"
    picks = set(_picks([obj for obj in objects if obj.type in KINDS], properties))
    if not picks or None in picks:
        return "Auto picks a method when you click"
    return "\n".join(
        f"Auto picks {choice_label('method', pick.method)}: {pick.reason}"
        for pick in sorted(filter(None, picks))
    )


def summarize(objects: list[bpy.types.Object], levels: int, **given: Any) -> Summary:
    """Such as "2 curves, 1 mesh: 412 → 6,208 points", or why the button will refuse."""
    from ...nucc_core import InputError, Settings

    if reason := why_none(objects):
        return Summary(reason)
    try:
        settings = Settings(levels, **given, max_points=point_limit())
    except InputError as error:
        return Summary(in_labels(str(error)), True)
    objects = [obj for obj in objects if not why_not_editable(obj)]
    distinct = list({obj.data: obj for obj in objects}.values())
    forecasts, problems = {}, []
    for obj, forecast in zip(distinct, _forecasts(distinct, settings), strict=True):
        if problem := _obstacle(obj) or forecast.problem:
            problems.append(f"{obj.name} will stay unchanged: {in_labels(problem)}")
        else:
            forecasts[obj.data] = forecast
    lines = problems[:1] + [f"So will {len(problems) - 1:,} more"] * (len(problems) > 1)
    if refined := [obj for obj in objects if obj.data in forecasts]:
        lines.append(f"{_counted(refined)}: {_change(forecasts.values(), settings)}")
    return Summary("\n".join(lines), bool(problems))


def _picks(objects: list[bpy.types.Object], settings: Any) -> list[Pick | None]:
    from ...nucc_core.methods import HEIGHTS

    return [HEIGHTS] * len(objects) if settings.heights_only else picks_of(objects)


def _counted(objects: list[bpy.types.Object]) -> str:
    counts: Counter[str] = Counter(obj.type for obj in objects)
    parts = [
        f"{count} {kind.singular if count == 1 else kind.plural}"
        for name, kind in KINDS.items()
        if (count := counts[name])
    ]
    if objects[0].mode == "EDIT":
        parts.append("selected islands" if objects[0].type == "MESH" else "selected edges")
    return ", ".join(parts)


def _change(forecasts: Collection[_Forecast], settings: Settings) -> str:
    before, after = sum(each.before for each in forecasts), [each.after for each in forecasts]
    if settings.output == "bezier":
        return f"{before:,} points → Bézier knots"
    if None not in after:
        return f"{before:,} → {sum(filter(None, after)):,} points"
    if settings.tolerance:
        return f"{before:,} points → as many as the Tolerance needs"
    return f"{before:,} points → edges cut in up to {2**settings.levels:,}"


def _obstacle(obj: bpy.types.Object) -> str:
    """Why Refine would lose something."""

    def find() -> str:
        from ...nucc_core import InputError
        from ..refine.dependents import Dependents
        from ..refine.obstacles import check_obstacles

        try:
            check_obstacles(obj, kept(None, "dependents", None, Dependents))
        except InputError as error:
            return str(error)
        return ""

    return kept(None, f"obstacle of {obj.session_uid}", None, find)


def _forecasts(objects: list[Any], settings: Settings) -> list[_Forecast]:
    sizes = [_size(obj) for obj in objects]
    are_few = len(objects) <= _FEW_OBJECTS and sum(sizes) <= FEW_POINTS
    picks = _picks(objects, settings) if settings.method == "auto" else [None] * len(objects)

    return [
        _forecast(obj, size, replace(settings, method=pick.method) if pick else settings, are_few)
        for obj, size, pick in zip(objects, sizes, picks, strict=True)
    ]


def _forecast(obj: Any, size: int, settings: Settings, is_tried: bool) -> _Forecast:
    from ..spaces import in_own_space

    settings = in_own_space(settings, [obj])

    def work() -> _Forecast:
        try:
            return _tried(obj, settings) if is_tried else _estimated(obj, size, settings)
        except Exception as error:  # The button reports any, and a panel must go on drawing.
            return _Forecast(problem=str(error) or type(error).__name__)

    return kept(obj.data, "forecast", (settings, obj.mode, size, is_tried), work)


def _size(obj: Any) -> int:
    if obj.type == "MESH":
        return counts_of(obj.data)[0]
    return kept(obj.data, "size", obj.mode, lambda: point_count(obj))


def _is_adaptive(settings: Settings) -> bool:
    """Whether the count of points depends on the shape."""
    return (
        settings.method in ("hard", "auto") or settings.tolerance > 0 or settings.output != "poly"
    )


def _tried(obj: Any, settings: Settings) -> _Forecast:
    from ...nucc_core import TooLargeError
    from ..jobs import left_alone_notes, make_jobs
    from ..refine.mirrors import mirrors_of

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
        return _Forecast(before)
    if not any(job.has_work for job in jobs):
        return _Forecast(problem=next(iter(left_alone_notes(jobs)), _no_edge(obj)))
    if not (settings.levels or settings.tolerance or settings.output == "bezier"):
        return _Forecast(before, before)
    if not _is_adaptive(settings):
        # A method finds out whether it fits only when it runs.
        once = replace(settings, levels=1, keep_size=False)
        for job, cage in zip(make_jobs(cages, once, mirrors), cages, strict=True):
            job.positions(cage.points, once)
    return _Forecast(before, sum(job.point_count(settings.levels) for job in jobs))


def _estimated(obj: Any, size: int, settings: Settings) -> _Forecast:
    from ...nucc_core.methods import NO_FACES, NO_GRID
    from ...nucc_core.plans import check_tolerance
    from ...nucc_core.topology import split_vertex_count

    if obj.mode == "EDIT":
        is_empty = obj.type == "MESH" and not obj.data.total_vert_sel
        return _Forecast(size, problem=_no_edge(obj) * is_empty)
    counts = counts_of(obj.data) if obj.type == "MESH" else _curve_counts(obj, size)
    if not counts[1]:
        return _Forecast(problem=_no_edge(obj))
    if settings.method == "hard" and not counts[2]:
        return _Forecast(problem=NO_FACES)
    if counts[2] and settings.method != "auto":
        check_tolerance(settings)
    needs_grid = settings.method == "through" and counts[2] and not settings.heights_only
    if needs_grid and not _is_grid(obj, counts):
        return _Forecast(problem=NO_GRID)
    if _is_adaptive(settings):
        return _Forecast(size)
    settings.check_size(lambda levels: split_vertex_count(*counts, levels))
    return _Forecast(
        size, split_vertex_count(*counts, settings.levels) if settings.levels else size
    )


def _is_grid(obj: Any, counts: tuple[int, int, int, int]) -> bool:
    from ...nucc_core.methods import GRID
    from ...nucc_core.topology import lattice_faces

    def read() -> bool:
        return bool(lattice_faces(bare_mesh(obj).topology).all())

    is_all_quads = counts[3] == 4 * counts[2]
    return is_all_quads and (pick_of(obj) == GRID or kept(obj.data, "is grid", counts, read))


def _curve_counts(obj: Any, size: int) -> tuple[int, int, int, int]:
    """As for a mesh: the points that are kept, and the edges that are split."""

    def read() -> tuple[int, int, int, int]:
        from ...nucc_core import Settings
        from ..jobs import make_jobs

        jobs = make_jobs(kind_of(obj).read(obj, False), Settings(levels=0))
        points, halved = (sum(job.point_count(levels) for job in jobs) for levels in (0, 1))
        return points, halved - points, 0, 0

    if obj.type == "CURVES" and size > _EXACT_HAIR:
        return size, size - len(obj.data.curves), 0, 0
    return kept(obj.data, "counts", size, read)


def _no_edge(obj: bpy.types.Object) -> str:
    return "no edge is selected" if obj.mode == "EDIT" else "it has no edge to refine"
