"""The places in which an update may link one data-block to another."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import bpy

COPY_PREFIX = "Cage: "
"""Starts the name of a modifier or an effect that a result has from its cage."""


@dataclass(frozen=True)
class Link:
    """A data-block by its ``session_uid``, which undo does not change."""

    target: int


class Slot(NamedTuple):
    """``owner[key]`` if it is an item, and otherwise the property of that name."""

    path: tuple[str | int, ...]
    owner: Any
    key: Any
    is_item: bool = False

    def value(self) -> Any:
        """What it holds, in a form that outlasts undo."""
        value = self.owner[self.key] if self.is_item else getattr(self.owner, self.key)
        if isinstance(value, bpy.types.ID):
            return Link(value.session_uid)
        return value if value is None or isinstance(value, int | float | str) else list(value)

    def put(self, value: Any) -> None:
        """Write to it."""
        if self.is_item:
            self.owner[self.key] = value
        else:
            setattr(self.owner, self.key, value)


def material_slots(block: Any) -> Iterator[Slot]:
    """Those that an object or its data holds itself."""
    for index in range(len(getattr(block, "materials", ()))):
        yield Slot((index,), block.materials, index, is_item=True)
    for index, slot in enumerate(getattr(block, "material_slots", ())):
        if slot.link == "OBJECT":
            yield Slot((index,), slot, "material")


def slots(block: Any) -> Iterator[Slot]:
    """Those of a result, or of its data. A node group comes before its inputs, which need it."""
    yield from material_slots(block)
    if not isinstance(block, bpy.types.Object):
        yield from _pointers(block)
        for layer in getattr(block, "layers", ()):
            yield from _pointers(layer, layer.name)
        return
    for copy in (*block.modifiers, *block.shader_effects):
        if copy.name.startswith(COPY_PREFIX):
            yield from _of_modifier(copy)


def used_by_modifiers(obj: bpy.types.Object) -> set[int]:
    """The ``session_uid`` of each data-block that the object's modifiers name."""
    values = (slot.value() for each in obj.modifiers for slot in _of_modifier(each))
    return {value.target for value in values if isinstance(value, Link)}


def _of_modifier(modifier: Any) -> Iterator[Slot]:
    yield from _pointers(modifier, modifier.type, modifier.name)
    yield from _node_inputs(modifier)


def _pointers(owner: Any, *path: str) -> Iterator[Slot]:
    """The properties that can be set to a data-block."""
    for prop in owner.bl_rna.properties:
        is_settable = prop.type == "POINTER" and not prop.is_readonly
        if is_settable and isinstance(prop.fixed_type, bpy.types.ID):
            yield Slot((*path, prop.identifier), owner, prop.identifier)


def _node_inputs(modifier: Any) -> Iterator[Slot]:
    """The inputs of a Geometry Nodes modifier; nothing for another."""
    if modifier.type != "NODES" or not modifier.node_group:
        return
    if not hasattr(modifier, "properties"):  # Older versions store the inputs under keys.
        yield from (Slot((modifier.name, key), modifier, key, True) for key in [*modifier.keys()])
        return
    inputs = modifier.properties.inputs
    for name in inputs.bl_rna.properties.keys():  # noqa: SIM118
        for key in ("value", "type", "attribute_name"):
            if hasattr(getattr(inputs, name), key):
                yield Slot((modifier.name, name, key), getattr(inputs, name), key)
