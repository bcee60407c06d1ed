// The mouse and fingers on a map: choosing, dragging and zooming.

/** @import {Camera} from "./camera.js" */
/** @import {Point} from "./lookup.js" */
/** @import {Scene} from "./scene.js" */

/** A pointer that moves fewer pixels than this between down and up has clicked. */
const steadyHand = 6;

/** @type {(a: Point, b: Point) => number} */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @type {(point: Point, from: Point, to: Point) => number} */
function distanceToLink(point, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return distance(point, { x: from.x + share * dx, y: from.y + share * dy });
}

/**
 * Returns what a click at a point would do, or null if nothing is there. Nodes and drops come before routes.
 * @param {Scene} scene
 * @param {Point} point
 * @param {number} slack how many pixels it may miss by
 */
function pick(scene, point, slack) {
  const { player, radius } = scene;
  const spots = [
    ...scene.points.map((at, node) => ({ miss: distance(point, at) - radius, act: () => player.choose({ node }) })),
    ...scene.drops().map(({ at, journey }) => ({ miss: distance(point, at) - 5, act: () => player.follow(journey) })),
  ];
  const links = scene.routes().flatMap(({ flow, points }) => points.slice(1).map((to, i) => (
    { miss: distanceToLink(point, points[i], to), act: () => player.choose({ flow }) }
  )));
  /** @type {(targets: typeof spots) => (() => void) | undefined} */
  const nearest = (targets) => targets.filter(({ miss }) => miss <= slack).sort((a, b) => a.miss - b.miss)[0]?.act;
  return nearest(spots) ?? nearest(links) ?? null;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {() => Scene} sceneNow
 */
export function listenToMap(canvas, camera, sceneNow) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let travelled = 0;
  /** @param {MouseEvent} event */
  const pointOf = (event) => {
    const { left, top } = canvas.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  };
  /** @param {PointerEvent} event */
  const pickAt = (event) => pick(sceneNow(), pointOf(event), event.pointerType === "touch" ? 12 : 5);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      travelled = pointers.size === 0 ? 0 : Infinity;
      pointers.set(event.pointerId, pointOf(event));
      canvas.setPointerCapture(event.pointerId);
    }
  });
  canvas.addEventListener("pointermove", (event) => {
    const [before, now] = [pointers.get(event.pointerId), pointOf(event)];
    if (!before) {
      const idle = camera.player.zoom > 1 ? "grab" : "";
      canvas.style.cursor = pickAt(event) ? "pointer" : idle;
      return;
    }
    const other = [...pointers.values()].find((point) => point !== before);
    pointers.set(event.pointerId, now);
    travelled += distance(before, now);
    if (other) {
      camera.zoomBy(Math.max(1, distance(now, other)) / Math.max(1, distance(before, other)), other);
    } else {
      camera.pan(now.x - before.x, now.y - before.y);
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < steadyHand) {
      const act = pickAt(event) ?? (() => camera.player.choose({}));
      act();
    }
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) { // a touchpad's pinch comes as this too. A plain wheel scrolls the page.
      event.preventDefault();
      camera.zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), pointOf(event));
    }
  }, { passive: false });
}
