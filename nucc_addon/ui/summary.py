"""The line that says what Refine will do. It is drawn all the time, so it must cost nothing."""

from collections import Counter
from typing import Any, NamedTuple

import bpy
from bpy.app.handlers import persistent

from ..eligibility import why_none, why_not_editable
from ..kinds import KINDS, point_count
from ..preferences import point_limit
from .edit_selection import edit_point_count, known_selections, selection_totals

# Above this many points, hair is counted from its totals, as if no strand were closed or curved.
_EXACT_HAIR = 20_000
# Reading a selection among this many points takes about as long as drawing one frame.
_EXACT_SELECTION = 5_000


class Summary(NamedTuple):
    """A text, and whether it warns."""

    text: str
    is_warning: bool = False


class _Totals(NamedTuple):
    points: int
    kept_points: int
    """Without the repeats that cyclic splines drop."""
    edges: int
    faces: int = 0
    corners: int = 0
    problem: str = ""

    def points_at(self, levels: int) -> int:
        from ...nucc_core.topology import split_vertex_count

        if levels == 0:
            return self.points
        return split_vertex_count(self.kept_points, self.edges, self.faces, self.corners, levels)


_curve_totals: dict[int, tuple[str, _Totals]] = {}
"""Curves must be read to be counted, so their mode and totals are kept until they change."""


def summarize(objects: list[bpy.types.Object], levels: int, weld: bool = False) -> Summary:
    """Such as "2 curves, 1 mesh: 412 → 6,208 points"."""
    if reason := why_none(objects):
        return Summary(reason)
    objects = [obj for obj in objects if not why_not_editable(obj)]
    what, is_editing = _counted(objects), objects[0].mode == "EDIT"
    objects = list({obj.data: obj for obj in objects}.values())
    if is_editing and (rough := _rough_selection(objects)):
        return Summary(f"{what}: {rough} cut in {2**levels:,}")

    totals = [_totals(obj) for obj in objects]
    for each in totals:
        if each.problem:
            return Summary(f"{what}: {each.problem}", True)
    before = sum(each.points for each in totals)
    after = [each.points_at(levels) for each in totals]
    if max(after) > point_limit():
        return Summary(f"{what}: {max(after):,} points is over the limit; lower Levels", True)
    if not any(each.edges for each in totals):
        lack = "no edge to refine is selected" if is_editing else "no straight edges to refine"
        return Summary(f"{what}: {lack}", True)
    change = f"{before:,} → {sum(after):,} points"
    if is_editing and (faces := sum(each.faces for each in totals)):
        what += f", {faces:,} {'face' if faces == 1 else 'faces'} in whole islands"
        change += ", or more if Weld joins islands" if weld else ""
    return Summary(f"{what}: {change}")


def _counted(objects: list[bpy.types.Object]) -> str:
    counts: Counter[str] = Counter(obj.type for obj in objects)
    return ", ".join(
        f"{count} {kind.singular if count == 1 else kind.plural}"
        for name, kind in KINDS.items()
        if (count := counts[name])
    )


def _rough_selection(objects: list[Any]) -> str:
    """What is selected in Edit Mode, if there are too many points to count the result's."""
    if objects[0].type == "MESH":
        selected = sum(obj.data.total_vert_sel for obj in objects)
        is_large = sum(edit_point_count(obj.data) for obj in objects) > _EXACT_SELECTION
        text = f"{selected:,} selected points; all edges of their islands are"
        return text if selected and is_large else ""
    points = sum(map(point_count, objects))
    return f"selected edges among {points:,} points are" if points > _EXACT_SELECTION else ""


def _totals(obj: bpy.types.Object) -> _Totals:
    data: Any = obj.data
    if obj.type == "MESH" and obj.mode == "EDIT":
        points, edges, faces, corners = selection_totals(data)
        return _Totals(points, points, edges, faces, corners)
    if obj.type == "MESH":
        points = len(data.vertices)
        return _Totals(points, points, len(data.edges), len(data.polygons), len(data.loops))
    if obj.type == "CURVES" and (points := len(data.points)) > _EXACT_HAIR:
        return _Totals(points, points, points - len(data.curves))
    key = data.session_uid
    if key not in _curve_totals or _curve_totals[key][0] != obj.mode:
        _curve_totals[key] = obj.mode, _read_totals(obj)
    return _curve_totals[key][1]


def _read_totals(obj: bpy.types.Object) -> _Totals:
    from ...nucc_core import InputError, Settings
    from ..jobs import make_jobs
    from ..kinds import kind_of

    try:
        parts = kind_of(obj).read(obj, selected_only=obj.mode == "EDIT")
        jobs = make_jobs(parts, Settings(levels=0))
    except InputError as error:
        return _Totals(0, 0, 0, problem=str(error))
    kept, halved = (sum(job.point_count(levels) for job in jobs) for levels in (0, 1))
    return _Totals(sum(len(part.points) for part in parts), kept, halved - kept)


@persistent
def _forget_changed(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    for update in depsgraph.updates if _curve_totals or known_selections else ():
        key = update.id.original.session_uid
        _curve_totals.pop(key, None)
        # A drag changes the geometry many times a second, and leaves the selection as it is.
        if not update.is_updated_geometry:
            known_selections.pop(key, None)


@persistent
def _forget_all(*_: Any) -> None:
    _curve_totals.clear()
    known_selections.clear()


HANDLERS = (
    (bpy.app.handlers.depsgraph_update_post, _forget_changed),
    (bpy.app.handlers.load_post, _forget_all),
    (bpy.app.handlers.undo_post, _forget_all),
    (bpy.app.handlers.redo_post, _forget_all),
)
