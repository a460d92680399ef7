"""What a Mirror modifier will spoil in a result, unless the user changes something."""

import numpy as np

from ...nucc_core.arrays import Floats
from ...nucc_core.plans import Mirror
from ...nucc_core.topology import MeshSplit

# A point is on the plane if only rounding parts it from its image: this part of its coordinates.
_ROUNDING = 16 * np.finfo(np.float32).eps


def mirror_notes(mirror: Mirror, split: MeshSplit, cage: Floats, refined: Floats) -> list[str]:
    """About faces that Bisect still cuts through, and about new points that Merge would catch."""
    heights, surface = mirror.heights(cage), split.surface
    if (surface.faces_with(heights < 0) & surface.faces_with(heights > 0)).any():
        return [
            "its Mirror modifier's Bisect cuts through concave faces, which may leave a ridge; "
            "add an edge loop on the mirror's plane, or apply the modifier first"
        ]
    return merge_notes(mirror, cage, refined)


def merge_notes(mirror: Mirror, cage: Floats, refined: Floats) -> list[str]:
    """About the new points alone."""
    gaps = mirror.gaps(refined)
    is_caught = (gaps <= mirror.gap) & (gaps > _ROUNDING * abs(cage).max())
    is_caught[: len(cage)] &= ~mirror.merges(cage)
    if not is_caught.any():
        return []
    also = "" if mirror.kept_side is None else " and Bisect Distance"
    return [
        f"its Mirror modifier would merge new points that lie beside the mirror's plane; "
        f"lower the modifier's Merge distance{also} to {gaps[is_caught].min() / 4:.1g}"
    ]
