// The bar that drives the clock, the buttons that zoom, and the keys for all of them.

import { second } from "./data.js";
import { byId, part, setText } from "./dom.js";
import { secondsText } from "./words.js";

/** @import {Camera} from "./camera.js" */
/** @import {Losses} from "./losses.js" */
/** @import {Player} from "./player.js" */

const zoomStep = 1.5;

/** @param {Player} player */
export function addClockBar(player) {
  const { page } = player;
  const slider = byId("slider", HTMLInputElement);
  const clock = byId("time", HTMLInputElement);
  const speeds = byId("speed", HTMLSelectElement);

  part("play").addEventListener("click", () => player.play(!player.playing));
  slider.min = `${Math.floor(page.start / page.step)}`;
  slider.max = `${Math.ceil(page.end / page.step)}`;
  slider.addEventListener("input", () => player.seek(slider.valueAsNumber * page.step));

  let isBeingTyped = false;
  clock.addEventListener("focus", () => {
    player.play(false);
    requestAnimationFrame(() => clock.select());
  });
  clock.addEventListener("input", () => (isBeingTyped = true));
  for (const done of ["change", "blur"]) {
    clock.addEventListener(done, () => {
      const seconds = parseFloat(clock.value.replace(",", "."));
      player.seek(done === "change" && Number.isFinite(seconds) ? seconds * second : player.time);
      isBeingTyped = false;
    });
  }
  setText(part("length"), `of ${Number((page.end / second).toFixed(3))} s`);

  speeds.append(...player.speeds.map((speed) => new Option(`${speed}×`, `${speed}`)));
  speeds.addEventListener("change", () => player.setSpeed(Number(speeds.value)));

  player.watch(() => {
    const { time, playing, speed } = player;
    const text = playing ? (time / second).toFixed(speed < 1 ? 3 : 1) : secondsText(Math.round(time / 1e6) * 1e6);
    setText(part("play"), playing ? "Pause" : "Play");
    slider.value = time >= page.end ? slider.max : `${Math.round(time / page.step)}`;
    slider.setAttribute("aria-valuetext", `${text} seconds`);
    if (!isBeingTyped && clock.value !== text) {
      clock.value = text;
    }
    if (speeds.value !== `${speed}`) {
      speeds.value = `${speed}`;
    }
  });
}

/** @param {Camera} camera */
export function addZoomButtons(camera) {
  part("zoom-in").addEventListener("click", () => camera.zoomBy(zoomStep));
  part("zoom-out").addEventListener("click", () => camera.zoomBy(1 / zoomStep));
  part("zoom-fit").addEventListener("click", () => camera.zoomBy(0));
  camera.player.watch(() => {
    for (const id of ["zoom-out", "zoom-fit"]) {
      byId(id, HTMLButtonElement).disabled = camera.player.zoom === 1;
    }
  });
}

/**
 * @param {Camera} camera
 * @param {Losses} losses
 */
export function addKeys(camera, losses) {
  const { player } = camera;
  const help = byId("help", HTMLDialogElement);
  part("show-help").addEventListener("click", () => help.showModal());
  /** @param {number} places */
  const changeSpeed = (places) => {
    const { speeds, speed } = player;
    player.setSpeed(speeds[speeds.indexOf(speed) + places] ?? speed);
  };
  /** @param {number} seconds of playing */
  const skip = (seconds) => player.seekRound(player.time + seconds * player.speed * second);
  /** @type {Partial<Record<string, (event: KeyboardEvent) => void>>} */
  const actions = {
    " ": () => player.play(!player.playing),
    "arrowleft": (event) => skip(event.shiftKey ? -10 : -1),
    "arrowright": (event) => skip(event.shiftKey ? 10 : 1),
    "home": () => player.seek(player.page.start),
    "end": () => player.seek(player.page.end),
    "s": () => changeSpeed(-1),
    "f": () => changeSpeed(1),
    "n": () => losses.goOn(1),
    "p": () => losses.goOn(-1),
    "+": () => camera.zoomBy(zoomStep),
    "=": () => camera.zoomBy(zoomStep),
    "-": () => camera.zoomBy(1 / zoomStep),
    "0": () => camera.zoomBy(0),
    "escape": () => (player.journey ? player.follow(null) : player.choose({})),
    "?": () => help.showModal(),
  };

  // A control that the mouse has used gives the keys back. One that was reached with Tab keeps its own.
  let usesPointer = false;
  addEventListener("pointerdown", () => (usesPointer = true));
  addEventListener("keydown", (event) => {
    const { target, key } = event;
    usesPointer &&= key !== "Tab";
    const isPressed = key === " " && target instanceof HTMLElement && target.matches("button, summary");
    const isChosenFrom = key !== "Escape" && target instanceof HTMLSelectElement;
    const isTaken = help.open || target === part("time") || (!usesPointer && (isPressed || isChosenFrom));
    const action = actions[key.toLowerCase()];
    if (action && !isTaken && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      if (isPressed) {
        target.blur(); // or Firefox clicks it when the key comes up
      }
      action(event);
    }
  });
  part("time").addEventListener("keyup", (event) => event.key === "Enter" && part("time").blur());
}
