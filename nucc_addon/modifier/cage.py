"""The group for meshes: Fair's move of the cage, for a Subdivision Surface to follow."""

from typing import Annotated

from ...nucc_core.constants import FULL_SHARPNESS
from ..nodes.fields import attribute, faces_at_vertex, index, mean_over, position, sample
from ..nodes.formulas import clamp, dot, switch
from ..nodes.groups import Bool, Float, Geometry
from ..nodes.operations import capture, delete, greatest, set_position
from ..nodes.sockets import Socket, calculate, frame, node
from . import halves, inputs
from .creases import crease_hard_edges
from .move import move_chains, move_surface
from .spokes import edge_sum
from .topology import is_unpaired, pinned_by_topology
from .versions import group

_PANEL = "As on Subdivision Surface"
_KEEP_SHARP = inputs.switch_input("Keep Sharp", "Keep the edges that are marked Sharp")
_KEEP_CORNERS, _USE_CREASES, _IN_VIEWPORT, _IN_RENDER = (
    inputs.switch_input(name, f"Whether the Subdivision Surface {does}", True, _PANEL)
    for name, does in (
        (halves.KEEP_CORNERS, "has Boundary Smooth set to Keep Corners"),
        (halves.USE_CREASES, "uses creases"),
        (halves.IN_VIEWPORT, "acts in the viewport. If not, the cage stays as it is"),
        (halves.IN_RENDER, "acts in renders. If not, the cage stays as it is"),
    )
)
# Single precision holds this power of 2 and its inverse.
_LARGEST_POWER = 126


def _rounded_share(weight: Socket) -> Socket:
    """How much of a crease is rounded off. Each level of sharpness halves it."""
    weight = clamp(weight, 0, 1)
    return switch(weight < 1, 0.5 ** (FULL_SHARPNESS * weight * weight), 0.0)


@group(".NUCC Sharpness", mesh=Geometry, hardness=Float, on_chain=Float, on_surface=Float)
def _sharpness(
    mesh: Geometry, unpaired: Bool, keep_corners: Bool, use_creases: Bool
) -> tuple[Socket, ...]:
    """Tell how hard each edge is, and how far each vertex is on a chain or on smooth surface."""
    with frame("Edges"):
        creased = 1 - _rounded_share(attribute("crease_edge") * use_creases)
        hardness = switch(unpaired, 1.0, creased)
        mesh, unpaired, hardness = capture(mesh, "EDGE", unpaired=unpaired, hardness=hardness)
    with frame("How free each vertex is"):
        mesh, pinned = pinned_by_topology(mesh, unpaired, keep_corners)
        weight = attribute("crease_vert") * use_creases
        # Between loose edges only a full crease has a meaning.
        free = switch(faces_at_vertex() > 0, _rounded_share(weight), weight < 1) * ~pinned
    with frame("Two hard edges make a chain, and three pin it"):
        total = edge_sum(hardness)
        one_edge = edge_sum(hardness * hardness) / total
        has_two, has_three = clamp(total - one_edge, 0, 1), clamp(total - 2 * one_edge, 0, 1)
        mesh, on_chain, on_surface = capture(
            mesh, on_chain=free * (has_two - has_three), on_surface=free * (1 - has_two)
        )
    return mesh, hardness, on_chain, on_surface


@group("NUCC Cage", geometry=Geometry)
def move_cage(
    geometry: Geometry,
    softness: Annotated[Socket, inputs.SOFTNESS],
    strength: Annotated[Socket, inputs.STRENGTH],
    corner_angle: Annotated[Socket, inputs.CORNER_ANGLE],
    keep_caps: Annotated[Socket, inputs.KEEP_CAPS],
    keep_sharp: Annotated[Socket, _KEEP_SHARP],
    keep_corners: Annotated[Socket, _KEEP_CORNERS],
    use_creases: Annotated[Socket, _USE_CREASES],
    in_viewport: Annotated[Socket, _IN_VIEWPORT],
    in_render: Annotated[Socket, _IN_RENDER],
) -> Socket:
    """Move a mesh's vertices so that a Subdivision Surface after it does not shrink."""
    with frame("Scale by a power of 2, which is exact, so that no area overflows"):
        size = greatest(geometry, dot(abs(position()), (0.25, 0.25, 0.25)))
        power = calculate("ROUND", calculate("LOGARITHM", size, 2))
        scale = 2 ** clamp(power, -_LARGEST_POWER, _LARGEST_POWER)
        mesh = set_position(geometry, position() / scale)
    with frame("Crease caps and hard edges"):
        unpaired = is_unpaired()
        creased = crease_hard_edges(mesh, unpaired, corner_angle, keep_caps, keep_sharp)
        mesh = switch(use_creases, creased, mesh)
    with frame("Move the chains, which are few, by themselves"):
        work, hardness, on_chain, on_surface = _sharpness(mesh, unpaired, keep_corners, use_creases)
        freedom = (1.5 / (1 + 2 * softness)) ** 2
        chains, move = move_chains(delete(work, hardness <= 0, "EDGE"), hardness, on_chain, freedom)
        has_chain = mean_over("EDGE", hardness) > 0
        place = node("GeometryNodeAccumulateField", has_chain, data_type="INT")["Trailing"]
        move = sample(chains, move, place) * has_chain
    with frame("Move the surface"):
        work, move = move_surface(work, move, on_surface, freedom)
    with frame("Scale back"):
        # Blender 4 would go on to subdivide every field that was captured on the working copy.
        move = sample(work, move, index()) * sample(geometry, strength, index())
        mesh = set_position(mesh, (position() + move) * scale)
    with frame("Without its subdivision the moved cage would be too large"):
        is_subdivided = switch(node("GeometryNodeIsViewport"), in_viewport, in_render)
        return switch(is_subdivided, mesh, geometry)
