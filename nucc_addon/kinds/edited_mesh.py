"""A small mesh in Edit Mode, read without leaving it. There, only its BMesh is up to date."""

from typing import Any

import bmesh
import numpy as np

from ...nucc_core.topology import Mesh
from ..geometry import Attribute, Carry, Geometry


def read_edited(obj: Any) -> Geometry[Mesh]:
    """What decides how many points Refine makes of it. Its points are those of the basis."""
    # Touching the elements themselves would add a layer to a BMesh that a tool may be working on.
    edited: Any = bmesh.from_edit_mesh(obj.data).copy()
    try:
        edited.verts.index_update()
        edited.edges.index_update()
        basis = edited.verts.layers.shape[0] if obj.active_shape_key_index else None
        points = [(vertex[basis] if basis else vertex.co)[:] for vertex in edited.verts]
        selection = np.array([vertex.select for vertex in edited.verts], bool)
        cage = _topology(edited), np.array(points, np.float32).reshape(-1, 3), _marks(edited)
        return Geometry(*cage, selection=selection)
    finally:
        edited.free()


def _topology(edited: Any) -> Mesh:
    loops = [loop for face in edited.faces for loop in face.loops]
    edges, *tables = (
        np.array(table, np.intp)
        for table in (
            [vertex.index for edge in edited.edges for vertex in edge.verts],
            [len(face.loops) for face in edited.faces],
            [loop.vert.index for loop in loops],
            [loop.edge.index for loop in loops],
        )
    )
    return Mesh(len(edited.verts), edges.reshape(-1, 2), *tables)


def _marks(edited: Any) -> dict[str, Attribute]:
    columns = {"sharp_edge": [not edge.smooth for edge in edited.edges]}
    if creases := edited.edges.layers.float.get("crease_edge"):
        columns["crease_edge"] = [edge[creases] for edge in edited.edges]
    return {
        name: Attribute("edge", np.array(column).reshape(-1, 1), Carry.LABEL)
        for name, column in columns.items()
    }
