"""The add-on's preferences."""

import bpy
from bpy.props import IntProperty

_ADDON = __package__.rpartition(".")[0]


class NUCC_Preferences(bpy.types.AddonPreferences):
    """Shown under the add-on's entry in Preferences."""

    bl_idname = _ADDON

    max_points: IntProperty(
        name="Point Limit",
        description="Refuse to make an object with more points than this",
        default=20_000_000,
        min=1,
        max=500_000_000,
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "max_points")


def point_limit() -> int:
    """The preference, or its default if the package is used without being enabled."""
    if addon := bpy.context.preferences.addons.get(_ADDON):
        return int(addon.preferences.max_points)
    return int(NUCC_Preferences.__annotations__["max_points"].keywords["default"])
