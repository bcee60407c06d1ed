// The lists that choose a node or a flow, and the table of numbers for whatever is chosen.

import { byId, changeDetector, element, part, setText } from "./dom.js";
import { swatchOf } from "./legend.js";
import { countedUntil, everCounts, positionAt, spanAt, valueAt } from "./lookup.js";
import { none } from "./player.js";
import { flowText, nodeText, secondsText, unknown, valueText } from "./words.js";

/** @import {Curves, Page, Run, Span} from "./data.js" */
/** @import {Player} from "./player.js" */

/** @typedef {{key: string, label: string, isPart?: boolean, text: (run: Run, time: number) => string}} Row */

const flowMetrics = ["sent", "received", "delivery_ratio", "delay_mean_s", "hops_mean"];
const costMetrics = ["control_packets", "route_requests", "energy_consumed_j", "nodes_alive"];
const nodeMetrics = [
  "battery_left_j", "energy_consumed_j", "death_s", "sent", "received", "forwarded", "dropped",
  "swallowed", "control_packets", "route_requests", "broadcasts_sent", "broadcasts_received",
];

/**
 * Returns a row for each of the metrics that any run can tell.
 * @param {Page} page
 * @param {string[]} metrics
 * @param {(run: Run) => Curves} curvesOf
 * @returns {Row[]}
 */
function metricRows(page, metrics, curvesOf) {
  return metrics.filter((metric) => page.runs.some((run) => curvesOf(run)[metric])).map((metric) => {
    const { label, unit } = page.metrics[metric];
    return {
      key: metric,
      label: unit ? `${label} (${unit})` : label,
      text: (run, time) => valueText(page, curvesOf(run), metric, time),
    };
  });
}

/**
 * Returns a row for each way in which packets were lost in any run.
 * @param {Page} page
 * @returns {Row[]}
 */
function fateRows(page) {
  const fates = page.runs.flatMap((run) => run.fates)
    .filter((fate) => fate.class !== "delivered" && fate.curve.values.some((count) => count > 0))
    .sort((a, b) => Number(b.class === "dropped") - Number(a.class === "dropped"));
  return [...new Set(fates.map((fate) => fate.label))].map((label) => ({
    key: label,
    label,
    isPart: true,
    text: (run, time) => {
      const counts = run.fates.filter((fate) => fate.label === label).map((fate) => valueAt(page, fate.curve, time));
      return run.fates.length === 0 ? unknown : `${counts.reduce((a, b) => a + b, 0)}`;
    },
  }));
}

/**
 * @param {Player} player
 * @returns {{subject: string, rows: Row[]}}
 */
function tableOf({ page, node, flow }) {
  if (flow !== none) {
    return {
      subject: `Flow ${flowText(page, flow)} (${page.flows[flow].detail})`,
      rows: metricRows(page, [...flowMetrics, "packets_lost"], (run) => run.flows[flow]),
    };
  }
  if (node !== none) {
    const own = page.nodes[node];
    /** @type {(axis: "x" | "y") => Row} */
    const coordinate = (axis) => ({
      key: axis,
      label: `${axis.toUpperCase()} (m)${own.estimated ? ", estimated" : ""}`,
      text: (_, time) => positionAt(own, time)[axis].toFixed(2),
    });
    /** @type {(label: string, spansOf: (run: Run) => Span[]) => Row[]} */
    const state = (label, spansOf) => {
      /** @type {Row["text"]} */
      const text = (run, time) => spanAt(spansOf(run), time)?.words ?? (spansOf(run).length > 0 ? "no" : unknown);
      return page.runs.some((run) => spansOf(run).length > 0) ? [{ key: label, label, text }] : [];
    };
    return {
      subject: `Node ${nodeText(page, node)}`,
      rows: [
        coordinate("x"), coordinate("y"),
        ...state("Absent or off", () => own.away),
        ...state("Misbehaves", (run) => run.nodes[node].misconduct),
        ...metricRows(page, nodeMetrics, (run) => run.nodes[node].curves),
      ],
    };
  }
  const broadcastMetrics = everCounts(page, "broadcasts_sent") ? ["broadcasts_sent", "broadcasts_received"] : [];
  const metrics = page.flows.length === 0
    ? [...broadcastMetrics, ...costMetrics]
    : [...flowMetrics, ...broadcastMetrics, ...costMetrics, "packets_lost"];
  const rows = [...metricRows(page, metrics, (run) => run.totals), ...fateRows(page)];
  return { subject: "All nodes and flows", rows };
}

/**
 * Says which packets and events the numbers count.
 * @param {Player} player
 */
function coverageText({ page, time }) {
  const span = `from ${secondsText(page.start)} s to ${secondsText(countedUntil(page, time))} s`;
  return `Counted ${span}. A packet counts from when it is sent, with the fate that it comes to.`;
}

/**
 * @param {Player} player
 * @param {"node" | "flow"} kind
 * @param {string[]} names
 */
function addChooser(player, kind, names) {
  const list = byId(kind, HTMLSelectElement);
  list.labels[0].hidden = names.length === 0;
  list.add(new Option("All", `${none}`));
  names.forEach((name, place) => list.add(new Option(name, `${place}`)));
  list.addEventListener("change", () => player.choose({ [kind]: Number(list.value) }));
  const changed = changeDetector();
  player.watch(() => {
    if (changed(player[kind])) {
      list.value = `${player[kind]}`;
    }
  });
}

/** @param {Player} player */
export function addDetails(player) {
  const { page } = player;
  addChooser(player, "node", page.nodes.map((_, node) => nodeText(page, node)));
  addChooser(player, "flow", page.flows.map(({ detail }, flow) => `${flowText(page, flow)} (${detail})`));
  part("clear").addEventListener("click", () => player.choose({}));

  part("player").style.setProperty("--runs", `${page.runs.length}`); // for the table's width
  const body = element("tbody");
  const heads = page.runs.map((run) => element("th", "", run.label, swatchOf(run)));
  part("numbers").append(element("thead", "", element("tr", "", element("td"), ...heads)), body);

  let rows = /** @type {Row[]} */ ([]);
  const choiceChanged = changeDetector();
  player.watch(() => {
    part("details").hidden = player.journey !== null;
    if (choiceChanged(player.node, player.flow)) {
      const table = tableOf(player);
      rows = table.rows;
      setText(part("subject"), table.subject);
      part("clear").hidden = player.node === none && player.flow === none;
      body.replaceChildren(...rows.map(({ key, label, isPart }) => {
        const cells = page.runs.map(() => element("td"));
        const line = element("tr", isPart ? "part" : "", element("th", "", label), ...cells);
        line.dataset.key = key;
        return line;
      }));
    }
    rows.forEach((row, i) => {
      const texts = page.runs.map((run) => row.text(run, player.time));
      texts.forEach((text, run) => setText(body.rows[i].cells[run + 1], text));
      body.rows[i].hidden = row.isPart === true && !texts.some((text) => Number(text) > 0);
    });
    setText(part("coverage"), coverageText(player));
  });
}
