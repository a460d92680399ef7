"""The group for meshes: Fair's move of the cage, for a Subdivision Surface to follow."""

from . import inputs
from .creases import crease_hard_edges
from .fields import attribute, capture, faces_at_vertex, position, set_position, switch
from .groups import group, ports
from .move import fair_move
from .sockets import Socket, frame
from .topology import count_edges, is_unpaired, pinned_by_topology

_PANEL = "As on Subdivision Surface"
KEEP_CORNERS = inputs.switch_input(
    "Keep Corners", "Turn on if Subdivision Surface's Boundary Smooth is Keep Corners", True, _PANEL
)
USE_CREASES = inputs.switch_input(
    "Use Creases", "Turn on if Subdivision Surface uses creases", True, _PANEL
)
_INPUTS = [inputs.GEOMETRY, inputs.SOFTNESS, inputs.STRENGTH, inputs.CORNER_ANGLE, inputs.KEEP_CAPS]
# The weight at which a crease stays sharp for a whole level: Blender's sharpness is 10 weight².
_ONE_LEVEL = 0.1**0.5


@group(
    ".NUCC Sharpness",
    ports(mesh="Geometry", unpaired="Bool", keep_corners="Bool", use_creases="Bool"),
    ports(mesh="Geometry", sharp="Bool", on_chain="Bool", pinned="Bool"),
)
def _sharpness(
    mesh: Socket, unpaired: Socket, keep_corners: Socket, use_creases: Socket
) -> tuple[Socket, ...]:
    """Find the edges that Subdivision Surface keeps sharp, and the vertices that it pins."""
    with frame("Edges"):
        is_creased = use_creases & (attribute("crease_edge") >= _ONE_LEVEL)
        mesh, sharp = capture(mesh, "EDGE", sharp=unpaired | is_creased)
    with frame("Vertices"):
        mesh, pinned = pinned_by_topology(mesh, unpaired, keep_corners)
        # Between loose edges only a full crease has a meaning.
        least = switch(faces_at_vertex() > 0, _ONE_LEVEL, 1.0)
        sharp_edges = count_edges(sharp)
        pinned |= use_creases & (attribute("crease_vert") >= least) | (sharp_edges > 2)
        mesh, on_chain, pinned = capture(mesh, on_chain=sharp_edges.equals(2), pinned=pinned)
    return mesh, sharp, on_chain, pinned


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
        mesh, unpaired = capture(mesh, "EDGE", unpaired=is_unpaired())
        mesh = switch(use_creases, crease_hard_edges(mesh, unpaired, corner_angle, keep_caps), mesh)
    with frame("Move against the shrinking"):
        mesh, move = fair_move(*_sharpness(mesh, unpaired, keep_corners, use_creases), softness)
        return set_position(mesh, position() + move * strength)
