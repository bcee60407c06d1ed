// Two pens with the same methods, so that a saved SVG is drawn by the code that draws the screen.

/** @import {Point} from "./lookup.js" */

/**
 * @typedef {{fill?: string, stroke?: string, width?: number, dashes?: number[], alpha?: number}} Style
 * @typedef {{size: number, color: string, align?: "left" | "center" | "right", bold?: boolean, halo?: boolean}} Type
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 * @typedef {CanvasPen | SvgPen} Pen
 */

/**
 * @typedef {object} Path
 * @property {(x: number, y: number) => void} moveTo
 * @property {(x: number, y: number) => void} lineTo
 * @property {(x: number, y: number, radius: number, from: number, to: number) => void} arc clockwise
 * @property {() => void} closePath
 */

const fontFamily = "Helvetica, Arial, sans-serif";
const haloWidth = 3;
export const fullTurn = 2 * Math.PI;

/** @param {Type} type */
const fontOf = (type) => `${type.bold ? "bold " : ""}${type.size}px ${fontFamily}`;

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (!context) {
    throw new Error("the browser cannot draw on a canvas");
  }
  return context;
}

const ruler = contextOf(document.createElement("canvas"));

/**
 * @param {string} text
 * @param {Type} type
 */
export function textWidth(text, type) {
  ruler.font = fontOf(type);
  return ruler.measureText(text).width;
}

/**
 * Cuts text that is too wide, and ends it with an ellipsis.
 * @param {string} text
 * @param {Type} type
 * @param {number} width
 */
export function fitText(text, type, width) {
  const letters = [...text];
  let fitted = text;
  for (let count = Math.min(letters.length, Math.ceil(width)); count > 0 && textWidth(fitted, type) > width; count--) {
    fitted = `${letters.slice(0, count - 1).join("")}…`;
  }
  return fitted;
}

/**
 * @param {Pen} pen
 * @param {Point[]} points
 * @param {Style} style
 * @param {boolean} [closed]
 */
export function drawLine(pen, points, style, closed = false) {
  pen.shape(style, (path) => {
    points.forEach(({ x, y }, i) => (i === 0 ? path.moveTo(x, y) : path.lineTo(x, y)));
    if (closed) {
      path.closePath();
    }
  });
}

/**
 * @param {Pen} pen
 * @param {Point} centre
 * @param {number} radius
 * @param {Style} style
 */
export function drawCircle(pen, { x, y }, radius, style) {
  pen.shape(style, (path) => path.arc(x, y, radius, 0, fullTurn));
}

/**
 * @param {Pen} pen
 * @param {Box} box
 * @param {Style} style
 */
export function drawBox(pen, { x, y, width, height }, style) {
  drawLine(pen, [{ x, y }, { x: x + width, y }, { x: x + width, y: y + height }, { x, y: y + height }], style, true);
}

export class CanvasPen {
  #context;
  #font = "";

  /**
   * Clears a canvas, and gives it a size in CSS pixels.
   * @param {HTMLCanvasElement} canvas
   * @param {number} width
   * @param {number} height
   * @param {number} [density] the canvas's pixels in each of those
   */
  constructor(canvas, width, height, density = devicePixelRatio) {
    const [across, down] = [Math.round(width * density), Math.round(height * density)];
    if (canvas.width !== across || canvas.height !== down || !canvas.style.width) {
      Object.assign(canvas, { width: across, height: down });
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    this.#context = contextOf(canvas);
    this.#context.setTransform(density, 0, 0, density, 0, 0);
    this.#context.clearRect(0, 0, width + 1, height + 1);
    Object.assign(this.#context, { lineJoin: "round", lineCap: "round" });
  }

  /**
   * @param {Style} style
   * @param {(path: Path) => void} trace
   */
  shape(style, trace) {
    const context = this.#context;
    context.beginPath();
    trace(context);
    context.globalAlpha = style.alpha ?? 1;
    if (style.fill) {
      context.fillStyle = style.fill;
      context.fill();
    }
    if (style.stroke) {
      context.strokeStyle = style.stroke;
      context.lineWidth = style.width ?? 1;
      if (style.dashes) { // setting them is slow, and few lines have any
        context.setLineDash(style.dashes);
        context.stroke();
        context.setLineDash([]);
      } else {
        context.stroke();
      }
    }
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y of the baseline
   * @param {Type} type
   */
  text(text, x, y, type) {
    const context = this.#context;
    if (this.#font !== fontOf(type)) {
      this.#font = fontOf(type);
      context.font = this.#font;
    }
    context.globalAlpha = 1;
    context.textAlign = type.align ?? "left";
    if (type.halo) {
      context.strokeStyle = "#fff";
      context.lineWidth = haloWidth;
      context.strokeText(text, x, y);
    }
    context.fillStyle = type.color;
    context.fillText(text, x, y);
  }

  /**
   * Draws with the origin at a box's corner, and nothing outside the box.
   * @param {Box} box
   * @param {() => void} draw
   */
  within(box, draw) {
    const context = this.#context;
    context.save();
    context.translate(box.x, box.y);
    context.beginPath();
    context.rect(0, 0, box.width, box.height);
    context.clip();
    draw();
    context.restore();
    this.#font = "";
  }
}

/** @param {number} value */
const rounded = (value) => Math.round(value * 100) / 100;

/** @implements {Path} */
class SvgPath {
  data = "";

  /** @type {Path["moveTo"]} */
  moveTo(x, y) {
    this.data += `M${rounded(x)} ${rounded(y)}`;
  }

  /** @type {Path["lineTo"]} */
  lineTo(x, y) {
    this.data += `${this.data ? "L" : "M"}${rounded(x)} ${rounded(y)}`;
  }

  /** @type {Path["arc"]} */
  arc(x, y, radius, from, to) {
    this.lineTo(x + radius * Math.cos(from), y + radius * Math.sin(from));
    for (const quarters of [1, 2, 3, 4]) { // one arc of SVG's cannot be a whole circle
      const angle = from + ((to - from) * quarters) / 4;
      const end = `${rounded(x + radius * Math.cos(angle))} ${rounded(y + radius * Math.sin(angle))}`;
      this.data += `A${rounded(radius)} ${rounded(radius)} 0 0 1 ${end}`;
    }
  }

  closePath() {
    this.data += "Z";
  }
}

/**
 * @param {string} tag
 * @param {Record<string, string | number | undefined>} attributes
 */
function svgElement(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) {
      made.setAttribute(name, String(typeof value === "number" ? rounded(value) : value));
    }
  }
  return made;
}

export class SvgPen {
  #root;
  #parent;

  /**
   * @param {number} width
   * @param {number} height
   */
  constructor(width, height) {
    this.#root = svgElement("svg", {
      width, height, "viewBox": `0 0 ${width} ${height}`,
      "font-family": fontFamily, "stroke-linejoin": "round", "stroke-linecap": "round",
    });
    this.#parent = this.#root;
  }

  /** @type {CanvasPen["shape"]} */
  shape(style, trace) {
    const path = new SvgPath();
    trace(path);
    this.#parent.append(svgElement("path", {
      "d": path.data, "fill": style.fill ?? "none", "stroke": style.stroke, "stroke-width": style.width,
      "stroke-dasharray": style.dashes?.join(" ") || undefined, "opacity": style.alpha,
    }));
  }

  /** @type {CanvasPen["text"]} */
  text(text, x, y, type) {
    const common = {
      x, y, "font-size": type.size, "font-weight": type.bold ? "bold" : undefined,
      "text-anchor": { left: undefined, center: "middle", right: "end" }[type.align ?? "left"],
    };
    // The halo is a copy behind the text, since not every editor knows paint-order.
    const halo = type.halo ? [{ "fill": "#fff", "stroke": "#fff", "stroke-width": haloWidth }] : [];
    for (const paint of [...halo, { fill: type.color }]) {
      this.#parent.appendChild(svgElement("text", { ...common, ...paint })).textContent = text;
    }
  }

  /** @type {CanvasPen["within"]} */
  within(box, draw) {
    const outer = this.#parent;
    this.#parent = outer.appendChild(svgElement("svg", { ...box }));
    draw();
    this.#parent = outer;
  }

  toString() {
    return new XMLSerializer().serializeToString(this.#root);
  }
}
