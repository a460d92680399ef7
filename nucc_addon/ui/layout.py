"""The rows that the sidebar and the redo panel share."""

import textwrap
from typing import Any

import bpy

from ..eligibility import is_live
from ..live.links import results_of
from ..properties import copy_settings

# At interface scale 1, in pixels: the sidebar, a panel's margins, and a rather wide letter.
_DEFAULT_WIDTH, _MARGINS, _LETTER = 280, 50, 6.2


def shown_result(context: bpy.types.Context) -> bpy.types.Object | None:
    """The active object if it is a live result, or its result if it is a cage."""
    active = context.view_layer.objects.active
    if active is None or is_live(active):
        return active
    return next(iter(results_of(active)), None)


def shown_settings(context: bpy.types.Context) -> Any:
    """The settings that the sidebar shows: a live result's, or else the scene's."""
    return (shown_result(context) or context.scene).nucc


def draw_button(layout: Any, operator: str, context: bpy.types.Context, **look: object) -> None:
    """A button that runs with the sidebar's settings."""
    copy_settings(context.scene.nucc, layout.operator(operator, **look))


def draw_main_settings(layout: Any, settings: Any) -> None:
    """The two that matter most, full width so that their labels fit."""
    column = layout.column(align=True)
    if hasattr(settings, "render_levels"):
        column.prop(settings, "levels", text="Viewport Levels")
        column.prop(settings, "render_levels")
    else:
        column.prop(settings, "levels")
    layout.prop(settings, "epsilon")


def draw_options(layout: Any, settings: Any) -> None:
    """The rest."""
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    column.prop(settings, "corner_angle")
    column.prop(settings, "method")
    # A height field is evenly spaced and has the paper's roundness.
    if settings.method == "SHAPE":
        column.prop(settings, "spacing")
        column.prop(settings, "roundness")
    column.prop(settings, "keep_size")
    if hasattr(settings, "keep_original"):
        column.prop(settings, "keep_original")


def draw_all_settings(layout: Any, settings: Any) -> None:
    """A redo panel."""
    draw_main_settings(layout, settings)
    draw_options(layout, settings)


def draw_text(layout: Any, context: bpy.types.Context, text: str, alert: bool = False) -> None:
    """Text on as many lines as it needs. Labels do not wrap by themselves."""
    scale = context.preferences.system.ui_scale or 1
    width = context.region.width / scale if context.region else _DEFAULT_WIDTH
    column = layout.column(align=True)
    column.alert, column.scale_y = alert, 0.8
    # A break after the colon keeps the two counts of a summary together.
    letters = max(int((width - _MARGINS) / _LETTER), 12)
    for piece in text.replace(": ", ":\n", len(text) > letters).splitlines():
        for line in textwrap.wrap(piece, letters):
            column.label(text=line, translate=False)
