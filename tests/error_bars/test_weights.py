"""Weighted means, their diagnostics, and the repairs for bad weights."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from known_answers.problems import T3
from scipy import stats
from support import NORMAL, assert_close, assert_mean, identity

import varred_helpers as vr
from varred_helpers.error_bars import tails


@pytest.mark.parametrize("offset", [-2000, 0, 2000])
def test_normalized_weights_at_any_scale(offset):
    estimate = vr.weighted_mean([0, 4], np.log([1, 3]) + offset)
    assert estimate.value == pytest.approx(3)
    assert estimate.diagnostics["ess"] == pytest.approx(1.6)
    assert estimate.diagnostics["log_z"] == pytest.approx(offset + np.log(2))


def test_weights_that_are_not_normalized():
    estimate = vr.weighted_mean([1, 3], np.log([2, 4]), normalize=False)
    assert (estimate.value, estimate.std_error) == pytest.approx((7, 5))


@pytest.mark.parametrize("hidden", [np.inf, np.nan])
def test_a_zero_weight_hides_its_value(hidden):
    assert vr.weighted_mean([1, hidden, 3], [0, -np.inf, 0]).value == pytest.approx(2)


@pytest.mark.parametrize("normalize", [True, False])
def test_constant_weights_and_columns_give_the_plain_mean(normalize):
    values = np.random.default_rng(1).normal(size=(500, 1))
    estimate = vr.weighted_mean(values, np.zeros((500, 1)), normalize)
    assert (estimate.value, estimate.std_error) == pytest.approx(
        (values.mean(), *stats.sem(values))
    )
    assert estimate.diagnostics["ess"] == pytest.approx(500)


@pytest.mark.parametrize(
    ("values", "log_weights", "message"),
    [
        ([1, 2, 3], [0, np.nan, 0], "log_weights is NaN at index 1"),
        ([1, 2, 3], [0, 0, np.inf], "log_weights is inf at index 2"),
        ([1, 2, np.nan], [0, 0, 0], "values is NaN at index 2"),
        ([1, 2, 3], [0, 0], "one entry for each"),
        ([], [], "values must have shape"),
        (np.ma.masked_less([1, 2], 2), [0, 0], "masked"),
    ],
)
def test_bad_arrays_are_located(values, log_weights, message):
    with pytest.raises(ValueError, match=message):
        vr.weighted_mean(values, log_weights)


@pytest.mark.parametrize("method", [vr.importance, vr.self_normalized])
def test_f_is_not_called_outside_the_targets_support(method):
    estimate = method(np.sqrt, stats.expon(), stats.t(3, loc=1), 10_000, rng=1)
    assert_close(estimate, np.sqrt(np.pi) / 2)  # a negative x would be an error here


def test_several_quantities_when_a_whole_block_misses_the_support():
    with vr.quiet():
        runs = vr.importance(
            lambda x: np.column_stack([x, x]), stats.uniform(4, 1), NORMAL, 2**15, reps=12, rng=1
        )
    assert runs.value.shape == (12, 2) and (runs.value == 0).any() and runs.value.any()


def test_a_target_that_gives_nan_is_located():
    with pytest.raises(ValueError, match=r"target is NaN at x = -"):
        vr.self_normalized(identity, np.log, NORMAL, 100, rng=1)


@pytest.mark.parametrize("n", [100, 1000, 10_000])
@pytest.mark.parametrize(
    "dist", [stats.pareto(1.3), stats.lognorm(1), stats.expon(), stats.beta(1, 3)]
)
def test_pareto_k_and_smoothing_agree_with_arviz(dist, n):
    log_weights = np.log(dist.rvs(n, random_state=1))
    theirs, k = array_stats.psislw(-log_weights)
    assert vr.pareto_k(np.exp(log_weights)) == pytest.approx(k, abs=1e-3)
    ours = np.exp(vr.pareto_smooth(log_weights))
    assert ours / ours.sum() == pytest.approx(np.exp(theirs), rel=1e-2)


def test_an_estimate_reports_the_k_of_its_terms_not_of_its_weights():
    z = np.random.default_rng(1).normal(6, 1, 10_000)
    weights = np.exp(18 - 6 * z)
    estimate = vr.weighted_mean(z > 6, np.log(weights), normalize=False)
    assert estimate.diagnostics["pareto_k"] == pytest.approx(
        vr.pareto_k(weights * (z > 6)), abs=1e-3
    )
    assert estimate.diagnostics["pareto_k"] < 0.5 < 1 < vr.pareto_k(weights)


def test_tails_that_cannot_be_fitted():
    assert np.isnan([vr.pareto_k(np.ones(1000)), vr.pareto_k([1, 2, 3])]).all()
    for log_weights in (np.zeros(1000), np.full(100, -np.inf), np.arange(4.0)):
        assert (vr.pareto_smooth(log_weights) == log_weights).all()


def test_ess_recognizes_log_weights():
    with pytest.raises(ValueError, match="logarithms"):
        vr.ess([-1, -2])


def test_a_defensive_mixture_bounds_the_weights_and_draws_from_its_own_density():
    mixture = vr.defensive(T3.dist, NORMAL, share=0.2)
    x = mixture.rvs(20_000, random_state=1)
    assert np.exp(T3.dist.logpdf(x) - mixture.logpdf(x)).max() <= 5 + 1e-12
    assert stats.kstest(x, lambda x: 0.2 * T3.dist.cdf(x) + 0.8 * NORMAL.cdf(x)).pvalue > 1e-4
    with vr.quiet():
        assert_mean(vr.importance(np.cos, NORMAL, mixture, 100, reps=1000, rng=1).value, np.e**-0.5)


def fit_exponentials(x, weights):
    return [stats.expon(scale=(weights @ x).mean())] * 10


def test_cross_entropy_finds_a_rare_sum_and_counts_its_fitting():
    total = vr.counted(lambda x: x.sum(axis=1))
    estimate = vr.cross_entropy(total, 40, [stats.expon()] * 10, fit_exponentials, 20_000, rng=1)
    assert_close(estimate, 3.925932e-9)
    assert estimate.std_error < 0.05 * estimate.value
    assert estimate.n == total.evaluations == 20_000
    assert estimate.diagnostics["levels"][-1] == 40 and estimate.diagnostics["fitting_cost"] > 0


def test_cross_entropy_is_unbiased():
    def fit(x, weights):
        return stats.Normal(mu=weights @ x)

    runs = vr.cross_entropy(identity, 4, NORMAL, fit, 2000, reps=200, rng=1)
    assert_mean(runs.value, NORMAL.sf(4))


def test_cross_entropy_says_when_it_never_reaches_the_event():
    with vr.quiet():
        estimate = vr.cross_entropy(identity, 8, NORMAL, lambda x, weights: NORMAL, 2000, rng=1)
    assert any("not reached" in sentence for sentence in estimate.warnings)


@pytest.mark.parametrize("order", ["random", "increasing", "largest every 16th", "ties"])
def test_pareto_k_of_a_long_sample_rests_on_its_largest_values_in_any_order(order):
    values = np.random.default_rng(1).random((2, 8000)) ** -0.5
    if order == "ties":
        values = np.maximum(values, 8)
    elif order != "random":
        values.sort()
    if order == "largest every 16th":
        values = values[:, ::-1].reshape(2, 16, -1).mT.reshape(2, -1)
    tail = np.sort(values)[:, -tails.tail_length(8000) - 1 :]
    expected, _, _ = tails.fit_upper_tail(tail, length=tails.tail_length(8000))
    assert vr.pareto_k(values) == pytest.approx(expected)
