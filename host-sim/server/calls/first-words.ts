// A dozing handset gets its INVITE up to a beacon late, by when the caller may have begun to speak.
import type { GroupConference } from "../conference.js";
import type { Transmission } from "../floor/monitors.js";

/** 400 ms, which is as much as a handset can take at once. Whoever is later starts live. */
const MAX_PACKETS = 20;
/** A handset takes voice only once a floor message has proved the call, so that gets a start. */
const HEAD_START_MS = 10;
const STALE_MS = 500;

/** Keeps the start of a call's first transmission, for those who are still being invited. */
export class FirstWords {
  readonly #unwatch: () => void;
  #packets: Uint8Array[] = [];
  #transmission: Transmission | undefined;

  constructor(conference: GroupConference) {
    this.#unwatch = conference.monitor((packet, transmission) => {
      this.#transmission ??= transmission;
      const hasRoom = transmission === this.#transmission && this.#packets.length < MAX_PACKETS;
      if (hasRoom) this.#packets.push(new Uint8Array(packet));
      else this.close();
    });
  }

  /** For a member who joins now. In a dual override, not everyone may hear them. */
  backlog(nowMs: number): Backlog | undefined {
    const { isOver, isOverridden } = this.#transmission ?? {};
    if (this.#packets.length === 0 || isOver || isOverridden) return undefined;
    return new Backlog([...this.#packets], nowMs);
  }

  close(): void {
    this.#unwatch();
    this.#packets = [];
  }
}

/** What one member has missed. Live voice waits behind it until there is a way to that member. */
export class Backlog {
  readonly #packets: Uint8Array[];
  readonly #sinceMs: number;

  constructor(packets: Uint8Array[], nowMs: number) {
    this.#packets = packets;
    this.#sinceMs = nowMs;
  }

  /** Takes a live packet. Gives all that is to be sent, once it is time. */
  release(packet: Uint8Array, hasPath: boolean, nowMs: number): readonly Uint8Array[] | undefined {
    if (nowMs > this.#sinceMs + STALE_MS) return [packet];
    this.#packets.push(new Uint8Array(packet));
    return hasPath && nowMs >= this.#sinceMs + HEAD_START_MS ? this.#packets : undefined;
  }
}
