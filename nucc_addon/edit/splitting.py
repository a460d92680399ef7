"""Subdivide in a BMesh. The core says where to cut, and Blender carries all data along each cut."""

from typing import Any

import bmesh
import numpy as np
from bmesh.utils import edge_split, face_split

from ...nucc_core import Settings
from ...nucc_core.arrays import Floats
from ...nucc_core.edit import Pattern, Subdivision
from ..refine.mirrors import mirrors_of
from .meshes import read_edited
from .operators import Change

# They single out a vertex, so new vertices get 0.
_MARKS = ("crease_vert", "bevel_weight_vert")


def plan_subdivide(obj: Any, settings: Settings) -> Change | None:
    """Subdivide the selection of a mesh in Edit Mode."""
    if not obj.data.total_edge_sel:
        return None
    if not settings.levels:
        return lambda: ""
    selection, points = read_edited(obj)
    subdivision = Subdivision(selection, points, settings, mirrors_of(obj))
    editable: Any = bmesh.from_edit_mesh(obj.data)
    editable.verts.ensure_lookup_table()
    near = [editable.verts[row] for row in subdivision.near.tolist()]
    places = subdivision.new_points(points)

    def in_key(layer: Any) -> Floats:
        pose = points.copy()
        pose[subdivision.near] = [vertex[layer][:] for vertex in near]
        # Most of a rig's keys move nothing near the selection.
        return places if np.array_equal(pose, points) else subdivision.new_points(pose)

    keys = [(layer, in_key(layer)) for layer in editable.verts.layers.shape.values()]

    def change() -> str:
        new = _split(editable, subdivision, 1 << settings.levels)
        for vertex, point in zip(new, places.tolist(), strict=True):
            vertex.co = point
        for layer, pose in keys:
            for vertex, point in zip(new, pose.tolist(), strict=True):
                vertex[layer] = point
        for layer in filter(None, map(editable.verts.layers.float.get, _MARKS)):
            for vertex in new:
                vertex[layer] = 0
        editable.select_flush_mode()
        editable.normal_update()
        bmesh.update_edit_mesh(obj.data)
        if count := subdivision.whole_count:
            return (
                f"only the edges of {count} concave or huge n-gon(s) were split; triangulate them"
            )
        return ""

    return change


def _split(editable: Any, subdivision: Subdivision, pieces: int) -> list[Any]:
    """Make all cuts, and return the new vertices in the order of `Subdivision.new_points`."""
    # Numbers hold only until the first cut.
    editable.faces.ensure_lookup_table()
    edges = [[editable.verts[row] for row in edge] for edge in subdivision.edges.tolist()]
    faces = [
        (pattern, editable.faces[row], editable.faces[row].verts[0])
        for pattern, rows in subdivision.faces
        for row in rows.tolist()
    ]
    strips = [
        (editable.faces[row], [editable.faces[row].verts[corner] for corner in corners])
        for row, *corners in subdivision.strips.tolist()
    ]

    new = []
    for start, end in edges:
        for left in range(pieces, 1, -1):
            start = _split_edge(editable, start, end, 1 / left)
            new.append(start)
    for pattern, face, first in faces:
        new += _split_face(editable, face, first, pattern)
    for face, (one, other) in strips:
        if not face.hide:
            parts, sides = {face}, (_rim(face, one)[1:pieces], _rim(face, other)[1:pieces])
            for start, end in zip(sides[0], reversed(sides[1]), strict=True):
                _join(parts, start, end)
    return new


def _split_face(editable: Any, face: Any, first: Any, pattern: Pattern) -> list[Any]:
    vertices, parts = _rim(face, first), {face}
    corners = vertices[:: pattern.rim_count // pattern.size]
    for action, start, end in pattern.cuts:
        ends = vertices[start], vertices[end]
        if action == "halve":
            vertices.append(_split_edge(editable, *ends, 0.5))
        elif action == "hub":
            hub = pattern.weights[len(vertices)] @ np.array([corner.co for corner in corners])
            part = _join(parts, *ends, coords=[hub.tolist()])
            vertices += set(part.verts).difference(vertices)
        else:
            _join(parts, *ends)
    for part in parts:
        part.select_set(True)
    return vertices[pattern.rim_count :]


def _split_edge(editable: Any, start: Any, end: Any, share: float) -> Any:
    vertex = edge_split(editable.edges.get((start, end)), start, share)[1]
    for edge in vertex.link_edges:
        edge.select_set(True)
    return vertex


def _join(parts: set[Any], start: Any, end: Any, **options: Any) -> Any:
    """Cut that one of a face's parts which has both vertices, and return the part that is new."""
    face = next(iter(parts.intersection(start.link_faces, end.link_faces)))
    parts.add(part := face_split(face, start, end, **options)[0])
    return part


def _rim(face: Any, first: Any) -> list[Any]:
    vertices = list(face.verts)
    start = vertices.index(first)
    return vertices[start:] + vertices[:start]
