"""Judges an estimator's runs against an exercise's goal, and says what may be at fault."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..error_bars.centered import Centered
from ..inputs.arguments import Array
from ..results.formatting import plus_minus
from . import clues
from .gaps import Gap, between_variances, log_ratio

# The sizes of the faults to catch are for this many first runs, and grow as there are fewer.
REPS = 1000
# In standard deviations of one run. Ratios and fitted coefficients have a small bias.
HARMLESS_BIAS, SERIOUS_BIAS = 0.1, 0.2
# Shares of 95% intervals that miss. Small samples and skewed terms miss a little too often.
HARMLESS_MISSES, SERIOUS_MISSES = 0.15, 0.25
# This many times the target, the scatter could hide a gross bias.
WILD = 1000
ROUNDING = 1e-13
OFF = "Your standard error is off:"


class Goal(NamedTuple):
    """What an estimator must achieve. docs/exercises.md explains each field."""

    truth: float
    target_variance: float | None = None
    plain_variance: float = math.nan
    n: int = 1000
    reps: int = REPS
    needs_std_error: bool = True
    least_share_of_n: float = 0.25
    most_share_of_n: float = math.inf
    symptoms_only: bool = False
    slips: Iterable[Mapping[str, Any]] = ()


class Runs(NamedTuple):
    """What the runs returned, their mean cost, and whether one rng always gives one result."""

    values: Array
    errors: Array | None
    spent: float
    repeatable: bool
    out_of_time: bool


class Grader:
    """Whether the runs have `passed`, whether that is still `in_doubt`, and the `message`."""

    def __init__(self, runs: Runs, goal: Goal) -> None:
        self.runs, self.goal = runs, goal
        self.coarseness = math.sqrt(REPS / goal.reps)
        centered = Centered(runs.values[None])
        self.mean = float(centered.mean[0])
        mean_error = float(centered.std_error()[0])
        sd = mean_error * math.sqrt(centered.n)
        self.sd = 0 if sd <= ROUNDING * abs(goal.truth) else sd
        self.rounding = 0 if self.sd else 1e-9 * abs(goal.truth)
        self.variance = runs.spent * self.sd * self.sd
        self.scores = centered.deviations[0] / (centered.deviations.std() or 1)
        harmless = HARMLESS_BIAS * self.sd + self.rounding
        serious = SERIOUS_BIAS * self.sd * max(self.coarseness, 1) + self.rounding
        self.bias = Gap(abs(self.mean - goal.truth), mean_error, harmless, serious)
        self.gaps = [self.bias]
        self.notes: list[str] = []
        fault = self._fault_in_the_mean() or self._fault_in_the_cost()
        unbiased = True, f"No sign of bias in {centered.n:,} runs."
        findings = [(False, fault)] if fault else [unbiased, self._variance(), self._std_error()]
        self.passed = all(good for good, _ in findings)
        self.in_doubt = self.passed and any(gap.in_doubt for gap in self.gaps)
        # Faults come first, beside the verdict's mark.
        lines = [line for _, line in sorted(findings, key=lambda finding: finding[0])] + self.notes
        lines += [clues.OUT_OF_TIME.format(centered.n)] if runs.out_of_time else []
        lines += [] if runs.repeatable else [clues.UNREPEATABLE]
        self.message = "\n".join(filter(None, lines))

    def _fault_in_the_mean(self) -> str | None:
        goal = self.goal
        scale = goal.plain_variance if goal.target_variance is None else goal.target_variance
        if not self.bias.fails and not self.variance > WILD * scale > 0:
            return None
        average = f"Your runs average {plus_minus(self.mean, self.bias.error)}"
        zeros = np.mean(self.runs.values == 0)
        if zeros > 0.5:
            self._blame("mean", 0, 0, [(0, clues.ZEROS)])
            return f"{zeros:.1%} of your runs gave exactly 0."
        if not self.bias.fails:
            if not math.isnan(goal.plain_variance) and not self._excess(goal.plain_variance).fails:
                return None
            wild = f"{average}. They scatter far too widely to show if that is right."
            return f"{wild}\n{self._variance()[1]}".strip()
        # An unbiased estimator falls short too, if its mean rests on draws too rare to be seen.
        # Its average is then less certain than it looks.
        skewed = np.mean(self.scores**3) * np.sign(self.mean - goal.truth) < -2
        side = "high" if self.mean > goal.truth else "low"
        self._blame("mean", self.mean, self.bias.chance * (2 if skewed else 1), self._bias_clues())
        if skewed:
            return f"{average}, too {side}, and a few lie far from the rest."
        return f"Biased. {average}, which is too {side}."

    def _fault_in_the_cost(self) -> str | None:
        spent, n = self.runs.spent, self.goal.n
        if spent > self.goal.most_share_of_n * n:
            return f"Over budget: a run spends {spent:,.0f} when n is {n:,}. Spend about n in all."
        if spent > self.goal.least_share_of_n * n:
            return None
        use = f"ran on only {spent:.3g} points a run" if spent else "was never called"
        return f"The counted function {use}. Use it for every evaluation, and spend n."

    def _variance(self) -> tuple[bool, str]:
        target, variance = self.goal.target_variance, self.variance
        if target is None:
            return True, ""
        excess = self._excess(target)
        self.gaps.append(excess)
        message = f"The variance at equal cost, {variance:.3g}, {_standing(excess, target)}."
        share = self.runs.spent / self.goal.n
        if share > 1.01:
            message += f" (It spends {self.runs.spent:,.0f} evaluations when n is {self.goal.n:,}.)"
        if excess.fails:
            # If the extra cost explains it, a slip with the same variance is a coincidence.
            wasteful = abs(excess.size - log_ratio(share, 1)) < excess.chance
            usual = [(self.goal.plain_variance, clues.PLAIN)]
            self._blame("" if wasteful else "variance", variance, variance * excess.chance, usual)
            self._blame("", 0, 0, [(0, clues.WASTE)] if wasteful else [])
        return not excess.fails, message

    def _std_error(self) -> tuple[bool, str]:
        errors = self.runs.errors
        if errors is None:
            needed = self.goal.needs_std_error
            return not needed, "Return its standard error too." if needed else ""
        if errors.min() < 0:
            return False, f"{OFF} it must not be negative."
        claimed = float(np.hypot.reduce(errors)) / math.sqrt(len(errors))
        if not self.sd and claimed <= self.rounding:
            return True, "Your standard error is 0, and so is the scatter of the runs."
        erratic = np.median(errors) < 0.7 * claimed
        if erratic:
            missed = float(np.mean(abs(self.runs.values - self.goal.truth) > 1.96 * errors))
            error = math.sqrt(missed * (1 - missed) / len(errors))
            misses = Gap(missed, error, HARMLESS_MISSES, SERIOUS_MISSES)
            self.gaps.append(misses)
            if misses.fails:
                self._blame("", 0, 0, [(0, clues.ERRATIC)])
                return False, f"{OFF} {1 - missed:.0%} of its 95% intervals cover."
        size = 2 * abs(log_ratio(claimed, self.sd))
        influence = self.scores**2 - (errors / (claimed or 1)) ** 2
        # More runs bring no stricter demand, since sound error formulas are a few percent off.
        gap = between_variances(size, influence, max(self.coarseness, 1))
        self.gaps.append(gap)
        if not gap.fails:
            within = _percent(gap.at_most / 2)
            return True, f"Your standard error is within {within} of the scatter of the runs."
        usual = clues.for_an_error_bar(self.sd, self.runs.spent, self.goal.plain_variance)
        self._blame("std_error", claimed, claimed * gap.chance / 2, [] if erratic else usual)
        return False, f"{OFF} it says {claimed:.3g}, but the runs scatter by {self.sd:.3g}."

    def _excess(self, variance: float) -> Gap:
        size = log_ratio(self.variance, variance)
        return between_variances(size, self.scores**2, self.coarseness)

    def _bias_clues(self) -> Iterator[clues.Clue]:
        truth, target = self.goal.truth, self.goal.target_variance
        errors = self.runs.errors
        if errors is not None and math.isclose(errors.mean(), truth, rel_tol=0.02):
            yield self.mean, clues.SWAPPED
        if not (truth and target and self.mean):
            return
        # Any bias has a ratio. It suggests a lost factor only if it explains a variance that is
        # off the target too, or if it is plainly a small whole number or its reciprocal.
        ratio = self.mean / truth
        mended = self.variance / target / ratio / ratio
        room = self._excess(target).chance
        lost = clues.FACTOR.format(ratio)
        if abs(mended - 1) < room < min(abs(self.variance / target - 1), abs(ratio**2 - 1) / 2):
            yield self.mean, lost
        if mended < 1 + room and self.bias.chance < 0.01 * abs(self.mean):
            yield from ((truth * k**power, lost) for k in (-1, 2, 3, 4) for power in (1, -1))

    def _blame(self, of: str, seen: float, room: float, usual: Iterable[clues.Clue]) -> None:
        """Note the first mistake that predicts the number seen: the exercise's own come first.

        `of` says which of its slips to try, and is empty for none.
        """
        suspects = [(s[of], f"Likely cause: {s['message']}") for s in self.goal.slips if of in s]
        suspects += [(at, f"Clue: {clue}") for at, clue in usual if not self.goal.symptoms_only]
        room = max(room, 5e-4 * abs(seen))  # slips are stored to four digits
        self.notes += [note for predicted, note in suspects if abs(seen - predicted) <= room][:1]


def _standing(excess: Gap, target: float) -> str:
    if excess.fails or excess.size < -excess.chance:
        return f"{'misses' if excess.fails else 'beats'} the target of {target:.3g}"
    within = _percent(excess.at_most)
    if excess.size > 0:  # which must not read as a miss
        return f"passes: allowing for noise, it meets the target of {target:.3g} (within {within})"
    return f"meets the target of {target:.3g}, to within {within}"


def _percent(log_factor: float) -> str:
    """Rounded up, since it is a bound."""
    return f"{math.ceil(100 * math.expm1(log_factor))}%"
