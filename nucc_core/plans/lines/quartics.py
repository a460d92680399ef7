"""The smooth curve between the points of one level: each four steps are read as a quartic.

A *table* is ``(channels, 2^level + 1, edges)``, as `smooth_tables` makes it::

    points     0---1---2---3---4---5---6---7---8
    quartics   |-------0-------|-------1-------|
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, norm
from ...blocks import cached_rows

# The quartics' distance from the smooth curve, over their fourth difference. On random walks with
# hairpins it is usually a tenth of this, and seldom a little more than this.
_ERROR = 0.15
# A quartic bends up to this much more between its points than at them.
_UNEVENNESS = 1.05
# Where its velocity changes by this share within one step, it may halt and turn back.
_HALTING = 0.4
# Its first and second derivatives at its five points, in twelfths of its four steps.
_DERIVATIVES = (
    [[25, -23, 13, -3], [3, 13, -5, 1], [-1, 7, 7, -1], [1, -5, 13, 3], [-3, 13, -23, 25]],
    [[-35, 69, -45, 11], [-11, 9, 3, -1], [1, -15, 15, -1], [1, -3, -9, 11], [-11, 45, -69, 35]],
)


class Measures(NamedTuple):
    """Each is ``(edges, quartics)``, in the pose where it is worst."""

    sags: Floats
    """How far a quartic would stray from its chord if it bent all along as it does at most."""
    errors: Floats
    """How far it may be from the smooth curve."""
    has_length: Flags
    halts: Flags
    """Whether it may come to a halt. Its sag can then be far too high."""

    @classmethod
    def of(cls, tables: list[Floats], units: Floats) -> "Measures":
        """From a table for each pose, with a unit of length for each edge."""
        sags, errors, lengths, halts = np.max([_measures(table) for table in tables], axis=0)
        return cls((sags / units).T, (errors / units).T, lengths.T > 0, halts.T > 0)


def points_on(table: Floats, sizes: Ints, along: Floats) -> Floats:
    """``(channels, samples)``: this many on each quartic, this far along it. By Newton's form."""
    terms, differences = [table[:, :-1:4]], _steps(table)
    for _ in range(4):
        terms.append(differences[:, :, 0])
        differences = np.diff(differences, axis=2)
    *lower, points = (
        term.swapaxes(1, 2).reshape(len(table), -1).repeat(sizes, 1) for term in terms
    )
    for order in (3, 2, 1, 0):
        points *= (4 * along - order) / (order + 1)
        points += lower[order]
    return points


def _steps(table: Floats) -> Floats:
    """``(channels, quartics, 4, edges)``: from each point of a quartic to the next."""
    return np.diff(table, axis=1).reshape(len(table), -1, 4, table.shape[2])


def _measures(table: Floats) -> Floats:
    """``(4, quartics, edges)``, in the order of `Measures`."""
    measures = np.empty((4, table.shape[1] // 4, table.shape[2]))
    for block in cached_rows(table.T):
        steps = _steps(table[..., block])
        velocities, changes = (weights @ steps for weights in np.divide(_DERIVATIVES, 12))
        change, speed = dot(changes, changes), dot(velocities, velocities) + np.finfo(float).tiny
        halts = change > _HALTING**2 * speed
        # Short of a halt, a change of speed is no bend.
        sideways = change - ~halts * dot(changes, velocities) ** 2 / speed
        measures[0, :, block] = 2 * _UNEVENNESS * np.sqrt(sideways.max(axis=1).clip(0))
        measures[1, :, block] = _ERROR * norm(np.diff(steps, 3, axis=2)[:, :, 0])
        measures[2, :, block] = norm(steps).sum(axis=1)
        measures[3, :, block] = halts.any(axis=1)
    return measures
