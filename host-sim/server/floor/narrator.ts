import type { Clock } from "../../../hal/ports/clock.js";
import { type CallType, callTypeOf } from "../../../src/floor/rank.js";
import { DENY_CAUSE, POSITION_NOT_QUEUED, REVOKE_CAUSE } from "../../../src/wire/floor-message.js";
import type { DenialReason, EndReason, ServerLog } from "../events.js";
import type { Answer } from "./answers.js";

const DENIALS: Record<number, DenialReason> = {
  [DENY_CAUSE.anotherHasPermission]: "busy",
  [DENY_CAUSE.queueFull]: "queue-full",
  [DENY_CAUSE.receiveOnly]: "receive-only",
};

const REVOCATIONS: Record<number, EndReason> = {
  [REVOKE_CAUSE.preempted]: "overridden",
  [REVOKE_CAUSE.burstTooLong]: "talk-limit",
  [REVOKE_CAUSE.other]: "dispatcher",
};

interface Setting {
  readonly clock: Clock;
  readonly log: ServerLog | undefined;
  nameOf(uri: string): string;
}

/** Tells the log the story of one floor, from the answers that go out. It leaves out their repeats. */
export class Narrator {
  readonly #call: string;
  readonly #nameOf: (uri: string) => string;
  readonly #clock: Clock;
  readonly #log: ServerLog | undefined;
  readonly #talking = new Map<string, { readonly callType: CallType; readonly sinceMs: number }>();
  readonly #queued = new Map<string, CallType>();
  /** Who has been revoked for a grant that is yet to go out. */
  #overridden: string | undefined;

  constructor(call: string, { clock, log, nameOf }: Setting) {
    this.#nameOf = nameOf;
    this.#call = call;
    this.#clock = clock;
    this.#log = log;
  }

  told(uri: string, answer: Answer): void {
    if (this.#log === undefined) return;
    const { type, reject, queueInfo } = answer;
    const callType = callTypeOf(answer);
    if (type === "granted") {
      if (this.#talking.get(uri)?.callType !== callType) this.#granted(uri, answer);
    } else if (type === "deny") {
      const reason = DENIALS[reject?.cause ?? 0] ?? "other";
      this.#log({ type: "denied", ...this.#about(uri, callType), reason });
    } else if (type === "revoke") {
      const reason = REVOCATIONS[reject?.cause ?? 0];
      if (reason) this.ended(uri, reason);
    } else if (queueInfo && queueInfo.position !== POSITION_NOT_QUEUED) {
      if (this.#queued.get(uri) === callType) return;
      this.#queued.set(uri, callType);
      this.#log({ type: "queued", ...this.#about(uri, callType), position: queueInfo.position });
    }
  }

  /** The user no longer has the floor, nor waits for it. */
  ended(uri: string, reason: EndReason): void {
    const talk = this.#talking.get(uri);
    this.#talking.delete(uri);
    this.#queued.delete(uri);
    if (talk === undefined) return;
    if (reason === "overridden") this.#overridden = uri;
    const talkedMs = this.#clock.nowMs() - talk.sinceMs;
    this.#log?.({ type: "ended", ...this.#about(uri, talk.callType), reason, talkedMs });
  }

  #granted(uri: string, answer: Answer): void {
    const callType = callTypeOf(answer);
    const over = [...this.#talking.keys()].find((other) => other !== uri) ?? this.#overridden;
    this.#overridden = undefined;
    this.#queued.delete(uri);
    // A talker who declares an emergency is granted again, and it is still one talk.
    const sinceMs = this.#talking.get(uri)?.sinceMs ?? this.#clock.nowMs();
    this.#talking.set(uri, { callType, sinceMs });
    this.#log?.({
      type: "granted",
      ...this.#about(uri, callType),
      priority: answer.priority ?? 0,
      ...(over !== undefined && { over: this.#nameOf(over) }),
    });
  }

  #about(uri: string, callType: CallType): { call: string; user: string; callType: CallType } {
    return { call: this.#call, user: this.#nameOf(uri), callType };
  }
}
