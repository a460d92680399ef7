"""The group for meshes: Fair's move of the cage, for a Subdivision Surface to follow."""

from . import inputs
from .creases import crease_hard_edges
from .fields import attribute, clamp, faces_at_vertex, index, mean_over, position, sample, switch
from .groups import group, ports
from .move import move_chains, move_surface
from .operations import capture, delete, set_position
from .sockets import Socket, frame, node
from .spokes import edge_sum
from .topology import is_unpaired, pinned_by_topology

_PANEL = "As on Subdivision Surface"
KEEP_CORNERS = inputs.switch_input(
    "Keep Corners", "Turn on if Subdivision Surface's Boundary Smooth is Keep Corners", True, _PANEL
)
USE_CREASES = inputs.switch_input(
    "Use Creases", "Turn on if Subdivision Surface uses creases", True, _PANEL
)
_INPUTS = [inputs.GEOMETRY, inputs.SOFTNESS, inputs.STRENGTH, inputs.CORNER_ANGLE, inputs.KEEP_CAPS]
# Blender's sharpness, in levels, is this times the square of a crease's weight.
_FULL_SHARPNESS = 10


def _rounded_share(weight: Socket) -> Socket:
    """How much of a crease is rounded off. Each level of sharpness halves it."""
    weight = clamp(weight, 0, 1)
    return switch(weight < 1, 0.5 ** (_FULL_SHARPNESS * weight * weight), 0.0)


@group(
    ".NUCC Sharpness",
    ports(mesh="Geometry", unpaired="Bool", keep_corners="Bool", use_creases="Bool"),
    ports(mesh="Geometry", hardness="Float", on_chain="Float", on_surface="Float"),
)
def _sharpness(
    mesh: Socket, unpaired: Socket, keep_corners: Socket, use_creases: Socket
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


@group("NUCC Cage", [*_INPUTS, KEEP_CORNERS, USE_CREASES], [inputs.GEOMETRY])
def move_cage(
    mesh: Socket,
    softness: Socket,
    strength: Socket,
    corner_angle: Socket,
    keep_caps: Socket,
    keep_corners: Socket,
    use_creases: Socket,
) -> Socket:
    """Move a mesh's vertices so that a Subdivision Surface after it does not shrink."""
    with frame("Crease caps and hard edges"):
        unpaired = is_unpaired()
        mesh = switch(use_creases, crease_hard_edges(mesh, unpaired, corner_angle, keep_caps), mesh)
    with frame("Move the chains, which are few, by themselves"):
        work, hardness, on_chain, on_surface = _sharpness(mesh, unpaired, keep_corners, use_creases)
        freedom = (1.5 / (1 + 2 * softness)) ** 2
        chains, move = move_chains(delete(work, hardness <= 0, "EDGE"), hardness, on_chain, freedom)
        has_chain = mean_over("EDGE", hardness) > 0
        place = node("GeometryNodeAccumulateField", has_chain, data_type="INT")["Trailing"]
        move = sample(chains, move, place) * has_chain
    with frame("Move the surface"):
        work, move = move_surface(work, move, on_surface, freedom)
        # Blender 4 would go on to subdivide every field that was captured on the working copy.
        return set_position(mesh, position() + sample(work, move, index()) * strength)
