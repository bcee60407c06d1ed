// Puts numbers, nodes, flows and packets into words.

import { second } from "./data.js";
import { valueAt } from "./lookup.js";

/** @import {Curves, Journey, Page} from "./data.js" */

export const unknown = "–";

/**
 * @param {Page} page
 * @param {Curves} curves
 * @param {string} metric
 * @param {number} time
 */
export function valueText(page, curves, metric, time) {
  const value = valueAt(page, curves[metric], time);
  const { decimals } = page.metrics[metric];
  return Number.isNaN(value) ? unknown : (value / 10 ** decimals).toFixed(decimals);
}

/**
 * Returns a time in seconds, with no unit and no digit more than it needs.
 * @param {number} time
 */
export function secondsText(time) {
  return (time / second).toFixed(9).replace(/\.?0+$/, "");
}

/**
 * Returns a node's number, and its name if it has one.
 * @param {Page} page
 * @param {number} node
 */
export function nodeText(page, node) {
  const { id, name } = page.nodes[node];
  return name ? `${id} (${name})` : `${id}`;
}

/**
 * @param {Page} page
 * @param {number[]} nodes
 */
export function routeText(page, nodes) {
  return nodes.map((node) => page.nodes[node]?.id ?? "?").join(" → ");
}

/**
 * @param {Page} page
 * @param {number} flow
 */
export function flowText(page, flow) {
  return routeText(page, [page.flows[flow].source, page.flows[flow].destination]);
}

/**
 * @param {Page} page
 * @param {Journey} journey
 */
export function fateText(page, { fate, last }) {
  const verb = fate.class === "dropped" ? "Dropped" : "Last seen";
  return `${verb} at node ${nodeText(page, last.node)} (${fate.label})`;
}
