"""What the panel has found out about objects. It is drawn all the time, so each answer is kept."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar, cast

import bmesh
import bpy
from bpy.app.handlers import persistent

if TYPE_CHECKING:
    from ...nucc_core.methods import Pick
    from ..geometry import Geometry

Answer = TypeVar("Answer")

FEW_POINTS = 5_000
"""Reading this many in Edit Mode, or trying to refine them, takes about one frame."""
# More than this many meshes or faces would keep the panel waiting for Auto.
_MOST_MESHES, _MOST_FACES = 50, 400_000

_answers: dict[int, dict[str, tuple[object, Any]]] = {}
"""By a data-block's ``session_uid`` and a question: what the answer depends on, and the answer."""
_changed: set[int] = set()
_picks: dict[int, tuple[int, Pick]] = {}
"""By a mesh's ``session_uid``: a checksum of its faces, and Auto's pick for those."""
_FILE = 0


def kept(block: Any, question: str, key: object, work: Callable[[], Answer]) -> Answer:
    """The work's answer, until the key or the data-block changes; for None, until anything does."""
    if _changed and not _is_dragging():
        for uid in _changed:
            _answers.pop(uid, None)
        _changed.clear()
    answers = _answers.setdefault(block.session_uid if block else _FILE, {})
    if question not in answers or answers[question][0] != key:
        answers[question] = key, work()
    return cast(Answer, answers[question][1])


def counts_of(mesh: Any) -> tuple[int, int, int, int]:
    """Its vertices, edges, faces and corners. In Edit Mode the last are not known."""
    if mesh.is_editmode:
        edited = bmesh.from_edit_mesh(mesh)
        return len(edited.verts), len(edited.edges), len(edited.faces), -1
    return len(mesh.vertices), len(mesh.edges), len(mesh.polygons), len(mesh.loops)


def pick_of(obj: Any) -> Pick | None:
    """What Auto will take; None for a large mesh that is being edited, which is slow to read."""
    from ...nucc_core.methods import FREE_FORM, LINES
    from ..stacked_parts import STACKED_PART, is_cut_to_a_part

    if obj.type != "MESH":
        return LINES
    counts = counts_of(obj.data)
    if obj.mode in ("EDIT", "SCULPT") and counts[0] > FEW_POINTS:
        return None
    own = kept(obj.data, "pick", counts, lambda: _pick(obj, counts))
    is_part = partial(is_cut_to_a_part, obj, bpy.context.view_layer.depsgraph)
    if own == FREE_FORM and kept(obj.data, f"stack of {obj.session_uid}", obj.mode, is_part):
        return STACKED_PART
    return own


def picks_of(objects: list[Any]) -> list[Pick | None]:
    """The same for each, unless there are too many."""
    from ...nucc_core.methods import MOST_FACES

    meshes = {obj.data for obj in objects if obj.type == "MESH"}
    sizes = (len(mesh.polygons) for mesh in meshes)
    is_slow = len(meshes) > _MOST_MESHES or sum(n for n in sizes if n <= MOST_FACES) > _MOST_FACES
    return [None if is_slow and obj.type == "MESH" else pick_of(obj) for obj in objects]


def bare_mesh(obj: Any) -> Geometry[Any]:
    """A mesh's faces and points, in any mode."""
    from ..geometry import Geometry
    from ..kinds.attributes import read_positions
    from ..kinds.edited_mesh import read_edited
    from ..kinds.mesh import read_topology

    if obj.data.is_editmode:
        return read_edited(obj)
    return Geometry(read_topology(obj.data), read_positions(obj.data), {})


def _pick(obj: Any, counts: tuple[int, int, int, int]) -> Pick:
    from ...nucc_core.methods import MOST_FACES, glance, pick

    mesh = obj.data
    if counts[2] > MOST_FACES:
        vertices, faces = mesh.vertices, mesh.polygons
        return glance(*counts, lambda face: [vertices[v].co[:] for v in faces[face].vertices[:3]])
    # Blender reports the mesh as changed whenever a modifier or a shape key's value is.
    cage = bare_mesh(obj)
    checksum = zlib.crc32(cage.points.tobytes() + cage.topology.corner_verts.tobytes())
    if mesh.session_uid not in _picks or _picks[mesh.session_uid][0] != checksum:
        _picks[mesh.session_uid] = checksum, pick(cage.topology, cage.points)
    return _picks[mesh.session_uid][1]


def _is_dragging() -> bool:
    """Whether one of Blender's own tools has the mouse, so that no button can be pressed."""
    window = bpy.context.window
    return bool(window and any(not hasattr(tool, "modal") for tool in window.modal_operators))


@persistent
def _note_changes(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    for update in depsgraph.updates if _answers else ():
        block = update.id.original
        # Data is also reported when its selection changes, and an object when it merely moves.
        if isinstance(block, bpy.types.Object):
            block = block.data if update.is_updated_geometry else None
        if block:
            _changed.update((block.session_uid, _FILE))


@persistent
def _forget_answers(*_: Any) -> None:
    _answers.clear()


@persistent
def _forget_all(*_: Any) -> None:
    _answers.clear()
    _picks.clear()


HANDLERS = (
    (bpy.app.handlers.depsgraph_update_post, _note_changes),
    (bpy.app.handlers.load_post, _forget_all),
    (bpy.app.handlers.undo_post, _forget_answers),
    (bpy.app.handlers.redo_post, _forget_answers),
)
