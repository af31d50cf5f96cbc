// What the handset asks of a floor machine, on-network or off. A machine does no I/O and reads no
// clock: events and the time go in; messages, a status and a deadline come out.
import type { FloorMessage } from "../wire/floor-message.js";
import type { CallType } from "./rank.js";

/** The talker is warned this long before the talk limit, or halfway through a shorter limit. */
const TALK_WARNING_MS = 3000;

export interface Talker {
  readonly ssrc: number;
  /** Undefined while voice has arrived but no message has named its sender. */
  readonly uri: string | undefined;
  readonly callType: CallType;
}

/** What has become of the user's press. The last four end it: they last until `release`. */
export type Request =
  | { readonly state: "none" }
  | { readonly state: "requesting" }
  | { readonly state: "queued"; readonly position: number | undefined }
  | {
      readonly state: "talking";
      /** `Infinity` when there is no limit. */
      readonly endsAtMs: number;
      /** Whether the limit is near. */
      readonly warned: boolean;
    }
  | { readonly state: "denied"; readonly cause: number }
  | { readonly state: "overridden" }
  | { readonly state: "timed-out" }
  | { readonly state: "no-answer" };

export interface FloorOutput {
  send(message: FloorMessage): void;
  /** `request`, `talker` or `overriding` may have changed. Must not call back into the machine. */
  changed(): void;
}

export interface FloorMachine {
  readonly request: Request;
  /** Another user who has the floor; in a dual override, the overridden one. */
  readonly talker: Talker | undefined;
  /** Another user who is the overriding talker of a dual override. */
  readonly overriding: Talker | undefined;
  /** The SSRC that the arbiter has assigned to this user's voice, if it has. */
  readonly voiceSsrc?: number;
  /** The arbiter does not allow the urgent call type that was last asked for. */
  readonly isOverruled?: boolean;
  /** When `tick` is next due; `Infinity` for never. */
  readonly deadlineMs: number;
  press(callType: CallType, nowMs: number): void;
  /** The press in hand, if there is one, goes on at the rank of this type. */
  setCallType?(callType: CallType, nowMs: number): void;
  /** The button is up, and the last word has been sent. */
  release(nowMs: number): void;
  receive(message: FloorMessage, nowMs: number): void;
  /** A voice packet has arrived. Runs 50 times a second, so it must be cheap and not allocate. */
  voice(ssrc: number, nowMs: number): void;
  /** Harmless when nothing is due. */
  tick(nowMs: number): void;
  /** The call is ending. */
  close?(): void;
}

export function warningAtMs(grantedAtMs: number, limitMs: number): number {
  return grantedAtMs + Math.max(limitMs - TALK_WARNING_MS, Math.ceil(limitMs / 2));
}
