"""What the file's objects need of one another's geometry.

Blender answers each such question by visiting every object, so one visit answers them all here.
"""

from collections import Counter, defaultdict
from typing import Any

import bpy

from .modifier_ties import other_object_tie


class Dependents:
    """A survey of the file as it is now."""

    def __init__(self) -> None:
        self.object_count: Counter[Any] = Counter()
        """For each data-block, how many objects have it as their data."""
        self.vertex_children: dict[bpy.types.Object, list[bpy.types.Object]] = defaultdict(list)
        """For each object, those that are parented to its points."""
        self.ties: dict[bpy.types.Object, str] = {}
        """For each object, how another's modifier relies on its present elements."""
        for obj in bpy.data.objects:
            self.object_count[obj.data] += 1
            if obj.parent and obj.parent_type in ("VERTEX", "VERTEX_3"):
                self.vertex_children[obj.parent].append(obj)
            for modifier in obj.modifiers:
                other, tie = other_object_tie(modifier)
                if other:
                    self.ties[other] = f"modifier {modifier.name!r} of {obj.name!r} {tie}"
