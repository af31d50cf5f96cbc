import { REVOKE_CAUSE } from "../../../src/wire/floor-message.js";

/** A participant that has said nothing after this many is gone; its voice would start them again. */
const MAX_REVOKES = 10;

interface Revocation {
  readonly cause: number;
  dueAtMs: number;
  sent: number;
}

/**
 * The participants that are in `U: pending Floor Revoke` or `U: not permitted but sends media`.
 * T8 repeats Floor Revoke to each until it releases.
 */
export class Revocations {
  readonly #t8Ms: number;
  readonly #send: (uri: string, cause: number) => void;
  readonly #pending = new Map<string, Revocation>();

  constructor(t8Ms: number, send: (uri: string, cause: number) => void) {
    this.#t8Ms = t8Ms;
    this.#send = send;
  }

  get deadlineMs(): number {
    let deadlineMs = Infinity;
    for (const { dueAtMs } of this.#pending.values()) deadlineMs = Math.min(deadlineMs, dueAtMs);
    return deadlineMs;
  }

  begin(uri: string, cause: number, nowMs: number): void {
    this.#pending.set(uri, { cause, dueAtMs: nowMs + this.#t8Ms, sent: 1 });
    this.#send(uri, cause);
  }

  /** Voice has come from a participant without the floor. */
  unpermitted(uri: string, nowMs: number): void {
    if (!this.#pending.has(uri)) this.begin(uri, REVOKE_CAUSE.noPermission, nowMs);
  }

  end(uri: string): void {
    this.#pending.delete(uri);
  }

  tick(nowMs: number): void {
    for (const [uri, revocation] of this.#pending) {
      if (nowMs < revocation.dueAtMs) continue;
      revocation.dueAtMs = nowMs + this.#t8Ms;
      if (revocation.sent++ < MAX_REVOKES) this.#send(uri, revocation.cause);
      else this.end(uri);
    }
  }
}
