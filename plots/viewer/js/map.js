// Draws one run's map.

import { second } from "./data.js";
import { drawCircle, drawLine, fitText, textWidth } from "./pen.js";
import { none } from "./player.js";
import { brokenRouteDashes, colors, drawArrow, drawDrop, drawNode, drawPacket, drawWave } from "./symbols.js";
import { chosenStyle, flowColor, rangeStyle } from "./symbols.js";
import { isLost, pathOf } from "./traffic.js";
import { fateText, flowText, nodeText, routeText, secondsText, unknown, valueText } from "./words.js";

/** @import {Box, Pen, Type} from "./pen.js" */
/** @import {Scene} from "./scene.js" */

/** Nodes that are smaller than this, in pixels, are too crowded for a number beside each. */
const smallestNumbered = 3.4;
/** A map shows the reason of one drop for each so many pixels of its width. */
const widthForAReason = 130;

/**
 * @param {Pen} pen
 * @param {Scene} scene
 */
export function drawMap(pen, scene) {
  drawChoice(pen, scene);
  for (const kind of /** @type {const} */ (["requests", "broadcasts"])) {
    for (const { at, age } of scene.waves(kind)) {
      drawWave(pen, at, scene.radius, age, kind);
    }
  }
  drawRoutes(pen, scene);
  drawJourney(pen, scene);
  drawNodes(pen, scene);
  for (const { at, flow } of scene.packets()) {
    if (!scene.isFaded(flow)) {
      drawPacket(pen, at, flowColor(flow));
    }
  }
  drawNumbers(pen, scene);
  drawDrops(pen, scene);
  drawScaleBar(pen, scene);
  drawRemarks(pen, scene);
}

/**
 * Returns the chosen node, or the ends of the chosen flow.
 * @param {Scene} scene
 */
function chosenNodes({ player, focus }) {
  const flow = player.page.flows[focus];
  return [player.node, flow?.source ?? none, flow?.destination ?? none].filter((node) => node !== none);
}

/** @type {(pen: Pen, scene: Scene) => void} */
function drawChoice(pen, scene) {
  const { player, run, points } = scene;
  if (player.node !== none && run.range > 0 && !player.page.nodes[player.node].ownRadio) {
    drawCircle(pen, points[player.node], run.range * scene.camera.scale, rangeStyle);
  }
  for (const node of chosenNodes(scene)) {
    drawCircle(pen, points[node], scene.radius + 5, chosenStyle);
  }
}

/**
 * Draws the misbehaving nodes last, so that no crowd hides them.
 * @type {(pen: Pen, scene: Scene) => void}
 */
function drawNodes(pen, scene) {
  const nodes = scene.points.flatMap((at, node) => (scene.isInView(at) ? [{ at, look: scene.lookOf(node) }] : []));
  nodes.sort((a, b) => Number(a.look.misbehaves) - Number(b.look.misbehaves));
  for (const { at, look } of nodes) {
    drawNode(pen, at, look.misbehaves ? Math.max(3.5, scene.radius) : scene.radius, look);
  }
}

/** @type {(pen: Pen, scene: Scene) => void} */
function drawRoutes(pen, scene) {
  for (const { flow, points, isBroken } of scene.routes()) {
    const isFaded = scene.isFaded(flow) || scene.journey !== null;
    drawArrow(pen, points, scene.arrowGap, {
      stroke: flowColor(flow),
      width: Math.min(2.2, Math.max(1.5, 0.45 * scene.radius)) + (flow === scene.focus && !isFaded ? 1 : 0),
      alpha: isFaded ? 0.16 : 0.9,
      dashes: isBroken ? brokenRouteDashes : undefined,
    });
  }
}

/** @type {(pen: Pen, scene: Scene) => void} */
function drawJourney(pen, { journey, points, arrowGap }) {
  if (!journey) {
    return;
  }
  const path = pathOf(journey);
  path.slice(1).forEach((node, i) => {
    drawArrow(pen, [points[path[i]], points[node]], arrowGap, { stroke: colors.ink, width: 2.4 });
  });
  const tried = journey.lines.findLast((line) => !line.action.isDrop);
  if (tried && tried.nextHop !== none) {
    const style = { stroke: colors.drop, width: 2, dashes: brokenRouteDashes };
    drawArrow(pen, [points[tried.node], points[tried.nextHop]], arrowGap, style);
  }
}

/**
 * Puts each node's number below it or above it, unless that would cover another node or number.
 * @type {(pen: Pen, scene: Scene) => void}
 */
function drawNumbers(pen, scene) {
  const { player, points, radius, journey } = scene;
  const route = scene.focus === none ? null : (journey ?? scene.traffic.latest(scene.focus, player.time));
  const onRoute = route?.lines.flatMap((line) => [line.node, line.nextHop]) ?? [];
  const notable = new Set([...chosenNodes(scene), ...onRoute]);
  notable.delete(none);
  const others = radius < smallestNumbered ? [] : [...points.keys()].filter((node) => scene.isInView(points[node]));
  const taken = others.map((node) => (
    { x: points[node].x - radius, y: points[node].y - radius, width: 2 * radius, height: 2 * radius }
  ));
  for (const node of new Set([...notable, ...others])) {
    const { id } = player.page.nodes[node];
    const { estimated, misbehaves } = scene.lookOf(node);
    const { x, y } = points[node];
    const bold = notable.has(node);
    const size = bold || radius > 5 ? 10.5 : 9.5;
    const [width, height] = [0.56 * size * `${id}`.length + 2, 0.75 * size]; // those of digits
    const gap = (estimated || misbehaves ? 1.5 : 1) * radius + 2.5;
    const boxes = [y + gap, y - gap - height].map((top) => ({ x: x - width / 2, y: top, width, height }));
    const box = boxes.find((one) => !taken.some((other) => overlap(one, other))) ?? (bold ? boxes[0] : null);
    if (box) {
      taken.push(box);
      const color = bold ? colors.ink : colors.quiet;
      pen.text(`${id}`, x, box.y + height, { size, bold, color, halo: true, align: "center" });
    }
  }
}

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/**
 * Draws every drop's cross, and the reasons of the latest as far as there is room.
 * @type {(pen: Pen, scene: Scene) => void}
 */
function drawDrops(pen, scene) {
  /** @type {Type} */
  const type = { size: 11, color: colors.drop, bold: true, halo: true };
  const drops = scene.drops();
  for (const { at, age } of drops) {
    drawDrop(pen, at, 1 - 0.6 * age);
  }
  /** @type {Box[]} */
  const taken = [];
  for (const { at, journey } of drops.slice(0, Math.max(2, scene.camera.width / widthForAReason))) {
    const reason = journey.fate.label.replace(/^routing: /, ""); // the usual layer goes without saying
    const width = textWidth(reason, type);
    const x = at.x + 8 + width < scene.camera.width ? at.x + 8 : Math.max(2, at.x - 8 - width);
    const box = { x, y: at.y - 9, width, height: 13 };
    if (!taken.some((other) => overlap(box, other))) {
      taken.push(box);
      pen.text(reason, x, at.y + 2, type);
    }
  }
}

/** @type {(pen: Pen, scene: Scene) => void} */
function drawScaleBar(pen, { camera }) {
  const most = Math.min(90, camera.width / 4) / camera.scale;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * ([5, 2].find((factor) => factor * power <= most) ?? 1);
  const [left, right, y] = [8, 8 + metres * camera.scale, camera.height - 6];
  const bar = [{ x: left, y: y - 3 }, { x: left, y }, { x: right, y }, { x: right, y: y - 3 }];
  drawLine(pen, bar, { stroke: colors.dead });
  pen.text(`${Number(metres.toPrecision(1))} m`, right + 4, y + 1, { size: 10, color: colors.quiet, halo: true });
}

/**
 * Says at the top what is chosen, and at the bottom what the map cannot show.
 * @type {(pen: Pen, scene: Scene) => void}
 */
function drawRemarks(pen, scene) {
  const { width, height } = scene.camera;
  const { run, player } = scene;
  /** @type {Type} */
  const top = { size: 11.5, color: colors.ink, halo: true };
  const choice = choiceText(scene);
  if (choice) {
    pen.text(fitText(choice, top, width - 16), 8, 14, top);
  }
  let caveat = run.hopsKnown ? "" : "The trace shows no relays";
  if (player.time > run.end + second) {
    caveat = `This run ends at ${secondsText(Math.round(run.end / 1e6) * 1e6)} s`;
  }
  if (caveat) {
    pen.text(caveat, width - 8, height - 5, { size: 10.5, color: colors.quiet, align: "right", halo: true });
  }
}

/** @param {Scene} scene */
function choiceText({ player, run, journey, traffic, focus }) {
  const { page, time, node } = player;
  if (journey) {
    return fateText(page, journey);
  }
  if (focus !== none) {
    const latest = traffic.latest(focus, time);
    if (!latest || !run.hopsKnown) {
      return `Flow ${flowText(page, focus)}`;
    }
    return `${isLost(latest) ? "Dropped after" : "Route"} ${routeText(page, pathOf(latest))}`;
  }
  if (node === none) {
    return "";
  }
  const facts = [["battery_left_j", "J left"], ["forwarded", "forwarded"], ["dropped", "dropped"]]
    .map(([metric, words]) => `${valueText(page, run.nodes[node].curves, metric, time)} ${words}`)
    .filter((fact) => !fact.startsWith(unknown));
  return `Node ${nodeText(page, node)}: ${facts.join(", ")}`;
}
