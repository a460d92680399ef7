r"""Edges that must be straight, because they run on only into far shorter ones.

The corners of a bevelled prism lie near some cone or sphere, and their normals lean along its long
edges. But nothing that is round would be cut so unevenly::

     .--o========================o--.
    /            overlong            \
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm, starts_of
from ...cage.normals import unit
from .facets import Facets

# An edge is overlong if those that continue it are shorter than this share of it.
_OVERLONG = 0.3
# One edge continues another if it turns by less than 50°.
_ONWARD = np.cos(np.radians(50))
# So many edges at each end are looked at.
_MOST_SPOKES = 16


def overlong(facets: Facets, corners: Ints, owners: Ints, may_bend: Flags) -> Ints:
    """Those of these corners whose edges are overlong.

    ``owners`` is each corner's vertex or fan. Only the edges of one owner continue each other.
    ``may_bend`` flags the corners whose edges may bend if nothing continues them.
    """
    if not len(corners):
        return corners
    shares = _onward_shares(facets, corners, owners)
    return corners.compress((shares < _OVERLONG) & ~((shares == 0) & may_bend[corners]))


def squared_to_edges(
    facets: Facets, corners: Ints, fans: Ints, fan_normals: Floats, is_free: Flags
) -> Floats:
    """``(3, corners)`` normals that are square to these edges, which any lean would bow."""
    normals, along = fan_normals.copy(), unit(facets.chords[:, corners])
    for ends in fans[corners], fans[facets.mesh.next[corners]]:
        normals[:, ends] = _square_to(along * is_free[ends], normals[:, ends])
    # A fan that is not free, or has two such edges as at a mitre, parts between its triangles.
    corners = np.flatnonzero(facets.on_edges(flags_at(corners, len(fans))))
    along = np.zeros_like(facets.normals)
    along[:, corners // 3] = unit(facets.chords[:, corners])
    return _square_to(along.repeat(3, axis=1), normals[:, fans])


def _square_to(directions: Floats, normals: Floats) -> Floats:
    return unit(normals - directions * dot(directions, normals))


def _onward_shares(facets: Facets, corners: Ints, owners: Ints) -> Floats:
    """The longest edge that continues each of these, over its own length; 0 if none does."""
    spokes = np.hstack([facets.chords, -facets.chords])
    ends = np.stack([corners, corners + len(owners)])
    owners = np.hstack([owners, owners[facets.mesh.next]])
    order, sizes = np.argsort(owners), np.bincount(owners)
    firsts, counts = starts_of(sizes)[owners[ends]], sizes[owners[ends]]
    back, reach = -unit(spokes[:, ends]), np.zeros(ends.shape)
    for step in range(_MOST_SPOKES):
        others = spokes[:, order[firsts + step % counts]]
        reach = np.maximum(reach, norm(others) * (dot(back, unit(others)) > _ONWARD))
    shares: Floats = reach.max(axis=0) / (facets.lengths[corners] + facets.rounding)
    return shares
