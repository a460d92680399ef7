"""The settings as Blender properties, declared once for the operators, the scene and live results.

They are stored in .blend files and presets. Keep their names and their items' numbers.
"""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from .preferences import point_limit

if TYPE_CHECKING:
    from ..nucc_core import Settings

_METHODS = (
    ("AUTO", "Auto", "Use Shape on curves and grids, Hard Surface on parts, and else Fair", 5),
    ("SHAPE", "Shape", "Cut corners without shrinking, for curves and grids", 0),
    ("HARD", "Hard Surface", "Round holes and fillets, and keep flats and edges", 4),
    ("FAIR", "Fair", "Give highlights as clean as Subdivision Surface's, with less shrinking", 2),
    ("THROUGH", "Through Points", "Pass exactly through every point of a curve or a grid", 3),
    ("AXES", "Per Axis (Paper)", "Use the paper's rule on X, Y and Z each, for plotted data", 1),
)
_OUTPUTS = (
    ("POLY", "Polyline", "Make straight edges between many points", 0),
    ("BEZIER", "Bézier", "Make a few knots with handles, to go on editing", 1),
)
_SPACINGS = (
    ("CENTRIPETAL", "Balanced", "Avoid loops and bulges where long and short edges meet", 0),
    ("UNIFORM", "Equal Edges", "Treat all edges alike, which can overshoot at short ones", 1),
    ("CHORD", "By Length", "Make wide, round arcs, for unevenly measured points", 2),
)
# Blender turns an infinite number into this one.
_LARGEST_FLOAT = float.fromhex("0x1.fffffep127")


def tag_owner(properties: Any, context: bpy.types.Context) -> None:
    """Have a live result updated. Blender does not tag an object for an add-on's property."""
    if isinstance(properties.id_data, bpy.types.Object):
        properties.id_data.update_tag(refresh={"OBJECT"})


def levels_property(name: str, description: str) -> Any:
    """A number of levels."""
    return IntProperty(
        name=name, description=description, default=2, min=0, soft_max=6, max=24, update=tag_owner
    )


def off_by_default(name: str) -> Any:
    """One of the switches of `RefineProperties`, off where nothing is stored for it."""
    return redeclared(name, default=False)


def redeclared(name: str, **changes: Any) -> Any:
    """A setting, with other keywords."""
    return DECLARED[name].function(**DECLARED[name].keywords | changes)


class RefineProperties:
    """The core's `Settings`, in an artist's words."""

    levels: levels_property("Levels", "Cut every edge in two this many times")
    epsilon: FloatProperty(
        name="Softness",
        description="Hug the points at 0, or cut further inside sharp bends (the paper's epsilon)",
        default=0.25,
        min=0,
        soft_max=10,
        step=5,
        update=tag_owner,
    )
    method: EnumProperty(
        name="Method",
        description="Choose what the points mean",
        items=_METHODS,
        default="SHAPE",
        update=tag_owner,
    )
    spacing: EnumProperty(
        name="Spacing",
        description="Choose how long and short edges share a bend",
        items=_SPACINGS,
        update=tag_owner,
    )
    roundness: FloatProperty(
        name="Roundness",
        description="Follow corners closely at 0, or spread each bend into an even arc at 1",
        min=0,
        max=1,
        subtype="FACTOR",
        update=tag_owner,
    )
    corner_angle: FloatProperty(
        name="Corner Angle",
        description="Keep bends and folds sharp that turn by more than this; 180° rounds them all",
        default=math.pi,
        min=0,
        max=math.pi,
        subtype="ANGLE",
        step=500,
        precision=0,
        update=tag_owner,
    )
    keep_size: BoolProperty(
        name="Keep Size",
        description="Keep the area of each flat closed curve and the volume of each closed surface",
        update=tag_owner,
    )
    keep_caps: BoolProperty(
        name="Keep Caps",
        description="Keep the rim of a flat cap of 12 or more sides sharp, as on a cylinder",
        default=True,
        update=tag_owner,
    )
    weld: BoolProperty(
        name="Weld",
        description="Smooth across boundaries that coincide as if joined, and leave them split",
        update=tag_owner,
    )
    smooth_uvs: BoolProperty(
        name="Smooth UVs",
        description="Move UVs with the surface inside each island, so that textures do not slide",
        default=True,
        update=tag_owner,
    )
    keep_sharp: BoolProperty(
        name="Keep Sharp",
        description="Keep the edges sharp that are marked Sharp",
        update=tag_owner,
    )
    tolerance: FloatProperty(
        name="Tolerance",
        description="Add points only where the result is off by more than this; 0 uses Levels",
        default=0.0,
        soft_min=0,  # A hard limit would turn a script's negative number into 0, in silence.
        step=0.1,
        precision=4,
        subtype="DISTANCE",
        update=tag_owner,
    )
    heights_only: BoolProperty(
        name="Heights Only", description="Smooth only Z, as for a terrain", update=tag_owner
    )
    output: EnumProperty(
        name="Output",
        description="Choose what a curve becomes",
        items=_OUTPUTS,
        default="POLY",
        update=tag_owner,
    )


class OneOffProperties(RefineProperties):
    """What Refine takes."""

    keep_original: BoolProperty(
        name="Keep Original", description="Leave a hidden copy of each object as it was"
    )


DECLARED = RefineProperties.__annotations__ | OneOffProperties.__annotations__
SETTING_NAMES = tuple(DECLARED)


SIDEBAR_START = {"method": "AUTO", "keep_sharp": True}
"""Where the sidebar's defaults differ from those of scripts, and of files before format 3."""
_SIDEBAR_FORMAT = 3


def _sidebar_property(name: str) -> Any:
    def changed(settings: Any, context: bpy.types.Context) -> None:
        from .modifier.control import follow

        settings.version = _SIDEBAR_FORMAT
        follow(settings, context, name)

    start = {"default": SIDEBAR_START[name]} if name in SIDEBAR_START else {}
    return redeclared(name, update=changed, **start)


class NUCC_SceneSettings(bpy.types.PropertyGroup):
    """What the sidebar's buttons will use."""

    __annotations__ = {name: _sidebar_property(name) for name in SETTING_NAMES} | {
        "version": IntProperty(options={"HIDDEN"})
    }


def unstored_settings(scene: Any) -> dict[str, Any]:
    """What a scene of an earlier format showed without storing it, and would no longer show.

    A scene that stored nothing at all was never set up, and starts as a new one does.
    """
    if not scene.is_property_set("nucc") or scene.nucc.version:
        return {}
    stored = set(filter(scene.nucc.is_property_set, SETTING_NAMES))
    return {name: default_of(name) for name in SIDEBAR_START.keys() - stored if stored}


def default_of(name: str) -> Any:
    """A setting's value in a script that does not give it."""
    return DECLARED[name].keywords.get("default", False)


def copy_settings(source: Any, target: Any, skip: Collection[str] = ()) -> None:
    """Copy the settings that both have."""
    for name in SETTING_NAMES:
        if name not in skip and hasattr(source, name) and hasattr(target, name):
            setattr(target, name, getattr(source, name))


def core_values(properties: Any) -> dict[str, Any]:
    """The properties as the arguments of the core's `Settings`."""
    values = {name: getattr(properties, name) for name in RefineProperties.__annotations__}
    values |= {name: values[name].lower() for name in ("method", "spacing", "output")}
    if values["tolerance"] == _LARGEST_FLOAT:
        values["tolerance"] = math.inf
    return values


def core_settings(properties: Any, **changes: Any) -> "Settings":
    """The properties as the core takes them. Raises `InputError` for one that is not a number."""
    from ..nucc_core import Settings

    return Settings(**core_values(properties) | changes, max_points=point_limit())
