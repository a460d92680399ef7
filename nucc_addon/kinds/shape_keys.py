"""Giving the shape keys of a mesh or curve a new length."""

from collections.abc import Callable
from typing import Any

import bpy

# Keys closer than a tenth of a frame count as being on the same frame.
_FRAME_GAP = 0.2
# In the order they must be set: the range limits the value, and each end of it limits the other.
_SETTINGS = ("slider_min", "slider_max", "slider_min", "value")
_SETTINGS_IN_ANY_ORDER = ("interpolation", "vertex_group", "mute", "lock_shape", "select")


def key_blocks(data: Any) -> list[Any]:
    """The shape keys of a mesh or curve."""
    return list(data.shape_keys.key_blocks) if data.shape_keys else []


def resize_shape_keys(
    obj: bpy.types.Object, meanwhile: Callable[[], object] = lambda: None
) -> None:
    """Replace each key by one of the geometry's present size, with the same name and settings.

    Blender cannot resize a key. The data-block that owns the keys is kept, and with it their
    actions, NLA tracks and drivers. The keys' points, and a curve's own, must be written afterward.
    ``meanwhile`` is called when the keys are out of the way, for work whose cost grows with them.
    """
    owner, blocks = obj.data.shape_keys, key_blocks(obj.data)
    if owner is None:
        meanwhile()
        return
    saved = [_Saved(block) for block in blocks]
    active = obj.active_shape_key_index
    timing = owner.use_relative, owner.eval_time
    # Removing a key removes the drivers on it, unless their paths lead elsewhere meanwhile.
    drivers = owner.animation_data.drivers if owner.animation_data else []
    paths = [(driver, driver.data_path) for driver in drivers]
    for driver, _ in paths:
        driver.data_path = "parked"

    # A curve's new key is a copy of the first, at the old size, unless it is made from the mix.
    from_mix = obj.type == "CURVE"
    spare = obj.shape_key_add(name="NUCC spare", from_mix=from_mix)
    for block in reversed(blocks):
        obj.shape_key_remove(block)
    meanwhile()
    # A key's frame is read-only, but a new absolute key lands on the evaluation time.
    owner.use_relative, frame = False, -_FRAME_GAP
    for key in saved:
        owner.eval_time = frame = max(key.frame, frame + _FRAME_GAP)
        obj.shape_key_add(name=key.name, from_mix=from_mix)
    obj.shape_key_remove(spare)

    owner.use_relative, owner.eval_time = timing
    obj.active_shape_key_index = active
    for key in saved:
        key.restore(owner.key_blocks)
    for driver, path in paths:
        driver.data_path = path


class _Saved:
    """A key's settings, without its points."""

    def __init__(self, block: Any) -> None:
        self.name, self.frame, self._relative = block.name, block.frame, block.relative_key.name
        names = [name for name in _SETTINGS + _SETTINGS_IN_ANY_ORDER if hasattr(block, name)]
        self._settings = [(name, getattr(block, name)) for name in names]

    def restore(self, blocks: Any) -> None:
        block = blocks[self.name]
        for name, value in [("relative_key", blocks[self._relative]), *self._settings]:
            if getattr(block, name) != value:  # Each change visits every object in the file.
                setattr(block, name, value)
