"""Keep Size: giving each closed shape of the result the area or volume that it has in the cage.

Chaikin's result (infinite epsilon) shrinks a shape and epsilon 0 swells it, so a blend toward one
of them is tried first. It moves nothing that both hold fixed: corners stay, and flat caps stay
flat. Where epsilon has too little effect, as on a shape of straights, the rest comes from refining
a larger or a smaller cage. A size is a cubic in any blend, so four samples give each shape's own.
"""

from collections.abc import Callable, Iterator

import numpy as np

from ..arrays import Flags, Floats
from .sizes import Shapes, counted

# A miss of more than this share is reported, and one of less than that is only rounding.
_TOLERANCE, _ROUNDING = 1e-3, 1e-12
# Where bays and capes nearly cancel, the size can lie a little beyond either result.
_OVERREACH = 1.5
# The scales of the cage that are tried: enough for a thin wedge, which loses the most, and for a
# triangle, which gains the most. What needs more crosses itself, and is better left alone.
_SCALES = (2.0, 0.7)
# Enough to find a blend to the last digit.
_BISECTIONS = 50

RefineAt = Callable[[Floats, float], Floats]
"""Refines a ``(dim, n)`` cage with an epsilon."""


def with_sizes_kept(
    cage: Floats, epsilon: float, kinds: list[Shapes], pinned: Flags, refine: RefineAt
) -> tuple[Floats, list[str]]:
    """The result with its shapes at their sizes, and notes on where they are not."""
    plain = refine(cage, epsilon)
    points, notes = plain.copy(), []

    def changes(shapes: Shapes) -> Iterator[Floats]:
        for other in (np.inf, 0.0):
            yield _OVERREACH * (refine(cage, other) - plain)
        for scale in _SCALES:
            yield refine(cage + (scale - 1) * ~pinned * shapes.spokes(cage), epsilon) - plain

    for shapes in kinds:
        notes += shapes.notes
        pending = shapes.sizes != 0
        for change in changes(shapes) if pending.any() else ():
            blends, reached = _blends(points, change, shapes)
            points += shapes.on_rows(blends * pending, len(points))[:, None] * change
            pending &= ~reached
            if not pending.any():
                break
        if pending.any():
            left_alone = shapes.on_rows(1.0 * pending, len(points)) > 0
            points[left_alone] = plain[left_alone]
            errors = abs(shapes.sizes_in(points)[pending] / shapes.sizes[pending] - 1)
            if missed := int((errors > _TOLERANCE).sum()):
                notes.append(
                    f"Keep Size could not be reached on {counted(missed, shapes.name)}: "
                    f"off by up to {errors.max():.1%}"
                )
    return points, notes


def _blends(points: Floats, change: Floats, shapes: Shapes) -> tuple[Floats, Flags]:
    """How far along ``change`` each shape is to go, and whether it then has its size.

    One that the change cannot bring all the way takes the share of it that it would help by. So
    nothing pops when a shape comes within reach.
    """
    samples = np.linspace(0, 1, 4)
    excess = np.stack([shapes.sizes_in(points + t * change) - shapes.sizes for t in samples])
    is_right = abs(excess[0]) <= _ROUNDING * abs(shapes.sizes)
    reached: Flags = np.sign(excess[0]) != np.sign(excess[-1])
    cubics = np.linalg.inv(np.vander(samples)) @ excess
    blends, step = np.zeros(len(reached)), 0.5
    for _ in range(_BISECTIONS):
        blends += step * (np.sign(np.polyval(cubics, blends + step)) == np.sign(excess[0]))
        step /= 2
    help_given = np.clip(1 - excess[-1] / np.where(is_right, 1, excess[0]), 0, 1)
    return np.select([is_right, reached], [0, blends], help_given), reached | is_right
