"""What an artist does to a result's own data. A click on the surface selects it, not the cage.

Shade Smooth, Shade Flat and new materials are passed on to the cage, where they last. Any other
edit is overwritten. To tell an edit from its own writing, even after undo, the add-on stores in
the file what it wrote.
"""

import json
from functools import partial
from typing import Any, NamedTuple

import bpy
import numpy as np

from ..kinds import point_count
from ..rna import read_array, write_array
from .records import record_of
from .slots import material_slots
from .undo import Blocks, note_side_effect

_OF_FACES = {"use_smooth": np.bool_, "material_index": np.int32}


class Edits(NamedTuple):
    """How a result differs from what was last written to it."""

    are_lost: bool = False
    """Whether it has other points or new attributes, which only the cage could have kept."""
    smooth: bool | None = None
    materials: list[Any] | None = None

    @property
    def can_last(self) -> bool:
        """Whether there is anything for `pass_on` to do."""
        return self.smooth is not None or self.materials is not None


def note_written(result: bpy.types.Object) -> None:
    """Store what `edits_of` compares with."""
    state = {
        "points": point_count(result),
        "attributes": _attribute_names(result.data),
        "smooth": _smoothness(result.data),
        "materials": _names(result.data.materials),
    }
    record_of(result.data).written = json.dumps(state)


def has_other_materials(result: bpy.types.Object) -> bool:
    """Whether the materials are not those that were written. Far cheaper than `edits_of`."""
    written = record_of(result.data).written
    return bool(written) and json.loads(written)["materials"] != _names(result.data.materials)


def edits_of(result: bpy.types.Object, cage: bpy.types.Object) -> Edits:
    """What has been done to the result, as far as the cage can take it over."""
    if not record_of(result.data).written:
        return Edits()
    written = json.loads(record_of(result.data).written)
    if point_count(result) != written["points"]:
        return Edits(are_lost=True)
    smooth, materials = _smoothness(result.data), list(result.data.materials)
    old_names = written["materials"]
    # Without one of its slots, the cage's faces would get each other's materials.
    has_new_materials = _names(materials) != old_names and len(materials) >= len(old_names)
    cage_has_old_materials = _names(slot.material for slot in cage.material_slots) == old_names
    edits = Edits(
        are_lost=not set(_attribute_names(result.data)).issubset(written["attributes"]),
        smooth=None if smooth == written["smooth"] else smooth,
        materials=materials if has_new_materials and cage_has_old_materials else None,
    )
    is_linked = any(block.library or block.override_library for block in (cage, cage.data))
    return Edits(are_lost=True) if is_linked and edits.can_last else edits


def pass_on(result: bpy.types.Object, cage: bpy.types.Object, edits: Edits) -> None:
    """Give the cage this shading and these materials, in a way that undo takes back."""
    for block in (cage, cage.data):
        faces = {name: read_array(_shaded(block), name, kind) for name, kind in _OF_FACES.items()}
        materials = {slot.path: slot.value() for slot in material_slots(block)}
        note_side_effect(result.data, block, partial(_take_back, faces, materials))
    # The cage is evaluated anew only when no handler is called, so the result needs them too.
    for obj in (cage, result):
        _apply(obj, edits)
    note_written(result)


def _take_back(
    faces: dict[str, Any], materials: dict[Any, Any], block: Any, blocks: Blocks
) -> None:
    while len(getattr(block, "materials", ())) > len(materials):
        block.materials.pop()
    if not isinstance(block, bpy.types.Object):
        _count_slots_anew(block.materials)
    elif len(block.material_slots) > len(shared := getattr(block.data, "materials", ())):
        _count_slots_anew(shared)
    for slot in material_slots(block):
        link = materials.get(slot.path)
        slot.put(link and blocks.get(link.target))
    for name, values in faces.items():
        if len(values) == len(_shaded(block)):
            write_array(_shaded(block), name, values)
    block.update_tag()


def _count_slots_anew(materials: Any) -> None:
    """Popping and undo leave objects more slots than their data has. Either of these mends that."""
    if materials:
        materials[0] = materials[0]
    else:
        materials.clear()


def _apply(obj: bpy.types.Object, edits: Edits) -> None:
    if edits.smooth is not None:
        shaded = _shaded(obj.data)
        write_array(shaded, "use_smooth", np.full(len(shaded), edits.smooth))
        obj.data.update_tag()
    for slot, material in enumerate(edits.materials or ()):
        if slot < len(obj.material_slots):
            obj.material_slots[slot].material = material
        else:
            obj.data.materials.append(material)


def _attribute_names(data: Any) -> list[str]:
    """Without Blender's hidden ones, and the one that Shade Flat adds."""
    names = (attribute.name for attribute in getattr(data, "attributes", ()))
    return [name for name in names if not name.startswith(".") and name != "sharp_face"]


def _shaded(data: Any) -> Any:
    return getattr(data, "polygons", getattr(data, "splines", ()))


def _smoothness(data: Any) -> bool | None:
    """Whether all is smooth or all is flat; None if neither."""
    if isinstance(data, bpy.types.Mesh) and data.polygons:
        # The attribute reads many times faster than the faces' property.
        sharp = data.attributes.get("sharp_face")
        smooth = ~read_array(sharp.data, "value", np.bool_) if sharp else np.ones(1, bool)
    else:
        smooth = read_array(_shaded(data), "use_smooth", np.bool_)
    return bool(smooth.all()) if smooth.all() == smooth.any() else None


def _names(materials: Any) -> list[str | None]:
    return [material and material.name_full for material in materials]
