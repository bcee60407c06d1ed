// Finds what the page's data says of a moment: positions, and the values of curves.

/** @import {Curve, NetworkNode, Page, Span} from "./data.js" */

/** @typedef {{x: number, y: number}} Point */

/**
 * Returns the place of the last item whose time is not after the given one, or -1.
 * @template T
 * @param {T[]} items in order of time
 * @param {number} time
 * @param {(item: T) => number} [timeOf] not needed if the items are times
 */
export function lastUpTo(items, time, timeOf) {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const item = items[middle];
    if ((timeOf ? timeOf(item) : /** @type {number} */ (item)) <= time) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low - 1;
}

/**
 * @param {NetworkNode} node
 * @param {number} time
 * @returns {Point}
 */
export function positionAt({ times, xs, ys }, time) {
  const from = Math.max(0, lastUpTo(times, time));
  const to = Math.min(from + 1, times.length - 1);
  const share = times[to] > times[from] ? (time - times[from]) / (times[to] - times[from]) : 0;
  return { x: xs[from] + share * (xs[to] - xs[from]), y: ys[from] + share * (ys[to] - ys[from]) };
}

/**
 * @param {Span[]} spans
 * @param {number} time
 */
export function spanAt(spans, time) {
  return spans.find(({ from, until }) => from <= time && time < until);
}

/**
 * Reports whether a metric rises above 0 in any run.
 * @param {Page} page
 * @param {string} metric
 */
export function everCounts(page, metric) {
  return page.runs.some((run) => run.totals[metric]?.values.some((value) => value > 0));
}

/**
 * Returns the time up to which the numbers count when the clock shows the given one.
 * @param {Page} page
 * @param {number} time
 */
export function countedUntil(page, time) {
  return time >= page.end ? page.end : Math.max(page.start, time - (time % page.step));
}

/**
 * Returns a curve's value when the clock shows the given time; NaN if it is unknown.
 * @param {Page} page
 * @param {Curve | undefined} curve
 * @param {number} time
 */
export function valueAt(page, curve, time) {
  const until = time >= page.end ? Infinity : countedUntil(page, time);
  return curve?.values[lastUpTo(curve.times, until)] ?? NaN;
}
