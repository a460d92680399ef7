"""Weld across objects: which are refined as one, and what that needs of them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...nucc_core import InputError
from ...nucc_core.plans import Mirror
from ..geometry import Geometry
from ..jobs.seams import touching
from ..kinds import kind_of
from ..spaces import matrix_of, scales_of
from .mirrors import MOST_MIRRORS, mirrors_of

# An object that is squashed by more than this has lost a dimension, and cannot be put back.
_FLATTEST = 1e-9
# Results that differ by this part of their size differ by rounding.
_ALIKE = 1e-5
# A tile that is laid in rows has 16 ways to have neighbours. More variants are all different.
_MOST_VARIANTS = 16
_MIRRORS_DIFFER = (
    "the objects that `weld` joins have different Mirror modifiers; apply those, or turn it off"
)


def neighbourhoods(objects: Sequence[bpy.types.Object]) -> list[list[bpy.types.Object]]:
    """Groups of two or more: surfaces that share borders, and all lines of one type of data."""
    groups: dict[int | str, list[bpy.types.Object]] = defaultdict(list)
    meshes: list[bpy.types.Object] = []
    for obj in objects:
        if obj.type in ("MESH", "CURVE", "CURVES") and _has_volume(obj):
            is_surface = obj.type == "MESH" and (len(obj.data.polygons) or mirrors_of(obj))
            (meshes if is_surface else groups[obj.type]).append(obj)
    if len(meshes) > 1:
        cages = [kind_of(obj).read(obj, False)[0] for obj in meshes]
        points = [
            np.nan_to_num(cage.points, posinf=0, neginf=0) @ matrix[:3, :3].T + matrix[:3, 3]
            for cage, matrix in zip(cages, map(matrix_of, meshes), strict=True)
        ]
        for obj, first in zip(meshes, touching([c.topology for c in cages], points), strict=True):
            groups[first].append(obj)
    return [group for group in groups.values() if len(group) > 1]


def common_mirrors(objects: Sequence[bpy.types.Object]) -> list[Mirror]:
    """The mirrors of all these meshes, in world space."""
    mirrors: list[Mirror] = []
    users = np.zeros(MOST_MIRRORS, dtype=int)
    for obj in (obj for obj in objects if obj.type == "MESH"):
        matrix = matrix_of(obj)
        for own in mirrors_of(obj):
            inverse, scale = np.linalg.inv(matrix), scales_of(obj)[0]
            side = None if own.kept_side is None else own.kept_side @ inverse[:3, :3]
            mirror = Mirror(matrix @ own.matrix @ inverse, float(own.gap * scale), side)
            number = next((n for n, m in enumerate(mirrors) if _is_same(m, mirror)), len(mirrors))
            if number == MOST_MIRRORS:
                raise InputError(_MIRRORS_DIFFER)
            mirrors[number : number + 1] = [mirror]
            users[number] += 1
    # A plain mirror bears only on what lies in its plane, but Bisect would cut the others too.
    if any(
        m.kept_side is not None and n < len(objects) for m, n in zip(mirrors, users, strict=False)
    ):
        raise InputError(_MIRRORS_DIFFER)
    return mirrors


def still_sharing(
    objects: Sequence[bpy.types.Object], results: Sequence[list[Geometry[Any]]]
) -> list[tuple[list[bpy.types.Object], list[Geometry[Any]]]]:
    """Each result with its objects. Those that shared data still do if their results are alike."""
    by_data: dict[Any, list[tuple[list[bpy.types.Object], list[Geometry[Any]]]]] = defaultdict(list)
    for obj, parts in zip(objects, results, strict=True):
        known = by_data[obj.data]
        alike = (users for users, other in known[:_MOST_VARIANTS] if _is_alike(parts[0], other[0]))
        if users := next(alike, None):
            users.append(obj)
        else:
            known.append(([obj], parts))
    return [each for known in by_data.values() for each in known]


def _is_alike(left: Geometry[Any], right: Geometry[Any]) -> bool:
    """But for rounding, given that both are made from the same data."""

    def numbers(part: Geometry[Any]) -> list[Any]:
        tables = part.attributes, part.extras, part.weights
        values = [
            a.values for table in tables for a in table.values() if a.values.dtype.kind == "f"
        ]
        return [*(pose.points for pose in part.poses), *values]

    return (
        left.same_topology(right)
        and (left.extras.keys(), left.weights.keys()) == (right.extras.keys(), right.weights.keys())
        and all(
            np.allclose(a, b, rtol=0, atol=_ALIKE * np.ptp(a) if a.size else 0)
            for a, b in zip(numbers(left), numbers(right), strict=False)
        )
    )


def _is_same(left: Mirror, right: Mirror) -> bool:
    if left.kept_side is None or right.kept_side is None:
        cuts_alike = left.kept_side is right.kept_side
    else:
        cuts_alike = bool(left.kept_side @ right.kept_side > 0)
    return cuts_alike and np.allclose(left.matrix, right.matrix, atol=1e-5)


def _has_volume(obj: bpy.types.Object) -> bool:
    greatest, _, least = scales_of(obj)
    return bool(least > _FLATTEST * greatest and np.isfinite(matrix_of(obj)).all())
