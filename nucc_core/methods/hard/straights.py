r"""Edges that must be straight, because they run on only into far shorter ones.

The corners of a bevelled prism lie near some cone or sphere, and their normals lean along its long
edges. But nothing that is round would be cut so unevenly::

     .--o========================o--.
    /            overlong            \
"""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm, starts_of
from ...cage.normals import unit
from .facets import Facets

# An edge is overlong if those that continue it are shorter than this share of it.
_OVERLONG = 0.3
# One edge continues another if it turns by less than 50°.
_ONWARD = np.cos(np.radians(50))
# So many edges at each end are looked at.
_MOST_SPOKES = 16


def overlong(facets: Facets, corners: Ints, owners: Ints, sharp: Flags) -> Ints:
    """Those of these corners whose edges are overlong.

    ``owners`` is each corner's vertex or fan. Only the edges of one owner continue each other.
    """
    if not len(corners):
        return corners
    shares = _onward_shares(facets, corners, owners)
    # A crease, or an edge beside a single triangle, may bend though nothing continues it.
    needs_proof = (sharp | facets.on_edges(facets.is_lone.repeat(3)))[corners]
    return corners.compress(((shares > 0) | ~needs_proof) & (shares < _OVERLONG))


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
