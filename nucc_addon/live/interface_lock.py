"""Render > Lock Interface, turned on for as long as a scene shows a live result.

A render updates results from another thread, which must not meet the viewport's.
"""

from typing import Any

import bpy

from ..eligibility import is_live

# A custom property of such a scene: how the artist had the setting.
_BEFORE = "nucc_lock_interface"

_contents: list[object] = []


def have_scenes_changed() -> bool:
    """Since the last call, at a glance. Blender reports no change to a scene that is not shown."""
    global _contents
    before = _contents
    _contents = [(len(scene.objects), bool(scene.background_set)) for scene in bpy.data.scenes]
    return _contents != before


def follow_results() -> None:
    """Set the lock where the first result has come, and give it back where the last has gone.

    Between the two it is left alone, so the artist can turn it off.
    """
    results = set(filter(is_live, bpy.data.objects))
    for scene in bpy.data.scenes:
        is_needed = bool(results) and not results.isdisjoint(_shown_in(scene))
        if scene.library or is_needed == (scene.get(_BEFORE) is not None):
            continue
        if is_needed:
            scene[_BEFORE], scene.render.use_lock_interface = scene.render.use_lock_interface, True
        elif not scene.pop(_BEFORE):
            scene.render.use_lock_interface = False


def _shown_in(scene: Any) -> set[bpy.types.Object]:
    """Its objects, those of its background scenes, and those in the collections they instance."""
    objects = set(scene.objects) | (
        _shown_in(scene.background_set) if scene.background_set else set()
    )
    seen: set[Any] = {None}
    while collections := {obj.instance_collection for obj in objects} - seen:
        seen |= collections
        objects.update(*(collection.all_objects for collection in collections))
    return objects
