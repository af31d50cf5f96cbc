import type { Kind, Offer } from "../wire/update-packet.js";

/** What is tried and fails may only have met a power cut or a dead spot, so it gets this many tries. */
export const MAX_TRIES = 3;
/** Each of those takes the handset off the air, so they are this far apart. */
export const RETRY_AFTER_MS = 10 * 60_000;

/** What the handset has had of its server since power-on. */
export interface Service {
  /** Undefined if it has not registered yet. */
  readonly lastAtMs: number | undefined;
}

/** Settings or firmware, on the way from an offer to being kept. */
export interface Update {
  readonly kind: Kind;
  readonly maxBytes: number;
  /** What runs is new, and not yet proven. */
  readonly isOnTrial: boolean;
  /** The ID of what it has gone back from. */
  readonly failed: string | undefined;
  /** Whether the trial has been passed by now. */
  hasPassed(nowMs: number, service: Service): boolean;
  /** After a failure, the next start has what was there before. */
  judge(verdict: "proven" | "failed"): void;
  /** Takes the server's latest word: an offer, or that what runs is right. */
  learn(offer: Offer | undefined): void;
  /** The offer, if it is to be fetched now. */
  wanted(nowMs: number): Offer | undefined;
  /** Takes the pieces of that offer in order. False if it failed, and must start again. */
  write(offer: Offer, offset: number, piece: Uint8Array): boolean;
  /** If something new is due for its trial, has the next start try it, and says so. */
  arm(nowMs: number, service: Service): boolean;
}
