"""Chapter 16's "Your own problem", run as a reader would on problems that it was not made for."""

import contextlib
import io
import math
import re
from functools import partial

import course
import numpy as np
import pytest
from scipy import stats

import varred_helpers as vr

pytestmark = pytest.mark.full

UNIFORM_AND_NORMAL = [stats.uniform(), stats.norm()]
AIMED = [stats.uniform(), stats.norm(2, 2)]


@pytest.fixture(scope="module")
def cells():
    """The section's code: the cell that the reader edits, and those after it."""
    found, inside = [], False
    for cell in course.read(course.ROOT / "notebooks" / "16_which_technique.ipynb").cells:
        if cell.cell_type == "code" and inside:
            found.append(cell.source)
        elif headings := re.findall(r"^## (.*)", cell.source, flags=re.MULTILINE):
            inside = headings[-1] == "Your own problem"
    return found


def run(cells, seed=0, **problem):
    """The names that the cells leave, with all that they print under "printed"."""
    # Only the chapter's imports, so the cells also work when copied elsewhere.
    names = {"np": np, "stats": stats, "partial": partial, "vr": vr}
    names["rng"] = np.random.default_rng(seed)
    exec(cells[0], names)
    names |= {f"my_{name}": value for name, value in problem.items()}
    with contextlib.redirect_stdout(io.StringIO()) as output, vr.quiet():
        for cell in cells[1:]:
            exec(cell, names)
    return names | {"printed": output.getvalue()}


def assert_a_winner_finds(truth, printed):
    found = re.search(r"The winner is .*: \(?(\S+) ± ([\d.e+-]+)(?:\)(e\S+))?", printed)
    assert found, printed
    value, error = (float(found[k].replace(",", "") + (found[3] or "")) for k in (1, 2))
    assert value == pytest.approx(truth, abs=5 * error + 1e-9), printed


def assert_no_winner(printed):
    assert "No winner" in printed and "The winner is" not in printed, printed


def rare_loss(x, loss=1e5, beyond=4.5):
    return x[:, 0] + loss * (x[:, 1] > beyond)


def as_a_loop(x):
    return [math.sqrt(each) for each in x]


SOLVABLE = {
    "as given": ({}, 17 / 6),
    "a control": ({"controls": [(lambda x: x[:, 1], 2)]}, 17 / 6),
    "a loop": ({"f": as_a_loop, "dist": stats.expon()}, math.sqrt(math.pi) / 2),
    "a discrete law": ({"f": np.square, "dist": stats.poisson(3)}, 12),
    "two dice": ({"f": lambda x: x.max(axis=1), "dist": [stats.randint(1, 7)] * 2}, 161 / 36),
    "correlated": (
        {
            "f": lambda x: x.max(axis=1),
            "dist": stats.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]]),
        },
        1 / math.sqrt(2 * math.pi),
    ),
    "no quantiles": ({"f": lambda x: x[:, 0], "dist": stats.dirichlet([2, 3, 5])}, 0.2),
    "an answer of 0": (
        {"f": lambda x: x**2 - 1, "dist": stats.norm(), "tolerance": {"abs_tol": 0.001}},
        0,
    ),
    "exact by symmetry": ({"f": lambda u: u, "dist": stats.uniform()}, 0.5),
    "a jump": ({"f": lambda u: u < 0.3, "dist": stats.uniform()}, 0.3),
    "a skewed f": ({"f": lambda z: np.exp(z / 2), "dist": stats.norm()}, math.exp(1 / 8)),
    "a rare loss, shortlisted": (
        {
            "f": rare_loss,
            "dist": UNIFORM_AND_NORMAL,
            "proposal": AIMED,
            "shortlist": ["importance"],
            "tolerance": {"rel_tol": 0.01},
        },
        0.5 + 1e5 * stats.norm.sf(4.5),
    ),
}
DOUBTFUL = {
    "a heavy tail": {"f": lambda x: x, "dist": stats.pareto(1.5)},
    "no mean": {"f": lambda x: x, "dist": stats.cauchy()},
    "a constant": {"f": lambda x: np.full(len(x), 0.1), "dist": stats.norm()},
    "never hit": {"f": lambda z: z > 7, "dist": stats.norm()},
    "hit by the proposal alone": {
        "f": lambda z: z > 7,
        "dist": stats.norm(),
        "proposal": stats.norm(7),
    },
    "a wrong control mean": {"controls": [(lambda x: x[:, 1], 2.1)]},
    "a share of 0": {"f": lambda x: x[:, 0] - 0.2, "dist": stats.dirichlet([2, 3, 5])},
}


@pytest.mark.parametrize("name", SOLVABLE)
def test_an_ordinary_problem_gets_a_winner_and_its_answer(cells, name):
    problem, truth = SOLVABLE[name]
    assert_a_winner_finds(truth, run(cells, **problem)["printed"])


@pytest.mark.parametrize("name", DOUBTFUL)
def test_a_doubtful_problem_gets_no_winner(cells, name):
    assert_no_winner(run(cells, **DOUBTFUL[name])["printed"])


@pytest.mark.parametrize("seed", range(20))
def test_a_rare_loss_that_a_proposal_finds_is_never_left_out(cells, seed):
    problem = {"f": rare_loss, "dist": UNIFORM_AND_NORMAL, "tolerance": {"rel_tol": 0.01}}
    assert_no_winner(run(cells, seed, proposal=AIMED, **problem)["printed"])


def test_a_loss_that_a_row_hits_once_or_twice_is_noticed_though_no_rows_disagree(cells):
    lone_hits = 0
    for seed in range(8):
        names = run(cells, seed, f=rare_loss, dist=UNIFORM_AND_NORMAL)
        race = names["my_race"]
        hits = [np.sum(row.estimate.value > 10) for row in race.values()]
        if min(hits) == 0 < max(hits) and not race.disagreements:
            lone_hits += 1
            assert_no_winner(names["printed"])
    assert lone_hits


def test_a_long_run_that_contradicts_the_race_is_not_believed(cells):
    names = run(cells, shortlist=["plain"], tolerance={"rel_tol": 0.01})
    names["entries"]["plain"] = partial(vr.monte_carlo, np.exp, stats.uniform())
    assert "contradicts the race" in names["conclusion"](names["my_race"])


def test_a_loss_that_no_draw_hits_goes_unseen_as_the_text_warns(cells):
    f = partial(rare_loss, loss=1e9, beyond=6)
    assert_a_winner_finds(0.5, run(cells, f=f, dist=UNIFORM_AND_NORMAL)["printed"])


def forgotten_axis(x):
    return x[:, 0] * x.max()


@pytest.mark.parametrize("problem", [{"f": forgotten_axis}, {"controls": [(forgotten_axis, 1)]}])
def test_a_slip_in_f_or_a_control_stops_the_race(cells, problem):
    with pytest.raises(AssertionError, match="Mend this function"):
        run(cells, **problem)


def test_several_values_per_draw_are_refused(cells):
    with pytest.raises(AssertionError, match="one value per draw"):
        run(cells, f=lambda x: x, shortlist=["plain"])


@pytest.mark.parametrize("shortlist", [["plain", "stratifed"], ["importance"], "plain"])
def test_a_shortlist_that_is_not_on_offer_is_told_what_is(cells, shortlist):
    with pytest.raises(ValueError, match="my_shortlist must be a list of names") as refusal:
        run(cells, shortlist=shortlist)
    offered, _, given = str(refusal.value).partition(", not ")
    assert all(repr(name) in offered for name in ["plain", "stratified", "quasi_monte_carlo"])
    assert "importance" not in offered  # it needs a proposal
    assert repr(shortlist) in given
