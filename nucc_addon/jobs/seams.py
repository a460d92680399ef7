"""Where objects touch: which ones do, and what must agree along their seams.

The cages here are in world space, and their points are numbered one object after another.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...nucc_core.arrays import Flags, Floats, Ints, flags_at, norm, run_of, starts_of, sum_by
from ...nucc_core.cage import Contacts, Joined, face_vectors, fan_normals, first_alike, unit
from ...nucc_core.topology import Fans, Mesh, Polylines, components
from ..geometry import NORMALS, Geometry, ShapeKey

# Points are one within a few steps of single precision, unless that is this part of a typical edge.
_ROUNDING, _GAP_OF_EDGE = 4 * float(np.finfo(np.float32).eps), 1e-2
# How many edges into a neighbour a shape key's move is continued: beyond what a method looks at.
_KEY_REACH = 6
# Unit normals whose mean is this long agree, but for how Blender stores them.
_AGREEING = np.cos(np.radians(0.5))


def joined_topology(topologies: Sequence[Any]) -> Any:
    """All of these meshes, or all of these curves, as one."""
    if isinstance(topologies[0], Polylines):
        sizes, cyclic = zip(*((lines.sizes, lines.cyclic) for lines in topologies), strict=True)
        return Polylines(np.concatenate(sizes), np.concatenate(cyclic))
    vertices = starts_of(np.array([mesh.vertex_count for mesh in topologies]))
    edges = starts_of(np.array([len(mesh.edges) for mesh in topologies]))
    tables = [
        (mesh.edges + v, mesh.face_sizes, mesh.corner_verts + v, mesh.corner_edges + e)
        for mesh, v, e in zip(topologies, vertices, edges, strict=False)
    ]
    return Mesh(int(vertices[-1]), *map(np.concatenate, zip(*tables, strict=True)))


def touching(meshes: Sequence[Mesh], points: Sequence[Floats]) -> Ints:
    """For each mesh, the first that a chain of shared borders leads to."""
    owners, everywhere = run_of(np.array([len(each) for each in points])), np.concatenate(points)
    contacts = Contacts.of(joined_topology(meshes), [everywhere])
    # Tiles of different fineness share only some points of their border.
    overlaps = contacts.overlaps
    left = np.hstack([contacts.ends[0], overlaps])
    alike = overlaps[first_alike(list(everywhere[overlaps].T), contacts.gap)]
    right = np.hstack([contacts.ends[0, contacts.first], alike])
    return components(len(meshes), owners[left], owners[right])


def seams_of(cages: Sequence[Geometry[Any]], is_mirrored: Flags) -> tuple[Flags, Ints]:
    """The meshes to turn over, and each point's *place*: the first that lies there on a seam.

    A mirrored mesh is turned over, unless that would set its faces against its neighbours'.
    """
    whole, count = joined_topology([cage.topology for cage in cages]), len(cages)
    points = np.concatenate([cage.points for cage in cages])
    if is_lines(whole):
        return np.zeros(count, dtype=bool), _places_on_lines(points, *_edges_of(whole))
    contacts = Contacts.of(whole, [points])
    first, vertices = contacts.first, whole.corner_verts[contacts.corners]
    owners = run_of(np.array([len(cage.points) for cage in cages]))[vertices]
    is_forward = (vertices == contacts.ends[0]) != is_mirrored[owners]
    pairs = np.flatnonzero((np.bincount(first)[first] == 2) & (owners != owners[first]))
    # Object i is node 2i as it is, and node 2i + 1 turned over. Those that agree are linked.
    left = 2 * owners[pairs]
    right = 2 * owners[first[pairs]] + (is_forward[pairs] == is_forward[first[pairs]])
    sides = components(2 * count, np.hstack([left, left ^ 1]), np.hstack([right, right ^ 1]))
    return is_mirrored != (sides[::2] > sides[1::2]), contacts.same_vertices(len(points), first)


def is_lines(topology: Mesh | Polylines) -> bool:
    """Whether it has no faces."""
    return isinstance(topology, Polylines) or not len(topology.face_sizes)


def _edges_of(whole: Mesh | Polylines) -> Ints:
    if isinstance(whole, Mesh):
        return whole.edges.T
    return np.stack([np.arange(len(whole.next)), whole.next])


def _places_on_lines(points: Floats, tails: Ints, heads: Ints) -> Ints:
    own, lengths = np.arange(len(points)), norm((points[heads] - points[tails]).T)
    if not lengths.any():
        return own
    gap = min(_ROUNDING * abs(points).max(), _GAP_OF_EDGE * np.median(lengths[lengths > 0]))
    first = first_alike(list(points.T), gap)
    return np.where(abs(points - points[first]).max(axis=1) <= 2 * gap, first, own)


def shared_keys(
    cages: Sequence[Geometry[Any]], whole: Mesh | Polylines, places: Ints
) -> tuple[list[ShapeKey], list[list[int]]]:
    """Shape keys of the whole that open no seam, and for each object which of them hold its own.

    Keys of one name go together if they agree along their seams, and so are smoothed across those.
    Any others go together only if their objects do not touch, which keeps the whole's keys few.
    """
    slots: list[_Slot] = []
    by_name: dict[str, int] = {}
    numbers: list[list[int]] = [[] for _ in cages]
    ends = np.cumsum([len(cage.points) for cage in cages])
    for owner, (cage, own) in enumerate(zip(cages, np.split(places, ends), strict=False)):
        for key in cage.shape_keys:
            moves, number = key.points - cage.points, by_name.get(key.name)
            gap = _ROUNDING * np.ptp(cage.points, axis=0).max() if len(own) else 0
            if number is None or not slots[number].takes(owner, own, moves, gap):
                free = (n for n, slot in enumerate(slots) if slot.takes(owner, own, moves, -1))
                number = next(free, len(slots))
            if number == len(slots):
                slots.append(_Slot({}, np.zeros((len(places), 3)), np.zeros(len(places), bool)))
            slot = slots[number]
            slot.keys[owner], slot.moves[own], slot.is_known[own] = key, moves, True
            by_name.setdefault(key.name, number)
            numbers[owner].append(number)
    return [slot.as_key(cages, places, places[_edges_of(whole)]) for slot in slots], numbers


class _Slot(NamedTuple):
    """A key of the whole: the objects' keys in it, and how far they move each place."""

    keys: dict[int, ShapeKey]
    moves: Floats
    is_known: Flags

    def takes(self, owner: int, places: Ints, moves: Floats, gap: float) -> bool:
        """Whether an object's moves are within the gap of all that are known."""
        apart = abs(self.moves[places] - moves)[self.is_known[places]]
        return owner not in self.keys and bool((apart <= gap).all())

    def as_key(self, cages: Sequence[Geometry[Any]], places: Ints, edges: Ints) -> ShapeKey:
        """An object with no key here follows the nearest that has one, so as not to hold it."""
        tails, heads = np.hstack([edges, edges[::-1]])
        for _ in range(_KEY_REACH):
            front = self.is_known[tails] & ~self.is_known[heads]
            self.moves[heads[front]], self.is_known[heads[front]] = self.moves[tails[front]], True
        poses = [self.keys.get(owner, cage.poses[0]) for owner, cage in enumerate(cages)]
        has_none = [owner not in self.keys for owner in range(len(cages))]
        follows = np.repeat(has_none, [len(cage.points) for cage in cages])
        points = np.vstack([pose.points for pose in poses]) + follows[:, None] * self.moves[places]
        first = next(iter(self.keys.values()))
        attributes = {
            name: replace(a, values=np.vstack([pose.attributes[name].values for pose in poses]))
            for name, a in first.attributes.items()
        }
        return ShapeKey(first.name, points, attributes)


def seam_normals(result: Geometry[Mesh], owners: Ints) -> Floats:
    """``(corners, 3)``: the whole's normal where smooth faces of several objects meet; else 0.

    Custom normals that run on across a seam already are left as they are.
    """
    whole, points = result.topology, result.points
    normals = np.zeros((len(whole.corner_verts), 3), np.float32)
    is_open = whole.edge_face_counts == 1
    is_smooth = result.column("sharp_face", len(whole.face_sizes)) == 0
    faces = is_smooth & whole.faces_with(flags_at(whole.edges[is_open], whole.vertex_count))
    rim, corners = whole.with_faces(faces), np.flatnonzero(faces[whole.corner_faces])
    if not (joined := Joined.of(rim, points, Contacts.of(rim, [points]))):
        return normals
    marked = result.column("sharp_edge", len(whole.edges)) > 0
    fans = Fans(joined.mesh, flags_at(joined.edges[marked], len(joined.mesh.edges)))
    groups, count, whose = fans.corner_fans, len(fans.sizes), owners[rim.corner_verts]
    is_seam = flags_at(groups[whose != whose[fans.first][groups]], count)
    if given := result.extras.get(NORMALS):
        is_seam &= norm(sum_by(groups, given.values[corners].T, count)) < _AGREEING * fans.sizes
    coordinates = points.T.astype(np.float64)
    smooth = fan_normals(rim, coordinates, unit(face_vectors(rim, coordinates)), groups, count)
    normals[corners] = (smooth * is_seam).T[groups]
    return normals
