"""Meshes."""

from dataclasses import replace
from typing import Any

import bmesh
import bpy
import numpy as np

from ...nucc_core.topology import Mesh
from ..geometry import Carry, Geometry, ShapeKey
from ..rna import read_array, write_array
from .attributes import (
    activate_attribute,
    active_attribute,
    read_attributes,
    read_positions,
    write_attributes,
    write_positions,
)
from .mesh_extras import read_extras, write_extras
from .shape_keys import key_blocks, resize_shape_keys
from .vertex_layers import read_weights, write_vertex_layers

_STRUCTURE = ("position", ".edge_verts", ".corner_vert", ".corner_edge")
_CARRY_BY_NAME = {
    "crease_vert": Carry.MARK,
    "bevel_weight_vert": Carry.MARK,
    "custom_normal": Carry.DIRECTION,
}
_UV_ROLES = ("active", "active_render", "active_clone")
_COLOR_ROLES = ("active_color_name", "default_color_name")


def read(obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Mesh]]:
    """See `Kind.read`."""
    part = _read(obj, obj.data)
    keys = [
        ShapeKey(block.name, read_array(block.points, "co", np.float32, 3))
        for block in key_blocks(obj.data)
    ]
    selection = part.column(".select_vert", len(part.points)) > 0 if selected_only else None
    return [replace(part, shape_keys=keys, selection=selection)]


def read_evaluated(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> list[Geometry[Mesh]]:
    """See `Kind.read_evaluated`."""
    try:
        # Only Edit Mode needs a mesh made: there the evaluated one merely wraps the BMesh.
        part = _read(obj, obj.to_mesh() if obj.original.data.is_editmode else obj.data)
    finally:
        obj.to_mesh_clear()
    # What is selected or hidden in the cage is no part of its shape.
    shown = {n: a for n, a in part.attributes.items() if n == ".uv_seam" or not n.startswith(".")}
    return [replace(part, attributes=shown)]


def point_count(data: Any) -> int:
    """See `Kind.point_count`."""
    return len(data.vertices)


def copy(data: Any) -> Any:
    """See `Kind.copy`."""
    return data.copy()


def write(obj: bpy.types.Object, parts: list[Geometry[Mesh]]) -> None:
    """See `Kind.write`."""
    (part,), mesh = parts, obj.data
    _clear(obj)
    mesh.vertices.add(len(part.points))
    write_positions(mesh, part.points)
    resize_shape_keys(obj, meanwhile=lambda: write_vertex_layers(obj, part))
    for block, key in zip(key_blocks(mesh), part.shape_keys, strict=True):
        write_array(block.points, "co", key.points)
    _write_topology(mesh, part.topology)
    write_attributes(mesh, part.attributes, keep=_STRUCTURE)
    write_extras(mesh, part.extras)
    _write_details(obj, part.details)
    mesh.update()


def move(obj: bpy.types.Object, parts: list[Geometry[Mesh]]) -> None:
    """See `Kind.move`."""
    write_positions(obj.data, parts[0].points)
    obj.data.update()


def match(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """See `Kind.match`. A mesh has all that it needs in its geometry."""


def _read(obj: bpy.types.Object, mesh: Any) -> Geometry[Mesh]:
    extras = read_extras(mesh, obj)
    skip = (*_STRUCTURE, "custom_normal") if "normals" in extras else _STRUCTURE
    attributes = read_attributes(mesh, skip)
    for name in _CARRY_BY_NAME.keys() & attributes.keys():
        attributes[name] = replace(attributes[name], carry=_CARRY_BY_NAME[name])
    return Geometry(
        read_topology(mesh),
        read_positions(mesh),
        attributes,
        extras,
        read_weights(obj, mesh),
        details=_read_details(obj, mesh),
    )


def read_topology(mesh: Any) -> Mesh:
    """The tables of one of Blender's meshes."""

    def table(name: str, width: int) -> Any:
        stored = mesh.attributes.get(name)
        return read_array(stored.data if stored else (), "value", np.int32, width).astype(np.intp)

    starts = read_array(mesh.polygons, "loop_start", np.uint32)[:, 0]
    sizes = np.diff(starts.astype(np.intp), append=len(mesh.loops))
    corners = table(".corner_vert", 1)[:, 0], table(".corner_edge", 1)[:, 0]
    return Mesh(len(mesh.vertices), table(".edge_verts", 2), sizes, *corners)


def _clear(obj: Any) -> None:
    """Remove the mesh's elements, attributes and vertex groups, and nothing else."""
    mesh = obj.data
    if mesh.animation_data is None:
        mesh.clear_geometry()
        return
    # `clear_geometry` would delete the animation too. An empty BMesh does not, but empties hooks.
    hooks = [(m, m.vertex_indices[:]) for m in obj.modifiers if m.type == "HOOK"]
    empty = bmesh.new()
    try:
        if mesh.shape_keys:  # Blender logs a warning for each key that the BMesh has no layer for.
            empty.from_mesh(mesh)
            bmesh.ops.delete(empty, geom=empty.verts[:])
        empty.to_mesh(mesh)
    finally:
        empty.free()
    obj.vertex_groups.clear()
    for hook, indices in hooks:
        hook.vertex_indices_set(indices)


def _write_topology(mesh: Any, topology: Mesh) -> None:
    mesh.edges.add(len(topology.edges))
    mesh.loops.add(len(topology.corner_verts))
    mesh.polygons.add(len(topology.face_sizes))
    write_array(mesh.polygons, "loop_start", topology.face_starts[:-1], np.uint32)
    # As attributes, and with the edges given: several times faster than letting Blender find them.
    for name, table in (
        (".edge_verts", topology.edges),
        (".corner_vert", topology.corner_verts),
        (".corner_edge", topology.corner_edges),
    ):
        if len(table):
            write_array(mesh.attributes[name].data, "value", table, np.int32)


def _read_details(obj: bpy.types.Object, mesh: Any) -> dict[str, Any]:
    """What `_clear` forgets."""
    return {
        "uv_roles": [
            (uv.name, role) for uv in mesh.uv_layers for role in _UV_ROLES if getattr(uv, role)
        ],
        "uv_stencil": mesh.uv_layer_stencil_index,
        "color_roles": {role: getattr(mesh.color_attributes, role) for role in _COLOR_ROLES},
        "active_attribute": active_attribute(mesh),
        "locked_groups": [group.name for group in obj.vertex_groups if group.lock_weight],
        "active_group": obj.vertex_groups.active_index,
    }


def _write_details(obj: bpy.types.Object, details: dict[str, Any]) -> None:
    mesh = obj.data
    activate_attribute(mesh, details["active_attribute"])
    for name, role in details["uv_roles"]:
        setattr(mesh.uv_layers[name], role, True)
    if details["uv_stencil"] > 0:
        mesh.uv_layer_stencil_index = details["uv_stencil"]
    for role, name in details["color_roles"].items():
        setattr(mesh.color_attributes, role, name)
    for name in details["locked_groups"]:
        obj.vertex_groups[name].lock_weight = True
    if obj.vertex_groups:
        obj.vertex_groups.active_index = details["active_group"]
