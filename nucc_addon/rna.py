"""Blender's properties in bulk, and by name."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from numpy.typing import DTypeLike

from ..nucc_core.arrays import Values


def read_array(items: Any, name: str, dtype: DTypeLike, width: int = 1) -> Values:
    """``(len(items), width)``: one property of all items. With Blender's own dtype it is a copy."""
    values = np.empty((len(items), width), dtype)
    if len(values):
        items.foreach_get(name, values.ravel())
    return values


def write_array(items: Any, name: str, values: Values, dtype: DTypeLike = None) -> None:
    """Set one property of all items. Any dtype but Blender's own is many times slower."""
    if len(values):
        items.foreach_set(name, np.ascontiguousarray(values, dtype).ravel())


def copy_properties(source: Any, target: Any, skip: Collection[str] = ()) -> None:
    """Give the target the source's settings. It writes only what differs, so as to tag nothing."""
    of_all_ids = bpy.types.ID.bl_rna.properties.keys() if isinstance(source, bpy.types.ID) else []
    for prop in source.bl_rna.properties:
        name = prop.identifier
        if prop.is_readonly or name in skip or name in of_all_ids:
            continue
        value = getattr(source, name)
        if isinstance(value, bpy.types.ID):
            value = value.original
        if _comparable(getattr(target, name)) != _comparable(value):
            setattr(target, name, value)


def copy_custom_properties(source: Any, target: Any) -> None:
    """Copy what is stored under keys, with its ranges and tooltips."""
    for key in source.keys():  # noqa: SIM118 (not a dict: it cannot be iterated)
        value = source[key]
        if key in target and _comparable(target[key]) == _comparable(value):
            continue
        target[key] = value
        with suppress(TypeError):  # Groups and lists of text have no such settings.
            target.id_properties_ui(key).update_from(source.id_properties_ui(key))


def _comparable(value: Any) -> object:
    is_array = isinstance(value, bpy.types.bpy_prop_array) or hasattr(value, "to_list")
    return np.array(value).tolist() if is_array else value
