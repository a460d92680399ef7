"""Bringing a result that an earlier NUCC saved up to the present format, with its look kept."""

import bpy

from ..eligibility import cage_of, live_settings

FORMAT_VERSION = 2


def migrate(result: bpy.types.Object) -> None:
    """From format 1 to 2. A linked result stays as it is, as it is never updated."""
    live = live_settings(result)
    if live.version != 1 or result.library:
        return
    from .inheritance import keep_own_settings
    from .placement import is_child_in_place

    if cage := cage_of(result):
        keep_own_settings(result, cage)
        # Format 1 let a result be moved aside, and one that was stays there.
        if is_child_in_place(result, cage):
            live.lock_to_cage = True
    live.version = FORMAT_VERSION
