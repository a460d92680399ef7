"""Tying a result to its cage and untying it, with Blender's own relations."""

from collections.abc import Iterable
from typing import Any

import bpy

from ..eligibility import cage_of, live_settings
from .placement import attach
from .records import drop_record

_CAGE_LOOK = {"display_type": "WIRE", "show_in_front": False, "hide_render": True}
_WATCH = "nucc_cage_watch"
_WATCH_PATH = f'["{_WATCH}"]'
_ANIMATED = "nucc_animated"
_ANIMATED_PATH = f'["{_ANIMATED}"]'


def is_cage(obj: bpy.types.Object) -> bool:
    """Whether the object has been given the look of a cage."""
    return obj.is_property_set("nucc_cage") and bool(_old_look(obj).is_cage)


def results_of(*objects: bpy.types.Object) -> list[bpy.types.Object]:
    """The live results that follow these cages."""
    if not (cages := set(filter(is_cage, objects))):
        return []
    return [result for result in bpy.data.objects if cage_of(result) in cages and result.users]


def tie(result: bpy.types.Object, cage: bpy.types.Object) -> None:
    """Make what is missing of the relations between the two. It writes nothing otherwise."""
    if not is_cage(cage) and not cage.library:
        _old_look(cage).is_cage = True
        for name, value in _CAGE_LOOK.items():
            setattr(_old_look(cage), name, getattr(cage, name))
            setattr(cage, name, value)
    if _watched(result) == cage:
        return
    # Blender does not evaluate the geometry of a hidden object unless something visible depends on
    # it. A driver that reads the cage's size is such a dependency, and needs no Python to run.
    result[_WATCH] = 0.0
    result.driver_remove(_WATCH_PATH)
    driver = result.driver_add(_WATCH_PATH).driver
    driver.type = "SUM"
    target = driver.variables.new().targets[0]
    target.id, target.data_path = cage, "dimensions[0]"
    attach(result, cage)


def mark_animated(result: bpy.types.Object, is_animated: bool) -> None:
    """Have Alembic and USD write the result on every frame, or only once.

    They ask whether its data is animated, and a driver that does nothing is enough.
    """
    data: Any = result.data
    if is_animated == bool(
        data.animation_data and data.animation_data.drivers.find(_ANIMATED_PATH)
    ):
        return
    data[_ANIMATED] = 0.0
    if is_animated:
        data.driver_add(_ANIMATED_PATH).driver.type = "SUM"
    else:
        data.driver_remove(_ANIMATED_PATH)
        del data[_ANIMATED]


def untie(result: bpy.types.Object) -> None:
    """Make an ordinary object of a result. It goes on moving with the cage."""
    if result.get(_WATCH) is not None:
        result.driver_remove(_WATCH_PATH)
        del result[_WATCH]
    mark_animated(result, False)
    if live_settings(result).lock_to_cage:
        live_settings(result).lock_to_cage = False
    live_settings(result).source = None
    result.property_unset("nucc")
    for block in (result, result.data):
        drop_record(block)


def release(objects: Iterable[bpy.types.Object]) -> None:
    """Give the cages among these their old look back, unless a result still follows them."""
    followed = {cage_of(result) for result in bpy.data.objects if result.users}
    for cage in filter(is_cage, objects):
        if not cage.library and cage not in followed:
            for name in _CAGE_LOOK:
                setattr(cage, name, getattr(_old_look(cage), name))
            cage.property_unset("nucc_cage")


def _old_look(cage: Any) -> Any:
    return cage.nucc_cage


def _watched(result: bpy.types.Object) -> Any:
    curve = result.animation_data and result.animation_data.drivers.find(_WATCH_PATH)
    if curve and curve.driver.variables and result.get(_WATCH) is not None:
        return curve.driver.variables[0].targets[0].id
    return None
