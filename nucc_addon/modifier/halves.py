"""On a mesh the modifier has two halves: our group, and the Subdivision Surface after it.

The moved cage is right only under that subdivision. So drivers tell the group how it is set, and
whether it acts at all. Their expressions are simple ones, which run without Python or the add-on.
"""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..animation import animation_curves
from . import stack

KEEP_CORNERS, USE_CREASES = "Keep Corners", "Use Creases"
IN_VIEWPORT, IN_RENDER = "Subdivided in Viewport", "Subdivided in Render"

_NAME = "NUCC Subdivision"
# Custom properties of the object, with the `persistent_uid` of a subdivision: what to take back.
_MADE, _PUT_ON_CAGE = "nucc_made_subdivision", "nucc_put_on_cage"
# After a Subdivision Surface these only shade, weigh, bend or thicken the surface that it made.
_KEEPING_THE_SURFACE = (
    *("WEIGHTED_NORMAL", "NORMAL_EDIT", "EDGE_SPLIT", "TRIANGULATE", "DATA_TRANSFER"),
    *("UV_PROJECT", "UV_WARP", "VERTEX_WEIGHT_EDIT", "VERTEX_WEIGHT_MIX"),
    *("VERTEX_WEIGHT_PROXIMITY", "SOLIDIFY", "WIREFRAME", *stack.DEFORMING, *stack.PHYSICS),
)
# Blender's default. At levels above its Quality, a subdivision only approximates near poles.
_QUALITY = 3

# Each variable is named after its property. Choices read as numbers: Catmull-Clark is 0, and Keep
# Corners and Edit Mode are 1. All variables of a subdivision that is deleted fall back to 0.
_EXPRESSIONS = {
    KEEP_CORNERS: "boundary_smooth == 1",
    USE_CREASES: "use_creases",
    IN_VIEWPORT: (
        "show_viewport and levels > 0 and subdivision_type == 0"
        " and ( show_in_editmode or mode != 1 )"
        " and ( simplify_subdivision > 0 or not use_simplify )"
    ),
    IN_RENDER: (
        "show_render and render_levels > 0 and subdivision_type == 0"
        " and ( simplify_subdivision_render > 0 or not use_simplify )"
    ),
}


def subdivision_for(obj: bpy.types.Object) -> Any:
    """The Subdivision Surface that follows our modifier, or else one that it could use; or None."""
    modifiers: list[Any] = list(obj.modifiers)
    if ours := stack.nucc_modifier(obj):
        later = modifiers[modifiers.index(ours) + 1 :]
        return next((each for each in later if each.type == "SUBSURF"), None)
    for each in reversed(modifiers):
        if each.type == "SUBSURF":
            is_on = each.show_viewport or each.show_render
            return each if is_on and each.subdivision_type != "SIMPLE" else None
        # Shade Auto Smooth pins its modifier to the end.
        if not (each.type in _KEEPING_THE_SURFACE or each.use_pin_to_last):
            break
    return None


def artists_subdivision(obj: bpy.types.Object) -> Any:
    """That same one if we did not make it, or None."""
    found = subdivision_for(obj)
    return found if found and not (stack.nucc_modifier(obj) and _is_ours(found)) else None


def add_subdivision(modifier: Any) -> Any:
    """A new second half."""
    obj = modifier.id_data
    subdivision = stack.insert(obj, _NAME, "SUBSURF", obj.modifiers.find(modifier.name) + 1)
    subdivision.boundary_smooth = "PRESERVE_CORNERS"
    obj[_MADE] = subdivision.persistent_uid
    return subdivision


def tie(modifier: Any, subdivision: Any) -> None:
    """Have the group follow the subdivision, and Edit Mode draw the cage on their result."""
    match_inputs(modifier, subdivision)
    for name, expression in _EXPRESSIONS.items():
        if stack.has_input(modifier, name):
            _drive(*stack.stored_input(modifier, name), expression, subdivision)
    if not subdivision.show_on_cage and not _is_ours(subdivision):
        modifier.id_data[_PUT_ON_CAGE] = subdivision.persistent_uid
    modifier.show_on_cage = subdivision.show_on_cage = True


def match_inputs(modifier: Any, subdivision: Any) -> None:
    """Set the inputs for a subdivision that acts. They hold wherever the drivers do not."""
    keeps_corners = subdivision.boundary_smooth == "PRESERVE_CORNERS"
    values = {KEEP_CORNERS: keeps_corners, USE_CREASES: subdivision.use_creases}
    stack.set_inputs(modifier, values | {IN_VIEWPORT: True, IN_RENDER: True})


def untie(modifier: Any) -> None:
    """Leave the object as it was before `tie` and `add_subdivision`."""
    obj = modifier.id_data
    made, put_on_cage = obj.get(_MADE), obj.get(_PUT_ON_CAGE)
    partner = subdivision_for(obj)
    for each in [each for each in obj.modifiers if each.type == "SUBSURF"]:
        if each.persistent_uid == made or (each == partner and _is_ours(each)):
            stack.remove(each)
        elif each.persistent_uid == put_on_cage:
            each.show_on_cage = False
    forget(obj)


def forget(obj: Any) -> None:
    """Drop the note of what was done to the object's subdivision."""
    for key in (_MADE, _PUT_ON_CAGE):
        obj.pop(key, None)


def cautions(modifier: Any, scene: bpy.types.Scene) -> list[str]:
    """The settings that give another surface than the one the cage is moved for, or none."""
    subdivision = subdivision_for(modifier.id_data)
    if subdivision is None:
        return ["no Subdivision Surface follows it; add one, or remove it"]
    name = repr(subdivision.name)
    notes = [f"{cause}, so nothing is smoothed" for cause in _why_off(subdivision, scene)]
    shows_alone = modifier.show_viewport and not subdivision.show_viewport
    if shows_alone and not stack.has_input(modifier, IN_VIEWPORT):
        notes.append(f"{modifier.name!r} is an old version, and swells the cage; hide it too")
    if not subdivision.use_limit_surface:
        notes.append(f"Use Limit Surface is off on {name}, which swells the surface; turn it on")
    elif subdivision.quality < min(max(subdivision.levels, subdivision.render_levels), _QUALITY):
        notes.append(f"a Quality below {_QUALITY} on {name} changes the surface at poles; raise it")
    modifiers = subdivision.id_data.modifiers
    above = modifiers[modifiers.find(subdivision.name) - 1]
    if above != modifier and above.type not in stack.DEFORMING:
        notes.append(f"{above.name!r} acts on the moved cage; move it above NUCC or below {name}")
    return notes


@persistent
def mend_ties(scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    """Give halves their drivers once the lack would show, as after Copy Modifiers."""
    for update in depsgraph.updates if depsgraph.mode == "VIEWPORT" else ():
        obj: Any = update.id.original
        if not (update.is_updated_geometry and isinstance(obj, bpy.types.Object)):
            continue
        modifier = obj.type == "MESH" and stack.nucc_modifier(obj)
        if not (subdivision := modifier and subdivision_for(obj)) or stack.why_no_modifier(obj):
            continue
        is_off = bool(_why_off(subdivision, scene))
        if stack.has_input(modifier, IN_VIEWPORT):
            is_stuck = not stack.get_input(modifier, IN_VIEWPORT)
            if (is_off or is_stuck) and not _is_tied(modifier, subdivision):
                tie(modifier, subdivision)
        elif is_off:
            _hide_together(modifier, subdivision)


def _hide_together(modifier: Any, subdivision: Any) -> None:
    """Version 1 of the group has no inputs for this, and is never changed."""
    animated = {curve.data_path for curve in animation_curves(modifier.id_data)}
    for flag, name in (("show_viewport", IN_VIEWPORT), ("show_render", IN_RENDER)):
        if getattr(modifier, flag) and modifier.path_from_id(flag) not in animated:
            # To Blender, one modifier's visibility that depends on another's is a cycle.
            _drive(modifier, flag, _EXPRESSIONS[name].removeprefix(f"{flag} and "), subdivision)


def _why_off(subdivision: Any, scene: bpy.types.Scene) -> list[str]:
    name, render = repr(subdivision.name), scene.render
    causes = {f"{name} is set to Simple": subdivision.subdivision_type == "SIMPLE"}
    for place, is_shown, levels, allowed in (
        (
            "the viewport",
            subdivision.show_viewport,
            subdivision.levels,
            render.simplify_subdivision,
        ),
        (
            "renders",
            subdivision.show_render,
            subdivision.render_levels,
            render.simplify_subdivision_render,
        ),
    ):
        causes[f"{name} is hidden in {place}"] = not is_shown
        causes[f"{name} has 0 levels in {place}"] = not levels
        causes[f"Simplify allows no subdivision in {place}"] = render.use_simplify and not allowed
    return [cause for cause, is_so in causes.items() if is_so]


def _is_ours(subdivision: Any) -> bool:
    # The name is all that tells it after Copy Modifiers, or beside version 1 of the group.
    is_named = subdivision.name.startswith(_NAME)
    return bool(is_named or subdivision.id_data.get(_MADE) == subdivision.persistent_uid)


def _is_tied(modifier: Any, subdivision: Any) -> bool:
    """Whether the drivers are there, and read this subdivision."""
    animation, (owner, prop) = (
        modifier.id_data.animation_data,
        stack.stored_input(modifier, IN_VIEWPORT),
    )
    path = owner.path_from_id(prop) if prop == "value" else owner.path_from_id() + prop
    curve = animation.drivers.find(path) if animation else None
    levels = curve.driver.variables.get("levels") if curve else None
    return bool(levels and levels.targets[0].data_path == subdivision.path_from_id("levels"))


def _drive(owner: Any, prop: str, expression: str, subdivision: Any) -> None:
    owner.driver_remove(prop)
    curve = owner.driver_add(prop)
    curve.keyframe_points.clear()
    curve.driver.expression = expression
    for name in expression.split():
        if hasattr(subdivision, name):
            _read(curve.driver, name, subdivision.id_data, subdivision.path_from_id(name))
        elif name == "mode":
            _read(curve.driver, name, subdivision.id_data, name)
        elif "simplify" in name:
            _read(curve.driver, name, None, f"render.{name}")


def _read(driver: Any, name: str, obj: bpy.types.Object | None, path: str) -> None:
    """Give the driver a variable: of the object, or else of whichever scene it is shown in."""
    variable = driver.variables.new()
    variable.name, variable.type = name, "SINGLE_PROP" if obj else "CONTEXT_PROP"
    target = variable.targets[0]
    if obj:
        target.id = obj
    else:
        target.context_property = "ACTIVE_SCENE"
    target.data_path, target.use_fallback_value = path, True
