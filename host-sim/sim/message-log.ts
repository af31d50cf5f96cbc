import type { Crypto } from "../../hal/ports/crypto.js";
import type { Message } from "../report/run-record.js";
import { CipherTap } from "./cipher-tap.js";
import { type Description, describe } from "./describe.js";
import type { Packet, PacketObserver } from "./packet.js";

type Entry = { -readonly [Key in keyof Message]: Message[Key] };

/** What one node has lately told another in one protocol, by topic. */
interface Talk {
  readonly said: Map<string, string>;
  wasRepeat: boolean;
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

  delivered(packet: Packet, _to: string, atMs: number): void {
    const entries = this.#inFlight.get(packet);
    if (entries === undefined) return;
    for (const entry of entries) entry.arrivedAtMs ??= atMs;
  }

  #isRepeat({ from, to }: Packet, { protocol, topic, says, role }: Description): boolean {
    if (role === "keep-alive") return true;
    const [own, peer] = [this.#talk(protocol, from, to), this.#talk(protocol, to, from)];
    if (role === "ack") return peer.wasRepeat;
    own.wasRepeat = own.said.get(topic) === says;
    if (own.wasRepeat) return true;
    if (role !== undefined) own.said.clear();
    if (role === "question") peer.said.clear();
    own.said.set(topic, says);
    return false;
  }

  #talk(protocol: string, from = "", to = ""): Talk {
    const key = `${protocol}\n${from}\n${to}`;
    const talk = this.#talks.get(key) ?? { said: new Map(), wasRepeat: false };
    this.#talks.set(key, talk);
    return talk;
  }
}
