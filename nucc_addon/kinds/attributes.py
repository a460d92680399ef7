"""Generic attributes, which meshes, hair and Grease Pencil store alike."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ...nucc_core import InputError
from ...nucc_core.arrays import Floats
from ..geometry import Attribute, Carry
from ..rna import read_array, write_array


class _Layout(NamedTuple):
    field: str
    dtype: DTypeLike
    width: int
    carry: Carry


_LAYOUTS = {
    "FLOAT": _Layout("value", np.float32, 1, Carry.NUMBER),
    "FLOAT2": _Layout("vector", np.float32, 2, Carry.NUMBER),
    "FLOAT_VECTOR": _Layout("vector", np.float32, 3, Carry.NUMBER),
    "FLOAT4": _Layout("vector", np.float32, 4, Carry.NUMBER),
    "FLOAT_COLOR": _Layout("color", np.float32, 4, Carry.NUMBER),
    "BYTE_COLOR": _Layout("color", np.float32, 4, Carry.NUMBER),
    "FLOAT4X4": _Layout("value", np.float32, 16, Carry.NUMBER),
    "QUATERNION": _Layout("value", np.float32, 4, Carry.ROTATION),
    "BOOLEAN": _Layout("value", np.bool_, 1, Carry.LABEL),
    "INT8": _Layout("value", np.int8, 1, Carry.LABEL),
    "INT": _Layout("value", np.int32, 1, Carry.LABEL),
    "INT16_2D": _Layout("value", np.int16, 2, Carry.LABEL),
    "INT32_2D": _Layout("value", np.int32, 2, Carry.LABEL),
    "STRING": _Layout("value", object, 1, Carry.LABEL),
}


def read_attribute(attribute: Any) -> Attribute:
    """One attribute's values."""
    layout = _LAYOUTS.get(attribute.data_type)
    if layout is None:
        raise InputError(
            f"attribute {attribute.name!r} has type {attribute.data_type}, which cannot be "
            "carried; convert or remove it"
        )
    if attribute.data_type == "STRING":
        # Strings have no bulk access.
        values = np.array([item.value for item in attribute.data], dtype=object)[:, None]
    else:
        values = read_array(attribute.data, layout.field, layout.dtype, layout.width)
    return Attribute(attribute.domain.lower(), values, layout.carry, attribute.data_type)


def read_attributes(owner: Any, skip: Collection[str]) -> dict[str, Attribute]:
    """The attributes of a mesh, curves or drawing."""
    return {each.name: read_attribute(each) for each in owner.attributes if each.name not in skip}


def write_attributes(owner: Any, attributes: dict[str, Attribute], keep: Collection[str]) -> None:
    """Make these the owner's attributes. Of its others, only those in ``keep`` stay."""
    for name, form in [(a.name, (a.domain.lower(), a.data_type)) for a in owner.attributes]:
        wanted = attributes.get(name)
        if name not in keep and (wanted is None or form != (wanted.domain, wanted.data_type)):
            owner.attributes.remove(owner.attributes[name])
    for name, attribute in attributes.items():
        target = owner.attributes.get(name)
        if target is None:
            target = owner.attributes.new(name, attribute.data_type, attribute.domain.upper())
            # New flags are all off, and writing even that would make the system find their memory.
            if attribute.data_type == "BOOLEAN" and not attribute.values.any():
                continue
        if attribute.data_type == "STRING":
            for item, value in zip(target.data, attribute.values[:, 0], strict=True):
                if value:
                    item.value = value
        else:
            write_array(target.data, _LAYOUTS[attribute.data_type].field, attribute.values)


def active_attribute(owner: Any) -> str:
    """The name of the attribute that is chosen in the list. Blender stores only its place."""
    active = owner.attributes.active
    return active.name if active else ""


def activate_attribute(owner: Any, name: str) -> None:
    """Choose the attribute in the list, or none if there is none of that name."""
    if attribute := owner.attributes.get(name):
        owner.attributes.active = attribute
    else:
        owner.attributes.active_index = -1


def read_positions(owner: Any) -> Floats:
    """``(n, 3)`` positions. Empty geometry may lack the attribute."""
    positions = owner.attributes.get("position")
    return read_attribute(positions).values if positions else np.empty((0, 3), np.float32)


def write_positions(owner: Any, points: Floats) -> None:
    """Set all positions."""
    if len(points):
        write_array(owner.attributes["position"].data, "vector", points, np.float32)
