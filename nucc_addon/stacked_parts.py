"""Machined parts that only their modifiers make, such as a cube under a Boolean.

Auto would take the mesh alone for a cage, and melt it. Only a live result can round such a part.
"""

from typing import Any

import bpy

from ..nucc_core.methods import FREE_FORM, MOST_FACES, PART, Pick, pick
from .kinds.attributes import read_positions
from .kinds.mesh import read_topology

STACKED_PART = Pick("hard", "a part made by modifiers")
NOT_APPLIED = "only its modifiers make it a machined part; apply them, or use a live result"


def is_stacked_part(obj: Any) -> bool:
    """Whether it shows as a part, while its own mesh would get Fair."""
    return _is_cut(obj) and _pick(obj.data) == FREE_FORM and is_cut_to_a_part(obj)


def is_cut_to_a_part(obj: Any, depsgraph: bpy.types.Depsgraph | None = None) -> bool:
    """Whether it shows as a part under a Boolean or a Bevel, whatever its own mesh is.

    Without a depsgraph it evaluates the scene, which a panel must not do while it draws.
    """
    if not _is_cut(obj):
        return False
    depsgraph = depsgraph or bpy.context.evaluated_depsgraph_get()
    return _pick(obj.evaluated_get(depsgraph).data) == PART


def _is_cut(obj: Any) -> bool:
    if obj.type != "MESH" or obj.data.is_editmode or len(obj.data.polygons) > MOST_FACES:
        return False
    types = {modifier.type for modifier in obj.modifiers if modifier.show_viewport}
    # Under a subdivision it is a cage after all.
    return bool(types & {"BOOLEAN", "BEVEL"}) and "SUBSURF" not in types


def _pick(mesh: Any) -> Pick | None:
    """None for a mesh that is too large to read without a wait."""
    is_quick = len(mesh.polygons) <= MOST_FACES
    return pick(read_topology(mesh), read_positions(mesh)) if is_quick else None
