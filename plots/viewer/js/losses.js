// The list of the packets that were lost around the present moment.

import { second } from "./data.js";
import { byId, changeDetector, element, part, setText } from "./dom.js";
import { lastUpTo } from "./lookup.js";
import { none } from "./player.js";
import { endOf, isLost } from "./traffic.js";
import { flowText } from "./words.js";

/** @import {Journey} from "./data.js" */
/** @import {Player} from "./player.js" */

const listedLosses = 7;

export class Losses {
  /** Those of the chosen run, and of the chosen node or flow, in order of time. */
  #losses = /** @type {Journey[]} */ ([]);
  #listed = /** @type {Journey[]} */ ([]);
  #runs = byId("loss-run", HTMLSelectElement);
  #filterChanged = changeDetector();

  /** @param {Player} player */
  constructor(player) {
    const { runs } = player.page;
    this.player = player;
    this.#runs.append(new Option("All runs", `${none}`), ...runs.map((run, i) => new Option(run.label, `${i}`)));
    part("losses").hidden = player.page.flows.length === 0; // a broadcast has no fate
    this.#runs.hidden = runs.length === 1;
    this.#runs.addEventListener("change", () => player.redraw());
    part("previous-loss").addEventListener("click", () => this.goOn(-1));
    part("next-loss").addEventListener("click", () => this.goOn(1));

    // The buttons stay, and only their text changes, so that the keyboard's focus is not lost.
    this.buttons = Array.from({ length: listedLosses }, (_, i) => {
      const button = element("button", "", element("span", "when"), element("span", "what"), element("span", "source"));
      button.addEventListener("click", () => {
        player.follow(this.#listed[i]);
        requestAnimationFrame(() => part("journey").scrollIntoView({ block: "nearest" }));
      });
      part("loss-list").append(element("li", "", button));
      return button;
    });
    player.watch(() => this.#draw());
  }

  /**
   * Follows the next lost packet, or the one before.
   * @param {1 | -1} direction
   */
  goOn(direction) {
    const next = this.#neighbour(direction);
    if (next) {
      this.player.follow(next);
    }
  }

  /**
   * @param {1 | -1} direction
   * @returns {Journey | undefined}
   */
  #neighbour(direction) {
    const { place, isFollowed } = this.#present();
    return this.#losses[isFollowed || direction > 0 ? place + direction : place];
  }

  /** Returns the place of the packet that is followed, or else of the latest to be lost. */
  #present() {
    const { journey, time, playing } = this.player;
    const followed = journey && !playing ? this.#losses.indexOf(journey) : none;
    return { isFollowed: followed !== none, place: followed === none ? lastUpTo(this.#losses, time, endOf) : followed };
  }

  #filter() {
    const { page, node, flow } = this.player;
    const runs = page.runs.filter((_, i) => [none, i].includes(Number(this.#runs.value)));
    this.#losses = runs.flatMap((run) => run.journeys)
      .filter((one) => isLost(one) && [none, one.flow].includes(flow) && [none, one.last.node].includes(node))
      .sort((a, b) => endOf(a) - endOf(b));
    const which = (node === none ? "" : " at this node") + (flow === none ? "" : " of this flow");
    const sample = runs.some((run) => run.lostOneIn > 1) ? " The list is thinned, so others may be missing." : "";
    const hint = this.#losses.length === 0 ? `No lost packets${which}.` : `Choose a loss${which} to see its journey.`;
    setText(part("loss-hint"), hint + sample);
  }

  #draw() {
    const { page, node, flow, time, journey, playing } = this.player;
    const filterChanged = this.#filterChanged(node, flow, this.#runs.value);
    if (filterChanged) {
      this.#filter();
    }
    const isAimedAt = playing && matchMedia("(hover: hover)").matches && part("loss-list").matches(":hover");
    const holdsFollowed = journey !== null && !playing && this.#listed.includes(journey);
    if (filterChanged || !(isAimedAt || holdsFollowed)) {
      const first = Math.max(0, Math.min(this.#present().place - 3, this.#losses.length - listedLosses));
      this.#listed = this.#losses.slice(first, first + listedLosses);
    }
    this.buttons.forEach((button, i) => {
      const loss = this.#listed[i];
      button.hidden = !loss;
      if (loss) {
        const [when, what, source] = button.children;
        setText(when, `${(endOf(loss) / second).toFixed(2)} s`);
        setText(what, `${flowText(page, loss.flow)}, ${loss.fate.label}`);
        setText(source, page.runs.length > 1 ? loss.run.label : "");
        button.classList.toggle("later", endOf(loss) > time);
        button.setAttribute("aria-current", `${loss === journey}`);
      }
    });
    byId("previous-loss", HTMLButtonElement).disabled = !this.#neighbour(-1);
    byId("next-loss", HTMLButtonElement).disabled = !this.#neighbour(1);
  }
}
