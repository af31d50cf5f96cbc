import type { Board } from "../hal/ports/board.js";
import type { Alarm } from "../hal/ports/clock.js";
import type { Log } from "../hal/ports/log.js";
import type { Drops } from "./call/drops.js";
import type { Settings } from "./settings.js";
import type { FloorStatus, Status } from "./ui/status.js";
import type { VoiceCounters } from "./voice/counters.js";

/** Counts are read this often, so a frame costs nothing and a flood cannot fill the log. */
const COUNT_EVERY_MS = 5000;

/** The parts of the handset that the log reads. */
export interface Logged {
  readonly network: {
    readonly drops: Drops;
    readonly registered: boolean;
    readonly agent?: { readonly finder: { readonly outcome?: string } };
  };
  readonly direct: { readonly drops: Drops };
  readonly voice: { readonly counters: Readonly<VoiceCounters> };
}

/** Writes a line when something has changed. No line holds a key or a password. */
export class Logbook {
  readonly #log: Log;
  readonly #board: Board;
  readonly #parts: Logged;
  readonly #server: string | undefined;
  readonly #followSoon: Alarm;
  #status: Status | undefined;
  /** The last line on each topic, and the last total of each count. */
  readonly #said: Record<string, string> = {};
  readonly #counted: Record<string, number> = {};

  constructor(log: Log, board: Board, identity: Pick<Settings, "name" | "server">, parts: Logged) {
    const { clock } = board;
    const { name, server } = identity;
    this.#log = log;
    this.#board = board;
    this.#parts = parts;
    this.#server = server && `${server.address}:${server.port}`;
    this.#followSoon = clock.alarm(() => this.#follow(this.#status as Status));
    const alarm = clock.alarm(() => {
      alarm.set(clock.nowMs() + COUNT_EVERY_MS);
      this.#count();
    });
    alarm.set(clock.nowMs() + COUNT_EVERY_MS);
    log.write(`boot: the handset of ${name}`);
  }

  /** The lines are written in a turn of their own. */
  follow(status: Status): void {
    this.#status = status;
    this.#followSoon.set(this.#board.clock.nowMs());
  }

  #follow(status: Status): void {
    const { call } = status;
    const address = this.#board.link.address();
    this.#say("link", address === undefined ? "down" : `up as ${address}`);
    if (this.#server !== undefined) {
      const { registered, agent } = this.#parts.network;
      const not = registered ? "" : "not ";
      if (agent?.finder.outcome) this.#say("server", agent.finder.outcome);
      this.#say("registration", `${not}registered with ${this.#server}`);
    }
    this.#say("service", `${status.service} in ${status.group ?? "no group"}`);
    const how = call?.encrypted ? "encrypted" : "in the clear";
    this.#say("call", call ? `${call.kind} ${call.uri}, ${call.codec}, ${how}` : "none");
    this.#say("floor", floorText(status));
  }

  #say(topic: string, text: string): void {
    if (text === this.#said[topic]) return;
    this.#said[topic] = text;
    this.#log.write(`${topic}: ${text}`);
  }

  #count(): void {
    const { link, audio } = this.#board;
    const { network, direct, voice } = this.#parts;
    this.#sayRises("dropped", {
      "from strangers": network.drops.stranger + direct.drops.stranger,
      "not authentic": network.drops.unauthentic + direct.drops.unauthentic,
      malformed: network.drops.malformed + direct.drops.malformed,
      unacceptable: network.drops.unacceptable + direct.drops.unacceptable,
      late: voice.counters.late,
      unread: link.losses?.unread ?? 0,
      unsent: link.losses?.unsent ?? 0,
    });
    this.#sayRises("audio", { underruns: audio.underruns?.() ?? 0 });
  }

  #sayRises(topic: string, totals: Readonly<Record<string, number>>): void {
    const rises: string[] = [];
    for (const [name, total] of Object.entries(totals)) {
      const rise = total - (this.#counted[name] ?? 0);
      if (rise <= 0) continue;
      this.#counted[name] = total;
      rises.push(`${name} ${rise}`);
    }
    if (rises.length > 0) this.#log.write(`${topic}: ${rises.join(", ")}`);
  }
}

function floorText({ request, talker, overriding }: FloorStatus): string {
  const parts: string[] = [];
  if (request.state === "denied") parts.push(`denied with cause ${request.cause}`);
  else if (request.state !== "none") parts.push(request.state);
  if (talker) parts.push(`taken by ${talker.uri ?? "somebody"}`);
  if (overriding) parts.push(`overridden by ${overriding.uri ?? "somebody"}`);
  return parts.join(", ") || "idle";
}
