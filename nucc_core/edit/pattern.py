r"""How one face is cut up: which vertices are joined, and where the new ones lie in it.

Each level halves every edge. A triangle becomes four; any other face gets a quad at each corner::

          2               3---+---2
         / \              |   |   |        The face's rim is numbered first, from corner 0 on.
        +---+             +--hub--+        The vertices inside follow, as they are made.
       / \ / \            |   |   |
      0---+---1           0---+---1
"""

from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats

CONVEX = -1


class Cut(NamedTuple):
    """A step on two vertices: "join" them, "halve" their edge, or join them through a "hub"."""

    action: Literal["join", "halve", "hub"]
    start: int
    end: int


class Pattern:
    """The cuts for a face of ``size`` corners. A concave quad names its ``reflex`` corner."""

    def __init__(self, size: int, levels: int, reflex: int = CONVEX) -> None:
        pieces, corners = 1 << levels, np.eye(size)
        self.size, self.rim_count = size, size * pieces
        self.cuts: list[Cut] = []
        self._weights = [
            corner + (following - corner) * step / pieces
            for corner, following in pairwise([*corners, corners[0]])
            for step in range(pieces)
        ]
        self._middles = {
            frozenset((start, (start + 2 * half) % self.rim_count)): start + half
            for half in (1 << level for level in range(levels))
            for start in range(0, self.rim_count, 2 * half)
        }
        self._reflex = reflex * pieces
        faces = [list(range(0, self.rim_count, pieces))]
        for _ in range(levels):
            faces = [child for face in faces for child in self._split(face)]
        self.faces = np.array(faces)
        self.weights: Floats = np.array(self._weights)
        """``(vertices, size)``: each vertex as a mean of the corners."""

    def _split(self, face: list[int]) -> list[list[int]]:
        middles = [self._middle(*edge) for edge in pairwise([*face, face[0]])]
        around = list(zip(np.roll(middles, 1).tolist(), face, middles, strict=True))
        if len(face) == 3:
            self.cuts += [Cut("join", before, after) for before, _, after in around]
            return [middles, *map(list, around)]
        start, end = middles[0], middles[len(face) // 2]
        if len(face) == 4 and self._reflex not in face:
            self.cuts.append(Cut("join", start, end))
            hub = self._middle(start, end)
        else:
            # A concave quad's hub is on the one diagonal that lies inside it.
            among = face[face.index(self._reflex) % 2 :: 2] if self._reflex in face else face
            hub = self._add(Cut("hub", start, end), among)
        self.cuts += [Cut("join", hub, middle) for middle in middles if middle not in (start, end)]
        return [[*corner, hub] for corner in around]

    def _middle(self, start: int, end: int) -> int:
        if (edge := frozenset((start, end))) not in self._middles:
            self._middles[edge] = self._add(Cut("halve", start, end), [start, end])
        return self._middles[edge]

    def _add(self, cut: Cut, among: list[int]) -> int:
        self.cuts.append(cut)
        self._weights.append(sum(self._weights[vertex] for vertex in among) / len(among))
        return len(self._weights) - 1


@lru_cache(maxsize=32)
def probe(size: int, reflex: int) -> Pattern:
    """A pattern that is just fine enough to show whether a face folds."""
    return Pattern(size, 2, reflex)
