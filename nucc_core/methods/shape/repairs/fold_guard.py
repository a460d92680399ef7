"""Holding back the rule's offsets where they would fold the surface.

The rule sees one edge at a time. It cannot know that its offset pushes a point past its neighbour
across a thin face, or wrings a tight saddle tighter. Both show at the first level, and the offsets
of later levels come from the same second derivatives, so those are damped once, there.
"""

import numpy as np

from ....arrays import Flags, Floats, Ints, dot, norm, wedge
from ....topology.mesh import Mesh
from ..nets import Net
from ..rule import GUARDS

# Where damping sets in: the share of an edge that is lost, and the spread of a point's normals.
_SQUEEZE_LIMIT = 0.28
_SPREAD_LIMIT = 0.33
# How abruptly it sets in. A high power leaves smooth data alone to a high order.
_ABRUPTNESS = 8
# An excess beyond this damps no more, so that its power stays finite.
_LARGEST_EXCESS = 1e6
# With this share of its fellows' squared length, an edge is rounding error and has no direction.
_NO_EDGE = 1e-12
# Two unit edges that span less than about this area lie in one line, and have no normal.
_NO_AREA = 1e-3


def corner_neighbours(mesh: Mesh, is_sharp: Flags) -> Ints:
    """``(4, corners)``: the first-level points round each; itself beyond a sharp edge."""
    corners = np.arange(len(mesh.next))
    across_previous = np.where(is_sharp, mesh.next, mesh.twin)[mesh.previous]
    across_own = np.where(is_sharp, corners, mesh.across)
    return np.stack([mesh.next, mesh.previous, across_previous, across_own])


def guarded(shrunk: Net, offsets: Floats, neighbours: Ints) -> Net:
    """The first level, from Doo-Sabin's points and as much of the offsets as is safe."""
    edges = shrunk.points.take(neighbours, axis=1) - shrunk.points[:, None]
    changes = offsets.take(neighbours, axis=1) - offsets[:, None]
    squares = dot(edges, edges)
    squares += _NO_EDGE * squares.sum(axis=0) + GUARDS[squares.dtype].shortest ** 2
    squeeze = np.maximum(-(dot(edges, changes) / squares).min(axis=0), 0)
    spread = _spread((edges + changes) / np.sqrt(squares))

    damping = _damping(squeeze / _SQUEEZE_LIMIT) * _damping(spread / _SPREAD_LIMIT)
    damping = np.minimum(damping, damping[neighbours].min(axis=0))
    on_d_alone = np.vstack([*[damping] * len(offsets), np.ones_like(damping)])
    return Net(
        shrunk.points + damping * offsets, shrunk.dh_i * on_d_alone, shrunk.dh_j * on_d_alone
    )


def _spread(edges: Floats) -> Floats:
    """0 where the four normals round a point agree, and 1 where they cancel."""
    normals = wedge(edges, np.roll(edges, -1, axis=1))
    areas = norm(normals)
    # Unit normals, which fade out where two edges lie in one line.
    scale = 1 / (areas + _NO_AREA)
    total = (normals * scale).sum(axis=1)
    count = (areas * scale).sum(axis=0)
    spread: Floats = (count - norm(total)) / np.maximum(count, 1)
    return spread


def _damping(excess: Floats) -> Floats:
    """1 well below an excess of 1, and its inverse well above: smooth, so that nothing pops."""
    damping: Floats = (1 + np.minimum(excess, _LARGEST_EXCESS) ** _ABRUPTNESS) ** (-1 / _ABRUPTNESS)
    return damping
