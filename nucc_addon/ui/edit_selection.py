"""How much of a mesh in Edit Mode is going to be split. There, only its BMesh is up to date."""

from typing import Any

import bmesh

Counts = tuple[int, int, int, int]
"""Vertices, edges, faces and corners."""

known_selections: dict[int, tuple[object, Counts]] = {}
"""By the mesh's ``session_uid``: its sizes and selection counts, and what was counted then."""


def edit_point_count(mesh: Any) -> int:
    """How many vertices it has by now."""
    return len(bmesh.from_edit_mesh(mesh).verts)


def selection_totals(mesh: Any) -> Counts:
    """All vertices, and the edges, faces and corners that Refine will split."""
    editable = bmesh.from_edit_mesh(mesh)
    if not mesh.total_vert_sel:
        return len(editable.verts), 0, 0, 0
    sizes = len(editable.verts), len(editable.edges), len(editable.faces)
    state = sizes, mesh.total_vert_sel, mesh.total_edge_sel, mesh.total_face_sel
    known = known_selections.get(mesh.session_uid)
    if known is None or known[0] != state:
        known = known_selections[mesh.session_uid] = state, _count(mesh)
    return known[1]


def _count(mesh: Any) -> Counts:
    # Touching the elements themselves would add a layer to a BMesh that a tool may be working on.
    editable = bmesh.from_edit_mesh(mesh).copy()
    try:
        pending = [vertex for vertex in editable.verts if vertex.select]
        loose = [e for e in editable.edges if e.is_wire and all(v.select for v in e.verts)]
        faces: set[Any] = set()
        while pending:
            found = set(pending.pop().link_faces) - faces
            faces |= found
            pending += [vertex for face in found for vertex in face.verts]
        edges = {edge for face in faces for edge in face.edges}
        corners = sum(len(face.verts) for face in faces)
        return len(editable.verts), len(edges) + len(loose), len(faces), corners
    finally:
        editable.free()
