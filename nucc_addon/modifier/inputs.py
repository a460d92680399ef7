"""The inputs that an artist sees in the modifier's panel. Scripts find them by these names."""

import math
from typing import Any

from ...nucc_core.constants import KNOT_EXPONENTS
from ..nodes.groups import Port
from ..properties import RefineProperties
from .control import MOST_LEVELS

SPACINGS = dict(zip(("Balanced", "Equal Edges", "By Length"), KNOT_EXPONENTS.values(), strict=True))
"""Each entry of the menu, and its power of an edge's length."""

_SHARE: dict[str, Any] = {"min_value": 0, "max_value": 1, "subtype": "FACTOR"}


def _setting(kind: str, name: str, setting: str, **options: Any) -> Port:
    """An input with the tooltip and the default that the setting has in the sidebar."""
    declared = RefineProperties.__annotations__[setting].keywords
    if "default" in declared:
        options = {"default_value": declared["default"]} | options
    options = {"description": declared["description"], "force_non_field": True} | options
    return Port(kind, name, **options)


def switch_input(name: str, description: str, default: bool = False, panel: str = "") -> Port:
    """A checkbox."""
    return Port("Bool", name, description, panel, default_value=default, force_non_field=True)


LEVELS = _setting("Int", "Levels", "levels", min_value=0, max_value=MOST_LEVELS)
RENDER_LEVELS = _setting(
    "Int",
    "Render Levels",
    "levels",
    min_value=0,
    max_value=MOST_LEVELS,
    description="Cut every edge in two this many times in renders",
)
SOFTNESS = _setting("Float", "Softness", "epsilon", min_value=0)
SPACING = _setting("Menu", "Spacing", "spacing", default_value="Balanced")
ROUNDNESS = _setting("Float", "Roundness", "roundness", **_SHARE)
CORNER_ANGLE = _setting(
    "Float", "Corner Angle", "corner_angle", min_value=0, max_value=math.pi, subtype="ANGLE"
)
KEEP_CAPS = _setting("Bool", "Keep Caps", "keep_caps")
THROUGH_POINTS = switch_input(
    "Through Points", "Pass exactly through every point. Softness does not apply"
)
CORNERS = Port("Bool", "Corners", "Keep these points where they are, and sharp")
STRENGTH = Port(
    "Float",
    "Strength",
    "Cancel the shrinking at 1, or leave plain Subdivision Surface at 0. Takes a vertex group",
    default_value=1,
    **_SHARE,
)
