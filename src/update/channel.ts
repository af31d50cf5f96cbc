import type { NetworkPorts } from "../../hal/ports/board.js";
import type { Alarm, Clock } from "../../hal/ports/clock.js";
import type { Aead } from "../../hal/ports/crypto.js";
import { writeUint32 } from "../wire/bytes.js";
import {
  type Answer,
  CLEAR_BYTES,
  FROM_SERVER,
  KEY_ID_AT,
  keyIdOf,
  NONCE_AT,
  openUpdate,
  type Request,
  SESSION_AT,
  sealUpdate,
  sessionAead,
} from "../wire/update-packet.js";

const REPEAT_MS = 500;
const MAX_SENDS = 8;

/** Gets no answer if the server gave none. `piece` is only lent. */
export type OnAnswer = (answer?: Answer, piece?: Uint8Array) => void;

interface Asking {
  readonly request: Request;
  readonly onAnswer: OnAnswer;
  /** Each sending has a number of its own, from this one on. */
  readonly first: number;
}

/**
 * Asks the server one thing at a time. The session's key is new at each power-on, and an answer
 * names the request that it is for, so no recording is ever believed.
 */
export class Channel {
  readonly #clock: Clock;
  readonly #send: (bytes: Uint8Array) => void;
  readonly #onNudge: () => void;
  readonly #head = new Uint8Array(CLEAR_BYTES);
  readonly #aead: Aead;
  readonly #alarm: Alarm;
  #sent = 0;
  #tries = 0;
  #ticket: string | undefined;
  #asking: Asking | undefined;

  constructor(
    { clock, crypto, random }: NetworkPorts,
    userKey: Uint8Array,
    send: (bytes: Uint8Array) => void,
    onNudge: () => void,
  ) {
    this.#clock = clock;
    this.#send = send;
    this.#onNudge = onNudge;
    this.#head.set(keyIdOf(crypto, userKey), KEY_ID_AT);
    for (let at = SESSION_AT; at < NONCE_AT; at += 4) writeUint32(this.#head, at, random.uint32());
    this.#aead = sessionAead(crypto, userKey, this.#head.slice(SESSION_AT, NONCE_AT));
    this.#alarm = clock.alarm(() => this.#repeat());
  }

  get isAsking(): boolean {
    return this.#asking !== undefined;
  }

  /** Whether the last request was sent more than once, as it is to a server that has restarted. */
  get hasRepeated(): boolean {
    return this.#tries > 1;
  }

  ask(request: Request, onAnswer: OnAnswer): void {
    this.#tries = 0;
    this.#asking = { request, onAnswer, first: this.#sent + 1 };
    this.#repeat();
  }

  /** The answer will be ignored. */
  cancel(): void {
    this.#asking = undefined;
  }

  /** False if it is not from the server. */
  receive(bytes: Uint8Array): boolean {
    const opened = openUpdate(this.#aead, bytes, FROM_SERVER);
    if (!opened) return false;
    const answer: Answer = opened.fields;
    const asking = this.#asking;
    if (answer.to === undefined) this.#onNudge();
    else if (asking && answer.to >= asking.first && answer.to <= this.#sent) {
      if (answer.ticket === undefined) {
        this.#asking = undefined;
        asking.onAnswer(answer, opened.piece);
      } else if (answer.ticket !== this.#ticket) {
        this.#ticket = answer.ticket;
        this.#repeat();
      }
    }
    return true;
  }

  #repeat(): void {
    const asking = this.#asking;
    if (!asking) return;
    if (this.#tries >= MAX_SENDS) {
      this.#asking = undefined;
      asking.onAnswer();
      return;
    }
    this.#tries++;
    writeUint32(this.#head, CLEAR_BYTES - 4, ++this.#sent);
    this.#alarm.set(this.#clock.nowMs() + REPEAT_MS);
    this.#send(sealUpdate(this.#aead, this.#head, { ...asking.request, ticket: this.#ticket }));
  }
}
