// Shows the frame that matches a demo's controls. The chapter's own Python drew them all.
"use strict";

class Player {
  constructor(root) {
    this.demo = JSON.parse(root.dataset.demo);
    this.samplesAt = new Map(this.demo.samples.map(([setting, count]) => [`${setting}`, count]));
    this.inputs = [...root.querySelectorAll(".demo-control :is(input, select)")];
    this.sceneButtons = [...root.querySelectorAll(".demo-scene")];
    this.sampleButton = root.querySelector(".demo-sample");
    this.pictures = [...root.querySelectorAll("img")];
    this.sample = 0;
    this.kept = [];

    this.inputs.forEach((input, k) => input.addEventListener("input", () => this.move(k)));
    this.sceneButtons.forEach((button, k) =>
      button.addEventListener("click", () => this.show(this.demo.scenes[k][1])));
    this.sampleButton.addEventListener("click", () => {
      this.sample += 1;
      this.show(this.setting);
    });
    const note = root.querySelector(".demo-note");
    this.pictures[0].addEventListener("load", () => { note.textContent = ""; });
    this.pictures[0].addEventListener("error", () => {
      note.textContent = "The picture for this setting did not load.";
    });

    addEventListener("beforeprint", () => this.showFirstWhilePrinting());

    this.show(this.demo.first);
    root.querySelector(".demo-inputs").hidden = false;
    const watcher = new IntersectionObserver(entries => {
      if (!entries.some(entry => entry.isIntersecting)) return;
      watcher.disconnect();
      this.preload();
    }, { rootMargin: "600px" });
    watcher.observe(root);
  }

  address(setting, sample) {
    const sharp = this.demo.sharp.some(named => distance(named, setting) === 0) ? "sharp/" : "";
    return `${this.demo.folder}/${sharp}${[...setting, sample].join("-")}.webp`;
  }

  // On a small grid the wanted setting may have no frame, so take the nearest in its direction.
  move(k) {
    const wanted = this.inputs.map(position);
    const direction = Math.sign(wanted[k] - this.setting[k]);
    const cost = setting => 1000 * Math.abs(setting[k] - wanted[k]) + distance(setting, wanted);
    const onward = this.demo.samples.map(([setting]) => setting)
      .filter(setting => Math.sign(setting[k] - this.setting[k]) === direction);
    this.show(onward.sort((a, b) => cost(a) - cost(b))[0] ?? this.setting);
  }

  show(setting) {
    this.setting = setting;
    const samples = this.samplesAt.get(`${setting}`);
    const sample = this.sample % samples;
    const values = this.demo.controls.map((control, k) => {
      setPosition(this.inputs[k], setting[k], control.options[setting[k]]);
      return `${control.label} ${control.options[setting[k]]}`;
    });
    this.sceneButtons.forEach((button, k) =>
      button.setAttribute("aria-pressed", distance(this.demo.scenes[k][1], setting) === 0));
    this.sampleButton.disabled = samples === 1;
    this.sampleButton.dataset.count = `${sample + 1}/${samples}`;
    this.sampleButton.title = samples === 1 ? "The book has more samples at each scene." : "";
    // A browser keeps the old picture up until the new one is ready, so nothing flickers.
    const address = this.address(setting, sample);
    for (const picture of this.pictures) {
      if (picture.getAttribute("src") !== address) picture.src = address;
    }
    this.pictures[0].alt = `${this.demo.alt} ${[...values, `sample ${sample + 1}`].join(", ")}.`;
  }

  // The caption and the text on paper describe the first frame, whatever the reader has moved.
  showFirstWhilePrinting() {
    const { setting, sample } = this;
    this.sample = 0;
    this.show(this.demo.first);
    addEventListener("afterprint", () => {
      this.sample = sample;
      this.show(setting);
    }, { once: true });
  }

  // The scenes, then outward from the first frame, a few at a time so that a move need not queue.
  preload() {
    const named = new Set(this.demo.scenes.map(([, setting]) => `${setting}`));
    const rank = ([setting, sample]) =>
      named.has(`${setting}`) ? sample : 100 * sample + distance(setting, this.demo.first);
    const waiting = this.demo.samples
      .flatMap(([setting, count]) => Array.from({ length: count }, (_, k) => [setting, k]))
      .sort((a, b) => rank(a) - rank(b));
    const loadNext = () => {
      if (!waiting.length) return;
      const image = new Image();
      image.onload = image.onerror = loadNext;
      image.src = this.address(...waiting.shift());
      this.kept.push(image);  // or the browser may drop it from memory
    };
    for (let lane = 0; lane < 4; lane++) loadNext();
  }
}

function distance(one, other) {
  return one.reduce((sum, place, k) => sum + Math.abs(place - other[k]), 0);
}

function position(input) {
  if (input.type === "checkbox") return Number(input.checked);
  return input.type === "range" ? input.valueAsNumber : input.selectedIndex;
}

function setPosition(input, place, text) {
  if (input.type === "checkbox") {
    input.checked = place === 1;
  } else if (input.type === "range") {
    input.value = place;
    input.setAttribute("aria-valuetext", text);
    input.nextElementSibling.textContent = text;
  } else {
    input.selectedIndex = place;
  }
}

for (const root of document.querySelectorAll("[data-demo]")) root.player = new Player(root);
