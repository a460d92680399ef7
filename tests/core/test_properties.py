"""What must hold for all inputs. A NumPy warning fails a test, as every warning does."""

import warnings

import messy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from nucc_core import KeepSizeWarning, refine_curve, refine_grid, refine_mesh, refine_values

SEEDS = st.integers(0, 2**32)
SHAPE_SETTINGS = st.fixed_dictionaries(
    {
        "levels": st.integers(1, 3),
        "epsilon": st.sampled_from([0, 0.25, 3]),
        "spacing": st.sampled_from(["centripetal", "uniform", "chord"]),
        "roundness": st.sampled_from([0, 0.4, 1]),
        "corner_angle": st.sampled_from([np.pi, 2]),
    }
)
ANY_SETTINGS = st.builds(
    lambda settings, method, keep_size: settings | {"method": method, "keep_size": keep_size},
    SHAPE_SETTINGS,
    st.sampled_from(["shape", "axes", "fair", "through"]),
    st.booleans(),
)
# Per Axis depends on the axes, by design.
FREE_SETTINGS = st.builds(
    lambda settings, method: settings | {"method": method},
    SHAPE_SETTINGS,
    st.sampled_from(["shape", "fair", "through"]),
)


def on_any_mesh(settings):
    return settings | {"method": "fair"} if settings["method"] == "through" else settings


def assert_follows_similarities(refine, points, rng):
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0] * rng.choice([-1, 1])
    scale, shift = 10 ** rng.uniform(-6, 6), 10 * rng.normal(size=3)
    moved = refine((points @ turn + shift) * scale) / scale - shift
    assert abs(moved - refine(points) @ turn).max() < 1e-9


@given(SEEDS, FREE_SETTINGS, st.integers(2, 9), st.booleans())
def test_curves_follow_similarities_and_reversal(seed, settings, count, closed):
    def refine(points):
        return refine_curve(points, closed=closed, **settings)

    rng = np.random.default_rng(seed)
    points = rng.normal(size=(count, 3))
    assert_follows_similarities(refine, points, rng)
    backward = np.roll(refine(points[::-1])[::-1], closed * (1 - 2 ** settings["levels"]), axis=0)
    assert abs(backward - refine(points)).max() < 1e-9


@given(SEEDS, FREE_SETTINGS, st.booleans())
def test_grids_follow_similarities_and_reversal(seed, settings, closed):
    def refine(points):
        return refine_grid(points, closed=(False, closed), **settings)

    rng = np.random.default_rng(seed)
    points = rng.normal(size=(4, 5, 3))
    assert_follows_similarities(refine, points, rng)
    assert abs(refine(points[::-1])[::-1] - refine(points)).max() < 1e-9


@given(SEEDS, FREE_SETTINGS, st.sampled_from(list(messy.ALL)))
def test_meshes_follow_similarities_and_turning_inside_out(seed, settings, name):
    def refine(points):
        return refine_mesh(points, faces, **on_any_mesh(settings)).vertices

    (vertices, faces), rng = messy.ALL[name], np.random.default_rng(seed)
    points = vertices + 0.05 * rng.normal(size=vertices.shape)
    assert_follows_similarities(refine, points, rng)
    inside_out = refine_mesh(
        points, [face[::-1] for face in faces], **on_any_mesh(settings)
    ).vertices
    assert abs(inside_out - refine(points))[: len(points)].max() < 1e-9


def assert_bounded(refined, cage, settings):
    cage, refined = cage.reshape(-1, 3), refined.reshape(-1, 3)
    # The paper's masks scale with the distance from the origin.
    reach = abs(cage).max() if settings["method"] == "axes" else np.ptp(cage, axis=0).max()
    margin = 2 * reach + 1e-14 * abs(cage).max()
    assert (refined >= cage.min(axis=0) - margin).all()
    assert (refined <= cage.max(axis=0) + margin).all()


@pytest.mark.parametrize("kind", ["curve", "grid", "mesh"])
@given(seed=SEEDS, settings=ANY_SETTINGS, closed=st.booleans())
def test_degenerate_geometry_gives_finite_bounded_results(kind, seed, settings, closed):
    rng = np.random.default_rng(seed)
    vertices, faces = list(messy.ALL.values())[seed % len(messy.ALL)]
    cage = messy.degenerate(rng, *{"curve": [12], "grid": [4, 5], "mesh": [len(vertices)]}[kind])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", KeepSizeWarning)
        if kind == "mesh":
            refined = refine_mesh(cage, faces, **on_any_mesh(settings)).vertices
        else:
            refined = (refine_curve if kind == "curve" else refine_grid)(
                cage, closed=closed, **settings
            )
    assert_bounded(refined, cage, settings)


@given(st.lists(st.floats(-1e38, 1e38), min_size=6, max_size=12), FREE_SETTINGS)
def test_any_finite_numbers_give_finite_results(numbers, settings):
    assert np.isfinite(refine_values(numbers, 3).values).all()
    assert np.isfinite(refine_curve(np.resize(numbers, (7, 2)), **settings)).all()
    faces = messy.TIDY["fans"][1]
    assert np.isfinite(
        refine_mesh(np.resize(numbers, (12, 3)), faces, **on_any_mesh(settings)).vertices
    ).all()
