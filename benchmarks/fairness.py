"""How close Fair and Shape come to a model's cage, and how much more they bend than the peer."""

from types import ModuleType

from examples import shapes
from tools import fairness, measures, real_data

from . import workloads
from .timing import print_table

_MODELS = ("Suzanne", "Spot", "low-poly Spot", "car")


def report(nucc: ModuleType) -> None:
    """Print the tables. Those rows that need the real files are left out without them."""
    workloads.fresh_scene()
    rows = []
    for name in _MODELS if real_data.FOLDER else _MODELS[:1]:
        cage = fairness.model(name)
        peer = fairness.of_peer(cage)
        results = (fairness.of_ours(nucc, cage, method=method) for method in ("fair", "shape"))
        cells = (
            f"{peer.distance / distance:.2f}, {bend / peer.bend:.3f}, {angle:.0f}°"
            for distance, bend, angle in results
        )
        rows.append([name, *cells, f"{peer.angle:.0f}°"])
    header = ["cage", "Fair: times closer, bend, largest angle", "Shape", "the peer's angle"]
    print_table("Fairness, beside Subdivision Surface", header, rows)

    counts = (6, 12, 24, 48)
    tori = (nucc.refine_grid(shapes.torus(2 * n, n), 3, closed=True, method="fair") for n in counts)
    errors = [measures.rms(measures.distances_to_torus(torus)) for torus in tori]
    orders = ["", *(f"{order:.1f}" for order in measures.orders(errors))]
    rows = [
        [f"{2 * n} × {n}", f"{error:.2g}", order]
        for n, error, order in zip(counts, errors, orders, strict=True)
    ]
    print_table("Fair on a torus", ["quads", "RMS error", "order"], rows)
