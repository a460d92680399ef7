"""What is animated on a data-block."""

from collections.abc import Iterator
from typing import Any


def animation_curves(block: Any) -> Iterator[Any]:
    """The F-curves of its drivers, its action and its NLA strips. ``block`` may be None."""
    animation = getattr(block, "animation_data", None)
    if animation is None:
        return
    yield from animation.drivers
    for user in (animation, *(strip for track in animation.nla_tracks for strip in track.strips)):
        if user.action and not hasattr(user, "action_slot"):
            yield from user.action.fcurves
        elif user.action and user.action_slot:
            strips = [strip for layer in user.action.layers for strip in layer.strips]
            for channels in filter(None, (strip.channelbag(user.action_slot) for strip in strips)):
                yield from channels.fcurves
