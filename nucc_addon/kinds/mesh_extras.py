"""What a mesh holds outside its attributes: skin, normals and Freestyle marks."""

from typing import Any

import bpy
import numpy as np

from ...nucc_core.carry import Domain
from ..geometry import NORMALS, REST_NORMALS, REST_POINTS, Attribute, Carry
from ..rna import read_array, write_array
from .attributes import read_attribute, read_positions

_SKIN = {
    "radius": (np.float32, 2, Carry.NUMBER),
    "use_root": (np.bool_, 1, Carry.MARK),
    "use_loose": (np.bool_, 1, Carry.MARK),
}
# Attributes from Blender 5.0 on.
_HAS_FREESTYLE_PROPERTIES = "use_freestyle_mark" in bpy.types.MeshEdge.bl_rna.properties
_HAS_FREE_NORMALS = bpy.app.version >= (4, 5)
_MAY_EDIT_NORMALS = ("DATA_TRANSFER", "NODES", "NORMAL_EDIT", "WEIGHTED_NORMAL")


def read_extras(mesh: Any, obj: bpy.types.Object) -> dict[str, Attribute]:
    """Skin, custom normals and Freestyle marks, where the mesh has them."""
    extras = {}
    for layer in mesh.skin_vertices[:1]:
        for name, (dtype, width, carry) in _SKIN.items():
            extras[name] = Attribute("point", read_array(layer.data, name, dtype, width), carry)
    if mesh.has_custom_normals:
        extras[NORMALS] = _read_normals(mesh)
        if rest := _unposed(obj, mesh):
            extras[REST_NORMALS] = _read_normals(rest)
            extras[REST_POINTS] = Attribute("point", read_positions(rest), Carry.NUMBER)
    if _HAS_FREESTYLE_PROPERTIES:
        for domain, items in _freestyle_elements(mesh):
            if (marks := read_array(items, "use_freestyle_mark", np.bool_)).any():
                extras[f"freestyle_{domain}"] = Attribute(domain, marks, Carry.LABEL)
    return extras


def write_extras(mesh: Any, extras: dict[str, Attribute]) -> None:
    """Write what `read_extras` read, to a mesh that has its faces and attributes."""
    for name in _SKIN.keys() & extras.keys():
        write_array(mesh.skin_vertices[0].data, name, extras[name].values)
    for domain, items in _freestyle_elements(mesh):
        if marks := extras.get(f"freestyle_{domain}"):
            write_array(items, "use_freestyle_mark", marks.values)
    if normals := extras.get(NORMALS):
        _write_normals(mesh, normals)


def _read_normals(mesh: Any) -> Attribute:
    stored = mesh.attributes.get("custom_normal")
    if _HAS_FREE_NORMALS and stored and stored.data_type == "FLOAT_VECTOR":
        return read_attribute(stored)
    # The others are stored relative to the faces, which are about to change.
    normals = read_array(mesh.corner_normals, "vector", np.float32, 3)
    return Attribute("corner", normals, Carry.DIRECTION)


def _write_normals(mesh: Any, normals: Attribute) -> None:
    if normals.data_type:
        stored = mesh.attributes.new("custom_normal", normals.data_type, normals.domain.upper())
        write_array(stored.data, "vector", normals.values, np.float32)
    else:
        mesh.normals_split_custom_set(normals.values)


def _unposed(obj: Any, evaluated: Any) -> Any:
    """The cage's own mesh, if the evaluated one differs from it only in its positions."""
    mesh = obj.original.data
    if not obj.is_evaluated or mesh.is_editmode or not mesh.has_custom_normals:
        return None
    if any(modifier.type in _MAY_EDIT_NORMALS for modifier in obj.modifiers):
        return None
    before, after = (read_array(m.loops, "vertex_index", np.uint32) for m in (mesh, evaluated))
    is_same = len(mesh.vertices) == len(evaluated.vertices) and np.array_equal(before, after)
    return mesh if is_same else None


def _freestyle_elements(mesh: Any) -> list[tuple[Domain, Any]]:
    return [("edge", mesh.edges), ("face", mesh.polygons)]
