import type { Crypto } from "../../../hal/ports/crypto.js";
import type { Message } from "../report/run-record.js";
import { CipherTap } from "./cipher-tap.js";
import { type Description, describe } from "./describe.js";
import type { Packet, PacketObserver } from "./packet.js";

/** A request that comes later than this after the last is taken for a new press. */
const RETRY_WITHIN_MS = 300;
/** More receivers than a chart has columns for. */
const MAX_REACHED = 64;

type Entry = { -readonly [Key in keyof Message]: Message[Key] };

/** What one port has lately told another, by topic. */
interface Talk {
  readonly said: Map<string, string>;
  readonly numbered: Map<string, string>;
  wasRepeat: boolean;
  requestAtMs: number;
}

/** Turns the packets on the air into control messages for people. It holds no key. */
export class MessageLog implements PacketObserver {
  readonly #tap: CipherTap;
  readonly #onMessage: (message: Message) => void;
  readonly #talks = new Map<string, Talk>();
  readonly #inFlight = new WeakMap<Packet, Entry[]>();

  /** Each message is handed over as it is sent. Its `arrivedAtMs` is filled in when it arrives. */
  constructor(onMessage: (message: Message) => void, tap = new CipherTap()) {
    this.#onMessage = onMessage;
    this.#tap = tap;
  }

  /** Give this to the world, and encrypted messages can be read too. */
  get crypto(): Crypto {
    return this.#tap.crypto;
  }

  sent(packet: Packet): void {
    const descriptions = describe(packet, this.#tap);
    if (descriptions.length === 0) return;
    const { atMs, from } = packet;
    const entries: Entry[] = [];
    for (const description of descriptions) {
      const { protocol, name, detail } = description;
      const repeat = this.#isRepeat(packet, description);
      // USRP has no control messages: only the first packet of each kind is news.
      if (repeat && protocol === "usrp") continue;
      const to = packet.to;
      entries.push({ atMs, arrivedAtMs: undefined, from, to, protocol, name, detail, repeat });
    }
    this.#inFlight.set(packet, entries);
    for (const entry of entries) this.#onMessage(entry);
  }

  delivered(packet: Packet, to: string, atMs: number): void {
    const entries = this.#inFlight.get(packet);
    if (entries === undefined) return;
    for (const entry of entries) {
      entry.arrivedAtMs ??= atMs;
      const reached = entry.reached ?? [];
      if (entry.to !== undefined || reached.length === MAX_REACHED) continue;
      if (!reached.includes(to)) entry.reached = [...reached, to];
    }
  }

  #isRepeat(packet: Packet, { topic, says, role }: Description): boolean {
    if (role === "keep-alive" || role === "always-news") return role === "keep-alive";
    const from = `${packet.source.port} ${packet.from}`;
    const to = `${packet.destination.port} ${packet.to ?? ""}`;
    if (role === "ack") return this.#talk(to, from).wasRepeat;
    const own = this.#talk(from, to);
    const said = role === "numbered" ? own.numbered : own.said;
    if (role === "request") {
      if (packet.atMs - own.requestAtMs > RETRY_WITHIN_MS) said.delete(topic);
      own.requestAtMs = packet.atMs;
    }
    own.wasRepeat = said.get(topic) === says;
    if (own.wasRepeat) return true;
    if (role === "request" || role === "end") said.clear();
    if (role === "request") this.#talk(to, from).said.clear();
    said.set(topic, says);
    return false;
  }

  #talk(from: string, to: string): Talk {
    const key = `${from}\n${to}`;
    const talk = this.#talks.get(key) ?? {
      said: new Map(),
      numbered: new Map(),
      wasRepeat: false,
      requestAtMs: 0,
    };
    this.#talks.set(key, talk);
    return talk;
  }
}
