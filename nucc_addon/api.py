"""The public functions that need Blender."""

import reprlib
import warnings
from typing import Any

import bpy

from ..nucc_core import InputError, KeepSizeWarning, Method, Output, Settings, Spacing, check_flag
from .modifier.add import add_to
from .preferences import point_limit
from .refine.objects import refine_objects


def refine_object(
    obj: bpy.types.Object,
    levels: int = 2,
    *,
    keep_original: bool = False,
    epsilon: float = Settings.epsilon,
    method: Method = Settings.method,
    spacing: Spacing = Settings.spacing,
    roundness: float = Settings.roundness,
    corner_angle: float = Settings.corner_angle,
    keep_size: bool = Settings.keep_size,
    keep_caps: bool = Settings.keep_caps,
    weld: bool = Settings.weld,
    smooth_uvs: bool = Settings.smooth_uvs,
    keep_sharp: bool = Settings.keep_sharp,
    tolerance: float = Settings.tolerance,
    heights_only: bool = Settings.heights_only,
    output: Output = Settings.output,
    max_points: int | None = None,
) -> bpy.types.Object:
    """Do to one object what the Refine button does, and return it.

    The object need not be selected, or in a scene. It gets a new data-block under the old name,
    so read ``obj.data`` again afterward. ``max_points`` defaults to the add-on's preference.
    If an error is raised, nothing has changed.
    """
    max_points = point_limit() if max_points is None else max_points
    settings = Settings(
        levels,
        epsilon=epsilon,
        method=method,
        spacing=spacing,
        roundness=roundness,
        corner_angle=corner_angle,
        keep_size=keep_size,
        max_points=max_points,
        keep_caps=keep_caps,
        weld=weld,
        smooth_uvs=smooth_uvs,
        keep_sharp=keep_sharp,
        tolerance=tolerance,
        heights_only=heights_only,
        output=output,
    )
    _check_object(obj)
    keep_original = check_flag("keep_original", keep_original)
    (outcome,) = refine_objects([obj.original or obj], settings, keep_original=keep_original)
    if isinstance(outcome.error, InputError):
        raise type(outcome.error)(f"{obj.name}: {outcome.error}") from None
    if outcome.error:
        raise outcome.error
    for notes, category in (
        (outcome.left_alone, UserWarning),
        (outcome.size_notes, KeepSizeWarning),
    ):
        for note in notes:
            warnings.warn(f"{obj.name}: {note}", category, stacklevel=2)
    return obj


def add_modifier(
    obj: bpy.types.Object, levels: int = 2, **settings: Any
) -> bpy.types.NodesModifier:
    """Do to one object what Add Modifier does, and return the Geometry Nodes modifier.

    The settings are `refine_object`'s, and one that the modifier lacks is an error. Curves have
    the methods "shape" and "through". A mesh has "fair", and gets a Subdivision Surface too; one
    that ends its stack already is used with its own levels. A second call changes the settings.
    If an error is raised, nothing has changed.
    """
    _check_object(obj)
    try:
        added = add_to(obj.original or obj, levels, settings)
    except InputError as error:
        raise type(error)(f"{obj.name}: {error}") from None
    for note in added.notes:
        warnings.warn(f"{obj.name}: {note}", stacklevel=2)
    return added.modifier


def _check_object(obj: object) -> None:
    if not isinstance(obj, bpy.types.Object):
        raise InputError(f"obj is {reprlib.repr(obj)}; pass an object, such as bpy.context.object")
