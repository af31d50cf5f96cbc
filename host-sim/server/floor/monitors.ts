import type { Talker } from "../../../src/floor/machine.js";
import type { CallType } from "../../../src/floor/rank.js";
import type { TalkerView } from "./talker-view.js";

/** One talker's turn. It is the same object for all of its packets. */
export interface Transmission {
  readonly talker: string;
  readonly callType: CallType;
  /** Another talker is over it at the moment, in a dual override. */
  readonly isOverridden: boolean;
  /** Its talker no longer has the floor, though its last packets may still come. */
  readonly isOver: boolean;
}

/** Is lent every packet that a call relays, whoever may hear it. */
export type Monitor = (packet: Uint8Array, transmission: Transmission) => void;

type Turn = { -readonly [key in keyof Transmission]: Transmission[key] };

/** Those who hear a call without being in it, such as its recorder. */
export class Monitors {
  readonly #monitors = new Set<Monitor>();
  /** By URI, each talker's latest. */
  readonly #turns = new Map<string | undefined, Turn>();
  readonly #nameOf: (uri: string) => string;

  constructor(nameOf: (uri: string) => string) {
    this.#nameOf = nameOf;
  }

  /** The function that it gives removes the monitor. */
  add(monitor: Monitor): () => void {
    this.#monitors.add(monitor);
    return () => this.#monitors.delete(monitor);
  }

  update(before: TalkerView, { ordinary, overriding }: TalkerView): void {
    for (const talker of [before.ordinary, before.overriding]) {
      const turn = talker && this.#turns.get(talker.uri);
      if (turn === undefined || [ordinary, overriding].some((it) => goesOn(talker, it))) continue;
      turn.isOver = true;
      turn.isOverridden = false;
    }
    if (ordinary) this.#turnOf(ordinary).isOverridden = overriding !== undefined;
    if (overriding) this.#turnOf(overriding).isOverridden = false;
  }

  relay(uri: string | undefined, packet: Uint8Array): void {
    if (this.#monitors.size === 0) return;
    const turn = this.#turns.get(uri);
    if (turn) for (const monitor of this.#monitors) monitor(packet, turn);
  }

  #turnOf({ uri, callType }: Talker): Turn {
    const known = this.#turns.get(uri);
    if (known?.isOver === false) return known;
    const turn = { talker: this.#nameOf(uri ?? ""), callType, isOverridden: false, isOver: false };
    this.#turns.set(uri, turn);
    return turn;
  }
}

function goesOn(before: Talker | undefined, now: Talker | undefined): boolean {
  return now !== undefined && before?.uri === now.uri && before?.callType === now.callType;
}
