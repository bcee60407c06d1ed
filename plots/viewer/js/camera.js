// Turns metres into a map's pixels and back. All maps share one zoom and one centre.

/** @import {Page} from "./data.js" */
/** @import {Point} from "./lookup.js" */
/** @import {Box} from "./pen.js" */
/** @import {Player} from "./player.js" */

/** Pixels around the area, which leave room for the nodes at its edge and for the lines of text. */
export const margin = { x: 20, y: 25 };
/** The area stands this much above the middle, since the nodes' numbers go below them. */
const lift = 4;
const greatestZoom = 200;

/**
 * Returns the box, in metres, that holds every node at every time.
 * @param {Page} page
 * @returns {Box}
 */
export function areaOf(page) {
  /** @param {"xs" | "ys"} axis */
  const extent = (axis) => {
    const values = page.nodes.flatMap((node) => node[axis]);
    const low = values.reduce((a, b) => Math.min(a, b));
    const high = values.reduce((a, b) => Math.max(a, b));
    const length = Math.max(1, high - low);
    return [(low + high - length) / 2, length];
  };
  const [x, width] = extent("xs");
  const [y, height] = extent("ys");
  return { x, y, width, height };
}

/**
 * Returns the pixels in a metre at which an area just fits a map.
 * @param {Box} area
 * @param {number} width
 * @param {number} height
 */
export function fittingScale(area, width, height) {
  return Math.min(Math.max(1, width - 2 * margin.x) / area.width, Math.max(1, height - 2 * margin.y) / area.height);
}

export class Camera {
  width = 300;
  height = 200;

  /** @param {Player} player */
  constructor(player) {
    this.player = player;
    this.area = areaOf(player.page);
  }

  /** Pixels in a metre. */
  get scale() {
    return this.player.zoom * fittingScale(this.area, this.width, this.height);
  }

  get centre() {
    const { x, y, width, height } = this.area;
    return this.player.centre ?? { x: x + width / 2, y: y + height / 2 };
  }

  /** The radius of a node, in pixels: smaller where they are crowded. */
  get nodeRadius() {
    const { area, scale } = this;
    const pixels = (area.width * scale + 2 * margin.x) * (area.height * scale + 2 * margin.y);
    return Math.min(7.5, Math.max(2, 0.105 * Math.sqrt(pixels / this.player.page.nodes.length)));
  }

  /**
   * Returns a function from metres to pixels. North is up.
   * @returns {(place: Point) => Point}
   */
  projection() {
    const { scale, centre, width, height } = this;
    return ({ x, y }) => ({ x: width / 2 + (x - centre.x) * scale, y: height / 2 - lift - (y - centre.y) * scale });
  }

  /**
   * Moves the maps by some pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    const { area, centre, scale, player } = this;
    player.centre = player.zoom === 1 ? null : {
      x: Math.min(area.x + area.width, Math.max(area.x, centre.x - right / scale)),
      y: Math.min(area.y + area.height, Math.max(area.y, centre.y + down / scale)),
    };
    player.redraw();
  }

  /**
   * @param {number} factor
   * @param {Point} [fixed] the pixel that stays where it is
   */
  zoomBy(factor, fixed = { x: this.width / 2, y: this.height / 2 }) {
    const before = this.player.zoom;
    this.player.zoom = Math.min(greatestZoom, Math.max(1, before * factor));
    const growth = this.player.zoom / before - 1;
    this.pan((this.width / 2 - fixed.x) * growth, (this.height / 2 - lift - fixed.y) * growth);
  }

  /**
   * Brings a place into view, if it is not.
   * @param {Point} place
   */
  reveal(place) {
    const { x, y } = this.projection()(place);
    if (x < 0 || x > this.width || y < 0 || y > this.height) {
      this.pan(this.width / 2 - x, this.height / 2 - y);
    }
  }
}
