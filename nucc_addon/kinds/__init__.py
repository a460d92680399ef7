"""One module for each kind of Blender data. Each reads and writes arrays, and nothing else."""

from typing import Any, Protocol

import bpy

from ...nucc_core.errors import InputError
from ..geometry import Geometry
from ..support import why_unsupported
from . import grease_pencil, hair, mesh, splines


class Kind(Protocol):
    """What a module here provides."""

    def read(self, obj: bpy.types.Object, selected_only: bool) -> list[Geometry[Any]]:
        """The object's own data. It must not be in Edit Mode."""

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


_KINDS: dict[str, Kind] = {
    "MESH": mesh,
    "CURVE": splines,
    "CURVES": hair,
    "GREASEPENCIL": grease_pencil,
}


def kind_of(obj: bpy.types.Object) -> Kind:
    """The module for this object's data."""
    if reason := why_unsupported(obj):
        raise InputError(reason)
    return _KINDS[obj.type]
