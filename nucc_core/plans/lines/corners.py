"""Where the smooth curve has a corner: at a pinned point, or where the method makes one."""

import numpy as np

from ...arrays import Flags, Floats, Ints, angle_between, flags_at, norm
from .chords import squared_gaps
from .samples import Samples
from .spans import Spans

# A sample lies on a point of the cage if it misses by less than this share of what is allowed.
_ON_POINT = 1e-6
# A doubled point with less of a turn is an accident, as where a GPS track rests.
_LEAST_TURN = np.radians(40)


def corners_of(samples: Samples) -> Flags:
    """The samples that are corners in any pose.

    A method's own corner stands further from the chord of its neighbours than is allowed, which no
    sample of a smooth bend does.
    """
    runs, count = samples.runs, len(samples.shares)
    ends, inward = np.concatenate(runs), np.concatenate([runs.starts + 1, runs.ends - 1])
    corners = flags_at(ends[samples.network.pinned[samples.nodes[ends]]], count)
    one, other = samples.facing(ends, corners)
    # They lie at the points of the cage, or in the middle of an edge.
    inner = np.flatnonzero(
        ((samples.shares == 0) | (samples.shares == 0.5)) & ~flags_at(ends, count)
    )
    suspects = [
        (inner, inner - 1, inner + 1),
        (ends[one], inward[other], inward[one]),
        (ends[other], inward[one], inward[other]),
    ]
    for cage, points in zip(samples.network.poses, samples.poses, strict=True):
        for rows, behind, ahead in (*suspects, _on_doubled_points(samples, cage, points)):
            tails = points.take(behind, axis=1)
            gaps = squared_gaps(points.take(rows, 1) - tails, points.take(ahead, 1) - tails)
            corners[rows[gaps > samples.allowed[rows] ** 2]] = True
    return corners


def _on_doubled_points(samples: Samples, cage: Floats, points: Floats) -> tuple[Ints, Ints, Ints]:
    """A sample on each that the curve reaches, and those a whole edge behind and ahead of it.

    The curve comes to a halt there, and its samples crowd so that none stands out from the next.
    """
    edges, runs = samples.edges, samples.runs
    tails, heads = (cage.take(ends, axis=1) for ends in samples.network.edges.T)
    is_empty = (tails == heads).all(axis=0)
    empty, others = np.flatnonzero(is_empty), np.flatnonzero(~is_empty)
    on_empty = Spans(edges.starts[empty], edges.ends[empty] + 1)
    rows, edge = on_empty.samples(), empty.repeat(on_empty.sizes)
    is_there = norm(points[:, rows] - tails[:, edge]) < _ON_POINT * samples.allowed[rows]
    # Empty edges in a row have the same next edge among the others.
    following, firsts = np.unique(others.searchsorted(edge[is_there]), return_index=True)
    rows = rows[is_there][firsts]
    own = runs.only(runs.ends.searchsorted(rows))
    behind = np.append(0, edges.starts[others])[following]
    ahead = np.append(edges.ends[others], runs.ends[-1])[following]
    behind, ahead = np.maximum(behind, own.starts), np.minimum(ahead, own.ends)
    turns = angle_between(points[:, rows] - points[:, behind], points[:, ahead] - points[:, rows])
    is_sharp = turns > _LEAST_TURN
    return rows[is_sharp], behind[is_sharp], ahead[is_sharp]
