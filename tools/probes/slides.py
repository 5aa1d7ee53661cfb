"""Steps through a deck in a browser, and says what a room could not see."""

from collections.abc import Iterator
from typing import Any

SCREENS = [(1024, 768), (1280, 720), (1920, 1080)]

# What a press of Page Down may change.
STATE = """() => {
    const slide = document.querySelector(".slide.current");
    return [slide.id, slide.querySelector(".demo img")?.src, slide.querySelector("details")?.open];
}"""

FAULTS = """async () => {
    const slide = document.querySelector(".slide.current"), faults = [];
    const seen = all => [...slide.querySelectorAll(all)].filter(
        part => part.checkVisibility() && !part.closest("mjx-assistive-mml"));
    await Promise.all(seen("img").map(picture => picture.decode()));

    for (const box of [document.documentElement, slide, ...seen(".fitted, .demo, .demo-inputs")]) {
        if (box.scrollHeight > box.clientHeight + 1) faults.push("is too tall");
        if (box.scrollWidth > box.clientWidth + 1) faults.push("is too wide");
    }
    const floor = document.querySelector("nav").getBoundingClientRect().top;
    for (const part of seen("p, li, pre, table, img, svg, button, select, input, summary")) {
        const { left, top, right, bottom } = part.getBoundingClientRect();
        if (left < -1 || top < -1 || right > innerWidth + 1 || bottom > floor + 1)
            faults.push(`has a ${part.localName} off the screen`);
    }
    for (const list of seen("ol")) {
        const { paddingLeft, fontSize } = getComputedStyle(list);
        if (parseFloat(paddingLeft) < 1.2 * parseFloat(fontSize)) faults.push("clips its numbers");
    }
    // The size of text on a slide 1,280 pixels wide and 720 high.
    const scale = Math.min(innerWidth / 1280, innerHeight / 720);
    for (const text of seen(".fitted :is(p, li, td, pre, div.math)")) {
        if (parseFloat(getComputedStyle(text).fontSize) < 17 * scale) faults.push("has small text");
    }
    for (const picture of seen("img")) {
        const { width, height } = picture.getBoundingClientRect();
        const zoom = Math.min(width / picture.naturalWidth, height / picture.naturalHeight);
        if (zoom * picture.naturalHeight < 320 * scale) faults.push("has a small picture");
        if (zoom > 1.1) faults.push("has a soft picture");
    }
    if (seen("[data-mjx-error], .math:not(:has(mjx-container))").length)
        faults.push("has a formula that is not set");
    return [...new Set(faults)];
}"""


def steps(page: Any) -> Iterator[str]:
    """Press Page Down to the end, and give the slide's id at each step."""
    last = None
    while (state := page.evaluate(STATE)) != last:
        yield state[0]
        last = state
        page.keyboard.press("PageDown")


def faults(page: Any) -> list[str]:
    return list(page.evaluate(FAULTS))
