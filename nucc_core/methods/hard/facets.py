"""A part as triangles with its cracks closed, and the flat facets that those make up."""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, flags_at, norm, sum_by
from ...cage.contacts import Contacts, first_alike
from ...cage.joins import Joined
from ...cage.normals import face_regions, face_vectors, unit
from ...topology.mesh import Mesh
from .ears import triangulated

# Of the size: what modelling in single precision errs by, and what the coarsest text files do.
_ROUNDING_OF_SIZE, _COARSEST_TEXT = 5e-7, 1e-4
_WIDEST_CRACK = 5e-4
# A triangle lower than this many roundings has no normal of its own.
_SLIVER = 20
_SLIVERS_IN_A_ROW = 8
_FLAT = np.radians(0.02)


class Facets:
    """Points are ``(3, n)``. What is said of a corner is often said of the edge that it starts."""

    def __init__(self, cage: Mesh, points: Floats) -> None:
        closed = _with_cracks_closed(cage, points)
        # Sides that were meant to meet show how exact the file is.
        noise = float(norm(closed - points).mean())
        self.points, self.rounding = points, max(_rounding(points[:, cage.corner_verts]), 2 * noise)
        self.cage_corners = corners = triangulated(cage, points, self.rounding)
        """Each corner's place in the cage."""
        self.cage_faces = cage.corner_faces[corners[::3]]
        is_side = cage.next[corners] == np.roll(corners.reshape(-1, 3), -1, axis=1).ravel()
        self.cage_edges = np.where(is_side, cage.corner_edges[corners], -1)
        """-1 for an edge across a face."""

        contacts = Contacts.of(cage, [closed.T])
        joined = Joined.of(cage, closed.T, contacts)
        verts = (joined.mesh if joined else cage).corner_verts[corners]
        self.mesh = mesh = Mesh.from_faces(cage.vertex_count, np.full(len(verts) // 3, 3), verts)
        ends = np.stack([cage.corner_verts[corners], cage.corner_verts[corners[mesh.next]]])
        is_open = mesh.edge_face_counts[mesh.corner_edges] == 1
        is_open &= ~flags_at(contacts.overlaps, cage.vertex_count)[ends].all(axis=0)
        self.is_stuck: Flags = (mesh.twin < 0) & ~is_open
        """The edges that have other faces beside them, but no twin. Lifting one opens a gap."""

        self.corners = points.take(verts, axis=1)
        self.chords = self.corners.take(mesh.next, axis=1) - self.corners
        self.lengths = norm(self.chords)
        self.vectors = face_vectors(mesh, points)
        self.normals, doubts = self._sound_normals()
        folds, faces = self._folds(), mesh.corner_faces
        self.is_flat = (mesh.twin >= 0) & (abs(folds) <= doubts[faces] + self.beside(doubts))
        self.labels = face_regions(mesh, self.is_flat)
        """Each triangle's facet."""
        self.is_lone: Flags = np.bincount(self.labels)[self.labels] == 1
        """The triangles that are facets by themselves."""
        # A facet knows its normal better than a thin triangle in it does.
        means = unit(sum_by(self.labels, self.vectors, len(doubts)))[:, self.labels]
        self.normals = np.where(norm(means - self.normals) <= 2 * doubts, means, self.normals)
        self.folds = np.where(self.is_flat, 0, self._folds())
        """The angle at each edge, positive where it is convex; 0 if it has no twin."""

    def beside(self, values: Ints | Floats | Flags) -> "np.ndarray":
        """For each corner, the value of the triangle across its edge, or else of its own."""
        mesh = self.mesh
        return values[..., np.where(mesh.twin >= 0, mesh.twin // 3, mesh.corner_faces)]

    def along(self, cage_edges: Flags) -> Flags:
        """The corners that start one of these edges of the cage."""
        corners: Flags = np.append(cage_edges, False)[self.cage_edges]
        return corners

    def on_edges(self, corners: Flags) -> Flags:
        """These corners, and their twins."""
        return corners | (self.mesh.twin >= 0) & corners[self.mesh.twin]

    def _folds(self) -> Floats:
        own, other = self.normals.repeat(3, axis=1), self.beside(self.normals)
        turns = np.cross(own, other, axis=0)
        angles: Floats = np.arctan2(norm(turns), dot(own, other))
        return np.copysign(angles, dot(turns, self.chords))

    def _sound_normals(self) -> tuple[Floats, Floats]:
        """Each triangle's normal, and by what angle it may err. Slivers take a neighbour's."""
        lengths, twins = self.lengths.reshape(-1, 3), self.mesh.twin.reshape(-1, 3)
        heights = norm(self.vectors) / np.maximum(lengths.max(axis=1), self.rounding)
        # A side across the sliver's own face comes first.
        lengths = lengths * np.where(self.cage_edges < 0, 2, 1).reshape(-1, 3) + self.rounding
        is_sound, donors = heights > _SLIVER * self.rounding, np.arange(len(heights))
        for attempt in range(2 * _SLIVERS_IN_A_ROW):
            slivers = np.flatnonzero(~is_sound)
            usable = (twins[slivers] >= 0) & is_sound[twins[slivers] // 3]
            # It lies in the face across its longest edge, unless that is a sliver for good.
            sides = (lengths[slivers] * (usable | (attempt < _SLIVERS_IN_A_ROW))).argmax(axis=1)
            found = usable[np.arange(len(sides)), sides]
            donors[slivers[found]] = donors[twins[slivers, sides][found] // 3]
            is_sound[slivers[found]] = True
        doubts = _FLAT + self.rounding / np.maximum(heights[donors], _SLIVER * self.rounding)
        return unit(self.vectors[:, donors]), doubts


def _with_cracks_closed(cage: Mesh, points: Floats) -> Floats:
    """With near vertices of boundaries in one place. Here a crack may be wider than for Weld."""
    ends = cage.edges[cage.unpaired_edges & ~cage.loose_edges].T
    if not ends.size:
        return points
    verts, lengths = np.unique(ends), norm(points[:, ends[1]] - points[:, ends[0]])
    gap = min(_WIDEST_CRACK * np.ptp(points, axis=1).max(), np.quantile(lengths, 0.1) / 20)
    closed = points.copy()
    # Among many points, steps of less than the gap may lead far. A second sorting parts those.
    closed[:, verts] = points[:, verts[first_alike(2 * list(points[:, verts]), gap)]]
    return np.where(norm(closed - points) < 3 * gap, closed, points)


def _rounding(points: Floats) -> float:
    """How far a point may lie from where it was meant to be, after a file or two."""
    size, values = np.ptp(points, axis=1).max(), abs(points[points != 0])
    if not size:
        return 1.0
    precision = np.finfo(np.float32 if np.array_equal(values, values.astype("f4")) else float).eps
    rounding = max(precision * values.max(), _ROUNDING_OF_SIZE * size)
    # Text may hold only a few decimals, or six digits. Round measures alone are coarser than that.
    decimals = 10 ** (np.floor(np.log10(_COARSEST_TEXT * size)) - np.arange(3))
    for steps in (*decimals, 10 ** (np.floor(np.log10(values)) - 5)):
        if (abs(values - np.rint(values / steps) * steps) <= 2 * precision * values).all():
            return float(max(rounding, min(np.max(steps), _COARSEST_TEXT * size)))
    return float(rounding)
