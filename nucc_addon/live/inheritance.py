"""Giving a result all that decides how its cage would render, besides geometry and materials.

A setting is copied when it changes on the cage, so the result can still be given one of its own,
such as the animation of a path. The values last seen are stored in the file, because undo and
loading wipe the add-on's memory.
"""

import json
from contextlib import suppress
from typing import Any

import bpy

from ..animation import animation_curves
from .records import record_of
from .slots import COPY_PREFIX

# Not all of these exist in every version. The object's own are listed under "".
_SETTINGS = {
    "": (
        *("color", "pass_index", "lightgroup", "is_holdout", "is_shadow_catcher"),
        *("visible_camera", "visible_diffuse", "visible_glossy", "visible_transmission"),
        *("visible_volume_scatter", "visible_shadow", "visible_raycast"),
        *("hide_probe_volume", "hide_probe_sphere", "hide_probe_plane"),
        *("shadow_terminator_normal_offset", "shadow_terminator_geometry_offset"),
        *("shadow_terminator_shading_offset", "use_grease_pencil_lights"),
    ),
    "cycles": (
        *("use_motion_blur", "use_deform_motion", "motion_steps", "ao_distance"),
        *("use_camera_cull", "use_distance_cull", "is_caustics_caster", "is_caustics_receiver"),
        *("shadow_terminator_offset", "shadow_terminator_geometry_offset"),
    ),
    "lineart": (
        *("usage", "use_crease_override", "crease_threshold"),
        *("use_intersection_priority_override", "intersection_priority"),
    ),
    "data": ("use_auto_texspace",),
}
_TEXTURE_SPACE = ("texspace_location", "texspace_size")
# A material reads a custom property as a number, a vector or a colour.
_MOST_COMPONENTS = 4
_PLAIN = (int, float, str)

Values = dict[str, Any]
"""By "owner.name" for a setting, and by "owner:name" for a custom property."""


def inherit(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Copy what has changed on the evaluated cage. It writes nothing otherwise."""
    _match_effects(result, cage)
    values = _settings(cage) | _curve_settings(cage) | _custom_properties(cage)
    for block, own in _by_block(result, values):
        text, record = json.dumps(own, default=lambda linked: linked.name_full), record_of(block)
        if text == record.inherited:
            continue
        before, now = json.loads(record.inherited or "{}"), json.loads(text)
        animated = {f".{curve.data_path}" for curve in animation_curves(block)}
        for key in before.keys() - now.keys():
            if ":" in key:
                _set(result, key, None)
        for key, value in own.items():
            is_changed = key not in before or before[key] != now[key]
            if is_changed and key.removeprefix("data") not in animated:
                _set(result, key, value)
        record.inherited = text
        result.update_tag(refresh={"OBJECT"})  # Blender does not notice custom properties.


def keep_own_settings(result: bpy.types.Object, cage: bpy.types.Object) -> str:
    """A record of the cage's present values, wherever the result has a value of its own."""
    own = _custom_properties(result)
    shared = {key: value for key, value in _custom_properties(cage).items() if key in own}
    return json.dumps(_settings(cage) | shared)


def split_record(result: bpy.types.Object, record: str) -> None:
    """Share out one record of all values between the result and its data."""
    for block, own in _by_block(result, json.loads(record or "{}")):
        record_of(block).inherited = json.dumps(own)


def _by_block(result: bpy.types.Object, values: Values) -> list[tuple[Any, Values]]:
    of_data = {key: value for key, value in values.items() if key.startswith("data")}
    of_object = {key: value for key, value in values.items() if key not in of_data}
    return [(result, of_object), (result.data, of_data)]


def _settings(obj: bpy.types.Object) -> Values:
    values = {}
    for path, names in _SETTINGS.items():
        # Evaluated data may have been made by a modifier, without the settings.
        owner = _owner(obj.original if path == "data" else obj, path)
        if path == "data" and not getattr(owner, "use_auto_texspace", True):
            names = (*names, *_TEXTURE_SPACE)
        for name in names:
            if (value := getattr(owner, name, None)) is not None:
                values[f"{path}.{name}"] = value if isinstance(value, _PLAIN) else list(value)
    return values


def _curve_settings(obj: Any) -> Values:
    """Bevel, extrusion, fill, taper and path."""
    if obj.type != "CURVE":
        return {}
    others = {*bpy.types.ID.bl_rna.properties.keys(), *_SETTINGS["data"], *_TEXTURE_SPACE}
    names = (prop.identifier for prop in obj.data.bl_rna.properties if not prop.is_readonly)
    values = {f"data.{name}": getattr(obj.data, name) for name in names if name not in others}
    return {key: getattr(value, "original", value) for key, value in values.items()}


def _custom_properties(obj: bpy.types.Object) -> Values:
    values = {}
    for path in ("", "data"):
        for name, stored in _owner(obj, path).items():
            is_vector = hasattr(stored, "typecode") and len(stored) <= _MOST_COMPONENTS
            if (is_vector or isinstance(stored, _PLAIN)) and not name.startswith("nucc"):
                values[f"{path}:{name}"] = stored.to_list() if is_vector else stored
    return values


def _set(result: bpy.types.Object, key: str, value: Any) -> None:
    path, is_custom, name = key.partition(":")
    if not is_custom:
        path, name = key.split(".")
        # A curve that is 2D where its cage is 3D, or the reverse, lacks some of its fill modes.
        with suppress(TypeError):
            if getattr(owner := _owner(result, path), name) != value:
                setattr(owner, name, value)
    elif value is None:
        _owner(result, path).pop(name, None)
    else:
        _owner(result, path)[name] = value


def _owner(obj: Any, path: str) -> Any:
    return getattr(obj, path, None) if path else obj


def _match_effects(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """The visual effects of Grease Pencil."""
    if not (effects := result.shader_effects) and not cage.shader_effects:
        return
    from ..rna import copy_properties  # It loads NumPy.

    copies = [effect for effect in effects if effect.name.startswith(COPY_PREFIX)]
    if [copy.type for copy in copies] != [source.type for source in cage.shader_effects]:
        for copy in copies:
            effects.remove(copy)
        copies = [effects.new(COPY_PREFIX + each.name, each.type) for each in cage.shader_effects]
    for source, copy in zip(cage.shader_effects, copies, strict=True):
        copy_properties(source, copy, skip=("name", "show_expanded"))
