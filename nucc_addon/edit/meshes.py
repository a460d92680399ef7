"""Moving a mesh's vertices: in Edit Mode through its BMesh, and otherwise with its shape keys."""

from collections.abc import Callable
from functools import partial
from typing import Any

import bmesh
import bpy
import numpy as np

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Flags, Floats, Values
from ...nucc_core.cage import Creases
from ...nucc_core.edit import Relaxing, Selection, relax_selection, set_flow
from ..kinds.attributes import read_attribute, read_positions, write_positions
from ..kinds.mesh import read_topology
from ..kinds.shape_keys import key_blocks
from ..refine.mirrors import mirrors_of
from ..rna import read_array, write_array
from .operators import Change


def plan_set_flow(obj: Any, settings: Settings) -> Change | None:
    """Set Flow on a mesh in Edit Mode."""
    return _plan_edit(obj, partial(set_flow, settings=settings))


def plan_relax(obj: Any, how: Relaxing, selected_only: bool) -> Change | None:
    """Relax a mesh's selection in Edit Mode, or all of it outside."""
    if selected_only:
        return _plan_edit(obj, partial(relax_selection, how=how))
    mesh, blocks = obj.data, key_blocks(obj.data)
    selection, points = _read(mesh, selected_only=False)
    if blocks:
        points = read_array(blocks[0].points, "co", np.float32, 3)
    if (moved := relax_selection(selection, points, how, mirrors_of(obj))) is None:
        return None

    def change() -> str:
        write_positions(mesh, moved)
        for block in blocks:
            offsets = read_array(block.points, "co", np.float32, 3) - points
            write_array(block.points, "co", moved + offsets, np.float32)
        mesh.update()
        return ""

    return change


def read_edited(obj: Any) -> tuple[Selection, Floats]:
    """A mesh in Edit Mode, and the points of its active shape key.

    With mirror editing on, what lies opposite the selection counts too, unless it is hidden.
    """
    copy = bpy.data.meshes.new("NUCC reading")  # A BMesh has no bulk access.
    try:
        bmesh.from_edit_mesh(obj.data).to_mesh(copy)
        selection, points = _read(copy, selected_only=True)
        for axis, name in enumerate("xyz"):
            if getattr(obj.data, f"use_mirror_{name}"):
                both = selection.symmetric(points, axis)
                vertices, edges, faces = _flags(copy, "hide")
                shown = both.vertices & ~vertices, both.edges & ~edges, both.faces & ~faces
                selection = Selection(both.mesh, both.creases, *shown)
        return selection, points
    finally:
        bpy.data.meshes.remove(copy)


def _plan_edit(obj: Any, tool: Callable[..., Floats | None]) -> Change | None:
    if not obj.data.total_vert_sel:
        return None
    if obj.active_shape_key and obj.active_shape_key.lock_shape:
        raise InputError("its active shape key is locked; unlock it, or choose another")
    selection, points = read_edited(obj)
    if (moved := tool(selection, points, mirrors=mirrors_of(obj))) is None:
        return None

    def change() -> str:
        # Blender passes a change to the basis on to the other shape keys.
        editable, rows = bmesh.from_edit_mesh(obj.data), np.flatnonzero(selection.vertices)
        vertices = editable.verts
        vertices.ensure_lookup_table()
        for row, *point in zip(rows.tolist(), *moved[rows].T.tolist(), strict=True):
            vertices[row].co = point
        editable.normal_update()
        bmesh.update_edit_mesh(obj.data, destructive=False)
        return ""

    return change


def _read(mesh: Any, selected_only: bool) -> tuple[Selection, Floats]:
    sharp, creased = (
        _column(mesh, name, len(mesh.edges)) for name in ("sharp_edge", "crease_edge")
    )
    creases = Creases(np.maximum(sharp, creased), _column(mesh, "crease_vert", len(mesh.vertices)))
    selected = (flags | (not selected_only) for flags in _flags(mesh, "select"))
    return Selection(read_topology(mesh), creases, *selected), read_positions(mesh)


def _flags(mesh: Any, state: str) -> list[Flags]:
    """Which vertices, edges and faces have the state "select" or "hide"."""
    elements = {"vert": mesh.vertices, "edge": mesh.edges, "poly": mesh.polygons}
    return [_column(mesh, f".{state}_{name}", len(each)) > 0 for name, each in elements.items()]


def _column(mesh: Any, name: str, count: int) -> Values:
    """An attribute of width 1, or zeros if there is none of that length."""
    values = read_attribute(stored).values if (stored := mesh.attributes.get(name)) else None
    return values[:, 0] if values is not None and values.shape == (count, 1) else np.zeros(count)
