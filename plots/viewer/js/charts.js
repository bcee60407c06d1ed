// The charts of the whole run under the panels. A click on one goes to that moment.

import { second } from "./data.js";
import { changeDetector, element, part } from "./dom.js";
import { everCounts } from "./lookup.js";
import { CanvasPen, drawCircle, drawLine, textWidth } from "./pen.js";
import { colors, lineOf } from "./symbols.js";

/** @import {Page, Run} from "./data.js" */
/** @import {Point} from "./lookup.js" */
/** @import {Pen, Type} from "./pen.js" */
/** @import {Player} from "./player.js" */

/** @typedef {Point[][]} Pieces A run's line, with times for x. It has a gap wherever its value is unknown. */

export const chartHeight = 104;
/** @type {Type} */
const tickType = { size: 10.5, color: colors.quiet };

/**
 * Returns a round step that cuts a length into at most so many parts.
 * @param {number} length
 * @param {number} parts
 */
function roundStep(length, parts) {
  const power = 10 ** Math.floor(Math.log10(length / parts));
  return power * ([1, 2, 5].find((factor) => factor * power * parts >= length) ?? 10);
}

/**
 * @param {Run} run
 * @returns {Pieces}
 */
function deliveryLine(run) {
  /** @type {Pieces} */
  const pieces = [[]];
  for (const { start, end, percent } of run.delivery) {
    if (percent === null) {
      pieces.push([]);
    } else {
      pieces[pieces.length - 1].push({ x: (start + end) / 2, y: percent });
    }
  }
  return pieces;
}

/**
 * Returns a count over time as stairs.
 * @param {Page} page
 * @param {Run} run
 * @param {string} metric
 * @returns {Pieces}
 */
function stairsOf(page, run, metric) {
  const { times, values } = run.totals[metric] ?? { times: [], values: [] };
  const mostStairs = 200; // the treads of more would be too short to see, and would use up the dashes
  return [times.flatMap((time, i) => {
    const from = { x: Math.min(run.end, Math.max(page.start, time)), y: values[i] };
    const to = { x: Math.min(run.end, times[i + 1] ?? Infinity), y: values[i] };
    const isLast = i === times.length - 1;
    if (times.length <= mostStairs || isLast) {
      return [from, to];
    }
    return i % Math.ceil(times.length / mostStairs) === 0 ? [from] : [];
  })];
}

export class Chart {
  /**
   * @param {Player} player
   * @param {string} title
   * @param {(run: Run) => Pieces} lineFor
   * @param {number} [top] the highest value that can be; otherwise a round one above all that are
   */
  constructor(player, title, lineFor, top) {
    this.player = player;
    this.title = title;
    this.lines = player.page.runs.map(lineFor);
    const highest = this.lines.flat(2).reduce((most, { y }) => Math.max(most, y), 1);
    this.tick = Math.max(1, roundStep(top ?? highest, 4));
    this.top = top ?? Math.ceil(highest / this.tick) * this.tick;
    this.left = Math.ceil(textWidth(`${this.top}`, tickType)) + 15;
  }

  /**
   * Returns the pixels between the axis and the end of the run.
   * @param {number} width
   */
  span(width) {
    return width - this.left - 16;
  }

  /**
   * @param {Pen} pen
   * @param {number} width
   */
  draw(pen, width) {
    const { page, time } = this.player;
    const [ceiling, floor] = [9, chartHeight - 21];
    /** @type {(point: Point) => Point} */
    const place = ({ x, y }) => ({
      x: this.left + (this.span(width) * (x - page.start)) / (page.end - page.start),
      y: floor - ((floor - ceiling) * y) / this.top,
    });
    for (let y = 0; y <= this.top; y += this.tick) {
      const ends = [place({ x: page.start, y }), place({ x: page.end, y })];
      drawLine(pen, ends, { stroke: y === 0 ? colors.dead : "#e8ebef" });
      pen.text(`${y}`, this.left - 5, ends[0].y + 3.5, { ...tickType, align: "right" });
    }
    const step = roundStep(page.end - page.start, Math.max(2, this.span(width) / 45));
    for (let x = Math.ceil(page.start / step) * step; x <= page.end; x += step) {
      const label = `${Number((x / second).toPrecision(12))}${x + step > page.end ? " s" : ""}`;
      pen.text(label, place({ x, y: 0 }).x, floor + 14, { ...tickType, align: "center" });
    }
    page.runs.forEach((run, i) => {
      for (const piece of this.lines[i]) {
        if (piece.length === 1) {
          drawCircle(pen, place(piece[0]), 2, { fill: run.color });
        } else if (piece.length > 1) {
          drawLine(pen, piece.map(place), lineOf(run));
        }
      }
    });
    const now = place({ x: time, y: 0 });
    drawLine(pen, [now, { x: now.x, y: ceiling - 4 }], { stroke: colors.ink, width: 1.2 });
    drawCircle(pen, now, 3, { fill: colors.ink });
  }
}

/** @param {Player} player */
function chartsOf(player) {
  const { page } = player;
  const counts = [
    ["nodes_alive", "Nodes alive"],
    ["control_packets", "Control packets so far"],
    ["broadcasts_received", "Broadcasts received so far"],
  ];
  return [
    ...(everCounts(page, "sent") ? [new Chart(player, "Delivery (%)", deliveryLine, 100)] : []),
    ...counts.filter(([metric]) => everCounts(page, metric))
      .map(([metric, title]) => new Chart(player, title, (run) => stairsOf(page, run, metric))),
  ];
}

/** @param {Player} player */
export function addCharts(player) {
  const { page } = player;
  const charts = chartsOf(player);
  for (const chart of charts) {
    const canvas = element("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", `Chart: ${chart.title}`);
    const box = element("section", "chart", element("h2", "", chart.title), canvas);
    part("charts").append(box);

    /** @param {MouseEvent} event */
    const goThere = (event) => {
      const share = (event.clientX - canvas.getBoundingClientRect().left - chart.left) / chart.span(box.clientWidth);
      player.seek(Math.round((page.start + share * (page.end - page.start)) / page.step) * page.step);
    };
    canvas.addEventListener("click", goThere);
    canvas.addEventListener("pointermove", (event) => {
      const isScrolling = event.pointerType === "touch" && Math.abs(event.movementY) >= Math.abs(event.movementX);
      if (event.buttons === 1 && !isScrolling) {
        goThere(event);
      }
    });

    let width = box.clientWidth;
    new ResizeObserver(() => {
      width = box.clientWidth;
      player.redraw();
    }).observe(box);
    const changed = changeDetector();
    const draw = () => {
      const pixel = (chart.span(width) * (player.time - page.start)) / (page.end - page.start);
      if (changed(width, devicePixelRatio, Math.round(2 * pixel))) {
        chart.draw(new CanvasPen(canvas, width, chartHeight), width);
      }
    };
    draw(); // so that the panels can tell how much room is theirs
    player.watch(draw);
  }
  return charts;
}
