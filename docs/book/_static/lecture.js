// Shows one slide at a time, and gives the lecturer the keys.
"use strict";

const slides = [...document.querySelectorAll(".slide")].map(root => new Slide(root));
const contents = document.getElementById("contents");
let current = null;

function show(index, atItsEnd = false) {
  current = index;
  slides.forEach((slide, k) => slide.root.classList.toggle("current", k === index));
  slides[index].enter(atItsEnd);
  contents.selectedIndex = index;
  document.getElementById("previous").disabled = index === 0;
  document.getElementById("next").disabled = index === slides.length - 1;
  scrollTo(0, 0);
}

function showLinkedSlide() {
  const linked = Math.max(slides.findIndex(slide => `#${slide.root.id}` === location.hash), 0);
  if (linked !== current) show(linked);
}

function goTo(index, atItsEnd = false) {
  if (!slides[index]) return;
  location.hash = slides[index].root.id;
  show(index, atItsEnd);  // at once, or a second key press could count from the old slide
}

function actionFor(event) {
  const slide = slides[current];
  const press = (selector, index = 0) => () => slide.root.querySelectorAll(selector)[index]?.click();
  const stepBack = () => slide.back() || goTo(current - 1, true);
  const stepOn = () => slide.forward() || goTo(current + 1);
  // A control that has the focus keeps its own keys, but never a clicker's Page Up and Page Down.
  const inList = event.target.matches("select");
  const inControl = inList || event.target.matches("[type=range]");
  const inPage = !event.target.matches("select, input, button, summary");
  if (/^[1-9]$/.test(event.key)) return !inList && press(".demo-scene", event.key - 1);
  return {
    pageup: stepBack,
    pagedown: stepOn,
    arrowup: !inControl && stepBack,
    arrowdown: !inControl && stepOn,
    " ": inPage && (event.shiftKey ? stepBack : stepOn),
    arrowleft: !inControl && (() => goTo(current - 1)),
    arrowright: !inControl && (() => goTo(current + 1)),
    escape: () => event.target.blur(),
    a: !inList && press("summary"),
    n: !inList && press(".demo-sample"),
  }[event.key.toLowerCase()];
}

// After the mouse has set a control, the keys should go on working the page.
function releaseControlsSetByPointer() {
  let byPointer = false;
  addEventListener("pointerdown", () => { byPointer = true; });
  addEventListener("keydown", () => { byPointer = false; });
  addEventListener("change", event => byPointer && event.target.blur());
  addEventListener("click", event => byPointer && event.target.closest("button, summary")?.blur());
  addEventListener("pointerup", event => event.target.type === "range" && event.target.blur());
}

// Once formulas are set, a headline's text has its symbols and not their TeX.
function listSlides() {
  contents.replaceChildren(...slides.map(({ root }, index) => {
    const headline = root.querySelector(".headline");
    const number = headline.querySelector("a") ? "" : `${index + 1}/${slides.length} `;
    return new Option(number + headline.textContent.trim());
  }));
  contents.selectedIndex = current;
}

if (slides.length) {
  contents.addEventListener("change", () => goTo(contents.selectedIndex));
  document.getElementById("previous").addEventListener("click", () => goTo(current - 1));
  document.getElementById("next").addEventListener("click", () => goTo(current + 1));
  document.getElementById("print").addEventListener("click", () => print());
  addEventListener("hashchange", showLinkedSlide);
  addEventListener("resize", () => slides[current].fit());
  addEventListener("keydown", event => {
    const action = !(event.altKey || event.ctrlKey || event.metaKey) && actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  addEventListener("DOMContentLoaded", async () => {
    await window.MathJax?.startup?.promise;
    listSlides();
    slides[current].fit();
  });
  releaseControlsSetByPointer();
  document.querySelector("nav").hidden = false;
  document.body.classList.add("presenting");
  showLinkedSlide();
  listSlides();
}
