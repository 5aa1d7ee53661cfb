"""What is particular to antithetic pairs, controls, strata and point sets."""

from functools import partial

import numpy as np
import pytest
from known_answers.problems import CIRCLE
from scipy import stats
from support import NORMAL, UNIFORM, assert_close, assert_mean, identity

import varred_helpers as vr

LINEAR, SQUARE = (identity, 1 / 2), (np.square, 1 / 3)


@pytest.mark.parametrize("dist", [UNIFORM, stats.uniform(2, 5), stats.norm(3, 2)])
def test_antithetic_pairs_cancel_a_linear_function(dist):
    estimate = vr.antithetic(identity, dist, 1000, rng=1)
    assert estimate.value == pytest.approx(dist.mean(), rel=1e-14) and estimate.std_error == 0


def test_several_controls_match_a_least_squares_fit():
    estimate = vr.control_variates(np.exp, UNIFORM, 100, [LINEAR, SQUARE], rng=1)
    u = np.random.default_rng(1).random(100)
    design = np.column_stack([np.ones(100), u - 1 / 2, u**2 - 1 / 3])
    fit, (squares,), *_ = np.linalg.lstsq(design, np.exp(u))
    assert [estimate.value, *estimate.diagnostics["beta"]] == pytest.approx(fit)
    variance = squares / 97 * np.linalg.inv(design.T @ design)[0, 0]
    assert (estimate.std_error, estimate.dof) == pytest.approx((np.sqrt(variance), 97))


@pytest.mark.parametrize(
    "controls",
    [
        [LINEAR, LINEAR],
        [LINEAR, (lambda u: 3 - 2 * u, 2)],
        [LINEAR, (lambda u: 7, 7)],
        [LINEAR, (lambda u: np.sin(u) ** 2 + np.cos(u) ** 2, 1)],
        [(lambda u: 1e-150 * u, 0.5e-150)],
        [(lambda u: np.column_stack([u, -u]), [0.5, -0.5])],
        LINEAR,
    ],
)
def test_redundant_or_rescaled_controls_change_nothing(controls):
    one = vr.control_variates(np.exp, UNIFORM, 500, [LINEAR], rng=1)
    other = vr.control_variates(np.exp, UNIFORM, 500, controls, rng=1)
    assert (other.value, other.std_error, other.dof) == pytest.approx(
        (one.value, one.std_error, 498)
    )


def test_a_perfect_control_is_exact():
    estimate = vr.control_variates(
        lambda u: 2 + 3 * u - u**2, UNIFORM, 1000, [LINEAR, SQUARE], rng=1
    )
    assert estimate.value == pytest.approx(19 / 6, rel=1e-13) and estimate.std_error < 1e-14


@pytest.mark.parametrize(
    ("controls", "beta", "message"),
    [
        ([identity], None, "pairs"),
        (identity, None, "pairs"),
        ([(0.5, identity)], None, r"controls\[0\] must be a function"),
        ([(identity, np.nan)], None, r"mean of controls\[0\]"),
        ([(identity, [1, 2])], None, "2 means"),
        ([LINEAR], [1, 2], "beta"),
    ],
)
def test_bad_controls_are_named(controls, beta, message):
    with pytest.raises((TypeError, ValueError), match=message):
        vr.control_variates(np.exp, UNIFORM, 100, controls, beta)


@pytest.mark.parametrize("edges", [[-np.inf, 0, 1, np.inf], [0, 1]])
def test_edges_are_values_of_x_and_strata_are_weighted_by_their_probability(edges):
    estimate = vr.stratified(np.cos, NORMAL, 1000, edges, rng=1)
    assert list(estimate.diagnostics["counts"]) == [500, 341, 159]
    assert_close(vr.stratified(np.cos, NORMAL, 1000, edges, [100, 100, 800], rng=1), np.e**-0.5)


def test_the_default_is_two_points_in_each_stratum():
    counts = vr.stratified(np.exp, UNIFORM, 101, rng=1).diagnostics["counts"]
    assert (len(counts), counts.min(), counts.sum()) == (50, 2, 101)


def test_a_small_pilot_adds_no_bias():
    with vr.quiet():
        runs = vr.stratified(lambda u: u > 0.9, UNIFORM, 40, 2, "neyman", reps=40_000, rng=1)
    assert_mean(runs.value, 0.1)


@pytest.mark.parametrize("f", [lambda u: 1, lambda u: np.maximum(u, 0.8)])
def test_strata_where_the_pilot_sees_no_variance_keep_their_points(f):
    counts = vr.stratified(f, UNIFORM, 100, 5, "neyman", reps=20, rng=1).diagnostics["counts"]
    assert counts.min() >= 2 and (counts.sum(axis=1) == 90).all()


def test_the_interval_widens_when_one_small_stratum_carries_the_variance():
    estimate = vr.stratified(lambda u: np.maximum(u, 0.75), UNIFORM, 12, 4, rng=1)
    assert estimate.dof == pytest.approx(2)
    assert estimate.ci()[1] - estimate.value == pytest.approx(4.3027 * estimate.std_error, rel=1e-4)


@pytest.mark.parametrize(
    ("strata", "allocation", "message"),
    [
        (51, "proportional", "room for 50 strata"),
        (26, "neyman", "room for 25 strata"),
        (0, "proportional", "strata must be at least 1"),
        ([0, 0.6, 0.4, 1], "proportional", "increasing"),
        ([0, 1, 2], "proportional", "probability zero"),
        (2, "optimal", "allocation must be"),
        (2, [99, 1], r"allocation\[1\] must be at least 2"),
        (2, [40, 40], "adds up to 80"),
        (3, [50, 50], "each of the 3 strata"),
    ],
)
def test_bad_strata_are_named(strata, allocation, message):
    with pytest.raises(ValueError, match=message):
        vr.stratified(CIRCLE.f, UNIFORM, 100, strata, allocation)


@pytest.mark.parametrize(("n", "spent"), [(1000, 512), (1024, 1024), (2047, 1024), (16, 16)])
def test_sobol_rounds_down_to_a_balanced_size(n, spent):
    assert vr.quasi_monte_carlo(np.cos, NORMAL, n, rng=1).n == spent


def test_scrambling_keeps_one_sobol_point_in_every_elementary_box():
    seen = []
    vr.quasi_monte_carlo(lambda x: seen.append(x) or x[:, 0], [UNIFORM] * 2, 16 * 64, rng=1)
    for points in seen[0].reshape(16, 64, 2):
        for columns in (1, 2, 4, 8, 16, 32, 64):
            boxes = np.histogram2d(*points.T, (columns, 64 // columns), [[0, 1], [0, 1]])[0]
            assert (boxes == 1).all()


def test_a_very_rare_stratum_keeps_its_digits():
    runs = vr.stratified(lambda z: z * (z > 7), NORMAL, 1000, [7], [500, 500], reps=50, rng=1)
    assert_mean(runs.value, NORMAL.pdf(7))


@pytest.mark.parametrize(("f", "dist"), [(np.square, NORMAL), (identity, stats.expon())])
def test_thin_strata_do_not_undercover_when_the_last_one_is_unbounded(f, dist):
    truth = dist.expect(f)
    row = vr.compare({"": partial(vr.stratified, f, dist)}, 1000, 2000, truth, rng=1)[""]
    assert row.coverage >= 0.93


def test_an_exact_zero_is_not_left_as_rounding_noise():
    assert vr.control_variates(lambda z: 3 * z, NORMAL, 100, [(identity, 0)], rng=1).value == 0


def test_cross_entropy_names_a_fit_of_the_wrong_dimension():
    with pytest.raises(ValueError, match="fit returns has 2"):
        vr.cross_entropy(identity, 6, NORMAL, lambda x, weights: [NORMAL] * 2, 10_000, rng=1)


def test_a_list_of_one_distribution_can_propose_for_a_single_one():
    def fit(x, weights):
        return [stats.norm(weights @ x)]

    assert_close(vr.cross_entropy(identity, 4, NORMAL, fit, 10_000, rng=1), NORMAL.sf(4))
    assert_close(vr.self_normalized(np.square, NORMAL, [stats.norm(0, 2)], 1000, rng=1), 1)
    assert_close(vr.importance(np.square, [NORMAL], stats.norm(0, 2), 1000, rng=1), 1)


@pytest.mark.parametrize("reps", [None, 3])
def test_an_empty_list_of_controls_is_plain_sampling(reps):
    plain = vr.monte_carlo(np.exp, stats.uniform(), 300, rng=1, reps=reps)
    controlled = vr.control_variates(np.exp, stats.uniform(), 300, [], rng=1, reps=reps)
    assert controlled.value == pytest.approx(plain.value)
    assert controlled.std_error == pytest.approx(plain.std_error)
    assert repr(controlled) == repr(plain)
