// The legend. It lists only the symbols that the page uses, and some of its entries hide what they stand for.

import { element, part } from "./dom.js";
import { CanvasPen, drawCircle, drawLine } from "./pen.js";
import { brokenRouteDashes, drawArrow, drawDrop, drawNode, drawPacket, drawWave } from "./symbols.js";
import { chosenStyle, flowColor, lineOf, rangeStyle } from "./symbols.js";

/** @import {Page, Run, RunNode} from "./data.js" */
/** @import {Point} from "./lookup.js" */
/** @import {Pen} from "./pen.js" */
/** @import {Layer, Player} from "./player.js" */
/** @import {NodeLook} from "./symbols.js" */

/** @typedef {{words: string, isUsed: boolean, layer?: Layer, draw: (pen: Pen, at: Point) => void}} LegendEntry */

export const symbolWidth = 24;

/** @param {Point} at */
export const acrossSymbol = ({ x, y }) => [{ x: x - 10, y }, { x: x + 10, y }];

/**
 * @param {Page} page
 * @returns {LegendEntry[]}
 */
export function legendOf(page) {
  /** @param {(node: RunNode) => boolean} test */
  const anyNode = (test) => page.runs.some((run) => run.nodes.some(test));
  /** @type {(words: string, isUsed: boolean, look: NodeLook, radius?: number) => LegendEntry} */
  const node = (words, isUsed, look, radius = 5.5) => ({
    words, isUsed, draw: (pen, at) => drawNode(pen, at, radius, look),
  });
  /** @type {(words: string, layer: "requests" | "broadcasts") => LegendEntry} */
  const wave = (words, layer) => ({
    words, layer, isUsed: anyNode((one) => one[layer].length > 0), draw: (pen, at) => drawWave(pen, at, 5, 0.1, layer),
  });
  const hasBatteries = anyNode((one) => one.battery > 0);
  const hasFlows = page.flows.length > 0;
  const line = { stroke: flowColor(0), width: 2 };
  /** @type {LegendEntry[]} */
  const entries = [
    node("Node", !hasBatteries, {}),
    node("Node and battery", hasBatteries, { charge: 0.7 }),
    node("Dead", anyNode((one) => one.death < Infinity), { dead: true }),
    node("Estimated position", page.nodes.some((one) => one.estimated), { estimated: true }, 4.5),
    node("Misbehaving", anyNode((one) => one.misconduct.length > 0), { misbehaves: true }, 4.2),
    node("Absent or off", page.nodes.some((one) => one.away.length > 0), { away: true }),
    {
      words: "Flow's route", isUsed: hasFlows, layer: "routes",
      draw: (pen, at) => drawArrow(pen, acrossSymbol(at), 0, line),
    },
    {
      words: "Broken route", isUsed: hasFlows,
      draw: (pen, at) => drawLine(pen, acrossSymbol(at), { ...line, dashes: brokenRouteDashes }),
    },
    { words: "Packet", isUsed: hasFlows, draw: (pen, at) => drawPacket(pen, at, flowColor(0)) },
    wave("Route request", "requests"),
    wave("Broadcast", "broadcasts"),
    { words: "Drop", isUsed: hasFlows, layer: "drops", draw: (pen, at) => drawDrop(pen, at) },
    {
      words: "Radio range", isUsed: page.runs.some((run) => run.range > 0),
      draw: (pen, at) => {
        drawCircle(pen, at, 10, rangeStyle);
        drawCircle(pen, at, 3.5, chosenStyle);
      },
    },
  ];
  return entries.filter((entry) => entry.isUsed);
}

/**
 * @param {LegendEntry["draw"]} draw
 * @param {number} height
 */
function symbolCanvas(draw, height) {
  const canvas = element("canvas");
  draw(new CanvasPen(canvas, symbolWidth, height), { x: symbolWidth / 2, y: height / 2 });
  return canvas;
}

/**
 * Returns a piece of the line that a run has in the charts.
 * @param {Run} run
 */
export function swatchOf(run) {
  return symbolCanvas((pen, at) => drawLine(pen, acrossSymbol(at), { ...lineOf(run), width: 2.4 }), 6);
}

/** @param {Player} player */
export function addLegend(player) {
  for (const { words, layer, draw } of legendOf(player.page)) {
    const entry = element(layer ? "button" : "span", "", symbolCanvas(draw, 22), words);
    part("legend").append(entry);
    if (layer) {
      entry.title = "Hide or show";
      entry.setAttribute("aria-pressed", "true");
      entry.addEventListener("click", () => {
        const isShown = player.hidden.delete(layer);
        if (!isShown) {
          player.hidden.add(layer);
        }
        entry.setAttribute("aria-pressed", `${isShown}`);
        player.redraw();
      });
    }
  }
}
