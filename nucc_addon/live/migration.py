"""Bringing a result that an earlier NUCC saved up to the present format, with its look kept."""

import bpy

from ..eligibility import cage_of, live_settings
from .inheritance import keep_own_settings, split_record
from .placement import CONSTRAINT, MIX_MODE, is_child_in_place
from .records import record_of

FORMAT_VERSION = 3


def migrate(result: bpy.types.Object) -> None:
    """Take each step that the result lacks. A linked one stays as it is, as it is never updated."""
    live = live_settings(result)
    if live.version < FORMAT_VERSION and not (result.library or result.data.library):
        for step in (_from_format_1, _from_format_2)[live.version - 1 :]:
            step(result)
        live.version = FORMAT_VERSION


def _from_format_1(result: bpy.types.Object) -> None:
    if cage := cage_of(result):
        live_settings(result).inherited = keep_own_settings(result, cage)
        # Format 1 let a result be moved aside, and one that was stays there.
        if is_child_in_place(result, cage):
            live_settings(result).lock_to_cage = True


def _from_format_2(result: bpy.types.Object) -> None:
    """It had both records among the settings, and a constraint that allowed no offset."""
    live = live_settings(result)
    split_record(result, live.inherited)
    record_of(result.data).written = live.written
    for name in ("inherited", "written"):
        live.property_unset(name)
    # It also left a copy of the cage's shape keys, which spoils a save once the data is gone.
    own = getattr(result.data, "shape_keys", None)
    if strays := [key for key in bpy.data.shape_keys if key.user == result.data and key != own]:
        bpy.data.batch_remove(strays)
    if constraint := result.constraints.get(CONSTRAINT):
        setattr(constraint, "mix_mode", MIX_MODE)  # noqa: B010 (the stubs know only the base class)
