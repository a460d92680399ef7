"""The directions in which Bézier cubics leave and reach samples."""

import numpy as np

from ...arrays import Flags, Floats, Ints, dot, run_of
from ...blocks import map_blocks
from ...cage.normals import unit
from .samples import Samples
from .spans import Spans

# A tangent is taken over at least this many tolerances each way, so that noise does not turn it.
_REACH = 8.0
_TINY = 1e-300


def tangents_of(
    points: Floats, lengths: Floats, samples: Samples, runs: Spans, corners: Flags, is_chart: bool
) -> tuple[Floats, Floats]:
    """The unit vectors from each sample to its handle ahead, and to its handle behind.

    ``lengths`` is how far along the curves each of the ``(dim, samples)`` points lies.
    """

    def at(rows: Ints, own: Spans) -> Floats:
        reach = np.minimum(
            _REACH * samples.allowed[rows], (lengths[own.ends] - lengths[own.starts]) / 8
        )
        return _of_circles(points, lengths, rows, own, reach, is_chart)

    rows, ahead = runs.samples(), np.zeros_like(points)
    owners = run_of(runs.sizes)
    for block, tangents in map_blocks(
        lambda block: at(rows[block], runs.only(owners[block])), len(rows), 4 * points[:, 0].nbytes
    ):
        ahead[:, rows[block]] = tangents
    behind = -ahead
    inward = np.hstack([ahead[:, runs.starts], -at(runs.ends, runs)])
    one, other = samples.facing(np.concatenate(runs), corners)
    mean = inward[:, one] - inward[:, other]
    if is_chart:
        mean *= inward[:, one] * inward[:, other] < 0
    inward[:, one], inward[:, other] = unit(mean), -unit(mean)
    ahead[:, runs.starts], behind[:, runs.ends] = np.hsplit(inward, 2)
    return ahead, behind


def _of_circles(
    points: Floats, lengths: Floats, rows: Ints, runs: Spans, reach: Floats, is_chart: bool
) -> Floats:
    """At these samples, each in its run: the tangent of a circle through it and two others."""

    def ahead(rows: Ints, which: Ints | slice = np.s_[:]) -> Ints:
        found: Ints = lengths.searchsorted(lengths[rows[which]] + reach[which])
        return found.clip(rows[which], runs.ends[which])

    def behind(rows: Ints, which: Ints | slice = np.s_[:]) -> Ints:
        found: Ints = lengths.searchsorted(lengths[rows[which]] - reach[which], "right") - 1
        return found.clip(runs.starts[which], rows[which])

    one, other = behind(rows), ahead(rows)
    onward = points.take(other, axis=1) - points.take(one, axis=1)
    # At an end of the run, both lie on one side.
    first, last = (np.flatnonzero(lengths[each] == lengths[rows]) for each in (one, other))
    one[first], other[last] = ahead(other, first), behind(one, last)
    here = points.take(rows, axis=1)
    to_one, to_other = points.take(one, axis=1) - here, points.take(other, axis=1) - here
    # Inverted about the sample, the circle is a line that runs along its tangent.
    tangents = to_other / (dot(to_other, to_other) + _TINY)
    tangents -= to_one * ((one != other) / (dot(to_one, to_one) + _TINY))
    tangents *= np.where(dot(tangents, onward) < 0, -1, 1)
    if is_chart:
        tangents *= tangents * onward > 0
    return unit(np.where(tangents.any(axis=0), tangents, onward))
