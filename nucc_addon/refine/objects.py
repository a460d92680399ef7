"""Refining objects in place. The operator and `refine_object` both come here."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial

import bpy

from ...nucc_core import InputError, Settings
from ..eligibility import why_not_editable
from ..spaces import update_matrices
from ..stacked_parts import NOT_APPLIED, is_stacked_part
from .batch import Batch, Outcome, by_data
from .edit_mode import object_mode
from .neighbours import neighbourhoods
from .originals import originals_collection


def refine_objects(
    objects: Sequence[bpy.types.Object],
    settings: Settings,
    *,
    keep_original: bool = False,
    all_or_none: bool = False,
    progress: Callable[[float], object] = lambda fraction: None,
) -> list[Outcome]:
    """Refine each object wholly or not at all; in Edit Mode, just what is selected in it.

    With ``all_or_none``, one that fails takes back all others, and its outcome is the only one.
    """
    picks = settings.method == "auto" and not settings.heights_only
    reasons = {
        obj: why_not_editable(obj) or NOT_APPLIED * (picks and is_stacked_part(obj))
        for obj in objects
    }
    outcomes = [Outcome([obj], InputError(reason)) for obj, reason in reasons.items() if reason]
    if outcomes and all_or_none:
        return outcomes[:1]
    editable = [obj for obj, reason in reasons.items() if not reason]
    edited = {obj.data for obj in editable if obj.mode == "EDIT"}

    with (
        object_mode(editable),
        originals_collection() if keep_original else nullcontext() as originals,
    ):
        if settings.weld or settings.tolerance:
            update_matrices(editable)
        welded = neighbourhoods(editable) if settings.weld and len(editable) > 1 else []
        in_welds = {obj for group in welded for obj in group}
        groups = [*welded, *by_data([obj for obj in editable if obj not in in_welds])]

        def report(done: int, share: float) -> None:
            progress((done + share) / len(groups))

        batch = Batch(originals, edited)
        try:
            for done, group in enumerate(groups):
                outcomes.append(outcome := Outcome(group))
                try:
                    batch.refine(outcome, settings, group[0] in in_welds, partial(report, done))
                except Exception as error:  # Reported with the object; the others get their turn.
                    outcome.error = error
                if all_or_none and outcome.has_failed:
                    batch.take_back()
                    return [outcome]
        finally:
            batch.finish()
    return outcomes
