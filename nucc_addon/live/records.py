"""What updates have written to a data-block, stored on that very data-block.

Undo may take back a result but not its data, or the other way round. Each record stays true.
"""

from typing import Any

import bpy
from bpy.props import IntProperty, PointerProperty, StringProperty

_NAME = "nucc_record"


class NUCC_Record(bpy.types.PropertyGroup):
    """``result.nucc_record`` and ``result.data.nucc_record``."""

    inherited: StringProperty(options={"HIDDEN"})
    """See `inheritance`."""
    written: StringProperty(options={"HIDDEN"})
    """See `edits`."""
    stamp: IntProperty(options={"HIDDEN"})
    """See `undo.note_side_effect`."""

    @classmethod
    def register(cls) -> None:
        """Give every data-block the property."""
        setattr(bpy.types.ID, _NAME, PointerProperty(type=cls))

    @classmethod
    def unregister(cls) -> None:
        """Take it away again."""
        delattr(bpy.types.ID, _NAME)


def record_of(block: Any) -> Any:
    """The `NUCC_Record` of a result or of its data."""
    return getattr(block, _NAME)


def has_record(block: Any) -> bool:
    """Whether it is a result or a result's data, and has been updated."""
    return bool(block.is_property_set(_NAME))


def drop_record(block: Any) -> None:
    """Leave no trace of it in the file."""
    block.property_unset(_NAME)
