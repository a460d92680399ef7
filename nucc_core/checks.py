"""Turning what a caller passes into arrays, or saying what is wrong with it."""

import reprlib
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats, Ints, flags_at, starts_of
from .errors import InputError
from .settings import LARGEST, check_flag
from .topology.mesh import Mesh


def as_numbers(name: str, value: ArrayLike) -> Floats:
    """Finite real numbers in double precision. May be the caller's own array: do not write."""
    value = _unmasked(name, value)
    try:
        array = np.asarray(value)
        if array.dtype.kind not in "iufO":
            raise TypeError(array.dtype)
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{name} is not a regular array of real numbers; pass rows of numbers of equal length"
        ) from error
    if array.size and not -LARGEST <= array.min() <= array.max() <= LARGEST:
        place = tuple(np.argwhere(np.atleast_1d(~(abs(array) <= LARGEST)))[0])
        raise InputError(
            f"{name}[{', '.join(map(str, place))}] is {np.atleast_1d(array)[place]}; "
            f"remove it, or replace it with a finite number below {LARGEST:g}"
        )
    return array


def as_points(name: str, value: ArrayLike, *axes: str | int) -> Floats:
    """Numbers with these axes, each a name or a size. The last holds the coordinates."""
    points = as_numbers(name, value)
    if points.shape == (0,) and len(axes) == 2:
        return points.reshape(0, 3)
    sizes_fit = all(
        isinstance(axis, str) or axis == size
        for axis, size in zip(axes, points.shape, strict=False)
    )
    if points.ndim != len(axes) or not sizes_fit or not points.shape[-1]:
        raise InputError(
            f"{name} has shape {points.shape}; pass an array of shape ({', '.join(map(str, axes))})"
        )
    return points


def as_curves(name: str, curves: Iterable[ArrayLike]) -> tuple[Floats, Ints]:
    """The ``(n, dim)`` points of all curves, one after another, and each curve's length."""
    if not isinstance(curves, Iterable):
        raise InputError(
            f"{name} is {reprlib.repr(curves)}; pass a list of arrays of shape (n, dim)"
        )
    given = [_unmasked(f"{name}[{i}]", curve) for i, curve in enumerate(curves)]
    try:
        # All at once if all is well: thousands of short curves would spend their time on checks.
        points = as_points(name, np.concatenate(given), "n", "dim")
    except (TypeError, ValueError):
        each = [as_points(f"{name}[{i}]", curve, "n", "dim") for i, curve in enumerate(given)]
        filled = [curve for curve in each if len(curve)] or [np.empty((0, 3))]
        for i, curve in enumerate(each):
            if len(curve):
                as_points(f"{name}[{i}]", curve, "n", filled[0].shape[1])
        points = np.concatenate(filled)
    return points, np.fromiter(map(len, given), np.intp)


def as_flags(name: str, value: bool | Iterable[bool], count: int) -> Flags:
    """``count`` flags, from one for all or one for each."""
    if not isinstance(value, Iterable):
        return np.full(count, check_flag(name, value))
    flags = [check_flag(f"{name}[{i}]", flag) for i, flag in enumerate(value)]
    if len(flags) != count:
        raise InputError(f"{name} has {len(flags)} flags; pass {count}, or one True or False")
    return np.array(flags, dtype=bool)


def as_index_flags(name: str, value: Iterable[int], count: int) -> Flags:
    """A flag for each point, set at these indices. Negative ones count from the end."""
    indices = _as_integers(name, value)
    if indices.ndim != 1:
        raise InputError(f"{name} has shape {indices.shape}; pass a flat list of point indices")
    if (outside := (indices < -count) | (indices >= count)).any():
        place = outside.argmax()
        raise InputError(
            f"{name}[{place}] is {indices[place]}, but there are {count} points; "
            f"use an index from 0 to {count - 1}"
        )
    return flags_at(indices, count)


def as_mesh(faces: Iterable[Iterable[int]], vertex_count: int) -> Mesh:
    """The mesh with these faces, each a list of vertices."""
    flat: Iterable[int]
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        sizes, flat = np.full(len(faces), faces.shape[1]), faces.ravel()
    else:
        try:
            rows = list(map(tuple, faces))
        except TypeError as error:
            raise InputError("faces is not a list of faces; pass a list of index lists") from error
        sizes, flat = np.fromiter(map(len, rows), np.intp), list(chain.from_iterable(rows))
    corner_verts = _as_integers("faces", flat)
    if corner_verts.ndim != 1:
        raise InputError("faces is nested too deeply; pass a list of index lists")
    if (outside := (corner_verts < 0) | (corner_verts >= vertex_count)).any():
        corner = outside.argmax()
        face = np.searchsorted(starts_of(sizes), corner, side="right") - 1
        raise InputError(
            f"faces[{face}] has vertex {corner_verts[corner]}, but there are {vertex_count} "
            f"vertices; use indices from 0 to {vertex_count - 1}"
        )
    return Mesh.from_faces(vertex_count, sizes, corner_verts)


def as_edge_weights(
    creases: Iterable[Iterable[int]], weights: ArrayLike | None, mesh: Mesh
) -> Floats:
    """Each edge's crease weight. A crease that is listed twice has the greater of its weights."""
    edges = _as_edges("creases", creases, mesh)
    given = np.ones(len(edges)) if weights is None else as_numbers("crease_weights", weights)
    if given.shape != edges.shape:
        raise InputError(
            f"crease_weights has shape {given.shape}; pass one weight for each of the "
            f"{len(edges)} creases"
        )
    if (outside := (given < 0) | (given > 1)).any():
        place = outside.argmax()
        raise InputError(f"crease_weights[{place}] is {given[place]}; use a weight from 0 to 1")
    edge_weights = np.zeros(len(mesh.edges))
    np.maximum.at(edge_weights, edges, given)
    return edge_weights


def _unmasked(name: str, value: Any) -> Any:
    """What NumPy would misread: an iterator becomes a list, and a masked entry is refused."""
    if type(value) is np.ndarray:
        return value
    if isinstance(value, np.ma.MaskedArray) and np.ma.is_masked(value):
        place = np.argwhere(np.atleast_1d(value.mask))[0]
        raise InputError(f"{name}[{', '.join(map(str, place))}] is masked; remove it, or fill it")
    return list(value) if isinstance(value, Iterator) else value


def _as_edges(name: str, value: Iterable[Iterable[int]], mesh: Mesh) -> Ints:
    """The edges between these pairs of vertices, in a mesh from `as_mesh`, whose are sorted."""
    pairs = _as_integers(name, value)
    if pairs.shape != (0,) and pairs.shape[1:] != (2,):
        raise InputError(f"{name} has shape {pairs.shape}; pass a list of vertex pairs")
    pairs, scale = pairs.reshape(-1, 2), np.array([mesh.vertex_count, 1])
    wanted, present = np.sort(pairs) @ scale, mesh.edges @ scale
    in_range = ((pairs >= 0) & (pairs < mesh.vertex_count)).all(axis=1)
    if (missing := ~(in_range & np.isin(wanted, present))).any():
        place = missing.argmax()
        raise InputError(
            f"{name}[{place}] is {tuple(pairs[place].tolist())}, which is no edge of the faces; "
            "name two vertices that follow one another in a face"
        )
    edges: Ints = np.searchsorted(present, wanted)
    return edges


def _as_integers(name: str, value: Iterable[object]) -> Ints:
    problem = f"{name} is not a list of indices; pass whole numbers"
    value = _unmasked(name, value)
    try:
        array = np.asarray(value if isinstance(value, np.ndarray) else list(value))
    except (TypeError, ValueError) as error:
        raise InputError(problem) from error
    if array.size and array.dtype.kind not in "iu":
        raise InputError(f"{problem}, not {array.dtype.name}")
    return array.astype(np.intp)
