"""Adding, applying and removing live results."""

from contextlib import suppress
from typing import Any

import bpy

from ...nucc_core import InputError
from ..eligibility import cage_of, live_settings, why_not_editable
from ..kinds import kind_of
from ..properties import copy_settings
from ..refine.transaction import Transaction, remove
from .limits import collections_of, collections_to_share, is_visibility_animated
from .links import is_cage, release, tie, untie
from .memory import memories
from .migration import FORMAT_VERSION
from .placement import hand_over, set_free
from .records import drop_record


def add_result(cage: bpy.types.Object, settings: Any, scene: Any) -> bpy.types.Object:
    """A new result of the cage, with these properties. The next update of the scene fills it."""
    if reason := why_not_editable(cage):
        raise InputError(reason)
    if is_cage(cage):
        raise InputError("it has a live result already; duplicate that one for a second")

    with Transaction() as transaction:
        data = transaction.own(kind_of(cage).copy(cage.data))
        result = transaction.own(bpy.data.objects.new(f"{cage.name} Refined", data))
        data.name = result.name
        data.animation_data_clear()
        drop_record(data)
        if keys := getattr(data, "shape_keys", None):
            remove(keys)  # Before Blender 5.0, clearing them would leave their data-block behind.
        result.hide_render = cage.hide_render and not is_visibility_animated(cage)
        live = live_settings(result)
        copy_settings(settings, live)
        live.render_levels = settings.levels
        live.version, live.source, live.lock_to_cage = FORMAT_VERSION, cage, True
        for collection in collections_to_share(cage) or [scene.collection]:
            _link_like(result, cage, collection)
        tie(result, cage)
    return result


def apply_results(results: list[bpy.types.Object]) -> None:
    """Keep the results as ordinary objects. Their cages are hidden, not deleted."""
    for result, cage in _detach(results).items():
        set_free(result, cage)
        if cage and not is_cage(cage):
            _hide(cage)


def remove_results(results: list[bpy.types.Object]) -> None:
    """Delete the results, and leave their cages as they were before."""
    cages = _detach(results)
    for result, cage in cages.items():
        # A cage that was deleted lives on only in its result, and would be lost with it.
        if cage and not collections_of(cage):
            for collection in collections_of(result):
                collection.objects.link(cage)
    for child in bpy.data.objects:
        if child.parent in cages:
            hand_over(child, child.parent, cages[child.parent])
    data = {result.data for result in results}
    remove(*results)
    remove(*(block for block in data if not block.users))


def _link_like(result: bpy.types.Object, cage: bpy.types.Object, collection: Any) -> None:
    """Put the result in a collection, included in or excluded from its lights as the cage is."""
    collection.objects.link(result)
    if (index := collection.objects.find(cage.name)) >= 0:
        links = collection.collection_objects
        links[-1].light_linking.link_state = links[index].light_linking.link_state


def _hide(obj: bpy.types.Object) -> None:
    """Hide an object from renders, and close its eye in the Outliner."""
    obj.hide_render = True
    for layer in (layer for scene in bpy.data.scenes for layer in scene.view_layers):
        # A layer's list of objects lags behind new links, so trying is the only way to ask.
        with suppress(RuntimeError):
            obj.hide_set(True, view_layer=layer)
            obj.select_set(False, view_layer=layer)


def _detach(results: list[bpy.types.Object]) -> dict[bpy.types.Object, bpy.types.Object | None]:
    """Returns the cage that each had."""
    cages = {result: cage_of(result) for result in results}
    for result in results:
        untie(result)
        memories.pop(result.session_uid, None)
    release(filter(None, cages.values()))
    return cages
