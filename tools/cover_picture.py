"""Make the pictures of the book's cover and the README: ``python tools/cover_picture.py``."""

import io
import sys
from base64 import b64decode
from functools import partial
from typing import Any

import numpy as np
from course import ROOT, read
from known_answers.problems import CIRCLE
from PIL import Image
from probes import browser
from scipy import stats

import varred_helpers as vr
from varred_helpers import plots
from varred_helpers.display.rendering import to_png

N, RUNS, SHOWN = 1024, 4000, 300


def draw_five_methods() -> None:
    problem = CIRCLE.f, stats.uniform()
    estimators: dict[str, Any] = {
        "plain sampling": partial(vr.monte_carlo, *problem),
        "antithetic variates": partial(vr.antithetic, *problem),
        "a control variate": partial(vr.control_variates, *problem, controls=[(lambda x: x, 0.5)]),
        "10 strata": partial(vr.stratified, *problem, strata=10),
        "Sobol points": partial(vr.quasi_monte_carlo, *problem),
    }
    rng = np.random.default_rng(1)
    result = vr.compare(estimators, N, RUNS, rng=rng)

    vr.setup()
    figure, ax = plots.figure(figsize=(8, 3.3), dpi=130)
    for level, row in enumerate(result.values()):
        heights = rng.uniform(-0.3, 0.3, SHOWN) - level
        ax.plot(row.estimate.value[:SHOWN], heights, ".", markersize=4, alpha=0.6)
    plots.exact_line(ax, np.pi, vertical=True)
    levels = -np.arange(len(result))
    ax.set_yticks(levels, list(result), fontsize="medium")
    gains = [f"{float(f'{row.gain:.2g}'):g}× less work" for row in result.values()]
    right = ax.secondary_yaxis("right")
    right.set_yticks(levels[1:], gains[1:], fontsize="medium")
    for side, name in ((ax, "left"), (right, "right")):
        side.spines[name].set_visible(False)
        side.tick_params(axis="y", length=0)
    ax.set_xlabel(f"estimates of π = ∫₀¹ 4√(1 − x²) dx, each from {N:,} evaluations")
    (ROOT / "docs" / "five_methods.png").write_bytes(to_png(figure))


def copy_glossy_plates() -> None:
    cells = read(ROOT / "notebooks" / "20_multiple_importance_sampling.ipynb").cells
    (picture,) = (
        output.data["image/png"]
        for cell in cells
        for output in cell.get("outputs", [])
        if output.get("metadata", {})
        .get("image/png", {})
        .get("alt", "")
        .startswith("Four pictures")
    )
    (ROOT / "docs" / "glossy_plates.png").write_bytes(b64decode(picture))


def film_a_demo() -> None:
    """Step the first slider of a demo in the built book, and linger at both ends."""
    chapter = ROOT / "_build" / "html" / "notebooks" / "03_importance_sampling.html"
    if not chapter.exists():
        sys.exit("The README's demo is filmed in the book. Run `python3 start.py book` first.")
    with browser.browser_page(width=1360) as page:
        page.goto(chapter.as_uri())
        demo, pictures = page.locator("#demo-3-1 .demo"), []
        slider = demo.get_by_role("slider").first
        for place in range(int(slider.get_attribute("max")) + 1):
            slider.fill(str(place))
            slider.blur()
            demo.locator("img").first.evaluate("picture => picture.decode()")
            pictures.append(Image.open(io.BytesIO(demo.screenshot())).convert("RGB"))
    first, *others = (picture.quantize(method=Image.Quantize.MAXCOVERAGE) for picture in pictures)
    pauses = [1800, *[700] * (len(others) - 1), 2500]
    first.save(
        ROOT / "docs" / "demo.gif", save_all=True, append_images=others, duration=pauses, loop=0
    )


if __name__ == "__main__":
    draw_five_methods()
    copy_glossy_plates()
    film_a_demo()
