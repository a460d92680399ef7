"""Other people's files, read from the folder that ``NUCC_TEST_DATA`` names.

They are not part of the project. ``docs/measurements.md`` says where each comes from.
"""

import json
import os
from pathlib import Path

import numpy as np

FOLDER = Path(os.environ["NUCC_TEST_DATA"]) if os.environ.get("NUCC_TEST_DATA") else None
_METRES_PER_DEGREE = 111_320


def path(name: str) -> Path:
    """One of the files."""
    if FOLDER is None:
        raise FileNotFoundError("set NUCC_TEST_DATA to the folder with the real files")
    return FOLDER / name


def rings(name: str) -> list[np.ndarray]:
    """The closed lines of a GeoJSON file, in degrees. Each repeats its first point."""

    def flatten(nested: list) -> list[np.ndarray]:
        if isinstance(nested[0][0], list):
            return [ring for part in nested for ring in flatten(part)]
        return [np.array([(x, y, 0) for x, y in nested], dtype=float)]

    features = json.loads(path(name).read_text(encoding="utf-8"))["features"]
    return [ring for feature in features for ring in flatten(feature["geometry"]["coordinates"])]


def outlines(name: str) -> list[np.ndarray]:
    """Those of a file's closed lines that have 8 points or more, without the repeat."""
    return [ring[:-1] for ring in rings(name) if len(ring) > 8]


def circuit(name: str) -> np.ndarray:
    """A racing circuit in metres, without the repeat of its first point."""
    ring = rings(name)[0][:-1]
    centre = ring.mean(axis=0)
    return (ring - centre) * _METRES_PER_DEGREE * (np.cos(np.radians(centre[1])), 1, 1)


def volcano() -> np.ndarray:
    """``(85, 61, 3)`` in metres: the rows that every fourth one spans."""
    heights = np.loadtxt(path("volcano.csv"), delimiter=",", skiprows=1)[:85]
    return np.dstack([*(10.0 * np.indices(heights.shape)), heights])


def part(name: str) -> tuple[np.ndarray, list[list[int]]]:
    """A binary STL file as Blender's importer leaves it: only equal vertices are one."""
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.frombuffer(path(f"{name}.stl").read_bytes(), record, offset=84)["corners"]
    vertices, faces = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return vertices.astype(float), [f for f in faces.reshape(-1, 3).tolist() if len(set(f)) == 3]


def airfoil(name: str) -> np.ndarray:
    """``(n, 3)``, from the trailing edge round to it again."""
    return np.pad(np.loadtxt(path(name), skiprows=1), ((0, 0), (0, 1)))
