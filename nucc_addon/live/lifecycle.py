"""Adding, applying and removing live results."""

from contextlib import suppress
from typing import Any

import bpy

from ...nucc_core import InputError
from ..eligibility import cage_of, live_settings, why_not_editable
from ..kinds import kind_of
from ..properties import copy_settings
from ..refine.transaction import Transaction, remove
from .limits import collections_to_share, is_visibility_animated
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
        if getattr(data, "shape_keys", None):
            result.shape_key_clear()
        result.hide_render = cage.hide_render and not is_visibility_animated(cage)
        live = live_settings(result)
        copy_settings(settings, live)
        live.render_levels = settings.levels
        live.version, live.source, live.lock_to_cage = FORMAT_VERSION, cage, True
        for collection in collections_to_share(cage) or [scene.collection]:
            _link_like(result, cage, collection)
        tie(result, cage)
    return result


def apply_result(result: bpy.types.Object) -> None:
    """Keep the result as an ordinary object. Its cage is hidden, not deleted."""
    cage = _detach(result)
    set_free(result, cage)
    if cage and not is_cage(cage):
        _hide(cage)


def remove_result(result: bpy.types.Object) -> None:
    """Delete the result, and leave its cage as it was before."""
    cage, data = _detach(result), result.data
    # A cage that was deleted lives on only in its result, and would be lost with it.
    if cage and not cage.users_collection:
        for collection in result.users_collection:
            collection.objects.link(cage)
    for child in result.children:
        hand_over(child, result, cage)
    remove(result)
    if not data.users:
        remove(data)


def _link_like(result: bpy.types.Object, cage: bpy.types.Object, collection: Any) -> None:
    """Put the result in a collection, included in or excluded from its lights as the cage is."""
    collection.objects.link(result)
    if (index := collection.objects.find(cage.name)) >= 0:
        links = collection.collection_objects
        links[-1].light_linking.link_state = links[index].light_linking.link_state


def _hide(obj: bpy.types.Object) -> None:
    """Hide an object from renders, and close its eye in the Outliner."""
    obj.hide_render = True
    for layer in (layer for scene in obj.users_scene for layer in scene.view_layers):
        # A layer's list of objects lags behind new links, so trying is the only way to ask.
        with suppress(RuntimeError):
            obj.hide_set(True, view_layer=layer)
            obj.select_set(False, view_layer=layer)


def _detach(result: bpy.types.Object) -> bpy.types.Object | None:
    cage = cage_of(result)
    untie(result)
    memories.pop(result.session_uid, None)
    if cage:
        release([cage])
    return cage
