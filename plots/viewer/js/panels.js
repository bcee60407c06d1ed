// The panels: for each run a title, its main numbers and its map, laid out to fit the window.

import { fittingScale, margin } from "./camera.js";
import { changeDetector, element, part, setText } from "./dom.js";
import { listenToMap } from "./gestures.js";
import { swatchOf } from "./legend.js";
import { everCounts } from "./lookup.js";
import { drawMap } from "./map.js";
import { CanvasPen } from "./pen.js";
import { Scene } from "./scene.js";
import { Traffic } from "./traffic.js";
import { unknown, valueText } from "./words.js";

/** @import {Camera} from "./camera.js" */
/** @import {Page, Run} from "./data.js" */

/** Sizes in pixels. The first three follow page.css. */
const panelGap = 10;
const panelBorders = 2;
/** @param {number} width */
const panelHead = (width) => (width >= 540 ? 33 : 51);
const narrowestPanel = 236;
const lowestMap = 150;
/** A map is not made lower than this only so that the charts fit on the screen too. */
const lowestSqueezedMap = 190;

/**
 * Returns a run's delivery, and the counts under its title as pairs of a value and its words.
 * @param {Page} page
 * @param {Run} run
 * @param {number} time
 */
export function headlineOf(page, run, time) {
  /** @param {string} metric */
  const value = (metric) => valueText(page, run.totals, metric, time);
  const counts = page.flows.length === 0 && everCounts(page, "broadcasts_sent")
    ? [["broadcasts_sent", "broadcasts"], ["broadcasts_received", "receptions"]]
    : [["sent", "sent"], ["packets_lost", "lost"]];
  counts.push(run.totals.nodes_alive ? ["nodes_alive", "alive"] : ["control_packets", "control"]);
  const delivery = value("delivery_ratio");
  return {
    delivery: delivery === unknown ? delivery : `${delivery}%`,
    counts: counts.map(([metric, words]) => ({ value: value(metric), words })),
  };
}

class Panel {
  /**
   * @param {Camera} camera
   * @param {Run} run
   */
  constructor(camera, run) {
    this.camera = camera;
    this.run = run;
    this.traffic = new Traffic(run);
    this.canvas = element("canvas");
    this.canvas.setAttribute("role", "img");
    this.canvas.setAttribute("aria-label", `Map of ${run.label}`);
    listenToMap(this.canvas, camera, () => this.scene());

    const { page } = camera.player;
    const { counts } = headlineOf(page, run, 0);
    const name = element("h2", "", run.label);
    name.title = run.label;
    this.delivery = element("b");
    this.values = counts.map(() => element("b"));
    const headline = element("span", "headline", this.delivery, element("span", "", " delivered"));
    headline.hidden = page.flows.length === 0;
    this.box = element("section", "panel",
      element("div", "head", swatchOf(run), name,
        element("div", "counts", ...counts.map(({ words }, i) => element("span", "", this.values[i], ` ${words}`))),
        headline),
      this.canvas);
  }

  scene() {
    return new Scene(this.camera, this.run, this.traffic);
  }

  draw() {
    const { player, width, height } = this.camera;
    const { delivery, counts } = headlineOf(player.page, this.run, player.time);
    setText(this.delivery, delivery);
    counts.forEach(({ value }, i) => setText(this.values[i], value));
    drawMap(new CanvasPen(this.canvas, width, height), this.scene());
  }
}

export class Panels {
  columns = 1;

  /** @param {Camera} camera */
  constructor(camera) {
    const { player } = camera;
    this.camera = camera;
    this.grid = part("panels");
    this.all = player.page.runs.map((run) => new Panel(camera, run));
    this.grid.append(...this.all.map((panel) => panel.box));

    new ResizeObserver(() => player.redraw()).observe(this.grid);
    addEventListener("resize", () => player.redraw());
    const resized = changeDetector();
    player.watch(() => {
      // A phone's window changes its height whenever the address bar slides, and the maps should not jump then.
      const isPhone = matchMedia("(pointer: coarse)").matches;
      if (resized(this.grid.clientWidth, isPhone || innerHeight)) {
        this.#layOut();
      }
      this.grid.classList.toggle("zoomed", player.zoom > 1);
      this.all.forEach((panel) => panel.draw());
    });
  }

  /** Chooses the number of columns that gives the largest maps, with a penalty for those that need scrolling. */
  #layOut() {
    const { area } = this.camera;
    const above = this.grid.getBoundingClientRect().top + scrollY;
    const below = part("legend").offsetHeight + (document.querySelector("footer")?.offsetHeight ?? 0) + 2 * panelGap;
    const room = Math.max(lowestMap, innerHeight - above - below);
    const chartsRoom = part("charts").firstElementChild?.clientHeight ?? 0;
    const isNarrow = this.grid.clientWidth < 2 * narrowestPanel + panelGap;

    let best = -1;
    for (let columns = 1; columns <= this.all.length; columns++) {
      const width = Math.floor((this.grid.clientWidth + panelGap) / columns - panelGap - panelBorders);
      if (columns > 1 && width < narrowestPanel) {
        break;
      }
      const rows = Math.ceil(this.all.length / columns);
      const natural = ((width - 2 * margin.x) * area.height) / area.width + 2 * margin.y;
      const fitting = (room - (isNarrow ? 0 : chartsRoom) + panelGap) / rows - panelGap - panelHead(width);
      const height = Math.floor(Math.max(lowestMap, Math.min(natural, Math.max(lowestSqueezedMap, fitting))));
      const shareInView = Math.min(1, room / (rows * (height + panelHead(width) + panelGap) - panelGap));
      const worth = fittingScale(area, width, height) * shareInView ** 2;
      if (worth > best) {
        best = worth;
        this.columns = columns;
        Object.assign(this.camera, { width, height });
      }
    }
    this.grid.style.gridTemplateColumns = `repeat(${this.columns}, minmax(0, 1fr))`;
  }
}
