"""Hooks on a mesh, which hold vertices by their indices.

Between a held vertex and a free one, the cage's faces stretch evenly. So that the result's do too,
a hook's hold is carried as a weight, and becomes a vertex group where it is neither 0 nor 1:

    cage     1───────────────1───────────────0
    result   1───1───1───1───1───¾───½───¼───0
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...nucc_core.arrays import flags_at
from ..geometry import Attribute, Carry, Geometry
from .transaction import Transaction

# No vertex group can have a NUL in its name, so these keys clash with none.
_KEY = "\0hook {}"
# Interpolating between weights of 1 is exact only to the rounding of a few float32 sums.
_ROUNDING = 1e-6


class MeshHooks:
    """The hooks of the objects that share a mesh. Call the three methods in their order."""

    def __init__(self, objects: Sequence[bpy.types.Object]) -> None:
        meshes = [obj for obj in objects if obj.type == "MESH"]
        hooks: list[Any] = [m for obj in meshes for m in obj.modifiers if m.type == "HOOK"]
        # A hook without indices holds its vertex group, which is carried like any other.
        self._hooks = [hook for hook in hooks if len(hook.vertex_indices)]
        self._indices: list[list[int]] = []
        self._groups: list[tuple[Any, int]] = []

    def added_to(self, cage: Geometry[Any]) -> Geometry[Any]:
        """The cage, with one more weight for each hook: how firmly it holds each vertex."""
        holds = {_KEY.format(i): _hold(hook, cage) for i, hook in enumerate(self._hooks)}
        return replace(cage, weights=cage.weights | holds)

    def taken_from(self, result: Geometry[Any]) -> Geometry[Any]:
        """The result, with those weights dropped or named as new vertex groups."""
        weights = dict(result.weights)
        holds = [weights.pop(_KEY.format(i)) for i in range(len(self._hooks))]
        for hook, hold in zip(self._hooks, holds, strict=True):
            held = np.flatnonzero(hold.values)
            # With no index a hook would hold its whole group, so one that is out of range stays.
            self._indices.append(held.tolist() or [len(result.points)])
            as_it_is = _group_weights(hook, result)[held]
            if not np.allclose(hold.values[held, 0], as_it_is, rtol=0, atol=_ROUNDING):
                self._groups.append((hook, len(weights)))
                name = f"{hook.name} Region"
                while name in weights:
                    name += "+"
                weights[name] = hold
        return replace(result, weights=weights)

    def update(self, transaction: Transaction) -> None:
        """Point the hooks at their regions, once their objects have the result."""
        for hook, indices in zip(self._hooks, self._indices, strict=True):
            transaction.on_failure(hook.vertex_indices_set, hook.vertex_indices[:])
            hook.vertex_indices_set(indices)
        for hook, place in self._groups:
            # By its place, because Blender shortens long names.
            transaction.set(hook, "vertex_group", hook.id_data.vertex_groups[place].name)
            transaction.set(hook, "invert_vertex_group", False)


def _hold(hook: Any, cage: Geometry[Any]) -> Attribute:
    indices, count = np.array(hook.vertex_indices[:]), len(cage.points)
    hold = flags_at(indices[indices < count], count) * _group_weights(hook, cage)
    return Attribute("point", hold[:, None], Carry.NUMBER)


def _group_weights(hook: Any, part: Geometry[Any]) -> Any:
    """The factor that the hook's vertex group gives each vertex."""
    group = part.weights.get(hook.vertex_group)
    if group is None:
        return np.ones(len(part.points), np.float32)
    return 1 - group.values[:, 0] if hook.invert_vertex_group else group.values[:, 0]
