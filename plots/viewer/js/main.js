// Reads the page's data, and puts the parts of the player together.

import { keepAddress } from "./address.js";
import { Camera } from "./camera.js";
import { addCharts } from "./charts.js";
import { addClockBar, addKeys, addZoomButtons } from "./controls.js";
import { readPage } from "./data.js";
import { addDetails } from "./details.js";
import { element, part, setText } from "./dom.js";
import { addJourney } from "./journey.js";
import { addLegend } from "./legend.js";
import { Losses } from "./losses.js";
import { Panels } from "./panels.js";
import { Player } from "./player.js";
import { addSaveButtons } from "./save.js";

/** @import {Page} from "./data.js" */

/** @param {Page} page */
function addNotes({ caption, notices, warnings }) {
  setText(part("caption"), caption);
  part("notices").append(...notices.map((notice) => element("p", "", `${notice}.`)));
  const count = warnings.length === 1 ? "1 warning" : `${warnings.length} warnings`;
  part("warnings").hidden = warnings.length === 0;
  part("warnings").append(
    element("summary", "", `${count} about the inputs and the runs`),
    element("ul", "", ...warnings.map((warning) => element("li", "", warning))));
}

async function start() {
  setText(part("status"), "Loading…");
  const page = await readPage(part("data").textContent ?? "");
  part("player").hidden = false;
  addNotes(page);

  const player = new Player(page);
  const camera = new Camera(player);
  addLegend(player);
  const charts = addCharts(player);
  const panels = new Panels(camera);
  addDetails(player);
  addJourney(player, panels);
  addClockBar(player);
  addZoomButtons(camera);
  addKeys(camera, new Losses(player));
  addSaveButtons(panels, charts);
  keepAddress(player);
  part("status").hidden = true;
}

start().catch((error) => {
  setText(part("status"), `The player could not start. It needs a browser from 2023 or later. (${error})`);
  throw error;
});
