// What the user has chosen, and the clock. Everything on the page is drawn from this.

import { second } from "./data.js";
import { endOf } from "./traffic.js";

/** @import {Journey, Page} from "./data.js" */
/** @import {Point} from "./lookup.js" */

/** @typedef {"routes" | "requests" | "broadcasts" | "drops"} Layer */

export const none = -1;

/** The speed at first is the one at which the run plays for about this long. */
const firstLength = 100 * second;
const millisecond = second / 1000;

export class Player {
  /** @type {(() => void)[]} */
  #views = [];
  #frameIsAsked = false;
  /** When the last frame was played, in milliseconds; null if none was since the clock started. */
  #lastFrame = /** @type {number | null} */ (null);

  /** @param {Page} page */
  constructor(page) {
    const length = page.end - page.start;
    this.page = page;
    this.speeds = [0.001, 0.01, 0.1, 1, 10, 100, 1000, 10000, 100000]
      .flatMap((power) => [power, 2 * power, 5 * power])
      .filter((speed) => speed <= Math.max(10, length / (2 * second)));
    this.speed = this.speeds.findLast((speed) => speed <= Math.max(1, length / firstLength)) ?? 1;
    this.time = page.start;
    this.playing = false;

    this.node = none;
    this.flow = none;
    this.journey = /** @type {Journey | null} */ (null);
    this.hidden = /** @type {Set<Layer>} */ (new Set());

    this.zoom = 1;
    /** The place in the middle of each map; null for the middle of the area. */
    this.centre = /** @type {Point | null} */ (null);
  }

  /**
   * Has a view drawn at each frame in which anything changed.
   * @param {() => void} draw
   */
  watch(draw) {
    this.#views.push(draw);
    this.redraw();
  }

  redraw() {
    if (!this.#frameIsAsked) {
      this.#frameIsAsked = true;
      requestAnimationFrame((now) => this.#frame(now));
    }
  }

  /** @param {number} now in milliseconds */
  #frame(now) {
    this.#frameIsAsked = false;
    if (this.playing) {
      const longestFrame = 250; // a hidden tab gets no frames, and should not skip ahead when it is back
      const elapsed = Math.min(longestFrame, now - (this.#lastFrame ?? now));
      this.#lastFrame = now;
      this.seek(this.time + elapsed * millisecond * this.speed);
      this.playing = this.time < this.page.end;
    }
    for (const draw of this.#views) {
      draw();
    }
  }

  /** @param {number} time */
  seek(time) {
    this.time = Math.min(this.page.end, Math.max(this.page.start, Math.round(time)));
    this.redraw();
  }

  /**
   * Goes to a round time near the given one. If the speed allows, that is one at which the numbers are known.
   * @param {number} time
   */
  seekRound(time) {
    const grain = this.page.step <= (this.speed * second) / 2 ? this.page.step : millisecond;
    this.seek(time >= this.page.end ? time : Math.round(time / grain) * grain);
  }

  /** @param {boolean} playing */
  play(playing) {
    if (playing && this.time >= this.page.end) {
      this.seek(this.page.start);
    } else if (!playing && this.playing) {
      this.seekRound(this.time);
    }
    this.playing = playing;
    this.#lastFrame = null;
    this.redraw();
  }

  /** @param {number} speed */
  setSpeed(speed) {
    this.speed = speed;
    this.redraw();
  }

  /** @param {{node?: number, flow?: number}} choice */
  choose({ node = none, flow = none }) {
    this.node = node;
    this.flow = flow;
    this.follow(null);
  }

  /**
   * Shows a lost packet's journey, and stops the clock at its end.
   * @param {Journey | null} journey
   */
  follow(journey) {
    this.journey = journey;
    if (journey) {
      this.play(false);
      this.seek(endOf(journey));
    }
    this.redraw();
  }
}
