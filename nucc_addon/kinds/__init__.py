"""One module for each kind of Blender data. Each reads and writes arrays, and nothing else.

This file is imported when the add-on is enabled, so it loads a kind, and NumPy, only on first use.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, cast

import bpy

if TYPE_CHECKING:
    from ..geometry import Geometry


class Listing(NamedTuple):
    """A kind's module in this package, and what to call one or several of its objects."""

    module: str
    singular: str
    plural: str


KINDS = {
    "CURVE": Listing("splines", "curve", "curves"),
    "MESH": Listing("mesh", "mesh", "meshes"),
    "CURVES": Listing("hair", "hair object", "hair objects"),
    "GREASEPENCIL": Listing("grease_pencil", "drawing", "drawings"),
}
"""By `Object.type`."""


class Kind(Protocol):
    """What a module here provides."""

    def read(self, obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Any]]:
        """The object's own data. It must not be in Edit Mode."""

    def point_count(self, data: Any) -> int:
        """How many points the data shows, without reading them."""

    def copy(self, data: Any) -> Any:
        """A new data-block that is the same in all but its name."""

    def write(self, obj: bpy.types.Object, parts: list[Geometry[Any]]) -> None:
        """Replace the geometry of data that is a copy of what was read, or an earlier result."""

    def read_evaluated(
        self, obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph
    ) -> list[Geometry[Any]]:
        """An evaluated object as it is shown: in any mode, posed, and after its modifiers."""

    def move(self, obj: bpy.types.Object, parts: list[Geometry[Any]]) -> None:
        """Write only the positions. Of each part, only `points` and `details` may be used."""

    def match(self, result: bpy.types.Object, cage: bpy.types.Object) -> None:
        """Give a live result what its evaluated cage has besides geometry and materials."""


def why_unsupported(obj: bpy.types.Object) -> str:
    """Why the object's type cannot be refined, or nothing."""
    if obj.type in ("GPENCIL", "GREASEPENCIL") and bpy.app.version < (4, 3):
        return "Grease Pencil needs Blender 4.3 or later"
    if obj.type in KINDS:
        return ""
    if obj.type in ("FONT", "SURFACE", "META"):
        return "convert it to a mesh or a curve first (Object > Convert)"
    return f"{obj.type.lower()} objects cannot be refined; use a mesh, curve, hair or drawing"


def kind_of(obj: bpy.types.Object) -> Kind:
    """The module for this object's data."""
    from ...nucc_core import InputError

    if reason := why_unsupported(obj):
        raise InputError(reason)
    return cast(Kind, import_module(f".{KINDS[obj.type].module}", __name__))


def point_count(obj: bpy.types.Object) -> int:
    """How many points the object's own data shows."""
    return kind_of(obj).point_count(obj.data)
