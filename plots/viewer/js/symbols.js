// The symbols of the maps and the legend. Each differs from the others in shape, and not only in colour.

import { drawBox, drawCircle, drawLine, fullTurn } from "./pen.js";

/** @import {Run} from "./data.js" */
/** @import {Point} from "./lookup.js" */
/** @import {Pen, Style} from "./pen.js" */

/** The bright ones are Okabe and Ito's, and Paul Tol's, which the colour-blind can tell apart. */
export const colors = {
  ink: "#1f2933",
  quiet: "#5b6673",
  rule: "#d9dee4",
  paper: "#ffffff",
  node: "#3e4c59",
  dead: "#9aa3ad",
  request: "#e69f00",
  broadcast: "#009e73",
  drop: "#c74400",
  misbehaving: "#aa3377",
  chosen: "#ffd84d",
  flows: ["#0072b2", "#009e73", "#cc79a7", "#332288", "#56b4e9", "#999933"],
};

/** @param {number} flow */
export const flowColor = (flow) => colors.flows[flow % colors.flows.length];

/**
 * @typedef {object} NodeLook
 * @property {number} [charge] the share of its battery that is left; 1 if not given
 * @property {boolean} [dead]
 * @property {boolean} [away]
 * @property {boolean} [estimated]
 * @property {boolean} [misbehaves]
 */

/**
 * Returns the corners of a regular polygon with one at the top.
 * @param {Point} centre
 * @param {number} radius
 * @param {number} count
 */
function corners({ x, y }, radius, count) {
  return Array.from({ length: count }, (_, i) => {
    const angle = (fullTurn * i) / count;
    return { x: x + radius * Math.sin(angle), y: y - radius * Math.cos(angle) };
  });
}

/** A node with a smaller radius has no room for a wedge. It pales as it drains, which is also quicker to draw. */
const smallestGauge = 3;

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius
 * @param {NodeLook} look
 */
export function drawNode(pen, at, radius, { charge = 1, dead, away, estimated, misbehaves }) {
  const alpha = away ? 0.22 : undefined;
  const color = dead ? colors.dead : colors.node;
  const width = Math.min(1.3, radius / 4);
  if (misbehaves) {
    const style = { fill: "#f6dcea", stroke: colors.misbehaving, width: 1.6, alpha };
    drawLine(pen, corners(at, 2.3 * radius, 3), style, true);
  }
  if (estimated) {
    drawLine(pen, corners(at, 1.65 * radius, 4), { fill: colors.paper, stroke: color, width, alpha }, true);
  }
  if (radius < smallestGauge && !dead) {
    drawCircle(pen, at, radius + width / 2, { fill: color, alpha: alpha ?? 0.3 + 0.7 * Math.min(1, charge) });
    return;
  }
  if (charge >= 1 && !dead) {
    const edge = radius > 4 ? colors.paper : undefined; // it parts nodes that overlap
    drawCircle(pen, at, radius + width / 2, { fill: color, stroke: edge, alpha });
    return;
  }
  drawCircle(pen, at, radius, { fill: dead ? "#eceff2" : colors.paper, stroke: color, width, alpha });
  if (dead) {
    const reach = 0.95 * radius;
    const slash = [{ x: at.x - reach, y: at.y + reach }, { x: at.x + reach, y: at.y - reach }];
    drawLine(pen, slash, { stroke: colors.ink, width: 1.2 * width, alpha });
    return;
  }
  pen.shape({ fill: color, alpha }, (path) => {
    path.moveTo(at.x, at.y);
    path.arc(at.x, at.y, radius, -fullTurn / 4, (charge - 1 / 4) * fullTurn);
    path.closePath();
  });
}

/**
 * Draws a line with an arrowhead, which stops short of its last point by a gap.
 * @param {Pen} pen
 * @param {Point[]} points
 * @param {number} gap
 * @param {Style & {width: number}} style
 */
export function drawArrow(pen, points, gap, style) {
  const [from, to] = points.slice(-2);
  if (!to) {
    return;
  }
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  const head = 4 + 2 * style.width;
  if (length < gap + head) {
    drawLine(pen, points, style);
    return;
  }
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  /** @type {(back: number, aside: number) => Point} */
  const near = (back, aside) => ({ x: to.x - back * dx - aside * dy, y: to.y - back * dy + aside * dx });
  drawLine(pen, [...points.slice(0, -1), near(gap + head, 0)], style);
  const tip = [near(gap, 0), near(gap + head, 0.45 * head), near(gap + head, -0.45 * head)];
  drawLine(pen, tip, { fill: style.stroke, alpha: style.alpha }, true);
}

export const brokenRouteDashes = [2, 5];

/**
 * Draws a ring that widens and fades as its age goes from 0 to 1.
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} radius the node's
 * @param {number} age
 * @param {"requests" | "broadcasts"} kind
 */
export function drawWave(pen, at, radius, age, kind) {
  const reach = radius * (1.6 + 1.6 * age);
  const style = { width: Math.min(2, Math.max(1, radius / 3)), alpha: 0.9 - 0.8 * age };
  if (kind === "requests" && radius < smallestGauge) { // a ring would hardly show, and takes longer to draw
    drawCircle(pen, at, reach, { fill: colors.request, alpha: 0.5 * style.alpha });
  } else if (kind === "requests") {
    drawCircle(pen, at, reach, { ...style, stroke: colors.request });
  } else {
    drawLine(pen, corners(at, 1.1 * reach, 6), { ...style, stroke: colors.broadcast }, true);
  }
}

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {number} [alpha]
 */
export function drawDrop(pen, { x, y }, alpha) {
  const arm = 4;
  for (const style of [{ stroke: colors.paper, width: 5 }, { stroke: colors.drop, width: 2.4 }]) {
    pen.shape({ ...style, alpha }, (path) => {
      path.moveTo(x - arm, y - arm);
      path.lineTo(x + arm, y + arm);
      path.moveTo(x - arm, y + arm);
      path.lineTo(x + arm, y - arm);
    });
  }
}

/**
 * @param {Pen} pen
 * @param {Point} at
 * @param {string} color
 */
export function drawPacket(pen, { x, y }, color) {
  drawBox(pen, { x: x - 3.2, y: y - 3.2, width: 6.4, height: 6.4 }, { fill: color, stroke: colors.paper, width: 1 });
}

/** @type {Style} */
export const chosenStyle = { fill: colors.chosen, stroke: colors.ink, width: 0.8 };
/** @type {Style} */
export const rangeStyle = { fill: "#fffbe9", stroke: "#b89a2e", dashes: [3, 4] };

/**
 * Returns the style of a run's line in the charts.
 * @param {Run} run
 * @returns {Style}
 */
export function lineOf({ color, dashes }) {
  const width = 1.8;
  // Round caps lengthen each dash by the line's width.
  const lengths = dashes.map((length, i) => Math.max(0.1, (length + (i % 2 === 0 ? -0.8 : 0.8)) * width));
  return { stroke: color, width, dashes: lengths };
}
