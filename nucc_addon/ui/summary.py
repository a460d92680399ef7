"""The line that says what Refine will do. It is drawn all the time, so it must cost nothing."""

from collections import Counter
from typing import Any, NamedTuple

import bpy
from bpy.app.handlers import persistent

from ..eligibility import why_none, why_not_editable
from ..preferences import point_limit

_NOUNS = {
    "CURVE": ("curve", "curves"),
    "MESH": ("mesh", "meshes"),
    "CURVES": ("hair object", "hair objects"),
    "GREASEPENCIL": ("drawing", "drawings"),
}
# Above this many points, hair is counted from its totals, as if no strand were closed or curved.
_EXACT_HAIR = 20_000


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
        from ...nucc_core.topology.mesh_split import split_vertex_count

        if levels == 0:
            return self.points
        return split_vertex_count(self.kept_points, self.edges, self.faces, self.corners, levels)


_curve_totals: dict[int, _Totals] = {}
"""Curves must be read to be counted, so their totals are kept until they change."""


def summarize(objects: list[bpy.types.Object], levels: int) -> Summary:
    """Such as "2 curves, 1 mesh: 412 → 6,208 points"."""
    if reason := why_none(objects):
        return Summary(reason)
    objects = [obj for obj in objects if not why_not_editable(obj)]
    counts: Counter[str] = Counter(obj.type for obj in objects)
    what = ", ".join(
        f"{counts[t]} {nouns[counts[t] > 1]}" for t, nouns in _NOUNS.items() if counts[t]
    )
    if objects[0].mode == "EDIT":
        return Summary(f"{what}: selected edges are cut in {2**levels:,}")

    totals = [_totals(obj) for obj in {obj.data: obj for obj in objects}.values()]
    for each in totals:
        if each.problem:
            return Summary(f"{what}: {each.problem}", True)
    before = sum(each.points for each in totals)
    after = [each.points_at(levels) for each in totals]
    if max(after) > point_limit():
        return Summary(f"{what}: {max(after):,} points is over the limit; lower Levels", True)
    if not any(each.edges for each in totals):
        return Summary(f"{what}: no straight edges to refine", True)
    return Summary(f"{what}: {before:,} → {sum(after):,} points")


def _totals(obj: bpy.types.Object) -> _Totals:
    data: Any = obj.data
    if obj.type == "MESH":
        points = len(data.vertices)
        return _Totals(points, points, len(data.edges), len(data.polygons), len(data.loops))
    if obj.type == "CURVES" and (points := len(data.points)) > _EXACT_HAIR:
        return _Totals(points, points, points - len(data.curves))
    if data.session_uid not in _curve_totals:
        _curve_totals[data.session_uid] = _read_totals(obj)
    return _curve_totals[data.session_uid]


def _read_totals(obj: bpy.types.Object) -> _Totals:
    from ...nucc_core.errors import InputError
    from ...nucc_core.settings import Settings
    from ..jobs import make_jobs
    from ..kinds import kind_of

    try:
        parts = kind_of(obj).read(obj, selected_only=False)
        jobs = make_jobs(parts, Settings(levels=0))
    except InputError as error:
        return _Totals(0, 0, 0, problem=str(error))
    kept, halved = (sum(job.point_count(levels) for job in jobs) for levels in (0, 1))
    return _Totals(sum(len(part.points) for part in parts), kept, halved - kept)


@persistent
def _forget_changed(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    for update in depsgraph.updates if _curve_totals else ():
        _curve_totals.pop(update.id.original.session_uid, None)


@persistent
def _forget_all(*_: Any) -> None:
    _curve_totals.clear()


HANDLERS = (
    (bpy.app.handlers.depsgraph_update_post, _forget_changed),
    (bpy.app.handlers.load_post, _forget_all),
    (bpy.app.handlers.undo_post, _forget_all),
    (bpy.app.handlers.redo_post, _forget_all),
)
