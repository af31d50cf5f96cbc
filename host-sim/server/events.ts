import type { CallType } from "../../src/floor/rank.js";

export type DenialReason = "busy" | "queue-full" | "receive-only" | "other";

/** Why a talker no longer has the floor. */
export type EndReason = "released" | "left" | "overridden" | "talk-limit" | "silent" | "dispatcher";

/** `failed` is after the handset has tried it, and gone back. */
export type UpdateState = "offered" | "in-use" | "failed" | "withheld";

export interface CallEvent {
  readonly user: string;
  /** A group, or for another kind of call the user at its far end. */
  readonly call: string;
  readonly kind?: "private" | "monitor";
}

interface OfRequest {
  /** A group's name, or those of a private call's parties. */
  readonly call: string;
  readonly user: string;
  readonly callType: CallType;
}

/**
 * What the server and the IWF tell their operator. Users and calls go by their names. Each is also
 * a line of `keyup serve --log json`, so its fields are promised.
 */
export type ServerEvent =
  | { readonly type: "registered" | "unregistered"; readonly user: string; readonly from: string }
  | { readonly type: "signed-in"; readonly user: string; readonly from: string }
  /** A client in a call has stopped answering. */
  | { readonly type: "lost"; readonly user: string }
  | { readonly type: "low-battery"; readonly user: string; readonly percent: number }
  | {
      readonly type: "dispatch";
      readonly user: string;
      readonly did: "listens" | "cut-off" | "acknowledged";
      readonly call: string;
      /** The talker, or the user whose emergency it is. */
      readonly of?: string;
    }
  | (CallEvent & { readonly type: "joined" | "left" })
  | { readonly type: "refused"; readonly from: string; readonly reason: string }
  | {
      readonly type: "floor";
      readonly call: string;
      /** The overriding talker first. */
      readonly talkers: readonly string[];
      readonly queue: readonly string[];
    }
  /** A private call is placed, whether or not it gets through. */
  | (OfRequest & { readonly type: "called"; readonly callee: string })
  | (OfRequest & { readonly type: "granted"; readonly priority: number; readonly over?: string })
  | (OfRequest & { readonly type: "queued"; readonly position: number })
  | (OfRequest & { readonly type: "denied"; readonly reason: DenialReason })
  | (OfRequest & { readonly type: "ended"; readonly reason: EndReason; readonly talkedMs: number })
  | {
      readonly type: "update";
      readonly user: string;
      readonly what: "settings" | "firmware";
      readonly state: UpdateState;
      /** Of the firmware. */
      readonly version?: string;
      /** Why it is withheld. */
      readonly reason?: string;
    }
  | { readonly type: "recorded"; readonly file: string }
  /** One for each setting of the fleet that has changed while the server runs. */
  | { readonly type: "changed"; readonly setting: string; readonly change: string }
  /** Anything else, in words. */
  | { readonly type: "notice" | "warning"; readonly text: string };

export type ServerLog = (event: ServerEvent) => void;
