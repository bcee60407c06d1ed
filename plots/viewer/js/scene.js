// Works out what one run's map holds at the present moment, in pixels. map.js draws it, and gestures.js picks from it.

import { second } from "./data.js";
import { lastUpTo, positionAt, spanAt, valueAt } from "./lookup.js";
import { none } from "./player.js";
import { endOf, isLost, pathOf } from "./traffic.js";

/** @import {Camera} from "./camera.js" */
/** @import {Journey, Run} from "./data.js" */
/** @import {Point} from "./lookup.js" */
/** @import {NodeLook} from "./symbols.js" */
/** @import {Traffic} from "./traffic.js" */

/** How long things stay on the screen, in seconds of playing. A wave's life is also capped in the run's time. */
const waveLife = 0.6;
const longestWave = 1.5 * second;
const dropLife = 2;

export class Scene {
  /**
   * @param {Camera} camera
   * @param {Run} run
   * @param {Traffic} traffic
   */
  constructor(camera, run, traffic) {
    const { player } = camera;
    const project = camera.projection();
    this.camera = camera;
    this.player = player;
    this.run = run;
    this.traffic = traffic;
    this.radius = camera.nodeRadius;
    /** How far from a node's middle an arrow ends. A diamond would hide its head. */
    this.arrowGap = (player.page.nodes.some((node) => node.estimated) ? 1.5 : 1) * this.radius + 1;
    this.points = player.page.nodes.map((node) => project(positionAt(node, player.time)));
    this.journey = player.journey?.run === run ? player.journey : null;
    /** The flow that stands out, while the others fade. */
    this.focus = player.journey?.flow ?? player.flow;
  }

  /** @param {Point} point */
  isInView({ x, y }) {
    const reach = 4 * this.radius;
    return x > -reach && y > -reach && x < this.camera.width + reach && y < this.camera.height + reach;
  }

  /** @param {number} flow */
  isFaded(flow) {
    return this.focus !== none && flow !== this.focus;
  }

  /**
   * @param {number} node
   * @returns {NodeLook}
   */
  lookOf(node) {
    const { page, time } = this.player;
    const { battery, curves, death, misconduct } = this.run.nodes[node];
    const left = valueAt(page, curves.battery_left_j, time) / 10 ** page.metrics.battery_left_j.decimals;
    return {
      charge: battery > 0 ? left / battery : 1,
      dead: death <= time,
      away: spanAt(page.nodes[node].away, time) !== undefined,
      estimated: page.nodes[node].estimated,
      misbehaves: spanAt(misconduct, time) !== undefined,
    };
  }

  /** Returns the way that each flow's latest packet took. */
  routes() {
    if (this.player.hidden.has("routes")) {
      return [];
    }
    return this.run.flows.flatMap((_, flow) => {
      const journey = this.traffic.latest(flow, this.player.time);
      if (!journey) {
        return [];
      }
      // Flows that share a link are set a little apart.
      const shift = ((flow % 3) - 1) * 0.3 * this.radius;
      const points = pathOf(journey)
        .map((node) => ({ x: this.points[node].x + shift, y: this.points[node].y + shift }));
      return [{ flow, points, isBroken: isLost(journey) }];
    });
  }

  /** Returns the packets that are between two nodes. */
  packets() {
    const { time, hidden } = this.player;
    const hops = hidden.has("routes") ? [] : this.traffic.underWay(time);
    return hops.map(({ journey, from, to }) => {
      const share = (time - from.time) / (to.time - from.time);
      const [a, b] = [this.points[from.node], this.points[to.node]];
      return { flow: journey.flow, at: { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) } };
    });
  }

  /**
   * Returns the nodes that have just sent to all their neighbours, with how long ago that was, from 0 to 1.
   * @param {"requests" | "broadcasts"} kind
   */
  waves(kind) {
    const { time, speed, hidden } = this.player;
    const life = Math.min(longestWave, waveLife * speed * second);
    return (hidden.has(kind) ? [] : this.run.nodes).flatMap((node, i) => {
      const age = (time - (node[kind][lastUpTo(node[kind], time)] ?? -Infinity)) / life;
      return age < 1 && this.isInView(this.points[i]) ? [{ at: this.points[i], age }] : [];
    });
  }

  /** Returns the latest drop at each node that has just had one, the latest first. */
  drops() {
    const { time, speed, hidden } = this.player;
    const life = dropLife * speed * second;
    const recent = hidden.has("drops") ? [] : this.traffic.droppedIn(time - life, time);
    const followed = this.journey?.fate.class === "dropped" && endOf(this.journey) <= time ? [this.journey] : [];
    /** @type {Map<number, {journey: Journey, at: Point, age: number}>} */
    const byNode = new Map();
    for (const journey of [...followed, ...recent.filter(({ flow }) => !this.isFaded(flow))]) {
      const { x, y } = this.points[journey.last.node];
      const offset = 0.7 * this.radius + 4;
      if (!byNode.has(journey.last.node)) {
        const age = journey === this.journey ? 0 : (time - endOf(journey)) / life;
        byNode.set(journey.last.node, { journey, at: { x: x + offset, y: y - offset }, age });
      }
    }
    return [...byNode.values()].filter(({ at }) => this.isInView(at));
  }
}
