import numpy as np
import pytest

from nucc_core import refine_curve, refine_values
from tools import paper
from tools.measures import orders

IMPULSE = np.eye(11)[5]


@pytest.mark.parametrize("mask", ["sinh", "auto"])
@pytest.mark.parametrize("row", range(10))
def test_table_1(row, mask):
    assert paper.largest_error(row, mask=mask) == pytest.approx(paper.PUBLISHED_ERRORS[row], 0.005)


def test_only_auto_keeps_its_order_through_a_zero_crossing():
    def order(mask):
        errors = [
            paper.largest_error(r, lambda t: paper.franke(t) - 0.5, mask=mask) for r in (3, 7)
        ]
        return orders(errors)[0] / 4

    assert order("auto") >= 2.8
    assert order("sinh") < 2.4


def test_exp_mask_has_order_3_on_monotone_data():
    errors = [
        paper.largest_error(row, lambda t: t + np.sin(t) / 2, mask="exp") for row in (2, 3, 4)
    ]
    assert orders(errors).min() >= 2.8


@pytest.mark.parametrize(("epsilon", "peak"), [(1, 0.8278), (np.inf, 0.75)])
def test_peak_of_the_impulse(epsilon, peak):
    values = refine_values(IMPULSE, 10, epsilon=epsilon, mask="sinh").values
    assert values.max() == pytest.approx(peak, abs=5e-5)


def test_divided_differences_converge():
    def slopes(levels):
        values, positions = refine_values(IMPULSE, levels, epsilon=1, mask="sinh")
        return (positions[1:] + positions[:-1]) / 2, np.diff(values) / np.diff(positions)

    jumps = [abs(np.diff(slopes(levels)[1])).max() for levels in range(5, 10)]
    gaps = [abs(np.interp(slopes(n)[0], *slopes(n + 1)) - slopes(n)[1]).max() for n in range(5, 10)]
    assert orders(jumps).min() > 0.9
    assert orders(gaps).min() > 0.9


def test_a_mask_out_of_range_gives_way_to_chaikin():
    # At the middle sample x² is -π², where the sinh mask divides by sin(π).
    samples = [0, 0, 1 - np.pi**2 / 2, 1, 1 - np.pi**2 / 2, 0, 0]
    values, positions = refine_values(samples, 1, mask="sinh")
    assert values[positions == 3.25] == pytest.approx(0.75 * samples[3] + 0.25 * samples[4])


def test_closed_data_wraps_round():
    samples = 2 + np.sin(np.arange(8) * np.pi / 4)
    values, positions = refine_values(samples, 2, closed=True)
    assert positions.tolist() == [(j + 0.5) / 4 for j in range(32)]
    assert np.allclose(values, refine_values(np.tile(samples, 3), 2).values[33:65])


def test_any_axis_is_refined_like_single_rows():
    samples = np.random.default_rng(0).normal(size=(2, 6, 3))
    values = refine_values(samples, 2, axis=1).values
    assert values.shape == (2, 22, 3)
    assert np.array_equal(values[1, :, 2], refine_values(samples[1, :, 2], 2).values)


def test_level_0_returns_the_samples():
    values, positions = refine_values([3, 1, 2], 0)
    assert (values.tolist(), positions.tolist()) == ([3, 1, 2], [0, 1, 2])


def test_axes_method_ignores_spacing_and_roundness():
    points = np.random.default_rng(0).normal(size=(6, 2))
    plain = refine_curve(points, method="axes")
    assert np.array_equal(plain, refine_curve(points, method="axes", spacing="chord", roundness=1))
    assert np.array_equal(plain[:, :1], refine_curve(points[:, :1], method="axes"))
