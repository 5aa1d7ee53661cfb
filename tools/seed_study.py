"""How often right answers pass: ``python tools/seed_study.py [CHAPTER ...] [--seeds 8]``.

Each exercise's solution, and each right answer of its key, is checked under a few seeds. The runs
of those checks are pooled, and 1,000 more checks are resampled from the pool, each looking again
while in doubt. The pool's own error tends to lower that rate, but a wild run too rare to be in the
pool goes unseen: more seeds look further. The homework's problem changes with the seed, so all its
checks are real. The study fails if any rate is below 99%.
"""

import argparse
import io
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from functools import partial
from typing import Any, NamedTuple

import course
import homework_problems
import matplotlib
import numpy as np
from homework import notebook
from known_answers.answer_key import Code, answers, checked_chapters

import varred_helpers as vr
from varred_helpers.checker.by_number import look_up
from varred_helpers.checker.grading import Goal, Grader, Runs
from varred_helpers.checker.trial_runs import LOOKS, Refusal, try_out

RESAMPLES = 1000
LEAST_RATE = 0.99
ASSERTED = "assert vr.check_exercise"


class Row(NamedTuple):
    name: str
    passed: list[bool]
    resampled: list[bool]
    complaint: str

    def is_good(self) -> bool:
        return all(np.mean(v) >= LEAST_RATE for v in (self.passed, self.resampled) if v)

    def __str__(self) -> str:
        resampled = f", {np.mean(self.resampled):.1%} resampled" if self.resampled else ""
        rates = f"{self.name}: {sum(self.passed)} of {len(self.passed)} seeds{resampled}"
        return rates if self.is_good() else f"{rates}  TOO LOW. {self.complaint}"


def study(number: str, whose: str, answer: Any, cost: Any, seeds: int) -> Row:
    costs = [] if cost is None else list(cost) if isinstance(cost, list | tuple) else [cost]
    goal, name = Goal(**look_up(number)), f"{number} {whose}"
    try:
        real = [try_out(answer, goal, costs, np.random.default_rng(seed)) for seed in range(seeds)]
    except Refusal as refusal:
        return Row(name, [False], [], str(refusal))
    pool, rng = pooled([grader.runs for grader in real]), np.random.default_rng(0)
    resampled = [resampled_check(pool, goal, rng) for _ in range(RESAMPLES)]
    complaint = next((grader.message for grader in real + resampled if not grader.passed), "")
    return Row(name, [g.passed for g in real], [g.passed for g in resampled], complaint)


def pooled(checks: list[Runs]) -> Runs:
    values = np.concatenate([runs.values for runs in checks])
    errors = [runs.errors for runs in checks if runs.errors is not None]
    spent = float(np.mean([runs.spent for runs in checks]))
    return Runs(values, np.concatenate(errors) if errors else None, spent, True, False)


def resampled_check(pool: Runs, goal: Goal, rng: np.random.Generator) -> Grader:
    chosen = np.empty(0, dtype=int)
    for multiple in LOOKS:
        more = rng.integers(len(pool.values), size=goal.reps * multiple - len(chosen))
        chosen = np.append(chosen, more)
        errors = None if pool.errors is None else pool.errors[chosen]
        grader = Grader(pool._replace(values=pool.values[chosen], errors=errors), goal)
        if not grader.in_doubt:
            break
    return grader


def of_the_key(chapter: int, seeds: int) -> list[Row]:
    return [
        study(number, f"key {index + 1}", answer, key.cost, seeds)
        for number, key in answers(chapter).items()
        if isinstance(key, Code)
        for index, answer in enumerate(key.right)
    ]


def of_the_solutions(chapter: int, seeds: int) -> list[Row]:
    """Run the notebook here, and study each answer where it is asserted to pass."""
    rows = []

    def study_in_place(number: str, answer: Any = None, /, **named: Any) -> None:
        if answer is not None:
            rows.append(study(number, "solution", answer, named.get("cost"), seeds))

    path = next(path for path in course.solutions() if int(path.name[:2]) == chapter)
    cells = [cell.source for cell in course.read(path).cells if cell.cell_type == "code"]
    names = {"study_in_place": study_in_place}
    while any(ASSERTED in source for source in cells):
        exec(cells.pop(0).replace(ASSERTED, "study_in_place"), names)
    return rows


def of_the_homework(chapter: int, seeds: int) -> list[Row]:
    passed, complaint = [], ""
    for seed in range(seeds):
        cells = {cell.id: cell.source for cell in notebook(chapter, seed).cells}
        needed = ["given", "pencil", "estimator", "test_std_error"]
        with redirect_stdout(io.StringIO()) as verdict:
            try:
                exec("\n".join(cells[name] for name in needed), {})
            except AssertionError:
                complaint = f"Seed {seed}: {verdict.getvalue().strip()}"
        passed.append(verdict.getvalue().startswith("✓"))
    return [Row(f"homework {chapter}", passed, [], complaint)]


def _quietly(job: partial[list[Row]]) -> list[Row]:
    matplotlib.use("agg")
    with redirect_stdout(io.StringIO()), vr.quiet():
        return job()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", metavar="CHAPTER", type=int, nargs="*", help="default: all")
    parser.add_argument("--seeds", type=int, default=8, help="real checks of each answer")
    parser.add_argument("--problems", type=int, default=40, help="seeds of each homework")
    parser.add_argument("--processes", type=int, default=2)
    options = parser.parse_args()
    jobs = [
        partial(part, chapter, seeds)
        for part, chapters, seeds in [
            (of_the_solutions, checked_chapters(), options.seeds),
            (of_the_key, checked_chapters(), options.seeds),
            (of_the_homework, homework_problems.chapters(), options.problems),
        ]
        for chapter in chapters
        if chapter in options.chapters or not options.chapters
    ]
    if not jobs or min(options.seeds, options.problems, options.processes) < 1:
        parser.error("give chapters that have checks, and at least one seed, problem and process")
    good = []
    with ProcessPoolExecutor(options.processes) as pool:
        for rows in pool.map(_quietly, jobs):
            for row in rows:
                print(row, flush=True)
                good.append(row.is_good())
    print(f"{sum(good)} of {len(good)} right answers pass often enough.")
    sys.exit(not all(good))


if __name__ == "__main__":
    main()
