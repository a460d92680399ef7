"""The list of methods. Each is a folder here, named as in `Method`, that is a `MethodModule`."""

from dataclasses import replace
from importlib import import_module
from typing import cast

from ..arrays import Flags, Floats
from ..cage import Creases, Cuts
from ..settings import Method, Settings
from ..topology import Mesh
from .auto import FREE_FORM, GRID, HEIGHTS, LINES, MOST_FACES, PART, Pick, glance, pick, resolved
from .axes.values import RefinedValues, refine_values
from .hard import NO_FACES, Marks, Part, Shades, sharp_edges_and_normals
from .heights import OWN_RULES, HeightsOnly
from .heights.rasters import refined_raster
from .interface import MethodModule
from .shape.repairs import pieces
from .through import NO_GRID


def method_named(name: Method) -> MethodModule:
    """The module of this method."""
    return cast(MethodModule, import_module(f".{name}", __name__))


def method_for(settings: Settings) -> MethodModule:
    """What refines with these settings: their method, or what stands in for it on heights."""
    method = method_named(settings.method)
    return HeightsOnly(settings.method, method) if settings.heights_only else method


def effective(settings: Settings) -> Settings:
    """The settings, with Keep Caps off for a method that it does not apply to."""
    applies = "keep_caps" in method_named(settings.method).SETTINGS
    return settings if applies else replace(settings, keep_caps=False)


def cuts_for(
    mesh: Mesh, points: Floats, creases: Creases, settings: Settings, faces: Flags | bool = True
) -> Cuts | None:
    """The cuts that the method needs across these faces, if any. ``points`` is ``(n, 3)``."""
    is_shape = settings.method == "shape"
    return pieces.cuts_for(mesh, points, creases, settings, faces) if is_shape else None
