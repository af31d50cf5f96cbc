import {
  drawLayerChoices,
  SequenceChart,
  sendingsOf,
} from "../../simulator/report/draw/sequence.js";
import type { Message } from "../../simulator/report/run-record.js";
import type { Setup } from "../protocol.js";
import { draw, find } from "./dom.js";

const MAX_COLUMNS = 14;
/** For each layer apart, so that hidden keep-alives never push out a floor message. */
const MAX_ROWS = 150;
const ROW_PIXELS = 33;

/** The message chart. It follows the newest row unless it has been scrolled back. */
export class Log {
  #chart = new SequenceChart([], false);
  #following = true;
  readonly #resizes = new ResizeObserver(() => this.#follow());

  constructor() {
    draw(find("#layers"), drawLayerChoices());
  }

  setUp({ nodes }: Setup): void {
    // The network's nodes come last, and matter most.
    const network = nodes.filter(({ kind }) => kind === "server" || kind === "iwf");
    const rest = nodes.filter((node) => !network.includes(node));
    const kept = [...rest.slice(0, MAX_COLUMNS - network.length), ...network];
    this.#chart = new SequenceChart(kept, kept.length < nodes.length);
    find("#log").innerHTML = this.#chart.draw([]).source;
    const view = find("#log .chart");
    let lastTop = 0;
    view.addEventListener("scroll", () => {
      const atEnd = view.scrollHeight - view.scrollTop - view.clientHeight < ROW_PIXELS;
      if (atEnd || view.scrollTop < lastTop) this.#following = atEnd;
      lastTop = view.scrollTop;
    });
    this.#following = true;
    this.#resizes.disconnect();
    this.#resizes.observe(find("ol", view));
  }

  add(messages: readonly Message[]): void {
    if (messages.length === 0) return;
    const list = find("#log ol");
    for (const sending of sendingsOf(messages)) {
      list.insertAdjacentHTML("beforeend", this.#chart.drawRow(sending).source);
      const layer = list.getElementsByClassName(list.lastElementChild?.classList[0] ?? "");
      if (layer.length > MAX_ROWS) layer[0]?.remove();
    }
    this.#follow();
  }

  #follow(): void {
    const view = find("#log .chart");
    if (this.#following) view.scrollTop = view.scrollHeight;
  }
}
