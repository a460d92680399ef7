"""Set Flow: each selected vertex moves onto the arc of the line that crosses its loop.

::

        |     |     ‖     ‖     |     |       ‖  the selected loops
      --o-----o-----*-----*-----o-----o--     o  the anchors, which stay and imply the arc
        |     |     ‖     ‖     |     |       *  a run of vertices, which keep their spacing
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Flags, Floats, Ints, dot, max_by, norm, starts_of, sum_by
from ..cage.normals import face_vectors, unit
from ..plans.mirror import Mirror
from ..settings import Settings
from ..topology.mesh import Mesh
from ..topology.polylines import Polylines, chained
from .arcs import Arcs, continuations
from .averaging import ratio
from .boxes import kept_by_set_flow
from .patch import Patch, Selection

# A turn whose cosine is this near to 0 is the edge of a box, and no coarse bend.
_RIGHT_ANGLE = 0.01
_ROUNDS = 6


def set_flow(
    selection: Selection, points: Floats, settings: Settings, mirrors: Sequence[Mirror] = ()
) -> Floats | None:
    """A mesh's ``(n, 3)`` points, with the selected loops set. None if nothing lies beside any."""
    patch = Patch(selection, points, 3, settings, mirrors, kept_by_set_flow)
    mesh, chosen, moved = patch.mesh, patch.selection, patch.points.copy()
    opposite, vertices = continuations(patch.cage, moved), mesh.edges.ravel()
    spokes = unit(moved[:, vertices] - moved[:, mesh.edges[:, ::-1].ravel()])
    is_box_edge = (abs(dot(spokes, spokes[:, opposite])) < _RIGHT_ANGLE) & ~chosen.vertices[
        vertices
    ]
    opposite = np.where(is_box_edge, np.arange(len(opposite)), opposite)
    lines, rows, starting = chained(mesh.edges, opposite)

    # How many selected edges each point has along its line. With no others, that is the loop.
    along = 1 * (chosen.edges[starting] & lines.has_edge)
    along += np.bincount(lines.next, along, len(rows)).astype(np.intp)
    in_all = mesh.count_at_vertices(chosen.edges)[rows]
    crosses = (along == 0) | (along < in_all)

    # Where two loops cross, the vertex has its anchors only once the others have moved.
    waiting = chosen.vertices
    for _ in range(2):
        runs, sizes, places = _on_arcs(lines, moved[:, rows], ~waiting[rows])
        # A vertex takes the line with the fewest selected edges, then with the shortest run.
        scores = np.where(crosses[runs], -(along[runs] * len(rows) + sizes), -np.inf)
        best = crosses[runs] & (scores == max_by(rows[runs], scores, len(waiting))[rows[runs]])
        counts = np.bincount(rows[runs][best], minlength=len(waiting))
        sums = sum_by(rows[runs][best], places[:, best], len(waiting))
        moved = np.where(counts > 0, sums / counts.clip(1), moved)
        waiting = waiting & (counts == 0)
    if (waiting == chosen.vertices).all():
        return None
    return patch.put_back(points, _unflipped(mesh, patch.points, moved))


def _unflipped(mesh: Mesh, points: Floats, moved: Floats) -> Floats:
    """The moved points, taken halfway back for as long as one of their faces is turned over."""
    before = face_vectors(mesh, points)
    for _ in range(_ROUNDS):
        is_flipped = dot(before, face_vectors(mesh, moved)) < 0
        corners = mesh.corner_verts[is_flipped[mesh.corner_faces]]
        moved[:, corners] = (points[:, corners] + moved[:, corners]) / 2
    return moved


def _on_arcs(lines: Polylines, points: Floats, is_anchor: Flags) -> tuple[Ints, Ints, Floats]:
    """The points that lie between two anchors, the size of each one's run, and its new place."""
    line = lines.point_curves
    anchors = Polylines(np.bincount(line[is_anchor], minlength=len(lines.sizes)), lines.cyclic)
    first, end = anchors.starts[line], anchors.starts[line + 1]
    behind = np.cumsum(is_anchor) - 1
    is_between = np.where(
        lines.cyclic[line], end - first >= 3, (behind >= first) & (behind < end - 1)
    )
    runs = np.flatnonzero(is_between & ~is_anchor)
    # The points before a loop's first anchor come last, after its last one.
    wraps = behind[runs] < first[runs]
    arc = np.where(wraps, end[runs] - 1, behind[runs])
    order = np.lexsort((wraps, arc))
    runs, arc = runs[order], arc[order]

    arcs = Arcs.through(anchors, points[:, is_anchor])
    sizes = np.bincount(arc, minlength=is_anchor.sum())
    firsts, lasts = starts_of(sizes)[arc], starts_of(sizes)[arc + 1] - 1

    def shares(run_points: Floats) -> Floats:
        """How far along its run each point is, from 0 at one anchor to 1 at the other."""
        is_first = firsts == np.arange(len(arc))
        before = np.where(is_first, arcs.starts[:, arc], np.roll(run_points, 1, axis=1))
        steps = norm(run_points - before)
        walked = np.cumsum(steps) - (np.cumsum(steps) - steps)[firsts]
        whole = walked[lasts] + norm((arcs.starts + arcs.chords)[:, arc] - run_points[:, lasts])
        return ratio(walked, whole)

    places = wanted = shares(points[:, runs])
    for _ in range(_ROUNDS):
        places = places + wanted - shares(arcs.at(arc, places))
    return runs, sizes[arc], arcs.at(arc, places)
