"""Machined parts that only their modifiers make, such as a cube under a Boolean.

Auto would take the mesh alone for a cage, and melt it. Only a live result can round such a part.
"""

from typing import Any

import bpy

from ..nucc_core.methods import MOST_FACES, PART, Pick, pick
from .kinds.attributes import read_positions
from .kinds.mesh import read_topology

STACKED_PART = Pick("hard", "a part made by modifiers")
NOT_APPLIED = "only its modifiers make it a machined part; apply them, or use a live result"


def is_stacked_part(obj: Any) -> bool:
    """Whether it shows as a part, and its own mesh is none. Under a subdivision, it is a cage."""
    types = {modifier.type for modifier in obj.modifiers if modifier.show_viewport}
    is_cut = types & {"BOOLEAN", "BEVEL"} and "SUBSURF" not in types
    if not is_cut or obj.type != "MESH" or obj.data.is_editmode or _is_part(obj.data):
        return False
    return _is_part(obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data)


def _is_part(mesh: Any) -> bool:
    is_quick = len(mesh.polygons) <= MOST_FACES
    return is_quick and pick(read_topology(mesh), read_positions(mesh)) == PART
