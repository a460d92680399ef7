"""The planes that an object's Mirror modifiers will merge it across."""

import bpy
import numpy as np

from ...nucc_core.plans import Mirror

# Each mirror doubles the work. Three make a whole of an octant, which is all that anyone models.
MOST_MIRRORS = 3


def mirrors_of(obj: bpy.types.Object) -> list[Mirror]:
    """The mirrors in the object's own space."""
    mirrors = []
    for modifier in obj.modifiers:
        is_on = modifier.show_viewport or modifier.show_render
        if not (is_on and isinstance(modifier, bpy.types.MirrorModifier)):
            continue
        to_mirror = np.eye(4)
        if modifier.mirror_object:
            inverse = modifier.mirror_object.matrix_world.inverted_safe()
            to_mirror = np.array(inverse @ obj.matrix_world, dtype=np.float64)
        for axis in (
            np.flatnonzero(list(modifier.use_axis)).tolist() if modifier.use_mirror_merge else ()
        ):
            flip = np.diag(np.where(np.arange(4) == axis, -1.0, 1.0))
            reflection = np.linalg.pinv(to_mirror) @ flip @ to_mirror
            gap, kept_side = modifier.merge_threshold, None
            if modifier.use_bisect_axis[axis]:
                # Bisect puts on the plane what is this near to it, and so twice that to its image.
                gap = max(gap, 2 * modifier.bisect_threshold)
                kept_side = to_mirror[axis, :3] * (-1 if modifier.use_bisect_flip_axis[axis] else 1)
            mirrors.append(Mirror(reflection, gap, kept_side))
    return mirrors[:MOST_MIRRORS]
