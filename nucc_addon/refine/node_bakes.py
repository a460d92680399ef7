"""The bakes of simulation zones and Bake nodes. No property tells Python whether there is one."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpy

from ..stage import acting_on, empty_scene
from .transaction import remove


def can_bake(obj: bpy.types.Object) -> bool:
    """Whether its nodes have a simulation zone or a Bake node."""
    return any(getattr(modifier, "bakes", None) for modifier in obj.modifiers)


def has_bake(modifier: Any, may_write: bool) -> bool:
    """Whether it has one on disk, or in the file. Finding the latter takes a write."""
    return any(
        _is_on_disk(modifier, bake) or (may_write and _is_packed(modifier, bake))
        for bake in modifier.bakes
    )


def forget_played_frames(obj: bpy.types.Object) -> None:
    """Drop the frames that playback has cached, which would go on showing the old geometry.

    That deletes bakes as well, so the object must have none.
    """
    if can_bake(obj):
        delete: Any = bpy.ops.object.simulation_nodes_cache_delete
        with empty_scene() as stage, acting_on(obj, stage):
            if delete.poll():
                delete(selected=False)


def _is_on_disk(modifier: Any, bake: Any) -> bool:
    root = bake.directory if bake.use_custom_path else modifier.bake_directory
    folder = Path(bpy.path.abspath(root), "" if bake.use_custom_path else str(bake.bake_id))
    return bool(root) and any(folder.glob("meta/*.json"))


def _is_packed(modifier: Any, bake: Any) -> bool:
    """Try to unpack it from a copy of the object: that is cancelled if nothing is packed."""
    if not hasattr(bake, "bake_target"):  # Blender 4.2 bakes only to disk.
        return False
    unpack: Any = bpy.ops.object.geometry_node_bake_unpack_single
    copy = modifier.id_data.copy()
    try:
        with TemporaryDirectory() as folder, empty_scene() as stage, acting_on(copy, stage):
            # Where it finds a frame already, Blender writes none.
            Path(folder, "meta").mkdir()
            Path(folder, "meta", "00001_00000.json").touch()
            (twin,) = (b for b in copy.modifiers[modifier.name].bakes if b.bake_id == bake.bake_id)
            twin.use_custom_path, twin.directory = True, folder
            return "FINISHED" in unpack(
                session_uid=copy.session_uid,
                modifier_name=modifier.name,
                bake_id=bake.bake_id,
                method="USE_ORIGINAL",
            )
    except RuntimeError:  # There is a bake, but an unsaved file cannot unpack it.
        return True
    finally:
        remove(copy)
