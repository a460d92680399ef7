"""The group for meshes: Fair's move of the cage, for a Subdivision Surface to follow."""

from . import inputs
from .creases import crease_hard_edges
from .fields import attribute, capture, faces_at_vertex, position, set_position, switch
from .groups import group
from .move import fair_move
from .sockets import Socket, frame
from .topology import count_edges, is_unpaired, pinned_by_topology

KEEP_CORNERS = inputs.switch_input(
    "Keep Corners", "Set this if Subdivision Surface's Boundary Smooth is Keep Corners", True
)
USE_CREASES = inputs.switch_input("Use Creases", "Set this as on Subdivision Surface", True)
# The weight at which a crease stays sharp for a whole level: Blender's sharpness is 10 weight².
_ONE_LEVEL = 0.1**0.5


@group(
    "NUCC Cage",
    [
        inputs.GEOMETRY,
        inputs.SOFTNESS,
        inputs.STRENGTH,
        inputs.CORNER_ANGLE,
        inputs.KEEP_CAPS,
        KEEP_CORNERS,
        USE_CREASES,
    ],
    [inputs.GEOMETRY],
)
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
    with frame("Add creases"):
        mesh, strength = capture(mesh, strength=strength)
        mesh, unpaired = capture(mesh, "EDGE", unpaired=is_unpaired())
        mesh = switch(use_creases, crease_hard_edges(mesh, unpaired, corner_angle, keep_caps), mesh)
    with frame("What Subdivision Surface will keep sharp"):
        mesh, pinned = pinned_by_topology(mesh, unpaired, keep_corners)
        is_creased = use_creases & (attribute("crease_edge") >= _ONE_LEVEL)
        mesh, sharp = capture(mesh, "EDGE", sharp=unpaired | is_creased)
        # Between loose edges only a full crease has a meaning.
        least = switch(faces_at_vertex() > 0, _ONE_LEVEL, 1.0)
        pinned |= use_creases & (attribute("crease_vert") >= least) | (count_edges(sharp) > 2)
        mesh, pinned, on_chain = capture(mesh, pinned=pinned, on_chain=count_edges(sharp).equals(2))
    with frame("Move"):
        mesh, move = fair_move(mesh, sharp, on_chain, pinned, softness)
        return set_position(mesh, position() + move * strength)
