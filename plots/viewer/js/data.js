// Reads what data.go packed into the page. Times are in nanoseconds, and places in metres.

/**
 * @typedef {{steps: number[], values: (number | null)[]}} PackedCurve
 * @typedef {Record<string, PackedCurve> | null} PackedCurves
 * @typedef {{times: number[], values: number[]}} Curve Values are whole numbers of the last decimal, or NaN.
 * @typedef {Partial<Record<string, Curve>>} Curves
 * @typedef {{label: string, unit: string, decimals: number}} Metric
 * @typedef {{words: string, code: string, isDrop: boolean}} Action
 * @typedef {{label: string, class: string, curve: Curve}} Fate
 * @typedef {{time: number, node: number, nextHop: number, action: Action}} Line
 * @typedef {{from: number, until: number, words: string}} Span A time in which a node is as the words say.
 * @typedef {{source: number, destination: number, detail: string}} Flow
 */

/**
 * @typedef {object} NetworkNode
 * @property {number} id
 * @property {string} name
 * @property {boolean} estimated
 * @property {boolean} ownRadio
 * @property {Span[]} away
 * @property {number[]} times of its waypoints
 * @property {number[]} xs
 * @property {number[]} ys
 */

/**
 * @typedef {object} Journey
 * @property {Run} run
 * @property {number} uid
 * @property {number} flow
 * @property {Fate} fate
 * @property {Line[]} lines
 * @property {number} sent
 * @property {Line} last the line that decides its fate
 */

/**
 * @typedef {object} RunNode
 * @property {Curves} curves
 * @property {number} battery joules at the start; 0 if it has none
 * @property {number} death Infinity if it lives on
 * @property {Span[]} misconduct
 * @property {number[]} requests when it sent one
 * @property {number[]} broadcasts likewise
 */

/**
 * @typedef {object} Run
 * @property {string} label
 * @property {string} color
 * @property {number[]} dashes
 * @property {number} end
 * @property {number} range
 * @property {boolean} hopsKnown
 * @property {number} lostOneIn
 * @property {Curves} totals
 * @property {RunNode[]} nodes
 * @property {Curves[]} flows
 * @property {Fate[]} fates
 * @property {{start: number, end: number, percent: number | null}[]} delivery
 * @property {Journey[]} journeys in order of sending
 */

/**
 * @typedef {object} Page
 * @property {string} title
 * @property {string} caption
 * @property {number} start
 * @property {number} end
 * @property {number} step between the times at which the numbers are known
 * @property {string[]} notices
 * @property {string[]} warnings
 * @property {Record<string, Metric>} metrics
 * @property {NetworkNode[]} nodes
 * @property {Flow[]} flows
 * @property {Run[]} runs
 */

/**
 * @typedef {"uids" | "sent" | "flows" | "fates" | "lasts" | "lengths"} JourneyColumn
 * @typedef {"waits" | "nodes" | "nextHops" | "did"} LineColumn
 * @typedef {{lostOneIn: number, actions: Action[]} & Record<JourneyColumn | LineColumn, number[]>} PackedJourneys
 * @typedef {{times: number[], nodes: number[]}} PackedBroadcasts
 */

/**
 * @typedef {object} PackedParts
 * @property {number} step
 * @property {PackedCurves} totals
 * @property {{curves: PackedCurves, battery: number, death: number | null, misconduct: Span[] | null}[]} nodes
 * @property {PackedCurves[]} flows
 * @property {{label: string, class: string, curve: PackedCurve}[]} fates
 * @property {PackedJourneys} journeys
 * @property {PackedBroadcasts} requests
 * @property {PackedBroadcasts} broadcasts
 */

/** @typedef {Omit<Run, keyof PackedParts | "lostOneIn"> & PackedParts} PackedRun */

export const second = 1e9;

/**
 * @param {string} base64
 * @returns {Promise<Page>}
 */
export async function readPage(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  /** @type {Omit<Page, "runs"> & {runs: PackedRun[]}} */
  const packed = await new Response(json).json();
  for (const node of packed.nodes) {
    node.times = runningSums(node.times);
    node.xs = runningSums(node.xs).map((micrometres) => micrometres / 1e6);
    node.ys = runningSums(node.ys).map((micrometres) => micrometres / 1e6);
  }
  return { ...packed, runs: packed.runs.map(unpackRun) };
}

/** @param {number[]} differences */
function runningSums(differences) {
  let sum = 0;
  return differences.map((difference) => (sum += difference));
}

/**
 * @param {PackedCurve} packed
 * @param {number} step
 * @returns {Curve}
 */
function unpackCurve(packed, step) {
  let value = 0;
  return {
    times: runningSums(packed.steps).map((steps) => steps * step),
    values: packed.values.map((difference) => (difference === null ? NaN : (value += difference))),
  };
}

/**
 * @param {PackedRun} packed
 * @returns {Run}
 */
function unpackRun(packed) {
  /** @type {(all: PackedCurves) => Curves} */
  const unpackCurves = (all) =>
    Object.fromEntries(Object.entries(all ?? {}).map(([metric, curve]) => [metric, unpackCurve(curve, packed.step)]));
  /** @type {Run} */
  const run = {
    ...packed,
    lostOneIn: packed.journeys.lostOneIn,
    totals: unpackCurves(packed.totals),
    flows: packed.flows.map(unpackCurves),
    fates: packed.fates.map((fate) => ({ ...fate, curve: unpackCurve(fate.curve, packed.step) })),
    nodes: packed.nodes.map((node) => ({
      curves: unpackCurves(node.curves),
      battery: node.battery,
      death: node.death ?? Infinity,
      misconduct: node.misconduct ?? [],
      requests: [],
      broadcasts: [],
    })),
    journeys: [],
  };
  for (const kind of /** @type {const} */ (["requests", "broadcasts"])) {
    runningSums(packed[kind].times).forEach((time, i) => run.nodes[packed[kind].nodes[i]]?.[kind].push(time));
  }
  run.journeys = unpackJourneys(packed.journeys, run);
  return run;
}

/**
 * @param {PackedJourneys} packed whose columns are missing if it is empty
 * @param {Run} run
 * @returns {Journey[]}
 */
function unpackJourneys(packed, run) {
  const uids = runningSums(packed.uids ?? []);
  let place = 0;
  const journeys = runningSums(packed.sent ?? []).map((sent, i) => {
    const lines = [];
    for (let time = sent; lines.length < packed.lengths[i]; place++) {
      time += packed.waits[place];
      const action = packed.actions[packed.did[place]];
      lines.push({ time, node: packed.nodes[place], nextHop: packed.nextHops[place], action });
    }
    const fate = run.fates[packed.fates[i]];
    return { run, uid: uids[i], flow: packed.flows[i], fate, lines, sent, last: lines[packed.lasts[i]] };
  });
  return journeys.filter((journey) => journey.lines.every((line) => line.node >= 0));
}
