"""Several objects as one `Geometry` in world space, and its result as several again.

The objects' elements follow one another, and none is merged: Weld does that, for the computation.
What one object lacks of another's attributes is 0 there, and is dropped again afterward.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...nucc_core.arrays import Flags, Floats, Ints, run_of, starts_of
from ...nucc_core.cage import unit
from ...nucc_core.topology import Mesh, Polylines
from ..geometry import NORMALS, Attribute, Carry, Geometry, ShapeKey
from .seams import is_lines, joined_topology, seam_normals, seams_of, shared_keys

# No name in Blender can hold a NUL.
_OWNER, _OWN_FLAT = "\0owner", "\0flat"
_HANDLES = ("handle_left", "handle_right")
_CURVE_FORM = ("curve_type", "handle_")

Attributes = dict[str, Attribute]


class Share(NamedTuple):
    """One object's part of a result."""

    result: Geometry[Any]
    cage_points: slice
    """Where its points are in the whole cage."""
    points: Ints
    """And in the whole result, in rising order."""


class Together:
    """Meshes, or batches of curves, with their ``(4, 4)`` matrices."""

    def __init__(self, cages: Sequence[Geometry[Any]], matrices: Sequence[Floats]) -> None:
        self._cages, self._matrices = cages, matrices
        self._starts = starts_of(np.array([len(cage.points) for cage in cages]))
        placed = [
            _moved(_ready(cage, owner), matrix)
            for owner, (cage, matrix) in enumerate(zip(cages, matrices, strict=True))
        ]
        self._turned, places = seams_of(placed, np.linalg.det(matrices) < 0)
        placed = [_turned(c) if turn else c for c, turn in zip(placed, self._turned, strict=True)]
        topology = joined_topology([cage.topology for cage in placed])
        self._attributes = _Table([cage.attributes for cage in placed], placed)
        self._extras = _Table([cage.extras for cage in placed], placed)
        # By number, or many objects with groups of their own would each pay for all of them.
        self._weights = _Table([_numbered(cage.weights) for cage in placed], placed)
        keys, self._slots = shared_keys(placed, topology, places)
        points = np.concatenate([cage.points for cage in placed])
        # Lines are joined only where they coincide closely, and each matrix rounds its own way.
        snap = points[places] - points if is_lines(topology) else 0
        self.cage = Geometry(
            topology,
            points + snap,
            self._attributes.whole,
            self._extras.whole,
            self._weights.whole,
            [replace(key, points=key.points + snap) for key in keys],
            _joined_flags(placed, "selection", default=True),
            cages[0].details,
            _joined_flags(placed, "held", default=False),
        )

    def shares(self, result: Geometry[Any]) -> list[Share]:
        """The result of `cage`, as each object is to have it."""
        count, owners = len(self._cages), result.attributes[_OWNER].values[:, 0]
        is_mesh = isinstance(result.topology, Mesh)
        if is_mesh:
            normals = Attribute("corner", seam_normals(result, owners), Carry.DIRECTION)
        else:
            owners = run_of(np.array([len(cage.topology.sizes) for cage in self._cages]))
        elements = _Elements(result.topology, owners, count)
        shares = []
        for owner, (start, end) in enumerate(pairwise(self._starts.tolist())):
            part = self._part(result, elements, owner)
            if is_mesh:
                part = _with_normals(part, self._cages[owner], elements.values(normals, owner))
            part = _turned(part) if self._turned[owner] else part
            part = _moved(part, np.linalg.inv(self._matrices[owner]), np.float32)
            shares.append(Share(part, slice(start, end), elements.rows["point"][owner]))
        return shares

    def _part(self, result: Geometry[Any], elements: "_Elements", owner: int) -> Geometry[Any]:
        def own(attributes: Attributes) -> Attributes:
            return {name: elements.values(each, owner) for name, each in attributes.items()}

        cage, points = self._cages[owner], elements.rows["point"][owner]
        slots = [result.shape_keys[slot] for slot in self._slots[owner]]
        weights = self._weights.of(owner, own(result.weights)).values()
        return Geometry(
            elements.topology(owner),
            result.points[points],
            self._attributes.of(owner, own(result.attributes)),
            self._extras.of(owner, own(result.extras)),
            dict(zip(cage.weights, weights, strict=True)),
            [
                ShapeKey(key.name, slot.points[points], own(slot.attributes))
                for key, slot in zip(cage.shape_keys, slots, strict=True)
            ],
            details=cage.details,
        )


class _Table:
    """The attributes of all objects, in one for each name and type."""

    def __init__(self, each: Sequence[Attributes], cages: Sequence[Geometry[Any]]) -> None:
        by_type: dict[tuple[Any, ...], dict[int, Attribute]] = defaultdict(dict)
        for owner, attributes in enumerate(each):
            for name, a in attributes.items():
                by_type[name, a.domain, a.data_type, a.values.dtype, a.values.shape[1]][owner] = a
        self.whole: Attributes = {}
        self._keys: list[dict[str, str]] = [dict.fromkeys(attributes, "") for attributes in each]
        for (name, domain, _, dtype, width), given in by_type.items():
            key = f"{name}\0{len(self.whole)}" if name in self.whole else name
            values = [
                given[owner].values
                if owner in given
                else np.zeros((_count(cage.topology, domain), width), dtype)
                for owner, cage in enumerate(cages)
            ]
            self.whole[key] = replace(next(iter(given.values())), values=np.concatenate(values))
            for owner in given:
                self._keys[owner][name] = key

    def of(self, owner: int, part: Attributes) -> Attributes:
        """Of an object's part of the result: what it had, and what refining gave it besides."""
        own = {name: part[key] for name, key in self._keys[owner].items() if key in part}
        for key, a in part.items():
            # Another's attribute is still 0 here, unless it is one that refining has set.
            is_set = (a.values.dtype == bool or key.startswith(_CURVE_FORM)) and "\0" not in key
            if (is_set or key not in self.whole) and a.values.any():
                own.setdefault(key, a)
        return {name: a for name, a in own.items() if name != _OWNER}


class _Elements:
    """Which elements of a result are whose. ``owners`` is by vertex, or by curve."""

    def __init__(self, whole: Mesh | Polylines, owners: Ints, count: int) -> None:
        if isinstance(whole, Mesh):
            corners = owners[whole.corner_verts]
            by_domain = {"point": owners, "edge": owners[whole.edges[:, 0]], "corner": corners}
            by_domain["face"] = corners[whole.face_starts[:-1]]
        else:
            by_domain = {"point": owners[whole.point_curves], "curve": owners}
        self._whole = whole
        self.rows: dict[str, list[Ints]] = {}
        self._numbers: dict[str, Ints] = {}
        for domain, whose in by_domain.items():
            order, sizes = np.argsort(whose, kind="stable"), np.bincount(whose, minlength=count)
            self.rows[domain] = np.split(order, starts_of(sizes)[1:-1])
            self._numbers[domain] = np.empty_like(order)
            self._numbers[domain][order] = np.arange(len(order)) - starts_of(sizes)[whose[order]]

    def values(self, attribute: Attribute, owner: int) -> Attribute:
        """An object's part of an attribute."""
        return replace(
            attribute, values=attribute.values.take(self.rows[attribute.domain][owner], 0)
        )

    def topology(self, owner: int) -> Mesh | Polylines:
        """An object's elements, numbered by themselves."""
        whole, rows = self._whole, {domain: each[owner] for domain, each in self.rows.items()}
        if isinstance(whole, Polylines):
            return Polylines(whole.sizes[rows["curve"]], whole.cyclic[rows["curve"]])
        return Mesh(
            len(rows["point"]),
            self._numbers["point"][whole.edges[rows["edge"]]],
            whole.face_sizes[rows["face"]],
            self._numbers["point"][whole.corner_verts[rows["corner"]]],
            self._numbers["edge"][whole.corner_edges[rows["corner"]]],
        )


def _ready(cage: Geometry[Any], owner: int) -> Geometry[Any]:
    """With its number on its points, and any custom normals in the form that all can share."""
    labels = np.full((len(cage.points), 1), owner, np.int32)
    attributes = cage.attributes | {_OWNER: Attribute("point", labels, Carry.LABEL)}
    extras, mesh = dict(cage.extras), cage.topology
    if normals := extras.get(NORMALS):
        rows = {"point": mesh.corner_verts, "face": mesh.corner_faces}.get(normals.domain, np.s_[:])
        extras[NORMALS] = Attribute("corner", normals.values[rows], Carry.DIRECTION)
    elif flat := attributes.get("sharp_face"):
        attributes[_OWN_FLAT] = flat
    return replace(cage, attributes=attributes, extras=extras)


def _with_normals(part: Geometry[Mesh], cage: Geometry[Mesh], seams: Attribute) -> Geometry[Mesh]:
    """With the normals of its seams. A normal of 0 is one that Blender finds by itself."""
    attributes, extras = dict(part.attributes), dict(part.extras)
    normals = extras.pop(NORMALS, None)
    if given := cage.extras.get(NORMALS):
        seams = replace(seams, data_type=given.data_type if normals else "")
    else:
        # A neighbour's custom normals must not decide which of this object's faces are flat.
        attributes.pop("sharp_face", None)
        if flat := attributes.pop(_OWN_FLAT, None):
            attributes["sharp_face"] = flat
    on_seam = seams.values.any(axis=1, keepdims=True)
    if normals or on_seam.any():
        values = np.where(on_seam, seams.values, normals.values if normals else 0)
        extras[NORMALS] = replace(seams, values=values)
    return replace(part, attributes=attributes, extras=extras)


def _moved(cage: Geometry[Any], matrix: Floats, dtype: type = np.float64) -> Geometry[Any]:
    """In another space. Normals stay on the side that the order of their faces' corners gives."""
    linear = matrix[:3, :3]

    def moved(points: Floats) -> Floats:
        return np.asarray(points @ linear.T + matrix[:3, 3], dtype)

    def with_handles(attributes: Attributes) -> Attributes:
        names = attributes.keys() & _HANDLES if isinstance(cage.topology, Polylines) else ()
        handles = {n: replace(attributes[n], values=moved(attributes[n].values)) for n in names}
        return attributes | handles

    extras = dict(cage.extras)
    if normals := extras.get(NORMALS):
        turned = unit(np.linalg.det(linear) * (normals.values @ np.linalg.inv(linear)).T).T
        extras[NORMALS] = replace(normals, values=turned.astype(np.float32, order="C"))
    return replace(
        cage,
        points=moved(cage.points),
        attributes=with_handles(cage.attributes),
        extras=extras,
        shape_keys=[
            ShapeKey(key.name, moved(key.points), with_handles(key.attributes))
            for key in cage.shape_keys
        ],
    )


def _turned(cage: Geometry[Mesh]) -> Geometry[Mesh]:
    """With every face turned over. Doing so twice gives the same again."""
    mesh = cage.topology
    # A face's corners 0, 1, 2, 3 become 0, 3, 2, 1. Each then has the edge that led to it.
    first, beyond = mesh.face_starts[mesh.corner_faces], mesh.face_starts[mesh.corner_faces + 1]
    corners = (first + beyond - 1 - np.arange(len(first)))[mesh.previous]
    edges = mesh.corner_edges[mesh.previous[corners]]
    mesh = replace(mesh, corner_verts=mesh.corner_verts[corners], corner_edges=edges)

    def turned(attributes: Attributes) -> Attributes:
        return {
            name: replace(a, values=a.values[corners]) if a.domain == "corner" else a
            for name, a in attributes.items()
        }

    extras = turned(cage.extras)
    if normals := extras.get(NORMALS):
        extras[NORMALS] = replace(normals, values=-normals.values)
    return replace(cage, topology=mesh, attributes=turned(cage.attributes), extras=extras)


def _count(topology: Mesh | Polylines, domain: str) -> int:
    if isinstance(topology, Polylines):
        return len(topology.sizes) if domain == "curve" else int(topology.starts[-1])
    tables = {"edge": topology.edges, "face": topology.face_sizes, "corner": topology.corner_verts}
    return len(tables[domain]) if domain in tables else topology.vertex_count


def _numbered(attributes: Attributes) -> Attributes:
    return {str(number): each for number, each in enumerate(attributes.values())}


def _joined_flags(cages: Sequence[Geometry[Any]], field: str, *, default: bool) -> Flags | None:
    given = [getattr(cage, field) for cage in cages]
    if all(flags is None for flags in given):
        return None
    filled: list[Flags] = [
        np.full(len(cage.points), default) if flags is None else flags
        for cage, flags in zip(cages, given, strict=True)
    ]
    return np.concatenate(filled)
