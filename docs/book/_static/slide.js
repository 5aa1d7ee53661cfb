// One slide: the steps that a clicker takes through it, and the size of text that fits it.
"use strict";

const LARGEST_TEXT = 1.1;  // times the page's size, which follows the screen
const SMALLEST_TEXT = 0.75;  // below this the back row is lost, so the slide scrolls instead

class Slide {
  constructor(root) {
    this.root = root;
    this.answer = root.querySelector(".slide-answer");
    this.player = root.querySelector(".demo")?.player;
    this.scene = 0;
    this.scenes = [];
    if (this.player) this.followScenes();
    this.answer?.addEventListener("toggle", () => this.fit());
  }

  // The question stands over the first frame, which as a rule is the first scene too.
  followScenes() {
    const { first, scenes } = this.player.demo;
    const named = scenes.map(([, setting]) => setting);
    this.scenes = `${named[0]}` === `${first}` ? named : [first, ...named];
    const skipped = this.scenes.length - named.length;
    this.player.sceneButtons.forEach((button, k) =>
      button.addEventListener("click", () => { this.scene = k + skipped; }));
  }

  get lastScene() {
    return Math.max(this.scenes.length - 1, 0);
  }

  get hasAnswer() {
    return this.answer?.childElementCount > 1;
  }

  enter(atItsEnd) {
    this.play(atItsEnd ? this.lastScene : 0);
    this.reveal(atItsEnd && this.hasAnswer);
  }

  // These two say whether there was a step to take.
  forward() {
    if (this.answer?.open) return false;
    if (this.scene < this.lastScene) this.play(this.scene + 1);
    else if (this.hasAnswer) this.reveal(true);
    else return false;
    return true;
  }

  back() {
    if (this.answer?.open) this.reveal(false);
    else if (this.scene > 0) this.play(this.scene - 1);
    else return false;
    return true;
  }

  play(scene) {
    this.scene = scene;
    this.player?.show(this.scenes[scene]);
  }

  reveal(open) {
    if (this.answer) this.answer.open = open;
    this.fit();
  }

  fit() {
    if (!this.root.offsetHeight) return;
    if (this.answer) this.keepRoomForTheAnswer();
    for (const box of this.root.querySelectorAll(".fitted")) {
      for (let size = LARGEST_TEXT; size > SMALLEST_TEXT - 0.01; size -= 0.05) {
        box.style.setProperty("--size", size.toFixed(2));
        if (box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth) break;
      }
    }
  }

  // Until the answer comes, the question has its room. So the picture never moves.
  keepRoomForTheAnswer() {
    const text = this.answer.parentElement;
    const copy = text.cloneNode(true);
    copy.removeAttribute("style");
    copy.querySelector("details").open = true;
    text.after(copy);
    text.style.setProperty("--room", `${copy.offsetHeight + 1}px`);
    copy.remove();
  }
}
