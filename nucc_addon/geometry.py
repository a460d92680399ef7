"""An object's data as arrays: what the kinds read and write. It refers to no Blender data."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from enum import Enum, IntEnum, auto
from typing import Any, Generic, TypeVar

import numpy as np

from ..nucc_core.arrays import Flags, Floats, Values
from ..nucc_core.carry import Domain
from ..nucc_core.topology import Mesh, Polylines

Topology = TypeVar("Topology", bound=Mesh | Polylines)

FREE_HANDLE, VECTOR_HANDLE, ALIGNED_HANDLE = 0, 2, 3
"""Values of ``handle_type_left`` and ``handle_type_right``. A vector handle points straight."""


NORMALS = "normals"
"""Among a mesh's extras, its custom normals. Only Blender's free normals have a ``data_type``."""
REST_NORMALS, REST_POINTS = "rest_normals", "rest_points"
"""Beside those of a posed cage: the normals before the pose, and the positions that they fit."""


class Carry(Enum):
    """How an attribute reaches the new elements."""

    NUMBER = auto()
    LABEL = auto()
    ROTATION = auto()
    DIRECTION = auto()
    MARK = auto()
    """It singles out a vertex, so new vertices get 0."""


class CurveType(IntEnum):
    """The values of Blender's ``curve_type`` attribute."""

    CATMULL_ROM = 0
    POLY = 1
    BEZIER = 2
    NURBS = 3


@dataclass(frozen=True, eq=False)
class Attribute:
    """``(elements, width)`` values. ``data_type`` is Blender's name, if it is a real attribute."""

    domain: Domain
    values: Values
    carry: Carry
    data_type: str = ""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Attribute)
            and (self.domain, self.data_type) == (other.domain, other.data_type)
            and np.array_equal(self.values, other.values, self.values.dtype.kind == "f")
        )


@dataclass(frozen=True, eq=False)
class ShapeKey:
    """Another set of positions and, on a curve, of radii, tilts and handles."""

    name: str
    points: Floats
    attributes: dict[str, Attribute] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Geometry(Generic[Topology]):
    """A mesh or a batch of curves. A Grease Pencil object has one for each drawing."""

    topology: Topology
    points: Floats
    attributes: dict[str, Attribute]
    extras: dict[str, Attribute] = field(default_factory=dict)
    """Values on the elements that Blender does not offer as attributes."""
    weights: dict[str, Attribute] = field(default_factory=dict)
    """Vertex groups."""
    shape_keys: list[ShapeKey] = field(default_factory=list)
    selection: Flags | None = None
    """The points to refine; None for all."""
    details: dict[str, Any] = field(default_factory=dict)
    """Plain values that the kind needs to write the data back, such as the active UV map."""
    held: Flags | None = None
    """The points that something else relies on, so that a tolerance must not leave them out."""

    @property
    def poses(self) -> list[ShapeKey]:
        """The geometry's own positions, as a key with no name, and then the shape keys."""
        return [ShapeKey("", self.points, self.attributes), *self.shape_keys]

    def column(self, name: str, count: int, default: float = 0) -> Values:
        """An attribute of width 1, or ``count`` defaults if there is none of that length."""
        attribute = self.attributes.get(name)
        if attribute is None or attribute.values.shape != (count, 1):
            return np.full(count, default)
        return attribute.values[:, 0]

    def same_topology(self, other: "Geometry[Any]") -> bool:
        """Whether both have the same elements, joined alike."""
        names = self.topology.__dataclass_fields__
        return type(self.topology) is type(other.topology) and all(
            np.array_equal(getattr(self.topology, name), getattr(other.topology, name))
            for name in names
        )

    def without_extras(self, names: Collection[str]) -> "Geometry[Topology]":
        """The same, less these."""
        return replace(self, extras={n: a for n, a in self.extras.items() if n not in names})

    def same_values(self, other: "Geometry[Any]") -> bool:
        """Whether all but the topology and the positions is the same."""
        return all(
            getattr(self, name) == getattr(other, name)
            for name in ("attributes", "extras", "weights", "details")
        )
