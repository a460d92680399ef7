"""The public functions that need Blender."""

import reprlib
import warnings
from collections.abc import Iterable
from typing import Any

import bpy

from ..nucc_core import InputError, KeepSizeWarning, Method, Output, Settings, Spacing, check_flag
from .modifier.add import add_to
from .preferences import point_limit
from .refine.objects import refine_objects
from .stacked_parts import is_stacked_part


def refine_object(
    obj: bpy.types.Object | Iterable[bpy.types.Object],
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
) -> Any:
    """Do to an object, or to a list of them together, what the Refine button does, and return it.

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
    objects = _as_objects(obj)
    outcomes = refine_objects(
        [each.original or each for each in objects],
        settings,
        keep_original=check_flag("keep_original", keep_original),
        all_or_none=True,
    )
    # Among others, an object with nothing to refine is only warned of.
    has_done = any(outcome.error is None or outcome.is_round_already for outcome in outcomes)
    for outcome in outcomes:
        name, error = outcome.objects[0].name, outcome.error
        if error and not has_done:
            raise type(error)(f"{name}: {error}") if isinstance(error, InputError) else error
        for notes, category in (
            ([str(error)] if error else outcome.left_alone, UserWarning),
            (outcome.size_notes, KeepSizeWarning),
        ):
            for note in notes:
                warnings.warn(f"{name}: {note}", category, stacklevel=2)
    return obj if isinstance(obj, bpy.types.Object) else objects


def add_modifier(
    obj: bpy.types.Object, levels: int = 2, **settings: Any
) -> bpy.types.NodesModifier:
    """Do to one object what Add Modifier does, and return the Geometry Nodes modifier.

    The settings are `refine_object`'s, and one that the modifier lacks is an error. Curves have
    the methods "shape" and "through". A mesh has "fair", and gets a Subdivision Surface too, unless
    it has one that can serve. "auto" refuses a machined part. A second call changes the settings.
    If an error is raised, nothing has changed.
    """
    obj = _as_object("obj", obj).original or obj
    is_stacked = settings.get("method") == "auto" and is_stacked_part(obj)
    try:
        added = add_to(obj, levels, settings, is_stacked)
    except InputError as error:
        raise type(error)(f"{obj.name}: {error}") from None
    for note in added.notes:
        warnings.warn(f"{obj.name}: {note}", stacklevel=2)
    return added.modifier


def _as_objects(given: object) -> list[bpy.types.Object]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [_as_object("obj", given)]
    return [_as_object(f"obj[{index}]", each) for index, each in enumerate(given)]


def _as_object(name: str, given: object) -> bpy.types.Object:
    if not isinstance(given, bpy.types.Object):
        raise InputError(
            f"{name} is {reprlib.repr(given)}; pass an object, such as bpy.context.object"
        )
    return given
