"""Before the split: cutting the faces that a method could not keep inside their outlines."""

import numpy as np

from ..arrays import Flags, Floats, counting_from, flags_at
from ..methods import effective, method_named
from ..methods.interface import Curves
from ..settings import Settings
from ..topology.creases import SHARP_WEIGHT, Creases, with_hard_edges
from ..topology.cuts import FEWEST_SIDES, RIM_LEVELS, RIM_STEPS, Cuts, cut_faces
from ..topology.features import find_features
from ..topology.mesh import Mesh
from .plan import coordinates_first


def cuts_for(
    mesh: Mesh, points: Floats, creases: Creases, settings: Settings, faces: Flags | bool = True
) -> Cuts | None:
    """The cuts that these faces need, if any. ``points`` is ``(n, 3)``."""
    candidates = faces & (mesh.face_sizes >= FEWEST_SIDES)
    if not (settings.levels and method_named(settings.method).FILLS_CONCAVE and candidates.any()):
        return None
    cage = coordinates_first(points)
    creases = with_hard_edges(creases, mesh, cage, effective(settings))
    is_sharp = (creases.edges >= SHARP_WEIGHT) | mesh.unpaired_edges
    candidates &= ~mesh.faces_with(~flags_at(mesh.edges[is_sharp], mesh.vertex_count))
    if not candidates.any():
        return None
    return cut_faces(
        mesh, cage, creases, candidates, _rim(mesh, cage, creases, settings, candidates)
    )


def _rim(mesh: Mesh, cage: Floats, creases: Creases, settings: Settings, faces: Flags) -> Floats:
    """The refined outlines of these faces: sharp edges as their curves, and the others straight."""
    sharp, pinned, _ = find_features(mesh, creases)
    edges = mesh.edges[sharp]
    # As in a split: the cage's points, and then those inside each edge.
    rows = counting_from(
        mesh.vertex_count + (RIM_STEPS - 1) * np.arange(len(edges)) - 1, RIM_STEPS + 1
    )
    rows[0], rows[-1] = edges.T
    refined = np.empty((mesh.vertex_count + (RIM_STEPS - 1) * len(edges), 3))
    curves = method_named(settings.method).for_curves(Curves(edges, pinned, rows, RIM_LEVELS))
    curves.place(refined, cage, settings, np.ones_like(pinned))

    chosen = mesh.with_faces(faces)
    starts = refined[chosen.corner_verts]
    along = np.arange(RIM_STEPS)[:, None, None] / RIM_STEPS
    rim: Floats = starts + along * (starts[chosen.next] - starts)
    is_curve = sharp[chosen.corner_edges]
    own = rows[:, (np.cumsum(sharp) - 1)[chosen.corner_edges[is_curve]]]
    is_backward = chosen.corner_sides[is_curve] % 2 == 1
    rim[:, is_curve] = refined[np.where(is_backward, own[::-1], own)[:-1]]
    return rim.T.reshape(3, -1)
