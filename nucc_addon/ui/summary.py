"""The lines that say what Refine will do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from typing import TYPE_CHECKING, Any, NamedTuple

import bpy

from ..eligibility import why_none, why_not_editable
from ..kinds import KINDS
from ..preferences import point_limit
from . import looks
from .messages import choice_label, in_labels

if TYPE_CHECKING:
    from ...nucc_core import Settings
    from .forecasts import Forecast

HANDLERS = looks.HANDLERS


class Summary(NamedTuple):
    """A text, and whether it warns."""

    text: str
    is_warning: bool = False


def method_line(objects: list[bpy.types.Object], properties: Any) -> str:
    """Such as "Auto picks Fair: a free-form mesh"."""
    from .forecasts import picks_for

    if properties.method != "AUTO":
        return f"Method: {choice_label('method', properties.method)}"
    picks = set(picks_for([obj for obj in objects if obj.type in KINDS], properties))
    if not picks or None in picks:
        return "Auto picks a method when you click"
    return "\n".join(
        f"Auto picks {choice_label('method', pick.method)}: {pick.reason}"
        for pick in sorted(filter(None, picks))
    )


def summarize(objects: list[bpy.types.Object], levels: int, **given: Any) -> Summary:
    """Such as "2 curves, 1 mesh: 412 → 6,208 points", or why the button will refuse."""
    from ...nucc_core import InputError, Settings
    from ..refine.node_bakes import can_bake
    from .forecasts import forecasts_for

    if reason := why_none(objects):
        return Summary(reason)
    try:
        settings = Settings(levels, **given, max_points=point_limit())
    except InputError as error:
        return Summary(in_labels(str(error)), True)
    objects = [obj for obj in objects if not why_not_editable(obj)]
    distinct = list({obj.data: obj for obj in objects}.values())
    forecasts, problems = {}, []
    for obj, forecast in zip(distinct, forecasts_for(distinct, settings), strict=True):
        if forecast.problem:
            problems.append(f"{obj.name} will stay unchanged: {in_labels(forecast.problem)}")
        else:
            forecasts[obj.data] = forecast
    lines = problems[:1] + [f"So will {len(problems) - 1:,} more"] * (len(problems) > 1)
    if refined := [obj for obj in objects if obj.data in forecasts]:
        lines.append(f"{_counted(refined)}: {_change(forecasts.values(), settings)}")
    if any(map(can_bake, refined)):
        lines.append("But not if its nodes are baked")
    return Summary("\n".join(lines), bool(problems))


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


def _change(forecasts: Collection[Forecast], settings: Settings) -> str:
    before, after = sum(each.before for each in forecasts), [each.after for each in forecasts]
    if settings.output == "bezier":
        return f"{before:,} points → Bézier knots"
    if None not in after:
        return f"{before:,} → {sum(filter(None, after)):,} points"
    if settings.tolerance:
        return f"{before:,} points → as many as the Tolerance needs"
    return f"{before:,} points → edges cut in up to {2**settings.levels:,}"
