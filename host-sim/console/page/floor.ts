import { drawLanes, drawLegend } from "../../simulator/report/draw/lanes.js";
import { html, type Markup } from "../../simulator/report/draw/markup.js";
import { HISTORY_MS, type RadioState, type Setup, type State } from "../protocol.js";
import { draw, find } from "./dom.js";

const REDRAW_MS = 100;
const PIXELS_PER_S = 30;
const PIXELS_PER_TICK = 70;
const PRIVATE = "private call";

/** Who has each floor, who waits for it, and the timeline. */
export class Floor {
  readonly #lanes = find("#lanes");
  #shown: { readonly setup: Setup; readonly state: State; readonly wallMs: number } | undefined;
  #running = false;

  constructor() {
    draw(find("#legend"), drawLegend());
    setInterval(() => this.#running && !document.hidden && this.#drawLanes(), REDRAW_MS);
  }

  show(setup: Setup, state: State): void {
    this.#shown = { setup, state, wallMs: performance.now() };
    this.#running = true;
    const calls = [...new Set(state.radios.map(({ group }) => group))].map((group) => {
      const summary = setup.groups.find(({ name }) => name === group)?.summary;
      const radios = state.radios.filter((radio) => radio.group === group);
      return html`<dl><div><dt>${summary}</dt><dd><b>${group ?? PRIVATE}</b></dd></div>
        <div><dt>talking</dt><dd class="talkers">${talkersOf(radios)}</dd></div>
        <div><dt>queue</dt><dd class="queue">${queueOf(radios)}</dd></div></dl>`;
    });
    draw(find("#queues"), html`${calls}`);
  }

  stop(): void {
    this.#running = false;
  }

  #drawLanes(): void {
    if (this.#shown === undefined) return;
    const { setup, state, wallMs } = this.#shown;
    const width = this.#lanes.clientWidth;
    const lengthMs = Math.min(HISTORY_MS, (1000 * width) / PIXELS_PER_S);
    const nowMs = state.nowMs + Math.round(performance.now() - wallMs);
    const toMs = Math.max(nowMs, lengthMs);
    const lanes: Markup = drawLanes({
      period: { fromMs: toMs - lengthMs, toMs },
      nowMs,
      users: setup.users.map((user, index) => ({
        ...user,
        group: state.radios[index]?.group ?? PRIVATE,
      })),
      timeline: state.timeline,
      presses: state.presses,
      marks: state.incidents.map((incident) => ({ ...incident, kind: "incident" })),
      maxTicks: width / PIXELS_PER_TICK,
    });
    draw(this.#lanes, lanes);
  }
}

function talkersOf(radios: readonly RadioState[]): string {
  const named = (shows: string) =>
    radios.flatMap((radio) => (radio.shows === shows ? [radio.name] : [])).join(", ");
  const [over, under] = [named("talking"), named("talking-overridden")];
  if (under) return `${over || "another"} over ${under}`;
  // A talker who is not on this page is known only from a listener's screen.
  const heard = radios.find(({ shows, screen }) => shows === "listening" && screen)?.screen;
  return over || heard?.lines.join(" over ") || "nobody";
}

function queueOf(radios: readonly RadioState[]): string {
  const queued = radios
    .filter(({ shows }) => shows === "queued")
    .sort((a, b) => (a.queuePosition ?? Number.MAX_VALUE) - (b.queuePosition ?? Number.MAX_VALUE))
    .map(({ name, queuePosition }) => (queuePosition ? `${queuePosition}. ${name}` : name));
  return queued.join(", ") || "empty";
}
