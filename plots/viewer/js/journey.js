// A lost packet's journey, line by line. A click on a line goes to its moment.

import { second } from "./data.js";
import { changeDetector, element, part, setText } from "./dom.js";
import { lastUpTo, positionAt } from "./lookup.js";
import { none } from "./player.js";
import { fateText, flowText, nodeText } from "./words.js";

/** @import {Line} from "./data.js" */
/** @import {Panels} from "./panels.js" */
/** @import {Player} from "./player.js" */

/**
 * @param {Player} player
 * @param {Line} line
 */
function lineButton(player, { time, node, nextHop, action }) {
  const { page } = player;
  const onward = nextHop === none ? "" : ` to ${nodeText(page, nextHop)}`;
  const button = element("button", action.isDrop ? "drop" : "",
    element("span", "when", (time / second).toFixed(9)),
    element("span", "what", `Node ${nodeText(page, node)}: ${action.words}${onward}`),
    element("span", "source", action.code));
  button.addEventListener("click", () => {
    player.play(false);
    player.seek(time);
  });
  return button;
}

/**
 * @param {Player} player
 * @param {Panels} panels
 */
export function addJourney(player, panels) {
  const { page } = player;
  part("close-journey").addEventListener("click", () => player.follow(null));
  part("show-journey").addEventListener("click", () => {
    panels.all.find((panel) => panel.run === player.journey?.run)?.box.scrollIntoView({ block: "center" });
  });

  let buttons = /** @type {HTMLButtonElement[]} */ ([]);
  const changed = changeDetector();
  player.watch(() => {
    const { journey, time } = player;
    part("journey").hidden = journey === null;
    if (changed(journey) && journey) {
      const { uid, flow, run, last } = journey;
      const when = last.time > page.end ? ", after the part that this page plays" : "";
      setText(part("journey-title"), `Packet ${uid} of flow ${flowText(page, flow)}, ${run.label}`);
      setText(part("journey-fate"), `${fateText(page, journey)}${when}.`);
      buttons = journey.lines.map((line) => lineButton(player, line));
      part("journey-lines").replaceChildren(...buttons.map((button) => element("li", "", button)));
      panels.camera.reveal(positionAt(page.nodes[last.node], time));
    }
    const present = lastUpTo(journey?.lines ?? [], time, (line) => line.time);
    buttons.forEach((button, i) => button.setAttribute("aria-current", `${i === present}`));
  });
}
