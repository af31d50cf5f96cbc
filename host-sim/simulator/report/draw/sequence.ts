import type { Message, NodeInfo } from "../run-record.js";
import { html, type Markup } from "./markup.js";
import { listed, timeText } from "./words.js";

/** One row of the chart: a message, with every copy of it that left its sender at that moment. */
export type Sending = readonly [Message, ...Message[]];

/** The chart shows `main` always, and each of the others on request. */
export type Layer = "main" | "sip" | "ack" | "repeat";

const KIND_ORDER = ["handset", "server", "iwf", "gateway", "lmr"];
const KIND_NOTES = { handset: "", server: "", iwf: "", gateway: "gateway", lmr: "LMR radio" };

export function layerOf({ protocol, name, repeat }: Message): Layer {
  if (protocol === "sip" || protocol === "off-network") return "sip";
  if (name === "Floor Ack") return "ack";
  return repeat ? "repeat" : "main";
}

export function sendingsOf(messages: readonly Message[]): Sending[] {
  const sendings: [Message, ...Message[]][] = [];
  const sameMoment = new Map<string, [Message, ...Message[]]>();
  for (const message of messages) {
    if (message.atMs !== sendings.at(-1)?.[0].atMs) sameMoment.clear();
    const key = JSON.stringify([message.from, message.name, message.detail, layerOf(message)]);
    const sending = sameMoment.get(key);
    if (sending) {
      sending.push(message);
    } else {
      const fresh: [Message] = [message];
      sameMoment.set(key, fresh);
      sendings.push(fresh);
    }
  }
  return sendings;
}

/** The check boxes work by CSS alone, on the chart in the same `.messages` element. */
export function drawLayerChoices(): Markup {
  return html`<div class="choices" role="group" aria-label="Also show">
    <label><input type="checkbox" name="sip"> SIP and call control</label>
    <label><input type="checkbox" name="ack"> Acks</label>
    <label><input type="checkbox" name="repeat"> Repeats</label></div>`;
}

/** A message sequence chart. In a narrow space, CSS makes a plain list of the same rows. */
export class SequenceChart {
  readonly #nodes: readonly NodeInfo[];
  readonly #hasOthers: boolean;

  /** Nodes that are not in `nodes` share one column on the left, if `hasOthers`. */
  constructor(nodes: readonly NodeInfo[], hasOthers: boolean) {
    const others: NodeInfo[] = hasOthers ? [{ name: "(others)", kind: "handset" }] : [];
    const place = (node: NodeInfo) => KIND_ORDER.indexOf(node.kind);
    this.#nodes = [...others, ...nodes].sort((a, b) => place(a) - place(b));
    this.#hasOthers = hasOthers;
  }

  draw(sendings: readonly Sending[]): Markup {
    const heads = this.#nodes.map(
      ({ name, kind }) =>
        html`<span class="node ${kind}" title="${name}"><b>${kind === "iwf" ? "IWF" : name}</b><small>${KIND_NOTES[kind]}</small></span>`,
    );
    return html`<div class="chart" tabindex="0" role="group" aria-label="Messages" style="--columns:${this.#nodes.length}">
      <div class="nodes" aria-hidden="true">${heads}</div>
      <ol>${sendings.map((sending) => this.drawRow(sending))}</ol></div>`;
  }

  drawRow(sending: Sending): Markup {
    const [first] = sending;
    const from = this.#column(first.from);
    const ends = new Map<number, boolean>();
    for (const message of sending) {
      for (const column of this.#receiversOf(message)) {
        ends.set(column, ends.get(column) === true || message.arrivedAtMs !== undefined);
      }
    }
    const left = Math.min(from, ...ends.keys());
    const right = Math.max(from, ...ends.keys());
    const heads = [...ends].map(
      ([column, arrived]) =>
        html`<i class="${arrived ? (column < from ? "west" : "east") : "cross"}" style="--at:${column}"></i>`,
    );
    const names = (copies: readonly Message[]) =>
      listed(copies.flatMap(({ to, reached }) => to ?? (reached?.length ? reached : "the group")));
    const lost = sending.filter((copy) => copy.arrivedAtMs === undefined);
    const route = `${first.from} → ${names(sending)}`;
    const loss = lost.length === sending.length ? "lost" : `lost to ${names(lost)}`;
    // A label starts at its arrow's left end, unless that leaves it too little room.
    const side = left < 0.6 * this.#nodes.length ? "" : " late";
    const cast = first.to === undefined ? " cast" : "";
    return html`<li class="${layerOf(first)}${side}${cast}" title="${route}" data-at="${first.atMs}" style="--left:${left};--right:${right}"><time>${timeText(first.atMs)}</time>
      <span class="what"><b>${first.name}</b> ${first.detail}${lost.length > 0 && html` <em>✗ ${loss}</em>`}</span>
      <span class="route">${route}</span><span class="arrow"><i class="dot" style="--at:${from}"></i>${heads}</span></li>`;
  }

  #column(name: string): number {
    const column = this.#nodes.findIndex((node) => node.name === name);
    return Math.max(0, column);
  }

  /** A message to a whole group that reached nobody is drawn to the group that its sender starts in. */
  #receiversOf({ from: sender, to, reached }: Message): number[] {
    if (to !== undefined) return [this.#column(to)];
    if (reached?.length) return reached.map((name) => this.#column(name));
    const from = this.#column(sender);
    const handsets = this.#nodes.flatMap((node, column) =>
      node.kind === "handset" && column !== from ? [column] : [],
    );
    const group = this.#nodes[from]?.group;
    const peers = handsets.filter(
      (column) => this.#nodes[column]?.group === group || (this.#hasOthers && column === 0),
    );
    return peers.length > 0 ? peers : handsets;
  }
}
