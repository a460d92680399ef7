"""A tolerance, Béziers and Weld for lines: how few points, how fast, and how they grow."""

from functools import partial
from typing import Any

import numpy as np
import shapely

from tools import real_data

from .timing import median_seconds, peak_bytes, print_table, verdict

# The last one asks for eight times as many points as the track has.
_TRACK_TOLERANCES = 1.0, 0.1, 0.03, 0.01


def track(count: int) -> np.ndarray:
    """A winding road in metres, with a point every 5 to 15."""
    rng = np.random.default_rng(0)
    heading = np.cumsum(rng.normal(0, 0.3, count))
    steps = np.stack([np.cos(heading), np.sin(heading), 0 * heading], axis=1)
    return np.cumsum(steps * rng.uniform(5, 15, (count, 1)), axis=0)


def regions(count: int) -> list[np.ndarray]:
    """Voronoi cells of about 1 km² with wavy borders of four edges, 5,000 km from the origin."""
    side, shares = count**0.5, np.arange(4)[:, None] / 4
    seeds = shapely.MultiPoint(np.random.default_rng(0).random((count, 2)) * side)
    rings = []
    for cell in shapely.voronoi_polygons(seeds).geoms:
        corners = np.array(cell.intersection(shapely.box(0, 0, side, side)).exterior.coords)[
            :, None
        ]
        ring = ((1 - shares) * corners[:-1] + shares * corners[1:]).reshape(-1, 2)
        rings.append(1000 * (ring + 0.06 * np.sin(7 * ring[:, ::-1])) + 5e6)
    return rings


def report(nucc: Any) -> None:
    """Print the three tables."""
    _counts(nucc)
    _times(nucc)
    _growth(nucc)


def _counts(nucc: Any) -> None:
    tracks, rows = {"a road": track(200)}, []
    if real_data.FOLDER:
        tracks |= {name.title(): real_data.circuit(f"{name}.geojson") for name in ("monaco", "spa")}
    for name, points in tracks.items():
        closed = name != "a road"
        line = shapely.LinearRing if closed else shapely.LineString
        dense = line(nucc.refine_curve(points, 7, closed=closed))
        for tolerance in (0.25, 0.1, 0.01):
            result = nucc.refine_curve(points, closed=closed, tolerance=tolerance)
            knots = nucc.fit_bezier(points, closed=closed, tolerance=tolerance)
            peer = len(dense.simplify(tolerance, preserve_topology=False).coords) - closed
            error = shapely.distance(shapely.points(dense.coords), line(result)).max()
            ratio = len(result) / peer
            counts = (f"{count:,}" for count in (len(knots), len(result), peer))
            cells = f"{ratio:.2f}", verdict(ratio, 1.15), f"{error / tolerance:.2f}"
            rows.append([f"{name}, {len(points)} points", f"{tolerance:g}", *counts, *cells])
    header = ["curve", "tolerance", "Bézier knots", "points", "Douglas-Peucker", "ratio", "target"]
    print_table("Points within a tolerance", [*header, "error / tolerance"], rows)


def _times(nucc: Any) -> None:
    road, rings, rows = track(100_000), regions(2000), []
    level_4 = partial(nucc.refine_curve, road, 4)
    jobs = [
        (
            f"100,000 points, {kind} {tolerance:g}",
            "level 4",
            partial(call, road, tolerance=tolerance),
            level_4,
            target,
        )
        for kind, call, target in (
            ("tolerance", nucc.refine_curve, 3),
            ("Béziers at", nucc.fit_bezier, 20),
        )
        for tolerance in _TRACK_TOLERANCES
    ]
    for name, amount in (("level 2", {"levels": 2}), ("tolerance 2", {"tolerance": 2})):
        plain = partial(nucc.refine_curves, rings, closed=True, **amount)
        jobs.append(
            (f"2,000 regions, Weld, {name}", "no Weld", partial(plain, weld=True), plain, 5)
        )
    for name, base_name, run, base, target in jobs:
        ours, theirs = median_seconds(lambda run=run: run, lambda base=base: base, repeats=5)
        cells = f"{ours:.2f}", base_name, f"{ours / theirs:.1f}", verdict(ours / theirs, target)
        rows.append([name, *cells])
    print_table(
        "Time of a tolerance, Béziers and Weld", ["job", "s", "beside", "ratio", "target"], rows
    )


def _growth(nucc: Any) -> None:
    jobs = {
        "tolerance, from 20,000 points": (partial(nucc.refine_curve, tolerance=0.1), track, 20_000),
        "Béziers, from 10,000 points": (partial(nucc.fit_bezier, tolerance=0.1), track, 10_000),
        "Weld, from 1,000 regions": (
            partial(nucc.refine_curves, closed=True, weld=True),
            regions,
            1000,
        ),
    }
    rows = []
    for name, (call, make, count) in jobs.items():
        small, large = (partial(call, make(size)) for size in (count, 10 * count))
        times = median_seconds(lambda run=small: run, lambda run=large: run, repeats=5)
        ratios = times[1] / times[0], peak_bytes(large)[0] / peak_bytes(small)[0]
        rows.append([name, *(f"{ratio:.1f}" for ratio in ratios), verdict(max(ratios), 13)])
    print_table("Ten times the lines", ["job", "time", "memory", "target"], rows)
