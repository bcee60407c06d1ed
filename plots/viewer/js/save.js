// Saves the present moment as one picture: the panels as they stand on the screen, the legend and the charts.

import { chartHeight } from "./charts.js";
import { part } from "./dom.js";
import { acrossSymbol, legendOf, symbolWidth } from "./legend.js";
import { countedUntil } from "./lookup.js";
import { drawMap } from "./map.js";
import { headlineOf } from "./panels.js";
import { CanvasPen, SvgPen, drawBox, drawLine, fitText, textWidth } from "./pen.js";
import { colors, lineOf } from "./symbols.js";
import { secondsText } from "./words.js";

/** @import {Chart} from "./charts.js" */
/** @import {Panels} from "./panels.js" */
/** @import {Pen, Type} from "./pen.js" */

/** @typedef {{height: number, draw: (pen: Pen) => void}} Band A part of the picture that is as wide as all of it. */

const border = 10;
/** Pixels of a PNG in each of the screen's. */
const pngDensity = 3;
/** Phones refuse a canvas of more pixels. */
const mostPixels = 16e6;
/** @type {Type} */
const headingType = { size: 13, color: colors.ink, bold: true };
/** @type {Type} */
const noteType = { size: 11.5, color: colors.quiet };

/**
 * Lays out boxes of one size in rows.
 * @template T
 * @param {T[]} items
 * @param {{columns: number, width: number, height: number}} grid
 * @param {(pen: Pen, item: T) => void} draw
 * @returns {Band}
 */
function gridBand(items, { columns, width, height }, draw) {
  return {
    height: Math.ceil(items.length / columns) * (height + border),
    draw: (pen) => items.forEach((item, i) => {
      const [column, row] = [i % columns, Math.floor(i / columns)];
      const box = { x: border + column * (width + border), y: 1 + row * (height + border), width, height };
      pen.within(box, () => draw(pen, item));
      drawBox(pen, box, { stroke: colors.rule });
    }),
  };
}

/** @param {Panels} panels */
function panelsBand({ all, columns, camera }) {
  const { width, height, player } = camera;
  const head = 42;
  return gridBand(all, { columns, width, height: head + height }, (pen, panel) => {
    const { delivery, counts } = headlineOf(player.page, panel.run, player.time);
    const headline = width > 320 ? `${delivery} delivered` : delivery;
    const room = width - 54 - textWidth(headline, noteType);
    drawLine(pen, acrossSymbol({ x: 20, y: 14 }), lineOf(panel.run));
    pen.text(fitText(panel.run.label, headingType, room), 38, 18, headingType);
    if (player.page.flows.length > 0) {
      pen.text(headline, width - 10, 18, { ...noteType, color: colors.ink, align: "right" });
    }
    pen.text(counts.map(({ value, words }) => `${value} ${words}`).join(", "), 10, 35, noteType);
    drawLine(pen, [{ x: 0, y: head }, { x: width, y: head }], { stroke: colors.rule });
    pen.within({ x: 0, y: head, width, height }, () => drawMap(pen, panel.scene()));
  });
}

/**
 * Lays out things of different widths as words are, in lines.
 * @param {{width: number, draw: (pen: Pen, x: number, y: number) => void}[]} items
 * @param {number} width
 * @param {number} lineHeight
 * @returns {Band}
 */
function flowingBand(items, width, lineHeight) {
  let [x, y] = [border, lineHeight / 2];
  const places = items.map((item) => {
    if (x > border && x + item.width > width) {
      [x, y] = [border, y + lineHeight];
    }
    x += item.width;
    return { x: x - item.width, y };
  });
  return {
    height: y + lineHeight / 2 + 6,
    draw: (pen) => items.forEach((item, i) => item.draw(pen, places[i].x, places[i].y)),
  };
}

/** @type {(text: string, type: Type, width: number) => Band} */
function textBand(text, type, width) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, type) <= width - 2 * border) {
      lines[lines.length - 1] = longer;
    } else {
      lines.push(fitText(word, type, width - 2 * border));
    }
  }
  const lineHeight = 16;
  return {
    height: lineHeight * lines.length + 6,
    draw: (pen) => lines.forEach((line, i) => pen.text(line, border, lineHeight * i + 12, type)),
  };
}

/**
 * @param {Panels} panels
 * @param {Chart[]} charts
 */
function pictureOf(panels, charts) {
  const { page, time, hidden } = panels.camera.player;
  const width = panels.columns * (panels.camera.width + border) + border;
  const symbols = legendOf(page).filter(({ layer }) => !layer || !hidden.has(layer)).map((entry) => ({
    width: symbolWidth + textWidth(entry.words, noteType) + 12,
    /** @type {(pen: Pen, x: number, y: number) => void} */
    draw: (pen, x, y) => {
      entry.draw(pen, { x: x + symbolWidth / 2, y });
      pen.text(entry.words, x + symbolWidth + 2, y + 4, noteType);
    },
  }));
  const columns = Math.max(1, Math.min(charts.length, Math.floor(width / 260)));
  const chartWidth = (width - border) / columns - border;
  const counted = `Numbers count from ${secondsText(page.start)} s to ${secondsText(countedUntil(page, time))} s`;
  const bands = [
    textBand(`${page.title} at ${secondsText(time)} s`, headingType, width),
    panelsBand(panels),
    flowingBand(symbols, width, 22),
    gridBand(charts, { columns, width: chartWidth, height: chartHeight + 22 }, (pen, chart) => {
      pen.text(chart.title, 10, 17, { ...headingType, size: 12 });
      pen.within({ x: 0, y: 22, width: chartWidth, height: chartHeight }, () => chart.draw(pen, chartWidth));
    }),
    textBand(`${[page.caption, counted, ...page.notices].join(". ")}.`, noteType, width),
  ];
  const height = bands.reduce((sum, band) => sum + band.height, border);
  /** @param {Pen} pen */
  const draw = (pen) => {
    drawBox(pen, { x: 0, y: 0, width, height }, { fill: colors.paper });
    let y = border;
    for (const band of bands) {
      pen.within({ x: 0, y, width, height: band.height }, () => band.draw(pen));
      y += band.height;
    }
  };
  return { width, height, draw };
}

/**
 * @param {Blob} file
 * @param {string} name
 */
function download(file, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * @param {Panels} panels
 * @param {Chart[]} charts
 */
export function addSaveButtons(panels, charts) {
  /** @param {string} extension */
  const nameFor = (extension) => `nsreplay-${secondsText(panels.camera.player.time)}s.${extension}`;
  part("save-svg").addEventListener("click", () => {
    const { width, height, draw } = pictureOf(panels, charts);
    const pen = new SvgPen(width, height);
    draw(pen);
    download(new Blob([pen.toString()], { type: "image/svg+xml" }), nameFor("svg"));
  });
  part("save-png").addEventListener("click", () => {
    const { width, height, draw } = pictureOf(panels, charts);
    const canvas = document.createElement("canvas");
    const name = nameFor("png");
    draw(new CanvasPen(canvas, width, height, Math.min(pngDensity, Math.sqrt(mostPixels / (width * height)))));
    canvas.toBlob((file) => (file ? download(file, name) : alert("The browser could not make so large a PNG.")));
  });
}
