"""Making the modifier's result an object's own data, where Blender's Apply would refuse too."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import bpy

from ...nucc_core import InputError, Settings
from ...nucc_core.arrays import Values
from ..animation import animation_curves
from ..eligibility import why_not_editable
from ..kinds import kind_of, point_count
from ..kinds.shape_keys import key_blocks
from ..preferences import point_limit
from ..refine.batch import Batch, Outcome
from ..refine.edit_mode import object_mode
from ..refine.modifier_ties import own_tie
from ..refine.obstacles import element_ties
from ..refine.transaction import Transaction
from ..rna import write_array
from ..stage import empty_scene
from . import control, halves, stack, stand_ins
from .versions import is_current

# What two modifiers may differ in, and still make the same.
_NO_SETTINGS = ("name", "is_active", "show_expanded", "show_on_cage", "show_in_editmode")


class Applied(NamedTuple):
    """What became of one object."""

    obj: bpy.types.Object
    problem: str = ""
    """Why nothing was changed."""
    others: Sequence[str] = ()
    """The modifiers above ours that were applied with it."""
    notes: Sequence[str] = ()


def apply_to(objects: Sequence[bpy.types.Object]) -> list[Applied]:
    """Apply each object's modifier wholly or not at all. Equal twins go on sharing their data."""
    stacks, sharing = {}, defaultdict(list)
    outcomes: list[Applied] = []

    @contextmanager
    def attempt(*twins: Any) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            outcomes.extend(Applied(obj, str(error)) for obj in twins)

    for obj in objects:
        with attempt(obj):
            stacks[obj] = _to_apply(obj)
            sharing[obj.data, *map(_recipe, stacks[obj])].append(obj)
    with object_mode(list(stacks)):
        results, distinct = [], {obj: stacks[obj] for obj, *_ in sharing.values()}
        with empty_scene() as stage, stand_ins.copies_of(distinct) as copies:
            for twins in sharing.values():
                with attempt(*twins):
                    results.append((twins, _result(twins, copies[twins[0]], stage)))
        batch = Batch()
        try:
            for twins, result in results:
                with attempt(*twins):
                    notes = _write(twins, result, batch)
                    outcomes += [Applied(o, "", _take_out(o, stacks[o]), notes) for o in twins]
        finally:
            batch.finish()
    return outcomes


def _to_apply(obj: Any) -> list[Any]:
    """Our modifier, and above it those that make its cage; or a refusal."""
    if reason := control.why_not_removed(obj) or why_not_editable(obj):
        raise InputError(reason)
    ours = stack.nucc_modifier(obj)
    last = halves.subdivision_for(obj) if obj.type == "MESH" else ours
    if last is None or getattr(last, "subdivision_type", "") == "SIMPLE":
        raise InputError("no Catmull-Clark subdivision follows its modifier; remove that instead")
    if not control.levels_of(ours)[0]:
        raise InputError("its modifier smooths nothing at present; raise `levels`, or remove it")
    if obj.type not in ("MESH", "CURVES"):
        return [ours]
    applied, is_rigged = [], False
    for modifier in obj.modifiers[: obj.modifiers.find(last.name)]:
        is_rigged |= _is_rig(modifier)
        is_pose = modifier.type in stack.DEFORMING and (is_rigged or _moves(modifier))
        stays = is_pose or _is_rig(modifier) or modifier.type in stack.PHYSICS
        if modifier == ours:
            applied.append(modifier)
        elif stays or not modifier.show_viewport:
            if tie := _tie(modifier):
                raise InputError(f"modifier {modifier.name!r} {tie}")
        elif _moves(modifier):
            raise InputError(
                f"modifier {modifier.name!r} is animated, and would freeze; "
                "apply it first, or move it below NUCC"
            )
        else:
            applied.append(modifier)
    if tie := next(element_ties(obj), ""):
        raise InputError(tie)
    return [*applied, last]


def _is_rig(modifier: Any) -> bool:
    """An Armature, a deformer that follows one, or the nodes that hold hair on a moving skin."""
    target = getattr(modifier, "object", None) if modifier.type in stack.DEFORMING else None
    nodes = modifier.node_group.nodes if getattr(modifier, "node_group", None) else ()
    holds_hair = any(node.bl_idname == "GeometryNodeDeformCurvesOnSurface" for node in nodes)
    return bool(modifier.type == "ARMATURE" or (target and target.type == "ARMATURE") or holds_hair)


def _tie(modifier: Any) -> str:
    """Why a modifier could not stay in place above new points."""
    if modifier.type == "HOOK" and len(modifier.vertex_indices):
        return "holds vertices by their numbers; give it a vertex group instead"
    return own_tie(modifier)


def _moves(modifier: Any) -> bool:
    """Whether it changes with time, or follows an object that does."""
    paths = (curve.data_path for curve in animation_curves(modifier.id_data))
    if any(path.startswith(modifier.path_from_id()) for path in paths):
        return True
    if modifier.type == "MIRROR":  # Its object is often the rig, which the mesh moves with.
        return False
    targets = [each for each in _values(modifier) if isinstance(each, bpy.types.Object)]
    blocks = [b for t in targets for b in (t, t.data, getattr(t.data, "shape_keys", None))]
    is_animated = any(getattr(getattr(b, "animation_data", None), "action", None) for b in blocks)
    return is_animated or modifier.type in ("WAVE", "MESH_CACHE", "MESH_SEQUENCE_CACHE")


def _values(modifier: Any) -> list[Any]:
    names = [prop.identifier for prop in modifier.bl_rna.properties if not prop.is_readonly]
    return [getattr(modifier, name) for name in names if name not in _NO_SETTINGS]


def _recipe(modifier: Any) -> object:
    """Equal for two modifiers that make the same of the same data."""
    obj = modifier.id_data
    if modifier == stack.nucc_modifier(obj):
        return modifier.node_group, stack.all_inputs(modifier)
    values = _values(modifier)
    if any(isinstance(value, bpy.types.ID) for value in values):
        return obj  # What it makes may depend on where the object stands.
    return modifier.type, repr([v[:] if hasattr(v, "__getitem__") else v for v in values])


def _result(twins: list[Any], copy: Any, stage: Any) -> Any:
    """What `_write` needs of the stand-in."""
    if copy.type == "CURVE":
        return stand_ins.curve_looks(copy, stage)
    if copy.type == "GREASEPENCIL":
        return stand_ins.applied_drawings(twins[0], copy, stage)
    taken = {name for obj in twins for name in _groups_in_use(obj)}
    return stand_ins.evaluated(twins[0], copy, taken)


def _write(twins: list[Any], result: Any, batch: Batch) -> list[str]:
    """Give the objects their result as data, and return notes; or raise and change nothing."""
    first = twins[0]
    if first.type == "CURVE":
        return _write_splines(twins, result, batch)
    with Transaction() as transaction:
        if first.type == "GREASEPENCIL":
            batch.swaps.swap(twins, transaction.own(result), transaction)
            return []
        batch.swaps.write(twins, [result], transaction)
        for name, group in result.details["masks"].items():
            first.data.shape_keys.key_blocks[name].vertex_group = group
        slots = first.data.materials
        for index, material in enumerate(result.details["materials"]):
            if index == len(slots):
                slots.append(material)
            elif material and first.material_slots[index].link == "DATA":
                slots[index] = material
    masks = dict.fromkeys(result.details["masks"].values())
    return [
        f"vertex group {name!r} is widened, and its keys move nothing outside it" for name in masks
    ]


def _groups_in_use(obj: Any) -> Iterator[str]:
    """The names of the vertex groups that bones and modifiers read."""
    for modifier in obj.modifiers:
        yield getattr(modifier, "vertex_group", "")
        if modifier.type == "ARMATURE" and modifier.object:
            yield from modifier.object.data.bones.keys()


def _write_splines(twins: list[Any], shown: list[Values], batch: Batch) -> list[str]:
    """Refine keeps a curve's bevel, hooks and keys. The modifier then places its points."""
    first, modifier = twins[0], stack.nucc_modifier(twins[0])
    settings = Settings(**control.read_settings(modifier), max_points=point_limit())
    batch.refine(Outcome(twins), settings)
    # Curved splines come out of the modifier with more points than they have.
    if any(len(points) != point_count(first) for points in shown):
        is_alike = is_current(modifier.node_group)
        return [] if is_alike else ["its nodes were old or edited, and the result is Refine's"]
    kind = kind_of(first)
    kind.move(first, [replace(kind.read(first, False)[0], points=shown[0])])
    for block, points in zip(key_blocks(first.data), shown, strict=False):
        write_array(block.data, "co", points)
    return []


def _take_out(obj: Any, applied: list[Any]) -> list[str]:
    """Remove the modifiers that were applied, and name those that were not the two halves."""
    others = [each.name for each in applied[:-1] if each != stack.nucc_modifier(obj)]
    for modifier in applied:
        stack.remove(modifier)
    halves.forget(obj)
    return others
