"""Carrying other data than positions through a `Halving`."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Flags, Values, flags_at
from ..topology.halving import Halving
from ..topology.mesh import Mesh
from .interpolation import Domain

# Two corners hold one number if they differ by this share of it, as rounding may leave them.
_SAME = 1e-6


@dataclass(frozen=True)
class HalvingInterpolation:
    """See `Interpolation`."""

    halving: Halving

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        halving = self.halving
        if domain == "point":
            return halving.points.mixed(values).astype(values.dtype)
        if domain == "corner":
            wedges = halving.wedges.mixed(values[halving.wedge_origins]).astype(values.dtype)
            return wedges.take(halving.corner_wedges, axis=0)
        return self.inherit(values, domain)

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        halving = self.halving
        if domain == "point":
            return halving.points.inherited(values)
        if domain == "corner":
            origins = halving.wedges.inherited(halving.wedge_origins)[halving.corner_wedges]
        elif domain == "edge":
            values, origins = (
                np.concatenate([values, np.zeros_like(values[:1])]),
                halving.edge_origins,
            )
        else:
            origins = halving.face_origins
        inherited: Values = values[origins]
        return inherited


def seams(mesh: Mesh, values: Values, domain: Domain) -> Flags:
    """The edges that must stay where they are for these values to be carried.

    They hold a value themselves, or part two that differ.
    """
    if domain == "edge":
        return flags_at(np.nonzero(values)[0], len(values))
    corners = np.flatnonzero((mesh.twin >= 0) & (domain != "point"))
    own, other = corners, mesh.next[mesh.twin[corners]]
    if domain == "face":
        own, other = mesh.corner_faces[own], mesh.corner_faces[other]
    if values.dtype.kind == "f":
        is_same = np.isclose(values[own], values[other], _SAME, _SAME, equal_nan=True)
    else:
        is_same = values[own] == values[other]
    return flags_at(mesh.corner_edges[corners[~is_same.all(axis=1)]], len(mesh.edges))
