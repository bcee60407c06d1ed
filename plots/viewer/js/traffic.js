// Finds the packets that matter at a moment: each flow's latest, those under way, and those just dropped.

import { second } from "./data.js";
import { lastUpTo } from "./lookup.js";

/** @import {Journey, Run} from "./data.js" */

/** A route stays drawn after its last packet for this long, or for three of its flow's usual gaps. */
const shortestRouteLife = 2 * second;

/** @param {Journey} journey */
export const endOf = (journey) => journey.last.time;

/** @param {Journey} journey */
export const isLost = (journey) => journey.fate.class !== "delivered";

/**
 * Returns the nodes that a packet visited.
 * @param {Journey} journey
 */
export function pathOf({ lines }) {
  /** @type {number[]} */
  const path = [];
  for (const { node, action } of lines) {
    // A sender may give up on a frame that did arrive. That drop is no hop back.
    if (node !== path.at(-1) && !(action.isDrop && path.includes(node))) {
      path.push(node);
    }
  }
  return path;
}

/** @param {Journey[]} journeys of one flow, in order of sending */
function usualGap(journeys) {
  const gaps = journeys.slice(1).map((journey, i) => journey.sent - journeys[i].sent);
  return gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? 0;
}

/** One run's journeys, in the orders in which they are searched. */
export class Traffic {
  /** @param {Run} run */
  constructor(run) {
    /** @type {(a: Journey, b: Journey) => number} */
    const byEnd = (a, b) => endOf(a) - endOf(b);
    /** @type {Journey[][]} */
    const ofFlows = run.flows.map(() => []);
    for (const journey of run.journeys) {
      ofFlows[journey.flow].push(journey);
    }
    this.flows = ofFlows.map((journeys) => ({
      life: Math.max(shortestRouteLife, 3 * usualGap(journeys)),
      ended: journeys.filter((journey) => ["delivered", "dropped"].includes(journey.fate.class)).sort(byEnd),
    }));
    this.dropped = run.journeys.filter((journey) => journey.fate.class === "dropped").sort(byEnd);

    // Hops are short, whereas a packet may wait long. So few have to be looked at to find those under way.
    this.hops = run.journeys.flatMap((journey) => journey.lines.slice(1).flatMap((to, i) => {
      const from = journey.lines[i];
      return from.node === to.node || to.action.isDrop || from.action.isDrop ? [] : [{ journey, from, to }];
    }));
    this.hops.sort((a, b) => a.from.time - b.from.time);
    let latest = 0;
    this.allArrivedBy = this.hops.map((hop) => (latest = Math.max(latest, hop.to.time)));
  }

  /**
   * Returns the flow's packet that was last delivered or dropped, unless that was long ago.
   * @param {number} flow
   * @param {number} time
   * @returns {Journey | null}
   */
  latest(flow, time) {
    const { ended, life } = this.flows[flow];
    const journey = ended[lastUpTo(ended, time, endOf)];
    return journey && time - endOf(journey) <= life ? journey : null;
  }

  /** @param {number} time */
  underWay(time) {
    const first = lastUpTo(this.allArrivedBy, time) + 1;
    const last = lastUpTo(this.hops, time, (hop) => hop.from.time);
    return this.hops.slice(first, last + 1).filter((hop) => hop.to.time > time);
  }

  /**
   * Returns the packets dropped in a span of time, the latest first.
   * @param {number} from
   * @param {number} until
   */
  droppedIn(from, until) {
    const first = lastUpTo(this.dropped, from, endOf) + 1;
    return this.dropped.slice(first, lastUpTo(this.dropped, until, endOf) + 1).reverse();
  }
}
