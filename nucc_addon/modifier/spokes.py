"""Sums and means over each vertex's edges.

Nodes cannot loop over a vertex's neighbours, but they do give the mean of a field over its edges,
and on an edge the mean of its two vertices. That middle is halfway to the neighbour.
"""

from typing import Annotated, NamedTuple

from ...nucc_core.constants import STRAIN, STRAIN_ROUNDS
from ..nodes.fields import at, mean_over, on, position, valence
from ..nodes.formulas import dot, length, maximum, minimum, sqrt
from ..nodes.groups import Float, Geometry, Vector
from ..nodes.operations import capture, repeat
from ..nodes.sockets import Socket, frame, node
from .rule import SHORTEST
from .versions import group

# A tie of this strain is as good as rigid, and single precision can still square it.
_RIGID = 1e8


class Stencil(NamedTuple):
    """Calling it gives each vertex a weighted mean of its neighbours' values."""

    edge_weight: Float
    own_weight: Float
    neighbour_weight: Float

    def __call__(self, value: Socket) -> Socket:
        """The mean of a field on the vertices."""
        middles = mean_over("EDGE", on("POINT", value) * self.edge_weight)
        return value * self.own_weight + middles * self.neighbour_weight


class Spokes(NamedTuple):
    """What is measured once of the edges at each vertex."""

    edge_length: Float
    valence: Float
    short: Float
    typical: Float
    mean: Stencil
    """For a neighbour that has no share, the vertex itself stands in."""
    near_mean: Annotated[Stencil, "near_{}"]
    """The same, weighted by 1 / length."""


def edge_sum(value: Socket) -> Socket:
    """At each vertex, the sum of a field over its edges."""
    return mean_over("EDGE", value) * valence()


def toward_neighbours(value: Socket, weight: Socket, weights: Socket) -> Socket:
    """The sum of ``weight (neighbour's value - own value)``, given the sum of the weights."""
    return 2 * (edge_sum(value * weight) - value * weights)


def at_ends(value: Socket) -> tuple[Socket, Socket]:
    """A field at each edge's two vertices."""
    ends = node("GeometryNodeInputMeshEdgeVertices")
    return at(value, ends["Vertex Index 1"]), at(value, ends["Vertex Index 2"])


@group(".NUCC Measure Spokes", mesh=Geometry, spokes=Spokes)
def measure_spokes(mesh: Geometry, counts: Float, shares: Float) -> tuple[Socket, Spokes]:
    """Measure the edges at each vertex, and weigh its neighbours.

    ``counts`` says how much each edge counts, and ``shares`` each vertex.
    """
    with frame("On each edge"):
        (start, end), (own, other) = at_ends(position()), at_ends(shares)
        size, joined = maximum(length(end - start), SHORTEST), counts * own * other
        mesh, size, even, near = capture(mesh, "EDGE", length=size, even=joined, near=joined / size)
    with frame("The harmonic mean of the lengths, and one between that and their plain mean"):
        count, closeness = edge_sum(counts), edge_sum(counts / size)
        short = count / closeness
        typical = sqrt(edge_sum(counts * size) / closeness)
    with frame("An edge's middle is half the vertex's own value"):
        mesh, count, short, typical, own, others, near_own, near_others = capture(
            mesh,
            valence=count,
            short=short,
            typical=typical,
            own=1 - 2 * edge_sum(even) / count,
            neighbours=2 * valence() / count,
            near_own=1 - 2 * edge_sum(near) / closeness,
            near_neighbours=2 * valence() / closeness,
        )
    means = Stencil(even, own, others), Stencil(near, near_own, near_others)
    return mesh, Spokes(size, count, short, typical, *means)


@group(".NUCC Relieve Strain", mesh=Geometry, move=Vector)
def relieve(mesh: Geometry, move: Vector, counts: Float, shares: Float) -> tuple[Socket, ...]:
    """Even a move out along the edges that it would turn over or crush."""

    def even_out(mesh: Socket, move: Socket) -> tuple[Socket, ...]:
        own, other = at_ends(move)
        difference = (other - own) / size
        stretch = maximum(dot(difference, direction), 0)
        strain = (dot(difference, difference) - stretch * stretch) / STRAIN**2
        strain = minimum(strain, _RIGID)
        mesh, tie = capture(mesh, "EDGE", tie=counts * strain * strain)
        ties = edge_sum(tie)
        pull = toward_neighbours(move, tie, ties) * (shares / (1 + 2 * ties))
        return capture(mesh, move=move + pull)

    with frame("Each edge's direction"):
        start, end = at_ends(position())
        size = maximum(length(end - start), SHORTEST)
        mesh, size, direction = capture(mesh, "EDGE", length=size, direction=(end - start) / size)
        mesh, move = capture(mesh, move=move)
    with frame("Tie the ends of each sheared or squeezed edge together"):
        return repeat(STRAIN_ROUNDS, even_out, mesh=mesh, move=move)
