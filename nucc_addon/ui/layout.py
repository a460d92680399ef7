"""The rows that the sidebar and the redo panel share."""

import textwrap
from collections.abc import Collection
from functools import lru_cache
from typing import Any

import bpy

from ..eligibility import is_live
from ..live.links import results_of
from .acting import Subject, shown_names
from .messages import in_labels

# At interface scale 1, in pixels: the sidebar, a panel's margins, and a rather wide letter.
_DEFAULT_WIDTH, _MARGINS, _LETTER = 280, 50, 6.2
_AMOUNTS = ("levels", "render_levels", "tolerance")
_OPTIONS = (
    *("method", "output", "epsilon", "corner_angle", "spacing", "roundness", "heights_only"),
    *("keep_sharp", "keep_caps", "keep_size", "weld", "smooth_uvs"),
    *("keep_original", "lock_to_cage"),
)


def shown_result(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object if it is a live result, or its result if it is a cage."""
    active = context.view_layer.objects.active
    if active is None or is_live(active):
        return active
    return next(iter(results_of(active)), None)


def draw_amount(layout: Any, settings: Any, subjects: Collection[Subject]) -> None:
    """Levels, or the tolerance that replaces them. They are full width, so that the labels fit."""
    column, shown = layout.column(align=True), shown_names(settings, subjects)
    for name in _AMOUNTS:
        if name in shown and hasattr(settings, name):
            is_one_of_two = name == "levels" and hasattr(settings, "render_levels")
            column.prop(settings, name, **{"text": "Viewport Levels"} if is_one_of_two else {})


def draw_options(layout: Any, settings: Any, subjects: Collection[Subject]) -> None:
    """The rest."""
    column, shown = layout.column(), shown_names(settings, subjects)
    column.use_property_split, column.use_property_decorate = True, False
    for name in _OPTIONS:
        if name in shown and hasattr(settings, name):
            column.prop(settings, name)


def draw_text(layout: Any, context: bpy.types.Context, text: str, alert: bool = False) -> None:
    """A message on as many lines as it needs. Labels do not wrap by themselves."""
    scale = context.preferences.system.ui_scale or 1
    width = context.region.width / scale if context.region else _DEFAULT_WIDTH
    column = layout.column(align=True)
    column.alert, column.scale_y = alert, 0.8
    for line in _wrapped(text, max(int((width - _MARGINS) / _LETTER), 12)):
        column.label(text=line, translate=False)


@lru_cache
def _wrapped(text: str, letters: int) -> list[str]:
    """Kept from one drawing to the next."""
    lines = in_labels(text).splitlines()
    # A break after the colon keeps a reason, or the two counts of a summary, together.
    broken = (line.replace(": ", ":\n", 1) if len(line) > letters else line for line in lines)
    wrap = textwrap.TextWrapper(letters, break_on_hyphens=False).wrap
    return [row for line in "\n".join(broken).splitlines() for row in wrap(line)]
