"""Hair: the Curves object."""

from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError
from ...nucc_core.topology import Polylines
from ..geometry import Geometry
from ..rna import copy_custom_properties, copy_properties
from .attributes import activate_attribute, active_attribute, write_positions
from .curve_arrays import curve_sizes, read_curves, resize_curves, without_selection, write_curves


def read(obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Polylines]]:
    """See `Kind.read`."""
    return [read_curves(obj.data, obj.data.curve_offset_data, selected_only)]


def read_evaluated(
    obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
) -> list[Geometry[Polylines]]:
    """See `Kind.read_evaluated`."""
    return [without_selection(part) for part in read(obj, selected_only=False)]


def point_count(data: Any) -> int:
    """See `Kind.point_count`."""
    return len(data.points)


def copy(data: Any) -> Any:
    """See `Kind.copy`."""
    return data.copy()


def write(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.write`."""
    (part,) = parts
    sizes, present = part.topology.sizes, curve_sizes(obj.data.curve_offset_data)
    active = active_attribute(obj.data)
    if hasattr(hair := obj.data, "resize_curves"):
        resize_curves(present, sizes, hair.add_curves, hair.remove_curves, hair.resize_curves)
    elif not np.array_equal(sizes, present):
        _start_afresh(obj)
        if len(sizes):
            obj.data.add_curves(sizes.tolist())
    write_curves(obj.data, part, obj.data.add_curves)
    activate_attribute(obj.data, active)
    obj.data.update_tag()


def move(obj: bpy.types.Object, parts: list[Geometry[Polylines]]) -> None:
    """See `Kind.move`."""
    write_positions(obj.data, parts[0].points)
    obj.data.add_curves([])  # Drops what Blender has cached of the old positions.
    obj.data.update_tag()


def match(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """See `Kind.match`."""
    copy_properties(cage.original.data, result.data)


def _start_afresh(obj: Any) -> None:
    """Blender 4.2 can only add curves, so all else moves to a new data-block with none."""
    old, name = obj.data, obj.data.name
    if old.animation_data and old.animation_data.nla_tracks:
        raise InputError("NLA tracks on hair data cannot be carried in Blender 4.2; use 4.5")
    new = bpy.data.hair_curves.new(name)
    try:
        _copy_settings(old, new)
    except BaseException:
        bpy.data.hair_curves.remove(new)
        raise
    old.user_remap(new)
    bpy.data.hair_curves.remove(old)
    new.name = name


def _copy_settings(old: Any, new: Any) -> None:
    copy_properties(old, new)
    copy_custom_properties(old, new)
    for material in old.materials:
        new.materials.append(material)
    if old.animation_data:
        copy_properties(old.animation_data, new.animation_data_create())
        for driver in old.animation_data.drivers:
            new.animation_data.drivers.from_existing(src_driver=driver)
