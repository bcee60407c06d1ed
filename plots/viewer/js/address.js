// Keeps the moment and the choice in the page's address, as in run.html#t=42.5&node=7, so that a link leads back to it.

import { second } from "./data.js";
import { changeDetector } from "./dom.js";
import { none } from "./player.js";
import { secondsText } from "./words.js";

/** @import {Player} from "./player.js" */

/** Milliseconds of rest before the address is written. Browsers limit how often that may be done. */
const restBeforeWriting = 400;

/** @param {Player} player */
function readAddress(player) {
  const { page } = player;
  const given = new URLSearchParams(location.hash.slice(1));
  /** @param {string} name */
  const number = (name) => parseFloat(given.get(name) ?? "");
  const node = page.nodes.findIndex(({ id }) => id === number("node"));
  const flow = page.flows.findIndex((_, place) => place + 1 === number("flow"));
  player.choose(node === none ? { flow } : { node });
  if (Number.isFinite(number("t"))) {
    player.play(false);
    player.seek(number("t") * second);
  }
}

/** @param {Player} player */
function writeAddress({ page, time, node, flow }) {
  const choice = (node === none ? "" : `&node=${page.nodes[node].id}`) + (flow === none ? "" : `&flow=${flow + 1}`);
  if (location.hash || choice || time > page.start) {
    history.replaceState(null, "", `#t=${secondsText(time)}${choice}`);
  }
}

/** @param {Player} player */
export function keepAddress(player) {
  readAddress(player);
  addEventListener("hashchange", () => readAddress(player));
  const changed = changeDetector();
  let timer = 0;
  player.watch(() => {
    if (changed(player.time, player.node, player.flow)) {
      clearTimeout(timer);
      timer = setTimeout(() => writeAddress(player), restBeforeWriting);
    }
  });
}
