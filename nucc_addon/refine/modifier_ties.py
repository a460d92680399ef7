"""Bakes, caches and bindings: what a modifier keeps of the present geometry.

After Refine these would hide the result, or be lost. A *tie* ends a sentence that starts with the
modifier's name, and says what to do; it is empty if there is none.
"""

from typing import Any

import bpy

from .node_bakes import has_bake

_BAKED = "has a bake of its present vertices; delete the bake"
_BOUND = "is bound to its vertices; unbind it"
_BY_INDEX = "matches its elements by index; choose a mapping other than Topology"


def own_tie(modifier: Any, may_write: bool = True) -> str:
    """How the modifier is tied to its own object's geometry."""
    match modifier.type:
        case "SURFACE_DEFORM" | "MESH_DEFORM" if modifier.is_bound:
            return _BOUND
        case "LAPLACIANDEFORM" | "CORRECTIVE_SMOOTH" if modifier.is_bind:
            return _BOUND
        case "DATA_TRANSFER" if _maps_by_index(modifier):
            return _BY_INDEX
        case "MESH_CACHE" if modifier.filepath:
            return "reads a position for each vertex; remove it"
        case "MESH_SEQUENCE_CACHE" if modifier.cache_file:
            return "reads its geometry from a file; apply or remove it"
        case "FLUID" if modifier.fluid_type == "DOMAIN" and _has_fluid(modifier.domain_settings):
            return _BAKED
        case "NODES" if has_bake(modifier, may_write):
            return _BAKED
        case "CLOTH" | "SOFT_BODY" if _is_baked(modifier):
            return _BAKED
        case "PARTICLE_SYSTEM" if _is_baked(modifier.particle_system):
            return _BAKED
        case "DYNAMIC_PAINT" if modifier.canvas_settings:
            return _BAKED if any(map(_is_baked, modifier.canvas_settings.canvas_surfaces)) else ""
    return ""


def other_object_tie(modifier: Any) -> tuple[bpy.types.Object | None, str]:
    """The other object to whose geometry the modifier is tied, if there is one, and how."""
    match modifier.type:
        case "SURFACE_DEFORM" if modifier.is_bound:
            return modifier.target, _BOUND
        case "MESH_DEFORM" if modifier.is_bound:
            return modifier.object, _BOUND
        case "DATA_TRANSFER" if _maps_by_index(modifier):
            return modifier.object, _BY_INDEX
    return None, ""


def _is_baked(simulation: Any) -> bool:
    """A simulation may have several caches, and not only the active one can be baked."""
    return any(c.is_baked or c.use_external for c in simulation.point_cache.point_caches)


def _has_fluid(domain: Any) -> bool:
    stages = ("data", "noise", "mesh", "particles", "guide")
    return any(getattr(domain, f"has_cache_baked_{stage}") for stage in stages)


def _maps_by_index(transfer: Any) -> bool:
    return transfer.object is not None and any(
        getattr(transfer, f"use_{of}_data") and getattr(transfer, f"{of}_mapping") == "TOPOLOGY"
        for of in ("vert", "edge", "loop", "poly")
    )
