"""A verdict in doubt gets more runs, a clear one does not, and the stated rates hold."""

import math
import re

import numpy as np
import pytest

import varred_helpers as vr
from varred_helpers.checker import trial_runs
from varred_helpers.checker.grading import Goal, Grader, Runs
from varred_helpers.checker.trial_runs import LOOKS

# Whole runs with mean 0 and variance 1. The last two have kurtosis 6, as the course's worst do.
SHAPES = {
    "normal": lambda rng, size: rng.standard_normal(size),
    "skewed": lambda rng, size: (rng.gamma(2, size=size) - 2) / math.sqrt(2),
    "heavy-tailed": lambda rng, size: rng.standard_t(6, size) / math.sqrt(1.5),
}
each_shape = pytest.mark.parametrize("shape", SHAPES)


def simulate(shape, checks, reps=1000, variance=1, claimed=1, bias=0):
    """The share of checks that pass, and the share that end at the first look."""
    rng, goal = np.random.default_rng(0), Goal(0, target_variance=1, n=1, reps=reps)
    outcomes = []
    for _ in range(checks):
        values = errors = np.empty(0)
        for multiple in LOOKS:
            more = reps * multiple - len(values)
            values = np.append(values, bias + math.sqrt(variance) * SHAPES[shape](rng, more))
            # As noisy as an error from 16 batches.
            errors = np.append(errors, claimed * np.sqrt(variance * rng.chisquare(15, more) / 15))
            grader = Grader(Runs(values, errors, 1, True, False), goal)
            if not grader.in_doubt:
                break
        outcomes.append((grader.passed, multiple == 1))
    return np.mean(outcomes, axis=0)


@pytest.mark.full
@each_shape
@pytest.mark.parametrize("reps", [200, 1000])
def test_an_answer_exactly_on_its_target_fails_under_once_in_2000(shape, reps):
    passed, at_once = simulate(shape, 6000, reps)
    assert passed >= 1 - 1 / 2000
    assert at_once > (0.9 if shape == "normal" else 0.3)


@pytest.mark.full
@each_shape
@pytest.mark.parametrize("flaw", [{"variance": 1.04}, {"claimed": 0.98}, {"bias": 0.08}], ids=str)
def test_a_harmless_flaw_passes_99_times_in_100(shape, flaw):
    assert simulate(shape, 1000, **flaw)[0] >= 0.99


@pytest.mark.full
@each_shape
@pytest.mark.parametrize(
    "fault", [{"variance": 1.25}, {"claimed": 1.1}, {"claimed": 0.9}, {"bias": 0.2}], ids=str
)
def test_a_serious_fault_fails_90_times_in_100(shape, fault):
    assert simulate(shape, 500, **fault)[0] <= 0.1


def check_normal_runs(variance=1, claimed=1, **options):
    """The verdict, and the runs that it took apart from the two that try the estimator out."""
    calls, sd = [], math.sqrt(variance)

    def answer(n, rng):
        calls.append(n)
        return rng.normal(0, sd), claimed * sd

    return vr.check(answer, 0, 1, n=1, **options), len(calls) - 2


@pytest.mark.parametrize(("variance", "passes"), [(0.5, True), (2, False)])
def test_a_clear_verdict_takes_no_more_than_reps_runs(variance, passes):
    verdict, runs = check_normal_runs(variance, reps=500)
    assert verdict.passed == passes and runs == 500


@pytest.mark.parametrize("fault", [{"variance": 1.25}, {"claimed": 1.1}], ids=str)
def test_a_doubtful_answer_is_run_until_it_fails(fault):
    verdicts, runs = zip(*(check_normal_runs(**fault, rng=seed) for seed in range(10)), strict=True)
    assert sum(map(bool, verdicts)) <= 2 and 1000 < max(runs) <= 8000
    assert all(f"in {count:,} runs" in v.message for v, count in zip(verdicts, runs, strict=True))


def test_the_clock_matters_only_at_the_time_limit(monkeypatch):
    def at_a_pace(seconds_a_run):
        clock = iter(range(10**6))
        monkeypatch.setattr(trial_runs, "monotonic", lambda: next(clock) * seconds_a_run)
        return check_normal_runs(variance=1.2)

    verdict, runs = at_a_pace(0)
    assert runs > 1000 and at_a_pace(24 / runs) == (verdict, runs)
    verdict, runs = at_a_pace(0.024)
    assert f"time for only {runs:,} runs" in verdict.message


def test_a_pass_claims_no_more_than_it_saw():
    def bounds(reps):
        verdict, _ = check_normal_runs(variance=1.02, claimed=1.02, reps=reps)
        return np.array(re.findall(r"within (\d+)%", verdict.message), dtype=int)

    assert len(bounds(100)) == 2 and all(bounds(100) > bounds(4000)) and all(bounds(4000) >= 2)


@pytest.mark.parametrize(
    ("variance", "words"),
    [
        (0.5, "0.5, beats the target of 1."),
        (0.95, "0.95, meets the target of 1, to within 10%."),
        (1.05, "1.05, passes: allowing for noise, it meets the target of 1 (within 15%)."),
        (2, "2, misses the target of 1."),
    ],
)
def test_a_variance_just_above_its_target_reads_as_a_pass(variance, words):
    values = np.resize([-1, 1], 1000) * math.sqrt(variance * 0.999)
    goal = Goal(0, target_variance=1, n=1, needs_std_error=False)
    grader = Grader(Runs(values, None, 1, True, False), goal)
    assert words in grader.message and grader.passed == (variance < 2)
