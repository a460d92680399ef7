"""What a second object cannot do for its cage, found when someone asks and not on every frame."""

from collections.abc import Iterator
from typing import Any

import bpy

from ..animation import animation_curves
from ..eligibility import live_settings
from .slots import COPY_PREFIX

# They move points, and so make a cage differ from its rest shape.
_DEFORMING = {
    *("ARMATURE", "CAST", "CLOTH", "CURVE", "HOOK", "LAPLACIANDEFORM", "LATTICE", "MESH_CACHE"),
    *("MESH_DEFORM", "MESH_SEQUENCE_CACHE", "SHRINKWRAP", "SIMPLE_DEFORM", "SOFT_BODY"),
    *("SURFACE_DEFORM", "WARP", "WAVE"),
}
_SIMULATED = {"CLOTH", "COLLISION", "DYNAMIC_PAINT", "FLUID", "PARTICLE_SYSTEM", "SOFT_BODY"}
# They know points by their numbers.
_BOUND = {
    "CORRECTIVE_SMOOTH",
    "HOOK",
    "LAPLACIANDEFORM",
    "MESH_CACHE",
    "MESH_DEFORM",
    "SURFACE_DEFORM",
}
# With nothing in their Vector input, these read Generated coordinates.
_PROCEDURAL = {
    *("TEX_BRICK", "TEX_CHECKER", "TEX_GABOR", "TEX_GRADIENT"),
    *("TEX_MAGIC", "TEX_NOISE", "TEX_VORONOI", "TEX_WAVE"),
}
# Matrices are in single precision, and a constraint rounds otherwise than a parent.
_SAME_PLACE = 1e-4
_REMEDY = "The NUCC modifier can do what a live result cannot"


def limits_of(result: bpy.types.Object, cage: bpy.types.Object, has_instances: bool) -> list[str]:
    """What is missing from the result or is wrong with it, a sentence each."""
    missing = [*_in_renders(cage, has_instances), *_of_deformation(cage)]
    if any(modifier.type in _SIMULATED for modifier in result.modifiers):
        missing.append("Updates reset simulations that use the result; put physics on the cage")
    return [
        *_mistakes(result, cage),
        *_of_count(result, cage),
        *missing,
        *([_REMEDY] if missing else []),
    ]


def shows_instances(cage: Any, depsgraph: bpy.types.Depsgraph) -> bool:
    """Whether the evaluated cage's Geometry Nodes make what its own kind of data cannot hold."""
    # A curve's result has copies of those modifiers.
    if cage.type == "CURVE" or not any(modifier.type == "NODES" for modifier in cage.modifiers):
        return False
    if not hasattr(cage, "evaluated_geometry"):  # Before Blender 4.5.
        return any(each.parent == cage for each in depsgraph.object_instances)
    made = cage.evaluated_geometry()
    others = (made.mesh, made.curves, made.pointcloud, made.volume, made.grease_pencil)
    return bool(made.instance_references()) or any(
        other and not isinstance(cage.data, type(other)) for other in others
    )


def collections_of(obj: bpy.types.Object) -> list[bpy.types.Collection]:
    """As ``users_collection``, which makes a Python list of every object in the file."""
    collections = (*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes))
    named = [collection for collection in collections if obj.name in collection.objects]
    # A linked object may have the same name.
    return [each for each in named if each.objects[obj.name] == obj or obj in each.objects[:]]


def collections_to_share(cage: bpy.types.Object) -> list[bpy.types.Collection]:
    """The cage's collections, but for those that would make a rigid body of the result."""
    worlds = filter(None, (scene.rigidbody_world for scene in bpy.data.scenes))
    of_physics = {each for world in worlds for each in (world.collection, world.constraints)}
    return [collection for collection in collections_of(cage) if collection not in of_physics]


def is_visibility_animated(obj: bpy.types.Object) -> bool:
    """Whether keyframes or a driver show and hide the object in renders."""
    return any(curve.data_path == "hide_render" for curve in animation_curves(obj))


def _in_renders(cage: bpy.types.Object, has_instances: bool) -> Iterator[str]:
    if is_visibility_animated(cage):
        yield "Animated render visibility shows the cage, not the result; key the result's instead"
    if not cage.hide_render:
        yield "The cage is rendered as well as the result"
        return
    if cage.particle_systems:
        yield "The cage's particles are not rendered"
    if has_instances or cage.instance_type != "NONE":
        yield "The cage's instances are not rendered"


def _can_deform(cage: bpy.types.Object) -> bool:
    has_keys = getattr(cage.data, "shape_keys", None)
    return bool(has_keys) or any(modifier.type in _DEFORMING for modifier in cage.modifiers)


def _of_count(result: bpy.types.Object, cage: bpy.types.Object) -> Iterator[str]:
    """Some settings put points only where the cage bends."""
    live = live_settings(result)
    if not (live.tolerance or live.output == "BEZIER" or "HARD" in (live.method, live.picked)):
        return
    if _can_deform(cage):
        yield "The count of points can change between frames, which point caches cannot hold"
    own = (each for each in result.modifiers if not each.name.startswith(COPY_PREFIX))
    for name in (modifier.name for modifier in own if modifier.type in _BOUND):
        yield f"The count of points changes with the cage, so {name!r} loses its hold"


def _of_deformation(cage: bpy.types.Object) -> Iterator[str]:
    if not _can_deform(cage):
        return
    yield "The result is frozen if linked, and in glTF and FBX; they and Alembic get the cage too"
    if bpy.context.scene.render.use_motion_blur:
        yield "Motion blur does not see the deformation"
    materials = {slot.material for slot in cage.material_slots if slot.material}
    if any(_reads_generated(material.node_tree) for material in materials):
        yield "Textures on Generated coordinates slide as the cage deforms"


def _reads_generated(tree: Any) -> bool:
    return tree is not None and any(map(_is_generated_source, tree.nodes))


def _is_generated_source(node: Any) -> bool:
    if node.type == "TEX_COORD":
        return bool(node.outputs["Generated"].is_linked)
    if node.type in _PROCEDURAL:
        return not node.inputs[0].is_linked and any(out.is_linked for out in node.outputs)
    return node.type == "GROUP" and _reads_generated(node.node_tree)


def _mistakes(result: Any, cage: Any) -> Iterator[str]:
    """What the artist can mend without giving up the live result."""
    if not collections_of(cage):
        yield "The cage was deleted; Remove brings it back"
    elif result.rigid_body:
        yield "The result is a rigid body, which pushes its cage; make only the cage one"
    elif result.visible_get() and _stand_apart(result, cage):
        yield "The result is not where its cage is; see Lock to Cage, and its keys and constraints"
    rigs = {modifier.object for modifier in cage.modifiers if modifier.type == "ARMATURE"}
    is_rigged_too = any(m.type == "ARMATURE" and m.object in rigs for m in result.modifiers)
    if is_rigged_too and cage.type != "CURVE":
        yield "The rig deforms the result twice; remove the result's Armature modifier"
    if lacking := set(collections_to_share(cage)).difference(collections_of(result)):
        # Those of a scene are the artist's way of sorting; the others name objects for a purpose.
        roots = [scene.collection for scene in bpy.data.scenes]
        lacking.difference_update(roots, *(root.children_recursive for root in roots))
        for name in sorted(collection.name for collection in lacking):
            yield f"Collection {name!r}, as used for light linking or instances, lacks the result"


def _stand_apart(first: Any, second: Any) -> bool:
    size = max(abs(number) for row in first.matrix_world for number in row)
    difference = first.matrix_world - second.matrix_world
    return any(abs(number) > _SAME_PLACE * size for row in difference for number in row)
