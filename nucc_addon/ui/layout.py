"""The rows that the sidebar and the redo panel share."""

import textwrap
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import bpy

from ..eligibility import chosen_objects, is_live
from ..live.links import results_of
from .messages import in_labels

# At interface scale 1, in pixels: the sidebar, a panel's margins, and a rather wide letter.
_DEFAULT_WIDTH, _MARGINS, _LETTER = 280, 50, 6.2
_OPTIONS = (
    *("corner_angle", "spacing", "roundness", "keep_size", "keep_caps", "weld", "smooth_uvs"),
    *("keep_original", "lock_to_cage"),
)
# A method's module lists which of these it uses.
_UP_TO_THE_METHOD = frozenset({"epsilon", "spacing", "roundness", "keep_size", "keep_caps"})
_FOR_MESHES = frozenset({"keep_caps", "weld", "smooth_uvs"})


def shown_result(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object if it is a live result, or its result if it is a cage."""
    active = context.view_layer.objects.active
    if active is None or is_live(active):
        return active
    return next(iter(results_of(active)), None)


def shown_settings(context: bpy.types.Context) -> Any:
    """The settings that the sidebar shows: a live result's, or else the scene's."""
    return (shown_result(context) or context.scene).nucc


def draw_main_settings(layout: Any, context: bpy.types.Context, settings: Any) -> None:
    """The three that matter most. The numbers are full width, so that their labels fit."""
    column = layout.column(align=True)
    column.use_property_split, column.use_property_decorate = True, False
    column.prop(settings, "method")
    column = layout.column(align=True)
    if hasattr(settings, "render_levels"):
        column.prop(settings, "levels", text="Viewport Levels")
        column.prop(settings, "render_levels")
    else:
        column.prop(settings, "levels")
    _draw_settings(layout, context, settings, ["epsilon"])


def draw_options(layout: Any, context: bpy.types.Context, settings: Any) -> None:
    """The rest."""
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    _draw_settings(column, context, settings, _OPTIONS)


def draw_all_settings(layout: Any, context: bpy.types.Context, settings: Any) -> None:
    """A redo panel."""
    draw_main_settings(layout, context, settings)
    header, body = layout.panel("nucc_options", default_closed=True)
    header.label(text="Options")
    if body:
        draw_options(body, context, settings)


def idle_settings(context: bpy.types.Context, settings: Any) -> frozenset[str]:
    """Those that would change nothing, with this method and these objects."""
    from ...nucc_core.methods import method_named

    idle = _UP_TO_THE_METHOD - method_named(settings.method.lower()).SETTINGS
    is_of_result = isinstance(settings.id_data, bpy.types.Object)
    types = {obj.type for obj in ([settings.id_data] if is_of_result else chosen_objects(context))}
    return idle | _FOR_MESHES if types and "MESH" not in types else idle


def _draw_settings(
    layout: Any, context: bpy.types.Context, settings: Any, names: Iterable[str]
) -> None:
    idle = idle_settings(context, settings)
    for name in names:
        if hasattr(settings, name):
            row = layout.row()
            row.active = name not in idle
            row.prop(settings, name)


def draw_text(layout: Any, context: bpy.types.Context, text: str, alert: bool = False) -> None:
    """Text on as many lines as it needs. Labels do not wrap by themselves."""
    scale = context.preferences.system.ui_scale or 1
    width = context.region.width / scale if context.region else _DEFAULT_WIDTH
    column = layout.column(align=True)
    column.alert, column.scale_y = alert, 0.8
    for line in _wrapped(in_labels(text), max(int((width - _MARGINS) / _LETTER), 12)):
        column.label(text=line, translate=False)


@lru_cache
def _wrapped(text: str, letters: int) -> list[str]:
    """Kept from one drawing to the next."""
    # A break after the colon keeps the two counts of a summary together.
    pieces = (text.replace(": ", ":\n", 1) if len(text) > letters else text).splitlines()
    return [line for piece in pieces for line in textwrap.wrap(piece, letters)]
