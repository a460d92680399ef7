"""What a part's edges need before any is halved: how far they lift, and so how many points."""

from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints, flags_at, max_by, norm
from ...settings import Settings
from .borders import Borders
from .skin import Skin, in_blocks
from .surface import Surface

# An edge is straight if it turns by less than about half a degree, and sags far less than others.
_STRAIGHT_OF_LENGTH, _STRAIGHT_OF_SAG = 1e-3, 0.05
EDGE_SHARE = 0.75
"""Of a tolerance, what an edge may use. The middle of a triangle sags by up to a third more."""


class Needs:
    """Tables are for the triangles and corners of the facets.

    A plane, a cylinder or a cone is a *sheet*: straight lines cross it, so only its outline needs
    new points.
    """

    def __init__(self, surface: Surface, borders: Borders, is_wanted: Flags) -> None:
        """Only the triangles that are wanted are to be rounded."""
        self.surface, self._borders, facets = surface, borders, surface.facets
        mesh, count = facets.mesh, len(is_wanted)
        corners = np.arange(3 * count)
        lifts = norm(in_blocks(partial(self.moves, surface.skin), corners))
        sags = abs(surface.skin.sags(corners, mesh.next)).reshape(-1, 3).max(axis=1)
        self.deepest = max_by(surface.regions, sags, count)[surface.regions]
        """How far the furthest edge of each triangle's region is from the surface."""
        straight = _STRAIGHT_OF_SAG * np.maximum(sags.repeat(3), facets.beside(sags))
        straight = np.minimum(straight, _STRAIGHT_OF_LENGTH * facets.lengths)
        is_curved = (lifts > np.maximum(straight, 2 * facets.rounding)) & is_wanted.repeat(3)
        is_border = mesh.twin < 0
        is_curved &= is_border | ~(surface.planes.repeat(3) & facets.beside(surface.planes))
        self.lifts = lifts * facets.on_edges(is_curved)
        """Each edge's; 0 if it is straight."""
        has_round_border = (is_curved & is_border).reshape(-1, 3).any(axis=1)
        self.is_round: Flags = ~surface.planes | has_round_border
        """The triangles that bend by themselves, and not only with their neighbours' rims."""

        # A facet between straight folds is a sheet of its own, as on the side of a cam.
        is_bent = ~surface.sharp & ~facets.is_flat & is_curved
        are_straight = ~flags_at(facets.labels.repeat(3)[is_bent], count)[facets.labels]
        self.sheets = np.select(
            [surface.planes | surface.is_ruled, are_straight],
            [surface.regions, facets.labels + count],
            -1,
        )
        """Each triangle's, or -1."""
        is_open = (self.sheets < 0) & is_wanted
        self.may_lift: Flags = (self.lifts > 0) | is_open.repeat(3) & facets.beside(
            is_open
        ) & ~surface.sharp
        """The edges that a level halves. Between sheets, those are only the curved ones."""

    def moves(self, skin: Skin, corners: Ints, mends: bool = True) -> Floats:
        """`Surface.moves`, and the open borders' too."""
        return self.surface.moves(skin, corners, mends) + self._borders.moves(skin, corners)

    def in_one_sheet(self, triangles: Ints, others: Ints) -> Flags:
        """Whether each of the triangles is in a sheet with the other."""
        sheets = self.sheets[triangles]
        in_one: Flags = (sheets >= 0) & (sheets == self.sheets[others])
        return in_one

    def point_count(self, settings: Settings, levels: int) -> int:
        """About how many points the result has, at these levels or the settings' tolerance."""
        facets, halvings = self.surface.facets, levels * self.may_lift
        if settings.tolerance:
            excess = np.log2(self.lifts + np.finfo(float).tiny) - np.log2(settings.tolerance)
            halvings = np.ceil((excess - np.log2(EDGE_SHARE)) / 2).clip(0, 100)
        sheets, is_paired = self.sheets.repeat(3), facets.mesh.twin >= 0
        is_inner = (sheets >= 0) & (sheets == facets.beside(self.sheets)) & ~self.surface.sharp
        on_edges = (2.0**halvings - 1) * ~is_inner
        middle = np.median(on_edges.reshape(-1, 3), axis=1)[self.sheets < 0]
        count = (on_edges / (1 + is_paired)).sum() + (middle * (middle - 1) / 2).sum()
        return int(facets.points.shape[1] + count)
