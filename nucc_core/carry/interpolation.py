"""Carrying other data than positions through a split.

Numbers are *interpolated*: linearly, so that they stay in their range. Labels are *inherited*
from the nearest input element. Values are ``(elements, width)`` and keep their dtype.
"""

import math
from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

import numpy as np

from ..arrays import Floats, Values
from ..blocks import product_into
from ..topology.mesh_split import MeshSplit
from ..topology.polylines import PolylineSplit

Domain: TypeAlias = Literal["point", "edge", "face", "corner", "curve"]


class Interpolation(Protocol):
    """Where the values on a split's elements come from."""

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """Numbers. Those on edges, faces and curves have one parent each, and are inherited."""

    def inherit(self, values: Values, domain: Domain) -> Values:
        """Labels. A new edge inside a face has no parent, and gets 0."""


@dataclass(frozen=True)
class PolylineInterpolation:
    """See `Interpolation`."""

    split: PolylineSplit

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        result = self.inherit(values, domain)
        if domain == "point":
            inner_rows = self.split.edge_rows[1:-1].T
            result[inner_rows] = _along(values[self.split.edges.pairs], self.split.pieces)
        return result

    def interpolate_angles(self, angles: Values) -> Values:
        """Angles on the points, the short way round along each edge that closes a curve.

        Only there is a jump by whole turns forced on the user. Elsewhere it is a twist.
        """
        result, edges = self.interpolate(angles, "point"), self.split.edges
        tails, heads = edges.pairs.T
        closes = edges.same_point[heads] < tails
        ends = angles[edges.pairs[closes]].astype(np.float64)
        ends[:, 1] -= math.tau * np.round((ends[:, 1] - ends[:, 0]) / math.tau)
        result[self.split.edge_rows[1:-1, closes].T] = _along(ends, self.split.pieces)
        return result

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        if domain == "curve":
            return values
        split = self.split
        result = np.repeat(values, split.counts, axis=0)
        result[split.edge_rows[split.pieces // 2 + 1 : -1]] = values[split.edges.pairs[:, 1]]
        return result


@dataclass(frozen=True)
class MeshInterpolation:
    """See `Interpolation`, and `mesh_split` for the order of the elements.

    A patch mixes four values bilinearly. Here ``m`` is 2::

        j
        2  behind --- + --- middle     own: the corner's value
           |          |     |          ahead, behind: halfway to the next and the previous corner
        1  + -------- x --- +          middle: the mean of the face
           |          |     |
        0  own ------ + --- ahead      The patch's own ``m (m - 1)`` vertices are those with
           0          1     2    i     ``0 < i < m`` and ``0 < j``: x and the one above it.

    Of its ``m (2 m - 1)`` inner edges, ``m²`` run along i and the rest along j.
    """

    split: MeshSplit

    def interpolate(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.interpolate`."""
        split = self.split
        if domain == "corner":
            kept, corners = self._by_split_corner(values)
            return self._after(kept, corners, _bilinear(split.m)[split.quad_pattern.ravel()])
        if domain != "point":
            return self.inherit(values, domain)
        corners = values[split.surface.corner_verts]
        on_edges = _along(values[split.mesh.edges[split.split_edges]], 2 * split.m)
        parts = [values, on_edges.reshape(-1, values.shape[1]), self._face_means(corners)]
        inner_weights = _bilinear(split.m).reshape(split.m + 1, -1, 4)[1:-1, 1:].reshape(-1, 4)
        return self._after(np.concatenate(parts).astype(values.dtype), corners, inner_weights)

    def inherit(self, values: Values, domain: Domain) -> Values:
        """See `Interpolation.inherit`."""
        split, surface, m = self.split, self.split.surface, self.split.m
        if domain == "point":
            ends = split.mesh.edges[split.split_edges][:, np.repeat([0, 1], [m, m - 1])]
            middles = surface.corner_verts[surface.face_starts[:-1]]
            inner = np.repeat(surface.corner_verts, m * (m - 1))
            parts = [values, values.take(np.concatenate([ends.ravel(), middles, inner]), axis=0)]
        elif domain == "edge":
            inner = np.zeros((len(surface.next) * m * (2 * m - 1), values.shape[1]), values.dtype)
            parts = [np.repeat(values, split.edge_pieces, axis=0), inner]
        elif domain == "face":
            quads = np.repeat(values[split.split_faces], surface.face_sizes * m * m, axis=0)
            parts = [values[~split.split_faces], quads]
        else:
            kept, corners = self._by_split_corner(values)
            parts = [kept, np.repeat(corners, 4 * m * m, axis=0)]
        return np.concatenate(parts) if len(parts[0]) else parts[1]

    def spread(self, vertices: Values, edges: Values, faces: Values) -> tuple[Values, Values]:
        """A state, such as being selected, that new elements take from what they lie in.

        Takes one value for each input element, and returns those of the vertices and edges.
        """
        split, surface, m = self.split, self.split.surface, self.split.m
        middles = faces[split.split_faces]
        patches = middles[surface.corner_faces]
        on_edges = np.repeat(edges, split.edge_pieces - 1, axis=0)
        pieces = np.repeat(edges, split.edge_pieces, axis=0)
        return (
            np.concatenate([vertices, on_edges, middles, np.repeat(patches, m * (m - 1), axis=0)]),
            np.concatenate([pieces, np.repeat(patches, m * (2 * m - 1), axis=0)]),
        )

    def _by_split_corner(self, values: Values) -> tuple[Values, Values]:
        is_split = self.split.split_faces[self.split.mesh.corner_faces]
        return values[~is_split], values[is_split]

    def _face_means(self, corners: Values) -> Floats:
        surface = self.split.surface
        sums: Floats = np.add.reduceat(corners, surface.face_starts[:-1], dtype=np.float64)
        return sums / surface.face_sizes[:, None]

    def _after(self, head: Values, corners: Values, weights: Floats) -> Values:
        """``head``, followed by the ``(places, 4)`` mixes of each patch's four corners."""
        surface, width = self.split.surface, head.shape[1]
        own = corners.astype(np.float64)
        ahead = (own + own.take(surface.next, axis=0)) / 2
        middles = self._face_means(own).take(surface.corner_faces, axis=0)
        controls = np.hstack([own, ahead, middles, ahead.take(surface.previous, axis=0)])

        result = np.empty((len(head) + len(own) * len(weights), width), head.dtype)
        result[: len(head)] = head
        patches = result[len(head) :].reshape(len(own), len(weights) * width)
        # Summed in double precision, so that a value which two faces share rounds alike in both.
        product_into(patches, controls, np.kron(weights.T, np.eye(width)))
        return result


def interpolate_rotations(source: Interpolation, quaternions: Values, domain: Domain) -> Values:
    """Unit quaternions between these, the short way round whatever their signs."""
    nearest = source.inherit(quaternions, domain)
    if domain not in ("point", "corner"):
        return nearest
    # q and -q have the same outer product, whose mean's main axis is the mean rotation.
    finite = np.nan_to_num(quaternions).astype(np.float64)
    products = (finite[:, :, None] * finite[:, None, :]).reshape(-1, 16)
    means = source.interpolate(products, domain).reshape(-1, 4, 4)
    axes = np.linalg.eigh(means)[1][:, :, -1]
    agreement = (axes * nearest).sum(axis=1, keepdims=True)
    rotations: Values = np.where(abs(agreement) > 0, axes * np.sign(agreement), nearest)
    return rotations.astype(quaternions.dtype)


def _along(pairs: Values, pieces: int) -> Floats:
    """``(edges, 2, width)`` values give ``(edges, pieces - 1, width)`` between them."""
    first, last = pairs[:, :1].astype(np.float64), pairs[:, 1:]
    between: Floats = first + (last - first) * (np.arange(1, pieces)[:, None] / pieces)
    return between


def _bilinear(m: int) -> Floats:
    """``((m + 1)², 4)``: the weights of a patch's four corners at each of its vertices."""
    i, j = np.indices((m + 1, m + 1)).reshape(2, -1) / m
    return np.stack([(1 - i) * (1 - j), i * (1 - j), i * j, (1 - i) * j], axis=1)
