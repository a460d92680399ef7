"""The settings in the modifier: which it has, where they are kept, and how the sidebar sets them.

Settings go by the core's names and values here. It is free of NumPy, so that panels can ask.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import bpy

from . import halves, stack

MOST_LEVELS = 11
"""As for Subdivision Surface. A slip beyond it would fill the memory, and nodes cannot refuse."""
INPUTS = {
    "epsilon": "Softness",
    "corner_angle": "Corner Angle",
    "spacing": "Spacing",
    "roundness": "Roundness",
    "keep_caps": "Keep Caps",
    "keep_sharp": "Keep Sharp",
}
"""The settings that are one input each. A group has those that act on its kind of object."""
LEVELS, RENDER_LEVELS, THROUGH_POINTS = "Levels", "Render Levels", "Through Points"

_FOLLOWED = (*INPUTS, "levels", "method", "smooth_uvs")
# In the order of the menu's entries.
_SPACINGS = ("centripetal", "uniform", "chord")
# Blender stores the number in single precision. This is as good as infinite, and can multiply 0.
_SOFTEST = 1e12
_INSTEAD = "use Refine or a live result"
# What the modifier lacks: its label, and the one value that asks for nothing.
_LACKING = {
    "keep_size": ("Keep Size", False),
    "weld": ("Weld", False),
    "tolerance": ("Tolerance", 0),
    "heights_only": ("Heights Only", False),
    "output": ("Bézier output", "poly"),
}
_LACKING_ON_MESHES = {"spacing": ("Spacing", "centripetal"), "roundness": ("Roundness", 0)}

_IS_MUTED = ContextVar("is_muted", default=False)


def methods_for(obj: bpy.types.Object) -> tuple[str, ...]:
    """Those that the modifier has for this object, with its default first."""
    return ("fair",) if obj.type == "MESH" else ("shape", "through")


def why_lacking(obj: bpy.types.Object, given: dict[str, Any]) -> str:
    """Why the modifier cannot do what these settings ask of it on this object, or nothing."""
    is_mesh, methods = obj.type == "MESH", methods_for(obj)
    if (method := given.get("method", "auto")) not in (*methods, "auto"):
        return (
            f"on {'a mesh' if is_mesh else 'curves'} the modifier has only the method "
            f"{' or '.join(map(repr, methods))}; for `method={method!r}`, {_INSTEAD}"
        )
    for name, (label, plain) in (_LACKING | _LACKING_ON_MESHES if is_mesh else _LACKING).items():
        if given.get(name, plain) != plain:
            return f"the modifier has no {label} here; set `{name}={plain!r}`, or {_INSTEAD}"
    if given.get("levels", 0) > MOST_LEVELS:
        return f"`levels` is {given['levels']}; the modifier goes up to {MOST_LEVELS}"
    return ""


def levels_of(modifier: Any) -> tuple[int, int]:
    """In the viewport and in renders."""
    if modifier.id_data.type == "MESH":
        subdivision = halves.subdivision_for(modifier.id_data)
        return (subdivision.levels, subdivision.render_levels) if subdivision else (0, 0)
    if stack.has_input(modifier, LEVELS) and stack.has_input(modifier, RENDER_LEVELS):
        return stack.get_input(modifier, LEVELS), stack.get_input(modifier, RENDER_LEVELS)
    return 0, 0


def read_settings(modifier: Any) -> dict[str, Any]:
    """What a modifier on curves is set to in the viewport."""
    names = INPUTS | {"levels": LEVELS, "method": THROUGH_POINTS}
    values = {
        name: stack.get_input(modifier, label)
        for name, label in names.items()
        if stack.has_input(modifier, label)
    }
    values["spacing"] = _SPACINGS[values.get("spacing", 0)]
    values["method"] = "through" if values.get("method") else "shape"
    return values


def write_settings(modifier: Any, values: dict[str, Any]) -> None:
    """Set those of these settings that the modifier has, in whichever half keeps them."""
    render_levels = values.get("render_levels", values.get("levels"))
    inputs = {INPUTS[name]: value for name, value in values.items() if name in INPUTS}
    if "epsilon" in values:
        inputs[INPUTS["epsilon"]] = min(values["epsilon"], _SOFTEST)
    if "spacing" in values:
        inputs[INPUTS["spacing"]] = _SPACINGS.index(values["spacing"])
    if "method" in values:
        inputs[THROUGH_POINTS] = values["method"] == "through"
    if "levels" in values:
        inputs |= {LEVELS: values["levels"], RENDER_LEVELS: render_levels}
    stack.set_inputs(modifier, inputs)

    subdivision = modifier.id_data.type == "MESH" and halves.subdivision_for(modifier.id_data)
    if subdivision and "levels" in values:
        subdivision.levels, subdivision.render_levels = values["levels"], render_levels
        # At levels above its Quality, it only approximates the surface near poles.
        subdivision.quality = max(subdivision.quality, values["levels"])
    if subdivision and values.get("smooth_uvs") == (subdivision.uv_smooth == "NONE"):
        subdivision.uv_smooth = "PRESERVE_BOUNDARIES" if values["smooth_uvs"] else "NONE"


def follow(settings: Any, context: bpy.types.Context, name: str) -> None:
    """Pass a setting that has changed in the sidebar on to the active object's modifier."""
    is_shown = settings.id_data == context.scene and not _IS_MUTED.get()
    obj = context.view_layer.objects.active if is_shown else None
    if not (obj and name in _FOLLOWED and stack.nucc_modifier(obj)) or stack.why_no_modifier(obj):
        return
    from ...nucc_core import InputError
    from .refusals import check_size, checked_settings

    value = getattr(settings, name)
    given = {name: value.lower() if isinstance(value, str) else value}
    if name != "levels" and why_lacking(obj, given):
        return  # It is meant for Refine, or for the next object.
    try:
        checked = checked_settings(obj, given)
        if name == "levels":
            check_size(obj, checked)
    except InputError as error:
        # Blender would only print an exception from here.
        warnings.warn(f"{obj.name}: its modifier is unchanged: {error}", stacklevel=2)
        return
    modifier = stack.nucc_modifier(obj)
    levels, render_levels = levels_of(modifier)
    if name == "levels" and render_levels > levels:  # The artist wants renders finer.
        given["render_levels"] = max(render_levels, value)
    write_settings(modifier, given)


@contextmanager
def muted() -> Iterator[None]:
    """Write the sidebar's settings without passing them on."""
    token = _IS_MUTED.set(True)
    try:
        yield
    finally:
        _IS_MUTED.reset(token)


def cautions(modifier: Any, scene: Any) -> list[str]:
    """What keeps the modifier from looking as its settings say."""
    obj, render = modifier.id_data, scene.render
    notes = [] if modifier.show_viewport else [f"{modifier.name!r} is hidden in the viewport"]
    if obj.type == "MESH":
        return notes + halves.cautions(modifier, scene)
    if render.use_simplify and render.simplify_subdivision < levels_of(modifier)[0]:
        notes.append("Simplify does not reach the modifier on curves; lower its `levels`")
    return notes


def why_not_removed(obj: bpy.types.Object) -> str:
    """Why the object's modifier cannot be taken out, or nothing."""
    is_linked = obj.library or (obj.override_library and stack.nucc_modifier(obj).is_override_data)
    return "its modifier is linked from a library; change it there" if is_linked else ""


def remove_from(obj: bpy.types.Object) -> None:
    """Take the modifier out, with all that came with it. The artist's own subdivision stays."""
    modifier = stack.nucc_modifier(obj)
    halves.untie(modifier)
    stack.remove(modifier)
